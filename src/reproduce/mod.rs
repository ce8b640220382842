//! The claims of four papers, computed anew and judged by stated tolerances.
//!
//! `docs/validation.md` has the findings.
//!
//! ```no_run
//! use hurstkit::reproduce::{self, Paper, ReproduceOptions};
//!
//! let options = ReproduceOptions::new().papers([Paper::Samouylov]);
//! println!("{}", reproduce::run(&options)?);
//! # Ok::<(), hurstkit::Error>(())
//! ```

// Each paper is a module with a function for each claim. It reads the printed figures from
// `data/papers`, and runs its experiments through a `Lab`.

mod chart;
mod claim;
mod lab;
mod lozhkovskyi;
mod maharramov;
mod popoola;
mod samouylov;

use serde::Serialize;

pub(crate) use chart::Chart;
pub use claim::{Check, Claim, Judgement};

use crate::choice::choice;
use crate::{Progress, Result, Warning};
use lab::Lab;

choice! {
    /// A paper, by its first author.
    Paper, "paper" {
        /// Lozhkovskyi and Levenberg (2017): H from the Pareto shape.
        Lozhkovskyi = "lozhkovskyi",
        /// Samouylov, Levakov, Sokolov and Zaitcev (2020): a law chosen by the delay that it
        /// predicts.
        Samouylov = "samouylov",
        /// Maharramov, Abdullayev and Mammadova (2019): heavy-tailed generators and queues.
        Maharramov = "maharramov",
        /// Popoola, Popoola and Olaniran (2019): Lognormal/M/1/K.
        Popoola = "popoola",
    }
}

/// What to recompute. Each field has a method of its name that sets it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReproduceOptions {
    /// All four if empty.
    pub papers: Vec<Paper>,
    /// Fixes the randomness.
    pub seed: u64,
    /// Follows the work.
    pub progress: Progress,
}

impl ReproduceOptions {
    /// All four papers, with the seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Recomputes these papers, in this order.
    #[must_use]
    pub fn papers(mut self, papers: impl IntoIterator<Item = Paper>) -> Self {
        self.papers = papers.into_iter().collect();
        self
    }

    /// Fixes the randomness.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Lets this follow the work, and cancel it.
    #[must_use]
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }
}

/// Some papers, recomputed.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Reproduction {
    /// The seed.
    pub seed: u64,
    /// In the order asked.
    pub papers: Vec<Review>,
    /// As in every result.
    pub warnings: Vec<Warning>,
}

/// The claims of one paper.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Review {
    /// The paper.
    pub paper: Paper,
    /// Its authors, year and title.
    pub citation: String,
    /// Each with its judgement.
    pub claims: Vec<Claim>,
}

/// Computes every claim anew, which takes some seconds for each paper.
///
/// # Errors
/// The work is cancelled.
pub fn run(options: &ReproduceOptions) -> Result<Reproduction> {
    let papers = if options.papers.is_empty() {
        Paper::ALL
    } else {
        &options.papers
    };
    options.progress.start(papers.len() as u64);
    let lab = Lab {
        seed: options.seed,
        progress: options.progress.part(),
    };
    let mut reviews = Vec::new();
    for paper in papers {
        reviews.push(match paper {
            Paper::Lozhkovskyi => lozhkovskyi::review(&lab)?,
            Paper::Samouylov => samouylov::review(&lab)?,
            Paper::Maharramov => maharramov::review(&lab)?,
            Paper::Popoola => popoola::review(&lab)?,
        });
        options.progress.advance(1)?;
    }
    Ok(Reproduction {
        seed: options.seed,
        papers: reviews,
        warnings: Vec::new(),
    })
}

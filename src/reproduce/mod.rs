//! The claims of four papers, computed anew and judged by stated tolerances. `docs/validation.md` has the findings.
//!
//! ```no_run
//! use hurstkit::reproduce::{self, Paper, ReproduceOptions};
//!
//! let mut options = ReproduceOptions::default();
//! options.papers = vec![Paper::Samouylov];
//! println!("{}", reproduce::run(&options)?);
//! # Ok::<(), hurstkit::Error>(())
//! ```

mod claim;
mod lozhkovskyi;
mod maharramov;
mod popoola;
mod samouylov;

pub(crate) use claim::Chart;
pub use claim::{Check, Claim, Judgement};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::choice::choice;
use crate::curve::CurveOptions;
use crate::queue::{self, QueueMethod, QueueOptions, QueueRow};
use crate::{Progress, Result, Warning};

choice! {
    /// A paper, by its first author.
    Paper, "paper" {
        /// Lozhkovskyi and Levenberg (2017): H from the Pareto shape.
        Lozhkovskyi = "lozhkovskyi",
        /// Samouylov, Levakov, Sokolov and Zaitcev (2020): a law chosen by the delay that it predicts.
        Samouylov = "samouylov",
        /// Maharramov, Abdullayev and Mammadova (2019): heavy-tailed generators and queues.
        Maharramov = "maharramov",
        /// Popoola, Popoola and Olaniran (2019): Lognormal/M/1/K.
        Popoola = "popoola",
    }
}

/// What to recompute.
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
    let review = |&paper: &Paper| {
        let (citation, claims) = match paper {
            Paper::Lozhkovskyi => lozhkovskyi::claims(&lab),
            Paper::Samouylov => samouylov::claims(&lab),
            Paper::Maharramov => maharramov::claims(&lab),
            Paper::Popoola => popoola::claims(&lab),
        }?;
        options.progress.advance(1).map(|()| Review {
            paper,
            citation,
            claims,
        })
    };
    Ok(Reproduction {
        seed: options.seed,
        papers: papers.iter().map(review).collect::<Result<_>>()?,
        warnings: Vec::new(),
    })
}

fn printed<T: DeserializeOwned>(json: &str) -> T {
    serde_json::from_str(json).expect("the files of data/papers have these fields")
}

/// What all the experiments share.
struct Lab {
    seed: u64,
    progress: Progress,
}

impl Lab {
    fn curve(&self) -> CurveOptions {
        CurveOptions {
            seed: self.seed,
            progress: self.progress.clone(),
            ..CurveOptions::default()
        }
    }

    /// With no law for the arrivals, `more` gives them an H.
    fn queue(
        &self,
        (arrivals, service): (&str, &str),
        load: f64,
        method: QueueMethod,
        more: impl FnOnce(&mut QueueOptions),
    ) -> Result<QueueRow> {
        let mut options = QueueOptions {
            loads: vec![load],
            methods: vec![method],
            seed: self.seed,
            ..QueueOptions::default()
        };
        options.arrivals = (!arrivals.is_empty())
            .then(|| arrivals.parse())
            .transpose()?;
        (options.service, options.read.progress) = (Some(service.parse()?), self.progress.clone());
        more(&mut options);
        Ok(queue::solve(&options)?.results.remove(0))
    }
}

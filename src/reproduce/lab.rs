//! What the papers' experiments share: the seed, the progress, and the way to `curve` and `queue`.

use serde::de::DeserializeOwned;

use crate::curve::CurveOptions;
use crate::queue::{self, QueueMethod, QueueOptions, QueueRow};
use crate::{Progress, Result};

/// Twice the default. With 16 replications it makes the 32 million arrivals that the claims state.
pub(super) const LONG_RUN: u64 = 2_000_000;

pub(super) struct Lab {
    pub seed: u64,
    pub progress: Progress,
}

impl Lab {
    /// The default curve of H, with this seed and progress.
    pub fn curve(&self) -> CurveOptions {
        CurveOptions {
            seed: self.seed,
            progress: self.progress.clone(),
            ..CurveOptions::default()
        }
    }

    /// The queue with these two laws, at one load.
    pub fn queue(&self, arrivals: &str, service: &str, load: f64) -> Result<QueueOptions> {
        let options = self.queue_at(load);
        Ok(options
            .arrivals(arrivals.parse()?)
            .service(service.parse()?))
    }

    /// fBm/D/1 at one load.
    pub fn fluid_queue(&self, hurst: f64, load: f64) -> QueueOptions {
        self.queue_at(load).hurst(hurst)
    }

    fn queue_at(&self, load: f64) -> QueueOptions {
        let mut options = QueueOptions::new().loads([load]).seed(self.seed);
        options.read.progress = self.progress.clone();
        options
    }
}

/// The one row of a queue with one load.
pub(super) fn solve_by(method: QueueMethod, options: &QueueOptions) -> Result<QueueRow> {
    let mut solved = queue::solve(&options.clone().methods([method]))?;
    Ok(solved.results.remove(0))
}

/// Reads what a paper prints, from JSON that is compiled in.
pub(super) fn read_printed<T: DeserializeOwned>(json: &str) -> T {
    serde_json::from_str(json).expect("the files of data/papers have these fields")
}

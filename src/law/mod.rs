//! Laws of intervals, sizes and service times, each defined once.
//!
//! ```
//! let law: hurstkit::law::Law = "lomax:shape=1.5".parse()?;
//! assert_eq!(law.with_mean(2.0)?.mean(), 2.0);
//! # Ok::<(), hurstkit::Error>(())
//! ```

mod exponential;
mod pareto;
mod spec;

use std::fmt::Debug;
use std::sync::Arc;

use crate::random::Rng;
use crate::{Error, Result};

/// A family of laws at scale 1, with its shape fixed.
trait Family: Debug + Send + Sync {
    fn name(&self) -> &'static str;

    fn shape(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    fn draw(&self, rng: &mut Rng) -> f64;

    /// One dynamic call for many draws.
    fn fill(&self, rng: &mut Rng, scale: f64, draws: &mut [f64]) {
        draws.fill_with(|| scale * self.draw(rng));
    }

    /// E[X^order], which may be infinite.
    fn moment(&self, order: u32) -> f64;
}

/// A law of a quantity that is not negative. It parses from, and displays as, text such as `weibull:cv=2`.
#[derive(Debug, Clone)]
pub struct Law {
    family: Arc<dyn Family>,
    /// `None` until a scale or a mean is given; it then counts as 1.
    scale: Option<f64>,
}

impl Law {
    fn new(family: impl Family + 'static) -> Self {
        Self { family: Arc::new(family), scale: None }
    }

    /// The name of the family, such as `lomax`.
    pub fn name(&self) -> &'static str {
        self.family.name()
    }

    /// The true mean, which may be infinite.
    pub fn mean(&self) -> f64 {
        self.scale() * self.family.moment(1)
    }

    /// The same shape at this true mean.
    ///
    /// # Errors
    /// The law has no finite mean, or `mean` is not positive.
    pub fn with_mean(&self, mean: f64) -> Result<Self> {
        if !(mean > 0.0 && mean.is_finite()) {
            return Err(Error::usage(format!("a mean must be positive and finite, and {mean} is not")));
        }
        let scale = mean / self.family.moment(1);
        if !(scale > 0.0 && scale.is_finite()) {
            return Err(Error::usage(format!(
                "{self} has no finite mean to scale by; a Pareto or Lomax shape must be above 1"
            )));
        }
        Ok(Self { scale: Some(scale), ..self.clone() })
    }

    /// As [`with_mean`](Self::with_mean), unless the law has its own scale.
    pub(crate) fn or_mean(&self, mean: f64) -> Result<Self> {
        if self.scale.is_some() { Ok(self.clone()) } else { self.with_mean(mean) }
    }

    fn scale(&self) -> f64 {
        self.scale.unwrap_or(1.0)
    }

    pub(crate) fn fill(&self, rng: &mut Rng, draws: &mut [f64]) {
        self.family.fill(rng, self.scale(), draws);
    }
}

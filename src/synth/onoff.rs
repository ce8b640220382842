//! Mandelbrot's sum of sources that switch on and off.
//!
//! [`OnOff`] is the model, and [`Values`] runs it a piece at a time, so any length fits in memory.

use rand::RngExt;

use crate::law::{Draws, Law};
use crate::random::{Rng, stream};
use crate::{Error, Result, Setting, message};

/// Bins are made this many at a time.
const PIECE: usize = 4096;
/// Each source is held in memory.
const MOST_SOURCES: usize = 10_000_000;
/// In bins. Shorter periods were most likely meant in another unit, and would take very long.
const SHORTEST_CYCLE: f64 = 1e-3;

/// Sources that each send at rate 1 while they are on. A bin's value is the time that all were on
/// in it.
///
/// If the heavier tail of the two laws has an index a from 1 to 2, H tends to (3 − a)/2 (Taqqu,
/// Willinger and Sherman 1997).
///
/// ```
/// use hurstkit::law::Law;
/// use hurstkit::synth::OnOff;
///
/// let model = OnOff::new(Law::pareto(1.4)?, Law::exp(), 20).mean_off(3.0);
/// assert!(model.values(1000, 0)?.all(|value| (0.0..=20.0).contains(&value)));
/// # Ok::<(), hurstkit::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct OnOff {
    /// The law of the periods in which a source sends.
    pub on: Law,
    /// The law of the periods between them.
    pub off: Law,
    /// The number of sources.
    pub sources: usize,
    /// The mean of `on` in bins, unless it has a scale of its own. The default is 1.
    pub mean_on: f64,
    /// The same for `off`.
    pub mean_off: f64,
}

/// The values of an [`OnOff`], with memory for the sources alone.
#[derive(Debug)]
pub struct Values {
    /// The periods off, and on.
    periods: [Draws; 2],
    sources: Vec<Source>,
    /// What is left of the last piece.
    piece: std::vec::IntoIter<f64>,
    left: u64,
}

#[derive(Debug)]
struct Source {
    is_on: bool,
    /// When it next switches, in bins from the start of the next piece.
    next_switch: f64,
}

/// What the switches within one bin do.
#[derive(Clone, Copy, Default)]
struct Change {
    /// To the number of sources that are on from the next bin.
    sources: f64,
    /// To the time on in their own bin.
    time_on: f64,
}

impl OnOff {
    /// Enough sources for their sum to be nearly normal.
    pub const DEFAULT_SOURCES: usize = 100;

    /// The mean period on, and the mean period off, in bins.
    pub const DEFAULT_MEAN: f64 = 1.0;

    /// A model with the default means.
    pub fn new(on: Law, off: Law, sources: usize) -> Self {
        Self {
            on,
            off,
            sources,
            mean_on: Self::DEFAULT_MEAN,
            mean_off: Self::DEFAULT_MEAN,
        }
    }

    /// A model with the default sources and means. A law left out is the Pareto law of `shape`.
    ///
    /// # Errors
    /// A law is left out, and `shape` is missing or out of range.
    pub fn from_periods(shape: Option<f64>, on: Option<Law>, off: Option<Law>) -> Result<Self> {
        let on = given_or_pareto(on, shape)?;
        let off = given_or_pareto(off, shape)?;
        Ok(Self::new(on, off, Self::DEFAULT_SOURCES))
    }

    /// Sets [`sources`](field@Self::sources).
    #[must_use]
    pub fn sources(mut self, sources: usize) -> Self {
        self.sources = sources;
        self
    }

    /// Sets [`mean_on`](field@Self::mean_on).
    #[must_use]
    pub fn mean_on(mut self, mean_on: f64) -> Self {
        self.mean_on = mean_on;
        self
    }

    /// Sets [`mean_off`](field@Self::mean_off).
    #[must_use]
    pub fn mean_off(mut self, mean_off: f64) -> Self {
        self.mean_off = mean_off;
        self
    }

    /// The first `length` bins. The sources start in their steady state, so the first bin is like
    /// any other.
    ///
    /// # Errors
    /// A law has no finite mean, or a mean or the number of sources is out of range.
    pub fn values(&self, length: u64, seed: u64) -> Result<Values> {
        self.values_from(length, stream(seed, 0))
    }

    pub(crate) fn values_from(&self, length: u64, mut rng: Rng) -> Result<Values> {
        // A law with a scale of its own needs a mean too.
        self.on.with_mean(1.0)?;
        self.off.with_mean(1.0)?;
        let off = self.off.or_mean(self.mean_off)?;
        let on = self.on.or_mean(self.mean_on)?;
        if !(1..=MOST_SOURCES).contains(&self.sources) {
            return Err(Error::usage(message!(
                "give {} from 1 to 10,000,000",
                Setting::Sources
            )));
        }
        let cycle = off.mean() + on.mean();
        if cycle < SHORTEST_CYCLE {
            return Err(Error::usage(
                "the sources would switch over a thousand times in a bin; give longer periods, \
                 whose unit is the bin",
            ));
        }
        let share_on = on.mean() / cycle;
        let mut sources = Vec::with_capacity(self.sources);
        for _ in 0..self.sources {
            let is_on = rng.random::<f64>() < share_on;
            let law = if is_on { &on } else { &off };
            let next_switch = law.draw_residual(&mut rng);
            sources.push(Source { is_on, next_switch });
        }
        let periods = [off, on].map(|law| Draws::new(law, stream(rng.random(), 0)));
        Ok(Values {
            periods,
            sources,
            piece: Vec::new().into_iter(),
            left: length,
        })
    }
}

fn given_or_pareto(law: Option<Law>, shape: Option<f64>) -> Result<Law> {
    match (law, shape) {
        (Some(law), _) => Ok(law),
        (None, Some(shape)) => Law::pareto(shape),
        (None, None) => Err(Error::usage(
            "this model needs a shape, or the laws of the periods on and off",
        )),
    }
}

impl Values {
    /// Notes each switch in its bin, and then sums the changes along the bins.
    fn next_piece(&mut self) -> Vec<f64> {
        let mut changes = vec![Change::default(); PIECE];
        let mut active = 0.0;
        for Source { is_on, next_switch } in &mut self.sources {
            active += f64::from(*is_on);
            while let Some(change) = changes.get_mut(*next_switch as usize) {
                *is_on = !*is_on;
                let sign = if *is_on { 1.0 } else { -1.0 };
                let rest_of_bin = f64::from(*next_switch as u32 + 1) - *next_switch;
                change.sources += sign;
                change.time_on += sign * rest_of_bin;
                *next_switch += self.periods[usize::from(*is_on)].draw();
            }
            *next_switch -= PIECE as f64;
        }
        let most = self.sources.len() as f64;
        let mut values = vec![0.0; PIECE];
        for (value, change) in values.iter_mut().zip(changes) {
            // Rounding could carry the sum just out of range.
            *value = (active + change.time_on).clamp(0.0, most);
            active += change.sources;
        }
        values
    }
}

impl Iterator for Values {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        self.left = self.left.checked_sub(1)?;
        if self.piece.len() == 0 {
            self.piece = self.next_piece().into_iter();
        }
        self.piece.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        super::size_hint(self.left)
    }
}

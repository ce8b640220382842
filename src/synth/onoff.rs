//! Mandelbrot's sum of sources that switch on and off.

use rand::RngExt;

use crate::law::{Draws, Law};
use crate::random::{Rng, stream};
use crate::{Error, Result};

/// Bins are made this many at a time.
const PIECE: usize = 4096;

/// Sources that each send at rate 1 while they are on. A bin's value is the time that all were on in it.
///
/// If the heavier tail of the two laws has an index a from 1 to 2, H tends to (3 − a)/2 (Taqqu, Willinger
/// and Sherman 1997).
///
/// ```
/// let periods: hurstkit::law::Law = "pareto:shape=1.4".parse()?;
/// let model = hurstkit::synth::OnOff::new(periods.clone(), periods, 20);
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
    /// Whether each source is on, and when it next switches, counted from the start of the next piece.
    sources: Vec<(bool, f64)>,
    piece: std::vec::IntoIter<f64>,
    left: u64,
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

    /// The first `length` bins. The sources start in their steady state, so the first bin is like any other.
    ///
    /// # Errors
    /// A law has no finite mean, or a mean or the number of sources is out of range.
    pub fn values(&self, length: u64, seed: u64) -> Result<Values> {
        self.values_from(length, stream(seed, 0))
    }

    pub(crate) fn values_from(&self, length: u64, mut rng: Rng) -> Result<Values> {
        // A law with a scale of its own needs a mean too.
        self.on.with_mean(1.0).and(self.off.with_mean(1.0))?;
        let laws = [
            self.off.or_mean(self.mean_off)?,
            self.on.or_mean(self.mean_on)?,
        ];
        let cycle = laws[0].mean() + laws[1].mean();
        Error::unless([
            (
                (1..=10_000_000).contains(&self.sources),
                "give `--sources` from 1 to 10,000,000",
            ),
            (
                cycle >= 1e-3,
                "the sources would switch over a thousand times in a bin; give longer periods, whose unit is the bin",
            ),
        ])?;
        let share_on = laws[1].mean() / cycle;
        let start = |_| {
            let is_on = rng.random::<f64>() < share_on;
            (is_on, laws[usize::from(is_on)].draw_residual(&mut rng))
        };
        let sources = (0..self.sources).map(start).collect();
        let periods = laws.map(|law| Draws::new(law, stream(rng.random(), 0)));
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
        (None, Some(shape)) => format!("pareto:shape={shape}").parse(),
        (None, None) => Err(Error::usage(
            "this model needs a shape, or the laws of the periods on and off",
        )),
    }
}

impl Values {
    /// A switch changes the count of sources from the next bin on, and its own bin by a part.
    fn next_piece(&mut self) -> Vec<f64> {
        let (mut changes, mut active) = (vec![(0.0, 0.0); PIECE], 0.0);
        for (is_on, switch) in &mut self.sources {
            active += f64::from(*is_on);
            while let Some((whole, part)) = changes.get_mut(*switch as usize) {
                *is_on = !*is_on;
                let sign = if *is_on { 1.0 } else { -1.0 };
                *whole += sign;
                *part += sign * (f64::from(*switch as u32 + 1) - *switch);
                *switch += self.periods[usize::from(*is_on)].draw();
            }
            *switch -= PIECE as f64;
        }
        let most = self.sources.len() as f64;
        let value = |(whole, part): (f64, f64)| {
            active += whole;
            (active - whole + part).clamp(0.0, most)
        };
        changes.into_iter().map(value).collect()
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

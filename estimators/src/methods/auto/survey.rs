//! A first look under a taper, for the cycles, shifts and trends that a fit must not take for memory.
//!
//! Each is judged against the spectrum that the series has anyway, so a few models are fitted here
//! for that purpose alone.

use rustfft::num_complex::Complex64;

use super::lines::{self, Line};
use super::mended::{Fitted, Mended};
use super::models::Goal;
use super::pooled::Powers;
use super::shifts::{self, Shift};
use super::trend;
use crate::density::Frequency;
use crate::scratch::Scratch;

/// Large shifts hide smaller ones until they are subtracted, so the search is made again this often.
const SHIFT_ROUNDS: usize = 3;
/// Lines below this frequency, in cycles over the series, may be the spikes' own doing.
const SLOWEST_TIMER: f64 = 20.0;
/// From this H on the level wanders by itself, and no trend can be told from that.
const WANDERING: f64 = 1.05;
/// What is left of a shift or a bridge looks like a slight trend, so beside one a trend is reported
/// only on this many times the usual evidence.
const TREND_BESIDE_REPAIRS: f64 = 5.0;
/// Shifts that lie closer than this share of the series are reported as one, which is gradual.
const CLOSEST_SHIFTS: usize = 200;

pub(super) struct Survey {
    /// The periodogram under the taper, once the shifts are subtracted.
    pub tapered: Scratch,
    pub lines: Vec<Line>,
    /// The first bin after each shift, in order.
    pub shifts: Vec<usize>,
    pub is_wandering: bool,
    pub has_trend: bool,
    pub needs_taper: bool,
}

/// What one look at the tapered spectrum shows.
struct Look {
    tapered: Scratch,
    lines: Vec<Line>,
    /// The lowest Fourier coefficients, without a taper and without the lines.
    low: Vec<Complex64>,
    fitted: Fitted,
}

impl Survey {
    /// Subtracts the shifts that it finds. `None` if the spectrum has nothing to fit.
    pub fn take(mended: &mut Mended) -> Option<Self> {
        let mut shifts: Vec<usize> = Vec::new();
        let mut look = Look::at(mended)?;
        for _ in 0..SHIFT_ROUNDS {
            let found = look.shifts(mended);
            if found.is_empty() || shifts.len() + found.len() > 2 * shifts::MOST_SHIFTS {
                break;
            }
            mended.subtract(&found);
            shifts.extend(found.iter().map(|shift| shift.at));
            look = Look::at(mended)?;
        }
        shifts.sort_unstable();
        shifts.dedup_by(|later, earlier| *later - *earlier <= mended.len() / CLOSEST_SHIFTS);

        let is_wandering = look.fitted.mixture.h() > WANDERING;
        let trend = if is_wandering {
            0.0
        } else {
            look.evidence_of_trend(mended.len())
        };
        let is_repaired = !shifts.is_empty() || !mended.outages.is_empty();
        Some(Self {
            is_wandering,
            has_trend: trend
                > if is_repaired {
                    TREND_BESIDE_REPAIRS
                } else {
                    1.0
                },
            needs_taper: trend > 1.0 || is_wandering || !look.lines.is_empty(),
            tapered: look.tapered,
            lines: look.lines,
            shifts,
        })
    }
}

impl Look {
    fn at(mended: &Mended) -> Option<Self> {
        let spectrum = mended.spectrum();
        let tapered = lines::tapered(spectrum);
        let mut lines = lines::find(&tapered);
        if lines.is_empty() && mended.is_scored && mended.outages.is_empty() {
            // Normal scores flatten a timer's spikes, so its lines show better without them.
            lines = lines::find(&lines::tapered(mended.series.spectrum()));
            lines.retain(|line| line.frequency > SLOWEST_TIMER);
        }
        let fitted = mended.fit(Goal::Survey, Powers::Tapered(&tapered, &lines), None)?;
        let count = (1 << spectrum.highest().ilog2()).min(shifts::MOST_FREQUENCIES);
        let low = lines::without_leakage(spectrum, &lines, count);
        Some(Self {
            tapered,
            lines,
            low,
            fitted,
        })
    }

    fn shifts(&self, mended: &Mended) -> Vec<Shift> {
        let bands = &self.fitted.bands;
        let levels = self.levels(mended.len());
        let precision = |j: usize| {
            if self.is_masked(j) {
                return 0.0;
            }
            let band = bands
                .partition_point(|band| band.frequencies.end <= j)
                .min(bands.len() - 1);
            // Below the middle of the lowest two bands, the power may rise as steeply as a drift's.
            let rise = if band < 2 {
                (bands[band].middle / j as f64).powi(2).max(1.0)
            } else {
                1.0
            };
            (levels[band] * rise).recip()
        };
        shifts::find(mended.values(), &self.low, precision, &mended.texture)
    }

    /// The power to expect in each band: the model's, or the band's own less two standard errors.
    fn levels(&self, length: usize) -> Vec<f64> {
        let best = self.fitted.mixture.best();
        let curve = best.fit.curve();
        let mut levels = Vec::with_capacity(self.fitted.bands.len());
        for (index, band) in self.fitted.bands.iter().enumerate() {
            let mut level = band.power / (1.0 + 2.0 * band.variance.sqrt());
            if index < best.bands {
                level = level.max(curve.power(Frequency::new(band.middle, length)));
            }
            levels.push(level);
        }
        levels
    }

    /// In multiples of what is enough.
    fn evidence_of_trend(&self, length: usize) -> f64 {
        let steady = self.fitted.mixture.best().fit.curve().without_drift();
        trend::evidence(
            &self.low,
            length,
            |frequency| steady.power(frequency),
            |j| !self.is_masked(j),
        )
    }

    /// Whether a line spoils frequency `j`. Only the two nearest on each side can reach it.
    fn is_masked(&self, j: usize) -> bool {
        let next = self.lines.partition_point(|line| line.frequency < j as f64);
        let near = &self.lines[next.saturating_sub(2)..self.lines.len().min(next + 2)];
        near.iter().any(|line| line.mask.contains(&j))
    }
}

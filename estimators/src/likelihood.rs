//! Whittle's likelihood, for any family of spectra that H alone shapes.

use std::ops::Range;
use std::sync::Arc;

use crate::cache::Cache;
use crate::density::Frequency;
use crate::estimate::is_misfit;
use crate::{Error, Estimate, Method, Series, Warning, bands};

/// Some neighbouring frequencies, so close that the spectrum is level across them.
struct Group {
    band: Range<usize>,
    frequency: Frequency,
}

static GROUPS: Cache<(Method, usize, Range<usize>), [Group]> = Cache::new(16);

pub(crate) struct Likelihood {
    pub method: Method,
    pub frequencies: Range<usize>,
    pub groups_per_octave: f64,
    pub bounds: (f64, f64),
}

impl Likelihood {
    fn groups(&self, length: usize) -> Arc<[Group]> {
        GROUPS.get((self.method, length, self.frequencies.clone()), || {
            // A narrow range of scales still needs several groups.
            let per_octave = self
                .groups_per_octave
                .max(8.0 * self.frequencies.end as f64 / self.frequencies.len() as f64);
            let group = |band: Range<usize>| Group {
                frequency: Frequency::new(bands::middle(&band), length),
                band,
            };
            bands::cut(self.frequencies.clone(), per_octave, 1)
                .into_iter()
                .map(group)
                .collect()
        })
    }

    /// Maximises it over H. `family` gives, for an H, the density at a frequency and the derivative of its logarithm.
    pub fn fit<D: Fn(Frequency) -> (f64, f64)>(
        &self,
        series: &Series,
        family: impl Fn(f64) -> D,
    ) -> Result<Estimate, Error> {
        let (spectrum, method) = (series.spectrum(), self.method);
        let (used, groups) = (self.frequencies.clone(), self.groups(series.len()));
        let powers: Vec<f64> = groups
            .iter()
            .map(|group| spectrum.mean_power(group.band.clone()))
            .collect();
        if powers.iter().filter(|&&power| power > 1e-26).count() * 2 <= powers.len() {
            return Err(Error::NoVariation { method });
        }
        let (count, (mut low, mut high)) = (used.len() as f64, self.bounds);
        let (mut h, mut level, mut information) = (0.7, 0.0, 0.0);
        for _ in 0..60 {
            let density = family(h);
            // The moments of the slope of the log density: plain, and weighted by power over density.
            let (mut plain, mut weighted) = ([0.0; 2], [0.0; 3]);
            for (group, power) in groups.iter().zip(&powers) {
                let ((value, slope), size) = (density(group.frequency), group.band.len() as f64);
                let ratio = size * power / value;
                plain = [plain[0] + size * slope, plain[1] + size * slope * slope];
                weighted = [
                    weighted[0] + ratio,
                    weighted[1] + ratio * slope,
                    weighted[2] + ratio * slope * slope,
                ];
            }
            let score = weighted[1] / weighted[0] - plain[0] / count;
            (level, information) = (weighted[0] / count, plain[1] - plain[0] * plain[0] / count);
            let step = score / (weighted[2] / weighted[0] - (weighted[1] / weighted[0]).powi(2));
            if score > 0.0 {
                low = h
            } else {
                high = h
            }
            // Newton's step, unless it leaves the range in which the maximum is known to lie.
            let next = if (low..=high).contains(&(h + step)) {
                h + step
            } else {
                (low + high) / 2.0
            };
            let moved = (next - h).abs();
            h = next;
            // The next step would be a hundred times smaller still.
            if moved < 1e-4 {
                break;
            }
        }
        let density = family(h);
        let points = bands::points(spectrum, series.unit(), &used, |frequency| {
            level * density(frequency).0
        });
        let fitted = bands::cut(used.clone(), 2.0, 1);
        let deviance = |band: &Range<usize>| {
            let expected = level
                * bands::nodes(band, series.len())
                    .iter()
                    .map(|&node| density(node).0)
                    .sum::<f64>()
                / 2.0;
            let ratio = (spectrum.mean_power(band.clone()) / expected).max(1e-30);
            2.0 * band.len() as f64 * (ratio - 1.0 - ratio.ln())
        };
        let (deviance, dof) = (
            fitted.iter().map(deviance).sum::<f64>(),
            fitted.len() as f64 - 2.0,
        );
        let misfit = is_misfit(deviance, dof);
        let se = (if misfit { deviance / dof } else { 1.0 } / information).sqrt();
        let mut estimate = Estimate::new(method, h, 2.0 * h - 1.0, points)
            .over(&used, series.len())
            .with_se(se);
        estimate
            .warnings
            .extend(misfit.then(|| Warning::misfit(method)));
        Ok(estimate)
    }
}

//! The periodogram pooled into thirds of an octave: what the models are fitted to.
//!
//! Frequencies that lines spoil are left out, so a band is made of the runs between their masks.

use std::ops::Range;

use super::lines::Line;
use crate::bands::{self, log_mean_law};
use crate::density::Frequency;
use crate::fourier::Spectrum;
use crate::lanes;

/// A choice: narrower bands show more of the spectrum's shape, and every fit takes time in
/// proportion to their number.
const BANDS_PER_OCTAVE: f64 = 3.0;
/// The least frequencies in a band. The fits take the logarithm of its power to be about normal,
/// and that has a skewness of −1.14 for one frequency and −0.62 for three. More would blur the
/// lowest frequencies, so the number is a choice.
const FEWEST: usize = 3;
/// Hann's taper correlates a coefficient with the next by −2/3, and with the one after by 1/6.
/// Powers correlate by the squares of these.
const NEXT_CORRELATION: f64 = 4.0 / 9.0;
const SECOND_CORRELATION: f64 = 1.0 / 36.0;
/// The values are scaled to about 1, so a mean power under this, an amplitude under 10⁻¹³, is
/// rounding. Its logarithm would say nothing of the series.
const ROUNDING: f64 = 1e-26;

pub(super) struct Band {
    pub frequencies: Range<usize>,
    /// The mean of the frequencies that are kept, and two nodes that stand for them.
    pub middle: f64,
    pub nodes: [Frequency; 2],
    pub power: f64,
    /// The logarithm of the power, without its bias; and the variance of that.
    pub log: f64,
    pub variance: f64,
}

/// Where the powers come from.
#[derive(Clone, Copy)]
pub(super) enum Powers<'a> {
    Plain(&'a Spectrum),
    /// Less the frequencies that these lines spoil.
    Tapered(&'a [f64], &'a [Line]),
}

impl Powers<'_> {
    fn total(self, run: &Range<usize>) -> f64 {
        match self {
            Self::Plain(spectrum) => run.len() as f64 * spectrum.mean_power(run.clone()),
            Self::Tapered(power, _) => lanes::total(&power[run.clone()]),
        }
    }

    /// The variance of the total of `count` neighbouring powers of mean 1.
    fn variance_of_total(self, count: f64) -> f64 {
        match self {
            Self::Plain(_) => count,
            Self::Tapered(..) => {
                let next = (count - 1.0) * NEXT_CORRELATION;
                let second = (count - 2.0).max(0.0) * SECOND_CORRELATION;
                count + 2.0 * (next + second)
            }
        }
    }
}

/// The bands that have some power, lowest first. `unevenness` widens their variances, as
/// [`Texture`](super::marginal::Texture) measures it.
pub(super) fn pool(
    powers: Powers,
    mut frequencies: Range<usize>,
    length: usize,
    unevenness: f64,
) -> Vec<Band> {
    let mut masks = Vec::new();
    if let Powers::Tapered(power, lines) = powers {
        // Under the taper the first frequency holds some of the mean.
        frequencies = frequencies.start.max(2)..frequencies.end.min(power.len());
        masks = merged_masks(lines);
    }
    let mut pooled = Vec::new();
    for band in bands::cut(frequencies, BANDS_PER_OCTAVE, FEWEST) {
        let runs = runs_between(&masks, &band);
        pooled.extend(Band::new(band, &runs, powers, length, unevenness));
    }
    pooled
}

/// The masks in rising order, with those that overlap made one.
fn merged_masks(lines: &[Line]) -> Vec<Range<usize>> {
    let mut masks: Vec<Range<usize>> = lines.iter().map(|line| line.mask.clone()).collect();
    masks.sort_by_key(|mask| mask.start);
    let mut merged: Vec<Range<usize>> = Vec::with_capacity(masks.len());
    for mask in masks {
        match merged.last_mut() {
            Some(last) if mask.start <= last.end => last.end = last.end.max(mask.end),
            _ => merged.push(mask),
        }
    }
    merged
}

/// The parts of `band` that lie in none of the merged `masks`.
fn runs_between(masks: &[Range<usize>], band: &Range<usize>) -> Vec<Range<usize>> {
    let first = masks.partition_point(|mask| mask.end <= band.start);
    let end = masks.partition_point(|mask| mask.start < band.end);
    let mut runs = Vec::new();
    let mut start = band.start;
    for mask in &masks[first..end] {
        if start < mask.start {
            runs.push(start..mask.start);
        }
        start = mask.end;
    }
    if start < band.end {
        runs.push(start..band.end);
    }
    runs
}

impl Band {
    /// The band whose kept frequencies are `runs`, if they have any power.
    fn new(
        frequencies: Range<usize>,
        runs: &[Range<usize>],
        powers: Powers,
        length: usize,
        unevenness: f64,
    ) -> Option<Self> {
        let mut count = 0.0;
        let mut total_frequency = 0.0;
        let mut total_power = 0.0;
        let mut variance_of_total = 0.0;
        for run in runs {
            let size = run.len() as f64;
            count += size;
            total_frequency += size * bands::middle(run);
            total_power += powers.total(run);
            variance_of_total += powers.variance_of_total(size);
        }
        if total_power <= ROUNDING * count {
            return None;
        }
        let middle = total_frequency / count;
        let power = total_power / count;
        // The number of independent powers whose mean would be as sure. However uneven the series,
        // the mean of several is no less sure than one.
        let worth = (count * count / variance_of_total / unevenness).max(1.0);
        let (bias, variance) = log_mean_law(worth);
        Some(Self {
            frequencies,
            middle,
            nodes: nodes(runs, middle, count, length),
            power,
            log: power.ln() - bias,
            variance,
        })
    }
}

/// Two frequencies with the mean and the variance of the `count` in `runs`. The mean of a density
/// over the two is that over the runs, as far as the density is a parabola.
fn nodes(runs: &[Range<usize>], middle: f64, count: f64, length: usize) -> [Frequency; 2] {
    let mut squares = 0.0;
    for run in runs {
        let size = run.len() as f64;
        let within = (size * size - 1.0) / 12.0;
        squares += size * (within + (bands::middle(run) - middle).powi(2));
    }
    let spread = (squares / count).sqrt();
    // Lopsided runs can put the upper node beyond the highest frequency, where no density is known.
    let upper = (middle + spread).min(length as f64 / 2.0);
    [middle - spread, upper].map(|node| Frequency::new(node, length))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::methods::auto::lines::tapered;
    use crate::planted::white;

    const LENGTH: usize = 512;
    const ALL: Range<usize> = 1..LENGTH / 2;

    fn masking(mask: Range<usize>) -> Line {
        Line {
            frequency: bands::middle(&mask),
            power: 1.0,
            mask,
        }
    }

    /// White noise has a log power of 0, so each band's `log` over its error is a standard score.
    #[test]
    fn logarithms_are_unbiased_and_have_the_variance_stated() {
        let mut plain = Vec::new();
        let mut under_taper = Vec::new();
        for seed in 0..200 {
            let spectrum = Spectrum::of(&white(LENGTH, seed));
            let power = tapered(&spectrum);
            plain.extend(pool(Powers::Plain(&spectrum), ALL, LENGTH, 1.0));
            under_taper.extend(pool(Powers::Tapered(&power, &[]), ALL, LENGTH, 1.0));
        }
        for bands in [plain, under_taper] {
            let score = |band: &Band| band.log / band.variance.sqrt();
            let scores: Vec<f64> = bands.iter().map(score).collect();
            let variance = lanes::sum_of_squares(&scores) / scores.len() as f64;
            assert!(lanes::mean(&scores).abs() < 0.07);
            assert!((variance - 1.0).abs() < 0.12, "{variance}");
        }
    }

    /// The twin lists the kept frequencies one by one. The masks overlap, nest, come out of order
    /// and cover whole bands.
    #[test]
    fn a_band_is_the_mean_of_its_unmasked_frequencies() {
        let power: Vec<f64> = (0..LENGTH / 2).map(|j| (j * j) as f64).collect();
        let lines = [22..25, 18..45, 40..53, 90..93, 95..97, 250..270].map(masking);
        let is_kept = |j: &usize| !lines.iter().any(|line| line.mask.contains(j));
        let mut count = 0;
        for band in pool(Powers::Tapered(&power, &lines), ALL, LENGTH, 1.0) {
            let kept = band.frequencies.filter(is_kept);
            let kept: Vec<f64> = kept.map(|j| j as f64).collect();
            let mean_square = lanes::sum_of_squares(&kept) / kept.len() as f64;
            let nodes = band.nodes.map(|node| node.ln.exp() / PI * 256.0);
            assert!((band.middle - lanes::mean(&kept)).abs() < 1e-9);
            assert!((band.power - mean_square).abs() < 1e-6);
            assert!((lanes::sum_of_squares(&nodes) / 2.0 - mean_square).abs() < 1e-6);
            count += kept.len();
        }
        assert_eq!(count, (2..LENGTH / 2).filter(is_kept).count());
    }

    #[test]
    fn unevenness_widens_a_variance_up_to_that_of_one_power() {
        let spectrum = Spectrum::of(&white(LENGTH, 1));
        let bands = |unevenness| pool(Powers::Plain(&spectrum), ALL, LENGTH, unevenness);
        let top = |unevenness| bands(unevenness).pop().unwrap().variance;
        assert!((top(2.0) / top(1.0) - 2.0).abs() < 0.05);
        // The variance of the logarithm of an exponential variable.
        assert!((top(1e3) - PI * PI / 6.0).abs() < 1e-5);
    }

    #[test]
    fn a_lone_power_under_the_taper_has_the_variance_of_any_other() {
        assert_eq!(Powers::Tapered(&[], &[]).variance_of_total(1.0), 1.0);
    }

    #[test]
    fn rounding_makes_no_band() {
        assert!(pool(Powers::Tapered(&[1e-30; 256], &[]), ALL, LENGTH, 1.0).is_empty());
    }

    #[test]
    fn no_node_lies_beyond_the_highest_frequency() {
        let lines = [masking(205..250)];
        let bands = pool(Powers::Tapered(&[1.0; 256], &lines), ALL, LENGTH, 1.0);
        assert_eq!(bands.last().unwrap().nodes[1].ln, PI.ln());
    }
}

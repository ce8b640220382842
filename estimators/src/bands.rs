//! Bands of neighbouring frequencies, and the law of their mean power.
//!
//! All spectral methods pool the periodogram so. Frequency j makes j cycles over the series.

use std::ops::Range;

use crate::density::Frequency;
use crate::fourier::Spectrum;
use crate::{Error, Method, Options, Point};

/// Bands to an octave, where they are shown or their logarithms fitted.
pub(crate) const HALF_OCTAVES: f64 = 2.0;

/// Cuts `frequencies` at about the powers of 2^(1/`per_octave`), into bands of at least `fewest`.
/// The cuts do not depend on the length, so they are the same frequencies at any width of bin.
pub(crate) fn cut(frequencies: Range<usize>, per_octave: f64, fewest: usize) -> Vec<Range<usize>> {
    let ratio = per_octave.recip().exp2();
    let mut edge = 1.0_f64;
    let mut bands = Vec::new();
    let mut start = frequencies.start;
    while start < frequencies.end {
        while (edge.round() as usize) < start + fewest {
            edge *= ratio;
        }
        let mut end = edge.round() as usize;
        // A sliver at the top joins the last band.
        let narrowest_rest = fewest.max((end - start) / 3);
        if end + narrowest_rest > frequencies.end {
            end = frequencies.end;
        }
        bands.push(start..end);
        start = end;
    }
    bands
}

/// The frequencies whose periods lie within the scales asked for, if any are.
pub(crate) fn asked(
    method: Method,
    length: usize,
    options: &Options,
) -> Result<Option<Range<usize>>, Error> {
    let Some(scales) = &options.scales else {
        return Ok(None);
    };
    let lowest = length.div_ceil(scales.largest());
    let highest = (length / scales.smallest()).min(length / 2);
    if lowest >= highest {
        return Err(Error::ScalesOutOfRange {
            method,
            smallest: 2,
            largest: length,
            length,
        });
    }
    Ok(Some(lowest..highest + 1))
}

pub(crate) fn middle(band: &Range<usize>) -> f64 {
    (band.start + band.end - 1) as f64 / 2.0
}

/// Two frequencies, over which the mean of a smooth density is its mean over the band.
pub(crate) fn nodes(band: &Range<usize>, length: usize) -> [Frequency; 2] {
    let spread = (((band.len() as f64).powi(2) - 1.0) / 12.0).sqrt();
    [-spread, spread].map(|offset| Frequency::new(middle(band) + offset, length))
}

/// The mean of a smooth `density` over a band.
pub(crate) fn mean_density(
    band: &Range<usize>,
    length: usize,
    density: impl Fn(Frequency) -> f64,
) -> f64 {
    let [low, high] = nodes(band, length);
    (density(low) + density(high)) / 2.0
}

/// The mean and the variance of the logarithm of the mean of `count` exponential variables of
/// mean 1: ψ(c) − ln c and ψ′(c).
pub(crate) fn log_mean_law(count: f64) -> (f64, f64) {
    /// From here on the asymptotic series are good to six digits.
    const ASYMPTOTIC: f64 = 6.0;

    let mut x = count;
    let mut digamma = 0.0;
    let mut trigamma = 0.0;
    while x < ASYMPTOTIC {
        digamma -= x.recip();
        trigamma += (x * x).recip();
        x += 1.0;
    }
    let r = x.recip();
    let mean = digamma + (x / count).ln() - r / 2.0 - r * r / 12.0 + r.powi(4) / 120.0;
    let variance = trigamma + r + r * r / 2.0 + r.powi(3) / 6.0 - r.powi(5) / 30.0;
    (mean, variance)
}

/// The mean power in half octaves, shortest period first, with `used` marked and `fitted` beside
/// it.
pub(crate) fn points(
    spectrum: &Spectrum,
    unit: f64,
    used: &Range<usize>,
    fitted: impl Fn(Frequency) -> f64,
) -> Vec<Point> {
    let length = spectrum.length;
    let end = used.end.max(spectrum.highest() + 1);
    let mut points = Vec::new();
    // Each part is cut by itself, so that no band is partly used.
    for part in [1..used.start, used.clone(), used.end..end] {
        for band in cut(part, HALF_OCTAVES, 1) {
            points.push(Point {
                scale: length as f64 / middle(&band),
                fitted: mean_density(&band, length, &fitted) * unit * unit,
                used: used.contains(&band.start),
                value: spectrum.mean_power(band) * unit * unit,
            });
        }
    }
    points.reverse();
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Euler's constant and π²/6.
    #[test]
    fn the_logarithm_of_one_exponential() {
        let (mean, variance) = log_mean_law(1.0);
        assert!((mean + 0.577_215_665).abs() < 1e-6 && (variance - 1.644_934_067).abs() < 1e-6);
    }
}

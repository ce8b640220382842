//! Bands of neighbouring frequencies, and the law of their mean power.

use std::ops::Range;

use crate::density::Frequency;
use crate::fourier::Spectrum;
use crate::{Error, Method, Options, Point};

/// Cuts `frequencies` at about the powers of 2^(1/`per_octave`), into bands of at least `fewest`.
/// The cuts do not depend on the length, so they are the same frequencies at any width of bin.
pub(crate) fn cut(frequencies: Range<usize>, per_octave: f64, fewest: usize) -> Vec<Range<usize>> {
    let (ratio, mut edge) = (per_octave.recip().exp2(), 1.0_f64);
    let (mut bands, mut start) = (Vec::new(), frequencies.start);
    while start < frequencies.end {
        while (edge.round() as usize) < start + fewest {
            edge *= ratio;
        }
        let end = edge.round() as usize;
        let end = if end + fewest.max((end - start) / 3) > frequencies.end {
            frequencies.end
        } else {
            end
        };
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
    let (lowest, highest) = (
        length.div_ceil(scales.largest()),
        (length / scales.smallest()).min(length / 2),
    );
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

/// The mean and the variance of the logarithm of the mean of `count` exponential variables of mean 1:
/// ψ(c) − ln c and ψ′(c).
pub(crate) fn log_mean_law(count: f64) -> (f64, f64) {
    let (mut x, mut digamma, mut trigamma) = (count, 0.0, 0.0);
    while x < 6.0 {
        (x, digamma, trigamma) = (x + 1.0, digamma - x.recip(), trigamma + (x * x).recip());
    }
    let r = x.recip();
    (
        digamma + (x / count).ln() - r / 2.0 - r * r / 12.0 + r.powi(4) / 120.0,
        trigamma + r + r * r / 2.0 + r.powi(3) / 6.0 - r.powi(5) / 30.0,
    )
}

/// The mean power in half octaves, shortest period first, with `used` marked and `fitted` beside it.
pub(crate) fn points(
    spectrum: &Spectrum,
    unit: f64,
    used: &Range<usize>,
    fitted: impl Fn(Frequency) -> f64,
) -> Vec<Point> {
    let (length, end) = (spectrum.length, used.end.max(spectrum.highest() + 1));
    let bands = [1..used.start, used.clone(), used.end..end]
        .into_iter()
        .flat_map(|part| cut(part, 2.0, 1));
    let point = |band: Range<usize>| Point {
        scale: length as f64 / middle(&band),
        fitted: nodes(&band, length).map(&fitted).iter().sum::<f64>() / 2.0 * unit * unit,
        used: used.contains(&band.start),
        value: spectrum.mean_power(band) * unit * unit,
    };
    bands.map(point).rev().collect()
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

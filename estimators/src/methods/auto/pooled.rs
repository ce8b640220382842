//! The periodogram pooled into thirds of an octave: what the models are fitted to.

use std::ops::Range;

use super::lines::Line;
use crate::bands::{self, log_mean_law};
use crate::density::Frequency;
use crate::fourier::Spectrum;
use crate::lanes;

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

/// `unevenness` widens the variances, as [`Texture`](super::marginal::Texture) measures it.
pub(super) fn pool(
    powers: Powers,
    frequencies: Range<usize>,
    length: usize,
    unevenness: f64,
) -> Vec<Band> {
    let (frequencies, mut masks) = match powers {
        Powers::Plain(_) => (frequencies, Vec::new()),
        // Under the taper the first frequency holds some of the mean.
        Powers::Tapered(power, lines) => (
            frequencies.start.max(2)..frequencies.end.min(power.len()),
            Vec::from_iter(lines.iter().map(|line| line.mask.clone())),
        ),
    };
    masks.sort_by_key(|mask| mask.start);
    let (mut masks, mut masked_to) = (masks.into_iter().peekable(), 0);
    let band = |frequencies: Range<usize>| {
        let (mut count, mut first, mut second, mut total, mut shared) = (0.0, 0.0, 0.0, 0.0, 0.0);
        let mut start = frequencies.start.max(masked_to);
        while start < frequencies.end {
            let mask = masks.next_if(|mask| mask.start < frequencies.end);
            let run = start..mask.as_ref().map_or(frequencies.end, |mask| mask.start);
            masked_to = mask
                .as_ref()
                .map_or(masked_to, |mask| mask.end.max(masked_to));
            start = if mask.is_some() {
                start.max(masked_to)
            } else {
                frequencies.end
            };
            if run.is_empty() {
                continue;
            }
            let (size, middle) = (run.len() as f64, bands::middle(&run));
            (count, first, second) = (
                count + size,
                first + size * middle,
                second + size * (middle * middle + (size * size - 1.0) / 12.0),
            );
            // The taper correlates each power with the next by 4/9, and with the one after by 1/36.
            let (sum, pairs) = match powers {
                Powers::Plain(spectrum) => (size * spectrum.mean_power(run), size),
                Powers::Tapered(power, _) => (
                    size * lanes::mean(&power[run]),
                    size + (size - 1.0) * 8.0 / 9.0 + (size - 2.0).max(0.0) / 18.0,
                ),
            };
            (total, shared) = (total + sum, shared + pairs);
        }
        let (middle, power) = (first / count, total / count);
        let spread = (second / count - middle * middle)
            .max(0.0)
            .sqrt()
            .min(middle / 2.0);
        let (bias, variance) = log_mean_law((count * count / shared / unevenness).max(1.0));
        let nodes = [-spread, spread]
            .map(|offset| Frequency::new((middle + offset).min(length as f64 / 2.0), length));
        (count > 0.0 && power > 1e-26).then(|| Band {
            frequencies,
            middle,
            nodes,
            power,
            log: power.ln() - bias,
            variance,
        })
    };
    bands::cut(frequencies, 3.0, 3)
        .into_iter()
        .filter_map(band)
        .collect()
}

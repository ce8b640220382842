//! The local Whittle estimator (Robinson 1995): the power law λ^(1−2H) that makes the lowest ⌊n^0.65⌋
//! frequencies most likely. It assumes nothing of the others.

use crate::density::Frequency;
use crate::likelihood::Likelihood;
use crate::method::Definition;
use crate::{Error, Estimate, Method, Options, Series, bands};

pub(crate) const DEFINITION: Definition = Definition {
    name: "local-whittle",
    title: "Local Whittle",
    statistic: "power",
    estimate,
};

/// So fine that H is that of single frequencies to the fourth decimal.
const GROUPS_PER_OCTAVE: f64 = 256.0;

fn estimate(series: &Series, options: &Options) -> Result<Estimate, Error> {
    let length = series.len();
    let frequencies = bands::asked(Method::LocalWhittle, length, options)?
        .unwrap_or(1..(length as f64).powf(0.65) as usize + 1);
    Likelihood {
        method: Method::LocalWhittle,
        frequencies,
        groups_per_octave: GROUPS_PER_OCTAVE,
        bounds: (-0.5, 2.5),
    }
    .fit(series, |h| {
        move |frequency: Frequency| (((1.0 - 2.0 * h) * frequency.ln).exp(), -2.0 * frequency.ln)
    })
}

//! Whittle's estimator: the fGn whose spectrum makes the whole periodogram most likely.

use crate::density::FgnDensity;
use crate::likelihood::Likelihood;
use crate::method::Definition;
use crate::{Error, Estimate, Method, Options, Series, bands};

pub(crate) const DEFINITION: Definition = Definition {
    name: "whittle",
    title: "Whittle",
    statistic: "power",
    estimate,
};

/// The density changes by 3% at the most across a group, which moves H by far less than its error.
const GROUPS_PER_OCTAVE: f64 = 24.0;

fn estimate(series: &Series, options: &Options) -> Result<Estimate, Error> {
    let length = series.len();
    let frequencies =
        bands::asked(Method::Whittle, length, options)?.unwrap_or(1..length.div_ceil(2));
    Likelihood {
        method: Method::Whittle,
        frequencies,
        groups_per_octave: GROUPS_PER_OCTAVE,
        bounds: (0.001, 0.999),
    }
    .fit(series, |h| {
        let density = FgnDensity::new(h);
        move |frequency| density.at(frequency)
    })
}

//! Periodogram regression: at low frequencies the power grows as period^(2H−1).

use crate::line::Scaling;
use crate::method::Definition;
use crate::{Error, Estimate, Method, Options, Series};

pub(crate) const DEFINITION: Definition =
    Definition { name: "periodogram", title: "Periodogram", statistic: "power", estimate };

const SCALING: Scaling = Scaling { method: Method::Periodogram, per_h: 2.0, offset: -1.0, dimension: 2 };

/// The textbook fits periods of this many bins and more: the lowest tenth of the frequencies.
const TEXTBOOK_PERIOD: usize = 20;

fn estimate(series: &Series, options: &Options) -> Result<Estimate, Error> {
    let length = series.len();
    let (lowest, highest) = match &options.scales {
        Some(scales) => (length.div_ceil(scales.largest()), (length / scales.smallest()).min(length / 2)),
        None if length < 3 * TEXTBOOK_PERIOD => return Err(Error::TooShort { length, needed: 3 * TEXTBOOK_PERIOD }),
        None => (1, length / TEXTBOOK_PERIOD),
    };
    if lowest >= highest {
        return Err(Error::ScalesOutOfRange { method: SCALING.method, smallest: 2, largest: length, length });
    }
    let power = series.periodogram();
    SCALING.fit(series.unit(), (lowest..=highest).rev().map(|j| (length as f64 / j as f64, power[j])))
}

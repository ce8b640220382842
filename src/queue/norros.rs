//! The formulas of Norros (1994), for fractional Brownian traffic with a variance coefficient of 1.

use super::options::Buffer;
use super::setting::{Setting, Source};
use super::{QueueOptions, QueueRow};
use crate::analysis::warnings_in_time;
use crate::curve::Mapping;
use crate::units::significant;
use crate::{Error, Method, Options, Result, Warning};

/// H, with its 95% interval if it was measured.
#[derive(Clone, Copy)]
pub(super) struct Exponent {
    h: f64,
    interval: Option<(f64, f64)>,
}

impl Exponent {
    pub fn find(
        source: Source,
        options: &QueueOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        if let Some(trace) = source.trace().filter(|_| options.hurst.is_none()) {
            let found = crate::estimate(trace.values(), Method::Auto, &Options::new());
            let found = found.map_err(|error| {
                Error::from(error).at(format!(
                    "norros needs H of the trace, read as {}",
                    trace.input.kind
                ))
            })?;
            warnings.extend(warnings_in_time(&found, trace.input.bin_s));
            return Ok(Self {
                h: found.h,
                interval: found.ci_low.zip(found.ci_high),
            });
        }
        let mapped = || {
            let (law, mapping) = (
                options.arrivals.as_ref()?,
                options.mapping.unwrap_or(Mapping::Power),
            );
            let families = if mapping == Mapping::Weibull {
                &["weibull"][..]
            } else {
                &["pareto", "lomax"]
            };
            mapping.hurst(law.shape().filter(|_| families.contains(&law.name()))?)
        };
        options.hurst.or_else(mapped).map(|h| Self { h, interval: None }).ok_or_else(|| {
            Error::usage(
                "norros needs H: give `--hurst`, a `--trace`, pareto or lomax `--arrivals` with a shape from 1 to 2, or \
                 weibull ones with a shape below 1 and `--mapping weibull`",
            )
        })
    }
}

/// N = ρ^(1/(2(1−H))) / (1−ρ)^(H/(1−H)), in logarithms, as both powers overflow near H = 1.
pub(crate) fn backlog(load: f64, h: f64) -> f64 {
    ((load.ln() / 2.0 - h * (-load).ln_1p()) / (1.0 - h)).exp()
}

pub(super) fn row(setting: &Setting, row: QueueRow) -> QueueRow {
    let Some(Exponent { h, interval }) = setting.exponent else {
        return row;
    };
    let (load, row) = (
        row.load,
        QueueRow {
            hurst: Some(h),
            ..row
        },
    );
    if !(h > 0.0 && h < 1.0 && load < 1.0) {
        let message = "the formula needs a load below 1, and an H between 0 and 1; simulate or replay the traffic";
        return row.noting("does not apply", "not-applicable", message);
    }
    let in_system = backlog(load, h);
    // The chance that an unlimited queue exceeds x is about exp(−(x/N)^(2−2H) / spread).
    let (power, spread) = (
        2.0 - 2.0 * h,
        2.0 * (h.powf(h) * (1.0 - h).powf(1.0 - h)).powi(2),
    );
    let capacity = match setting.options.buffer() {
        _ if in_system < load => {
            let note = format!(
                "does not apply: it gives {} in the system",
                significant(in_system, 3)
            );
            let message = "the formula gives fewer packets in the system than the load, and so a negative wait. It is \
                           made for high loads, and does not apply here; simulate or replay the traffic";
            return row.noting(note, "not-applicable", message);
        }
        Buffer::Unlimited => {
            let delay = |h: f64| (backlog(load, h.clamp(0.0, 1.0 - 1e-12)) / load).max(1.0);
            let ends = interval.map(|(low, high)| (delay(low), delay(high)));
            let (ci_low, ci_high) = (ends.map(|(a, b)| a.min(b)), ends.map(|(a, b)| a.max(b)));
            return QueueRow {
                ci_low,
                ci_high,
                ..row.with_times(in_system / load - 1.0, 1.0)
            };
        }
        Buffer::Holds(capacity) => capacity as f64,
        Buffer::Loses(target) => (in_system * (-spread * target.ln()).powf(power.recip()))
            .ceil()
            .max(1.0),
    };
    if capacity >= u64::MAX as f64 {
        let message = "the formula asks for more than 10^19 places; lower the load";
        return row.noting("no buffer is enough", "out-of-reach", message);
    }
    let blocking = (-(capacity / in_system).powf(power) / spread).exp();
    QueueRow {
        capacity: Some(capacity as u64),
        blocking: Some(blocking),
        ..row
    }
}

//! The H that Norros's formula takes: as given, measured on the trace, or from a law's shape.
//!
//! A `Problem` finds it once, for all its loads.

use super::QueueOptions;
use super::source::Source;
use crate::analysis::warnings_in_time;
use crate::curve::Mapping;
use crate::trace::Trace;
use crate::{Error, Method, Options, Result, Setting, Warning, message};

#[derive(Clone, Copy)]
pub(super) struct Exponent {
    pub h: f64,
    /// The 95% interval, if H was measured.
    pub interval: Option<(f64, f64)>,
}

impl Exponent {
    /// Adds to `warnings` what a measurement notices.
    pub fn find(
        source: Source,
        options: &QueueOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        if let Some(h) = options.hurst {
            return Ok(Self { h, interval: None });
        }
        if let Some(trace) = source.trace() {
            return Self::measure(trace, warnings);
        }
        if let Some(h) = hurst_from_shape(options) {
            return Ok(Self { h, interval: None });
        }
        Err(Error::usage(message!(
            "norros needs H: give {}, a {}, pareto or lomax {} with a shape from 1 to 2, or \
             weibull ones with a shape below 1 and {}",
            Setting::Hurst,
            Setting::Trace,
            Setting::Arrivals,
            Setting::Mapping.to(Mapping::Weibull)
        )))
    }

    fn measure(trace: &Trace, warnings: &mut Vec<Warning>) -> Result<Self> {
        let place = format!("norros needs H of the trace, read as {}", trace.input.kind);
        let found = crate::estimate(trace.values(), Method::Auto, &Options::new())
            .map_err(|error| Error::from(error).at(place))?;
        warnings.extend(warnings_in_time(&found, trace.input.bin_s));
        Ok(Self {
            h: found.h,
            interval: found.ci_low.zip(found.ci_high),
        })
    }
}

/// H by the mapping, if that is made for the law of the arrivals.
fn hurst_from_shape(options: &QueueOptions) -> Option<f64> {
    let law = options.arrivals.as_ref()?;
    let mapping = options.mapping.unwrap_or(Mapping::Power);
    let suits_law = match mapping {
        Mapping::Weibull => law.name() == "weibull",
        _ => matches!(law.name(), "pareto" | "lomax"),
    };
    if !suits_law {
        return None;
    }
    mapping.hurst(law.shape()?)
}

//! The loads at which a `Problem` is solved: as given, from link rates, or from two laws' scales.

use super::QueueOptions;
use super::buffer::Buffer;
use super::source::Source;
use crate::law::Law;
use crate::trace::PacketLog;
use crate::units::significant;
use crate::{Error, Result, Setting, message};

const DEFAULT_LOADS: [f64; 9] = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];

/// One load, with what gave it.
pub(super) struct LoadPoint {
    pub load: f64,
    /// The link rate in bits a second.
    pub rate: Option<f64>,
    /// The mean service time in seconds.
    service_s: Option<f64>,
}

impl LoadPoint {
    /// Converts a time from mean service times, where those have a length.
    pub fn in_seconds(&self, time: Option<f64>) -> Option<f64> {
        Some(time? * self.service_s?)
    }

    /// Refuses a load that an unlimited queue cannot bear.
    fn check_stable(&self) -> Result<()> {
        if self.load >= 1.0 {
            return Err(self.unstable());
        }
        Ok(())
    }

    fn unstable(&self) -> Error {
        let Some(rate) = self.rate else {
            let load = significant(self.load, 4);
            return Error::usage(message!(
                "at a load of {load} the queue grows without end; give a {} below 1, or limit \
                 the buffer with {}",
                Setting::Load,
                Setting::Capacity
            ));
        };
        let given = significant(rate, 3);
        let load = significant(self.load, 3);
        let needed = significant(rate * self.load, 3);
        Error::data(message!(
            "at {given} bit/s the load is {load}, so the queue grows without end; give a {} \
             above {needed} bit/s, or a {}",
            Setting::Rate,
            Setting::Capacity
        ))
    }
}

/// The loads that the options ask for, if the queue is stable at each.
pub(super) fn points(source: Source, options: &QueueOptions) -> Result<Vec<LoadPoint>> {
    let points = match source.log() {
        Some(log) if !options.rates.is_empty() => at_rates(log, &options.rates)?,
        _ => at_loads(source, options)?,
    };
    if options.buffer() == Buffer::Unlimited {
        for point in &points {
            point.check_stable()?;
        }
    }
    Ok(points)
}

fn at_rates(log: &PacketLog, rates: &[f64]) -> Result<Vec<LoadPoint>> {
    let Some(mean_bytes) = log.mean_size() else {
        return Err(Error::data(message!(
            "{} needs the sizes of the packets; name their column with {}, or give {}",
            Setting::Rate,
            Setting::Size,
            Setting::Load
        )));
    };
    let mut points = Vec::new();
    for &rate in rates {
        let service_s = 8.0 * mean_bytes / rate;
        points.push(LoadPoint {
            load: service_s / mean_gap_s(log),
            rate: Some(rate),
            service_s: Some(service_s),
        });
    }
    Ok(points)
}

fn at_loads(source: Source, options: &QueueOptions) -> Result<Vec<LoadPoint>> {
    let interval_s = match source.log() {
        Some(log) => Some(mean_gap_s(log)),
        None => options.arrivals.as_ref().and_then(mean_s),
    };
    let service_s = options.service.as_ref().and_then(mean_s);
    let loads = match (interval_s, service_s) {
        (Some(interval), Some(service)) if options.loads.is_empty() => vec![service / interval],
        (Some(_), Some(_)) => {
            return Err(Error::usage(message!(
                "the intervals and the service both have a scale, which fixes the load; leave \
                 out {} or a scale",
                Setting::Load
            )));
        }
        _ if options.loads.is_empty() => DEFAULT_LOADS.to_vec(),
        _ => options.loads.clone(),
    };
    let mut points = Vec::new();
    for load in loads {
        points.push(LoadPoint {
            load,
            rate: None,
            service_s: service_s.or(interval_s.map(|interval| interval * load)),
        });
    }
    Ok(points)
}

fn mean_gap_s(log: &PacketLog) -> f64 {
    log.mean_gap_nanos() / 1e9
}

/// A law's mean is in seconds only if it was given a scale.
fn mean_s(law: &Law) -> Option<f64> {
    law.has_scale().then_some(law.mean())
}

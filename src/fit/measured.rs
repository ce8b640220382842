//! The values to fit, and H of the traffic that they came from.

use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::sample::Rounding;
use super::{FitOptions, Memory, Quantity, clock};
use crate::law::Law;
use crate::random::stream;
use crate::trace::reader::TraceFacts;
use crate::trace::{Format, Input, Kind, PacketLog, Trace};
use crate::{Error, Estimate, Method, Options, Result, Warning};

/// A smaller difference in H is within the reach of a flaw in the model.
const LEAST_DIFFERENCE: f64 = 0.05;

pub(super) struct Measured {
    pub input: Input,
    pub warnings: Vec<Warning>,
    pub sorted: Vec<f64>,
    pub rounding: Rounding,
    pub hurst: Memory,
}

impl Measured {
    fn new(
        input: Input,
        mut warnings: Vec<Warning>,
        mut sorted: Vec<f64>,
        series: [&[f64]; 2],
    ) -> Result<Self> {
        // The law of the sample refuses what no law can give, and names its place.
        Law::empirical(&sorted)?;
        sorted.par_sort_unstable_by(f64::total_cmp);
        let [measured, shuffled] =
            series.map(|values| crate::estimate(values, Method::Auto, &Options::new()));
        match &measured {
            Ok(found) => warnings.extend(crate::analysis::warnings_in_time(found, input.bin_s)),
            Err(error) => warnings.push(Warning::new(
                "short",
                format!("H cannot be measured: {error}"),
            )),
        }
        let (measured, shuffled) = (measured.ok(), shuffled.ok());
        let differ = |(a, b): (&Estimate, &Estimate)| {
            a.h - b.h > LEAST_DIFFERENCE.max(2.5 * a.se.unwrap_or(0.0).hypot(b.se.unwrap_or(0.0)))
        };
        let hurst = Memory {
            in_order: measured.as_ref().zip(shuffled.as_ref()).is_some_and(differ),
            measured: measured.as_ref().map(|found| found.h),
            measured_ci_low: measured.as_ref().and_then(|found| found.ci_low),
            measured_ci_high: measured.and_then(|found| found.ci_high),
            shuffled: shuffled.map(|found| found.h),
            ..Memory::default()
        };
        Ok(Self {
            input,
            warnings,
            rounding: Rounding::of(&sorted),
            sorted,
            hurst,
        })
    }

    pub fn counts(trace: Trace, seed: u64) -> Result<Self> {
        Self::new(
            trace.input.clone(),
            trace.warnings.clone(),
            trace.values().to_vec(),
            [trace.values(), &shuffled(trace.values(), seed)],
        )
    }

    pub fn packets(log: &PacketLog, options: &FitOptions) -> Result<Self> {
        let records = log.tape.load(&options.read.progress)?;
        let gaps = || records[..records.len() - 1].iter().map(|record| record[0]);
        let (values, clock) = match options.of {
            Quantity::Intervals => {
                let tick = clock::tick(gaps);
                (
                    gaps()
                        .map(|gap| (gap as f64 / tick).round() * tick / 1e9)
                        .collect(),
                    Some(Rounding::Clock(tick / 1e9)),
                )
            }
            _ if log.bytes.is_none() => {
                return Err(Error::data(
                    "no column gives the sizes of the packets; name it with `--size`",
                ));
            }
            _ => (
                records
                    .iter()
                    .map(|record| f64::from_bits(record[1]))
                    .collect(),
                None,
            ),
        };
        drop(records);
        let shuffled = log.values_of(
            &log.shuffled(options.seed, &options.read.progress)?,
            &options.read,
        )?;
        let measured = Self::new(
            log.trace.input.clone(),
            log.trace.warnings.clone(),
            values,
            [log.trace.values(), &shuffled],
        )?;
        Ok(Self {
            rounding: clock.unwrap_or(measured.rounding),
            ..measured
        })
    }

    /// H of intervals is that of their arrivals, about ten to a bin.
    pub fn values(values: &[f64], options: &FitOptions) -> Result<Self> {
        let are_gaps = options.of == Quantity::Intervals;
        let series = |values: &[f64]| {
            if !are_gaps {
                return values.to_vec();
            }
            let length = (values.len() / 10).max(values.len().min(2048) / 2);
            let (mut counts, mut time, total) =
                (vec![0.0; length], 0.0, values.iter().sum::<f64>());
            for gap in values {
                counts
                    .get_mut((time / total * length as f64) as usize)
                    .into_iter()
                    .for_each(|count| *count += 1.0);
                time += gap;
            }
            counts
        };
        let input = TraceFacts::new(
            Format::Memory,
            if are_gaps {
                Kind::Intervals
            } else {
                Kind::Series
            },
            "value",
        )
        .input;
        Self::new(
            input,
            Vec::new(),
            values.to_vec(),
            [&series(values), &series(&shuffled(values, options.seed))],
        )
    }
}

fn shuffled(values: &[f64], seed: u64) -> Vec<f64> {
    let mut values = values.to_vec();
    values.shuffle(&mut stream(seed, u64::MAX));
    values
}

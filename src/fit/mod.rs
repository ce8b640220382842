//! A law for the intervals, the sizes or the counts of a trace, and whether any law can carry its memory.
//!
//! ```
//! use hurstkit::fit::{self, FitOptions};
//!
//! let law: hurstkit::law::Law = "lognormal:cv=2".parse()?;
//! let found = fit::sample(&Vec::from_iter(law.draws(0).take(5000)), &FitOptions::default())?;
//! assert_eq!(found.best, "lognormal");
//! # Ok::<(), hurstkit::Error>(())
//! ```

mod candidates;
mod clock;
mod delay;
mod goodness;
mod measured;
mod result;
mod sample;
mod tail;

use rayon::prelude::*;
use statrs::statistics::Distribution;

pub use result::{Fit, LawFit, Memory};
pub use sample::Summary;

use crate::choice::choice;
use crate::curve::Mapping;
use crate::law::Law;
use crate::trace::reader::Reader;
use crate::trace::{Data, Kind, PacketLog, ReadOptions};
use crate::units::{counted, grouped, rough_duration};
use crate::{Error, Result, Setting, Warning, message};
pub(crate) use candidates::Model;
use measured::Measured;
use sample::{Rounding, Sample};

const FEWEST_VALUES: usize = 20;
/// Delay errors within this of the least are the same, given the noise of a simulation.
const CLOSE_ERRORS: f64 = 0.02;

choice! {
    /// What a law is fitted to.
    Quantity, "quantity" {
        /// The gaps between packets, in seconds.
        Intervals = "intervals",
        /// The sizes of the packets, in bytes.
        Sizes = "sizes",
        /// The packets in each bin, or the values of a series.
        Counts = "counts",
    }
}

choice! {
    /// How the best law is chosen.
    Criterion, "criterion" {
        /// The least BIC.
        Likelihood = "likelihood",
        /// The least error in a queue's delay; between close laws, the nearest skewness (Samouylov and others 2020).
        Delay = "delay",
    }
}

choice! {
    /// How a law's parameters are found.
    Estimator, "estimator" {
        /// By maximum likelihood.
        Mle = "mle",
        /// By matching the mean and, where the law has a shape, the CV.
        Moments = "moments",
    }
}

/// What to fit, and how to judge it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FitOptions {
    /// The intervals by default.
    pub of: Quantity,
    /// By likelihood by default.
    pub choose: Criterion,
    /// The service law of the queue that judges laws of intervals; constant if unset.
    pub service: Option<Law>,
    /// Fixes the shuffle and the queue's random numbers.
    pub seed: u64,
    /// How to read the trace. Its `progress` follows the whole fit.
    pub read: ReadOptions,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            of: Quantity::Intervals,
            choose: Criterion::Likelihood,
            service: None,
            seed: 0,
            read: ReadOptions::default(),
        }
    }
}

impl FitOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets [`of`](field@Self::of).
    #[must_use]
    pub fn of(mut self, of: Quantity) -> Self {
        self.of = of;
        self
    }

    /// Sets [`choose`](field@Self::choose).
    #[must_use]
    pub fn choose(mut self, choose: Criterion) -> Self {
        self.choose = choose;
        self
    }

    /// Sets [`service`](field@Self::service).
    #[must_use]
    pub fn service(mut self, service: impl Into<Option<Law>>) -> Self {
        self.service = service.into();
        self
    }

    /// Sets [`seed`](field@Self::seed).
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets [`read`](field@Self::read).
    #[must_use]
    pub fn read(mut self, read: ReadOptions) -> Self {
        self.read = read;
        self
    }
}

impl Quantity {
    /// How to read bare values, with no name and no times, that are themselves this quantity.
    pub fn kind(self) -> Kind {
        match self {
            Self::Intervals => Kind::Intervals,
            Self::Sizes | Self::Counts => Kind::Series,
        }
    }

    /// Checks the guess that bare values are this quantity, for a caller whose user has not said.
    ///
    /// # Errors
    /// They are to be intervals, but they never fall, so they may well be times.
    pub fn check_guess(self, values: &[f64]) -> Result<()> {
        if self != Self::Intervals || values.len() <= FEWEST_VALUES {
            return Ok(());
        }
        if values.is_sorted() && values.first() < values.last() {
            return Err(Error::data(message!(
                "these values never fall; give {} for times, or else {}",
                Setting::Kind.to(Kind::Events),
                Setting::Kind.to(Kind::Intervals)
            )));
        }
        Ok(())
    }
}

/// Fits every law to a trace. The values are held in memory.
///
/// # Errors
/// The trace cannot be read, lacks the quantity, or has fewer than 20 values of it.
pub fn trace(data: impl Into<Data>, options: &FitOptions) -> Result<Fit> {
    Reader::with(data.into(), &options.read, |reader| {
        let measured = match options.of {
            Quantity::Counts => Measured::counts(reader.trace(false)?, options.seed)?,
            Quantity::Sizes if !reader.holds_packets() => {
                Measured::counts(reader.trace(false)?, options.seed)?
            }
            _ if !reader.holds_packets() => {
                return Err(Error::data(
                    "this is read as a series of values; give `--of counts` or `--of sizes` to fit those, `--kind intervals` if they are gaps \
                     between packets, or `--kind events` if they are times",
                ));
            }
            _ => return packets(&PacketLog::read(reader)?, options),
        };
        fit(measured, options)
    })
}

/// Fits every law to values that are themselves the quantity `options.of`, in their order.
///
/// # Errors
/// A value is negative or not finite, or there are fewer than 20.
pub fn sample(values: &[f64], options: &FitOptions) -> Result<Fit> {
    fit(Measured::values(values, options)?, options)
}

pub(crate) fn packets(log: &PacketLog, options: &FitOptions) -> Result<Fit> {
    fit(Measured::packets(log, options)?, options)
}

fn fit(
    Measured {
        input,
        mut warnings,
        sorted,
        rounding,
        hurst,
    }: Measured,
    options: &FitOptions,
) -> Result<Fit> {
    let FitOptions {
        of,
        choose,
        seed,
        ref read,
        ..
    } = *options;
    Error::unless([(
        options.service.is_none() || of == Quantity::Intervals,
        "`--service` judges laws of intervals; leave it out",
    )])?;
    if sorted.len() < FEWEST_VALUES {
        return Err(Error::data(format!(
            "there are only {} {of}, and a fit needs {FEWEST_VALUES}; use a longer trace",
            sorted.len()
        )));
    }
    let service = options.service.clone().map_or_else(|| "det".parse(), Ok)?;
    let (bench, values) = (
        delay::Bench::new(&Law::empirical(&sorted)?, of, &service, seed)?,
        Sample::new(&sorted, rounding),
    );
    let candidates = candidates::all(of);
    read.progress.start(candidates.len() as u64);
    let judged = candidates.into_par_iter().with_max_len(1).map(|(law, by)| {
        read.progress
            .advance(1)
            .map(|()| judge(law, by, &values, &bench))
    });
    let mut fits = judged.collect::<Result<Vec<LawFit>>>()?;
    rank(&mut fits, choose, values.summary.skewness);

    let tail = tail::index(&sorted, rounding);
    let mapped = |mapping: Mapping, shape: Option<f64>| {
        mapping.hurst(shape.filter(|_| of == Quantity::Intervals)?)
    };
    let weibull = fits
        .iter()
        .find(|fit| (fit.law, fit.by) == ("weibull", Estimator::Mle))
        .and_then(|fit| fit.spec.as_ref()?.shape());
    let tail_index = tail.as_ref().map(|tail| tail.index);
    let hurst = Memory {
        tail_index,
        tail_ci_low: tail.as_ref().map(|tail| tail.low),
        tail_ci_high: tail.as_ref().map(|tail| tail.high),
        tail_count: tail.map(|tail| tail.peaks),
        power: mapped(Mapping::Power, tail_index),
        linear: mapped(Mapping::Linear, tail_index),
        weibull: mapped(Mapping::Weibull, weibull),
        ..hurst
    };
    warnings.extend(noticed(&values, of, &hurst));
    Ok(Fit {
        input,
        warnings,
        of,
        sample: values.summary.clone(),
        choose,
        best: fits[0].law,
        fits,
        hurst,
        values,
    })
}

fn judge(law: &'static str, by: Estimator, sample: &Sample, bench: &delay::Bench) -> LawFit {
    let fitted = candidates::fit(law, by, sample);
    let (model, count) = (fitted.as_ref().ok(), sample.summary.count);
    let ks = model.map(|model| goodness::kolmogorov(model, sample));
    let pearson = model.and_then(|model| goodness::pearson(model, sample));
    let errors = model.and_then(|model| bench.errors(&model.to_law()?));
    let (spec, entropy, skewness) = match model {
        Some(Model::Law(law)) => (Some(law.clone()), Some(law.entropy()), law.skewness()),
        Some(Model::Poisson(poisson)) => (
            None,
            Some(candidates::poisson_entropy(poisson)),
            poisson.skewness(),
        ),
        None => (None, None, None),
    };
    LawFit {
        law,
        by,
        parameters: model.map_or(Vec::new(), Model::parameters),
        spec,
        bic: model.map(|model| {
            model.parameters().len() as f64 * (count as f64).ln()
                - 2.0 * model.ln_likelihood(sample)
        }),
        ks,
        ks_p: ks.map(|ks| goodness::kolmogorov_p(ks, count)),
        chi2: pearson.map(|pearson| pearson.0),
        chi2_dof: pearson.map(|pearson| pearson.1),
        chi2_p: pearson.map(|pearson| pearson.2),
        entropy: entropy.filter(|entropy| entropy.is_finite()),
        skewness,
        delay_error: errors.map(|errors| errors.0),
        cv_error: errors.map(|errors| errors.1),
        model: model.cloned(),
        error: fitted.err(),
    }
}

fn rank(fits: &mut [LawFit], choose: Criterion, skewness: Option<f64>) {
    let worst = |fit: &LawFit| {
        fit.delay_error
            .zip(fit.cv_error)
            .map_or(f64::INFINITY, |(mean, cv)| mean.max(cv))
    };
    let least = fits.iter().map(worst).fold(f64::INFINITY, f64::min);
    let key = |fit: &LawFit| match choose {
        _ if fit.error.is_some() => [f64::INFINITY; 2],
        // Rounded, so that the two estimators tie where they give the same law.
        Criterion::Likelihood => [
            fit.bic.map_or(f64::INFINITY, |bic| (bic * 100.0).round()),
            fit.ks
                .filter(|_| fit.bic == Some(f64::INFINITY))
                .unwrap_or(0.0),
        ],
        Criterion::Delay => [
            worst(fit).max(least + CLOSE_ERRORS),
            fit.skewness
                .zip(skewness)
                .map_or(f64::MAX, |(law, seen)| (law - seen).abs().min(f64::MAX)),
        ],
    };
    fits.sort_by(|a, b| {
        key(a)
            .partial_cmp(&key(b))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
}

fn noticed(sample: &Sample, of: Quantity, hurst: &Memory) -> Vec<Warning> {
    let Summary {
        count,
        zeros,
        mean,
        resolution,
        ..
    } = sample.summary;
    let mut warnings = Vec::new();
    if zeros > 0 && of == Quantity::Intervals {
        let message = format!(
            "{} of the {} are 0: packets that share a time stamp. Each counts as shorter than the clock can show, and none is dropped",
            grouped(zeros),
            counted(count, "interval")
        );
        warnings.push(Warning::new("zero-intervals", message));
    }
    if let Some(tick) = resolution
        .filter(|&tick| matches!(sample.rounding, Rounding::Clock(_)) && 20.0 * tick > mean)
    {
        let message = format!(
            "the clock ticks every {}, and the mean interval is {}. The likelihood and the tests allow for that, but the \
             moments and the delay errors do not; time stamps with more digits would tell the laws apart better",
            rough_duration(tick),
            rough_duration(mean)
        );
        warnings.push(Warning::new("coarse-clock", message));
    }
    if let (true, Some(measured), Some(shuffled)) = (hurst.in_order, hurst.measured, hurst.shuffled)
    {
        let message = format!(
            "H is {measured:.2} as measured and {shuffled:.2} shuffled, so the memory is in the order of the packets. No law of \
             independent {of} will carry it, however well it fits; for delays, replay the trace with `hurstkit queue --trace`"
        );
        warnings.push(Warning::new("memory-in-order", message));
    }
    warnings
}

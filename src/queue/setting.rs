//! The options, checked against each other and against the trace, with their defaults filled in.

use super::norros::Exponent;
use super::options::Buffer;
use super::{QueueMethod, QueueOptions};
use crate::law::Law;
use crate::trace::{PacketLog, PacketSpool, Trace};
use crate::units::{rough_duration, significant};
use crate::{Error, Result, Warning};

/// Where the arrivals come from.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Model,
    Series(&'a Trace),
    Packets(&'a PacketLog),
}

impl<'a> Source<'a> {
    pub fn trace(self) -> Option<&'a Trace> {
        match self {
            Self::Model => None,
            Self::Series(trace) => Some(trace),
            Self::Packets(log) => Some(&log.trace),
        }
    }

    pub fn log(self) -> Option<&'a PacketLog> {
        if let Self::Packets(log) = self {
            Some(log)
        } else {
            None
        }
    }
}

/// One load, with what gave it.
pub(super) struct Point {
    pub load: f64,
    pub rate: Option<f64>,
    /// The mean service time in seconds.
    pub service_s: Option<f64>,
}

pub(super) struct Setting<'a> {
    pub options: &'a QueueOptions,
    pub source: Source<'a>,
    /// Both at mean 1.
    pub arrivals: Option<Law>,
    pub service: Law,
    pub points: Vec<Point>,
    /// A row for each.
    pub methods: Vec<QueueMethod>,
    pub exponent: Option<Exponent>,
    pub shuffled: Option<PacketSpool>,
    pub warnings: Vec<Warning>,
}

impl<'a> Setting<'a> {
    pub fn new(source: Source<'a>, options: &'a QueueOptions) -> Result<Self> {
        let unit = |law: &Law, flag: &str| law.with_mean(1.0).map_err(|error| error.at(flag));
        let mut setting = Self {
            options,
            source,
            arrivals: options
                .arrivals
                .as_ref()
                .map(|law| unit(law, "`--arrivals`"))
                .transpose()?,
            service: unit(
                &options.service.clone().map_or_else(|| "det".parse(), Ok)?,
                "`--service`",
            )?,
            points: points(source, options)?,
            methods: Vec::new(),
            exponent: None,
            shuffled: None,
            warnings: source
                .trace()
                .map_or(Vec::new(), |trace| trace.warnings.clone()),
        };
        setting.methods = setting.choose_methods();
        setting
            .methods
            .iter()
            .try_for_each(|&method| setting.check(method))?;
        let has_distribution =
            setting.methods.contains(&QueueMethod::Exact) && setting.service.is_exponential();
        Error::unless([(
            has_distribution || !options.distribution,
            "`--distribution` comes from the exact solution of GI/M/1; give `--arrivals` and `--service exp`",
        )])?;
        if setting.methods.contains(&QueueMethod::Norros) {
            setting.exponent = Some(Exponent::find(source, options, &mut setting.warnings)?);
        }
        setting.warnings.extend(setting.cautions());
        if let Some(log) = source
            .log()
            .filter(|_| setting.methods.contains(&QueueMethod::Shuffled))
        {
            setting.shuffled = Some(log.shuffled(options.seed, &options.read.progress)?);
        }
        Ok(setting)
    }

    fn cautions(&self) -> Vec<Warning> {
        let has_norros = self.methods.contains(&QueueMethod::Norros);
        let is_replayed = self
            .methods
            .iter()
            .any(|&method| method != QueueMethod::Norros);
        let coarse = self.source.log().and_then(PacketLog::coarse_tick).filter(|_| is_replayed).map(|tick| {
            let tick = rough_duration(tick);
            let message = format!(
                "the clock ticks every {tick}, and packets that share a time stamp are replayed as if they came at once. That \
                 adds up to a tick to their delay, and more when they are shuffled; believe only delays well above {tick}, \
                 or get time stamps with more digits"
            );
            Warning::new("coarse-clock", message)
        });
        let ignored = [
            (
                has_norros && self.service.cv() > 0.0,
                "norros holds for constant service, and takes no account of `--service`",
            ),
            (
                !has_norros && self.options.mapping.is_some(),
                "`--mapping` is for norros alone; give `--method norros`",
            ),
        ];
        coarse
            .into_iter()
            .chain(
                ignored
                    .into_iter()
                    .filter(|flag| flag.0)
                    .map(|flag| Warning::new("ignored", flag.1)),
            )
            .collect()
    }

    /// The law of the intervals at this load.
    pub fn intervals(&self, load: f64) -> Result<Law> {
        self.arrivals
            .as_ref()
            .ok_or_else(|| Error::usage("give `--arrivals` a law"))?
            .with_mean(load.recip())
    }

    fn has_exact(&self) -> bool {
        let is_mg1 = |law: &Law| law.is_exponential() && self.options.buffer() == Buffer::Unlimited;
        self.arrivals
            .as_ref()
            .is_some_and(|law| self.service.is_exponential() || is_mg1(law))
    }

    fn choose_methods(&self) -> Vec<QueueMethod> {
        use QueueMethod::*;
        let default = match self.source {
            Source::Packets(_) => Simulate,
            _ if self.arrivals.is_none() => Norros,
            _ if self.has_exact() && self.options.hurst.is_none() => Exact,
            _ => Simulate,
        };
        let asked = if self.options.methods.is_empty() {
            &[default]
        } else {
            &self.options.methods[..]
        };
        let mut methods = Vec::new();
        for &method in asked {
            let rows = if method == Simulate && self.source.log().is_some() {
                &[Replay, Shuffled][..]
            } else {
                &[method]
            };
            methods.extend(Vec::from_iter(
                rows.iter().filter(|row| !methods.contains(*row)),
            ));
        }
        methods
    }

    fn check(&self, method: QueueMethod) -> Result<()> {
        let has_law = self.arrivals.is_some();
        Error::unless([match method {
            QueueMethod::Exact => (
                self.has_exact(),
                "this queue has no exact solution here: that needs a law for `--arrivals` with `--service exp`, or \
                 `--arrivals exp` with no limit on the buffer; give `--method simulate`",
            ),
            QueueMethod::NormalLaplace => (
                has_law && self.service.is_exponential(),
                "normal-laplace approximates GI/M/1; give it a law for `--arrivals`, and `--service exp`",
            ),
            QueueMethod::Simulate => (
                has_law || self.service.name() == "det",
                "with `--hurst` alone the queue is fBm/D/1; leave `--service` out, or give a law for `--arrivals` too",
            ),
            QueueMethod::Replay | QueueMethod::Shuffled => (
                self.source.log().is_some(),
                "replay and shuffled need the packets of a `--trace`",
            ),
            QueueMethod::Norros => (true, ""),
        }])
    }
}

fn points(source: Source, options: &QueueOptions) -> Result<Vec<Point>> {
    let own_mean = |law: &Option<Law>| law.as_ref().filter(|law| law.has_scale()).map(Law::mean);
    let interval_s = source
        .log()
        .map(|log| log.mean_gap_nanos() / 1e9)
        .or(own_mean(&options.arrivals));
    let service_s = own_mean(&options.service);
    let at_load = |load: f64| Point {
        load,
        rate: None,
        service_s: service_s.or(interval_s.map(|gap| gap * load)),
    };
    let points: Vec<Point> = match (interval_s, service_s) {
        (Some(interval), _) if !options.rates.is_empty() => {
            let size = source.log().and_then(PacketLog::mean_size).ok_or_else(|| {
                Error::data(
                    "`--rate` needs the sizes of the packets; name their column with `--size`, or give `--load`",
                )
            })?;
            let at_rate = |&rate| Point {
                load: 8.0 * size / rate / interval,
                rate: Some(rate),
                service_s: Some(8.0 * size / rate),
            };
            options.rates.iter().map(at_rate).collect()
        }
        (Some(interval), Some(service)) if options.loads.is_empty() => {
            vec![at_load(service / interval)]
        }
        (Some(_), Some(_)) => {
            return Err(Error::usage(
                "the intervals and the service both have a scale, which fixes the load; leave out `--load` or a scale",
            ));
        }
        _ if options.loads.is_empty() => (1..=9)
            .map(|tenths| at_load(f64::from(tenths) / 10.0))
            .collect(),
        _ => options.loads.iter().copied().map(at_load).collect(),
    };
    match points
        .iter()
        .find(|point| point.load >= 1.0 && options.buffer() == Buffer::Unlimited)
    {
        Some(&Point {
            load,
            rate: Some(rate),
            ..
        }) => Err(Error::data(format!(
            "at {} bit/s the load is {}, so the queue grows without end; give a `--rate` above {} bit/s, or a `--capacity`",
            significant(rate, 3),
            significant(load, 3),
            significant(rate * load, 3)
        ))),
        Some(point) => Err(Error::usage(format!(
            "at a load of {} the queue grows without end; give a `--load` below 1, or limit the buffer with `--capacity`",
            significant(point.load, 4)
        ))),
        None => Ok(points),
    }
}

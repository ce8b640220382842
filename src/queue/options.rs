//! What a caller may ask of a queue.

use crate::choice::choice;
use crate::curve::Mapping;
use crate::error::quoted;
use crate::law::Law;
use crate::trace::{Data, Measure, ReadOptions};
use crate::{Error, Result};

choice! {
    /// A way to find what a queue does.
    QueueMethod, "method" {
        /// M/G/1 by Pollaczek and Khinchine; GI/M/1 by its root; GI/M/1/K by its Markov chain.
        Exact = "exact",
        /// Independent replications. For a trace, it stands for `replay` and `shuffled`.
        Simulate = "simulate",
        /// The formula of Norros (1994), from H alone.
        Norros = "norros",
        /// GI/M/1 with the transform of a normal law (Popoola and others 2019).
        NormalLaplace = "normal-laplace",
        /// The packets of a trace, as they came.
        Replay = "replay",
        /// The same packets in a random order, which takes their memory away.
        Shuffled = "shuffled",
    }
}

/// A queue with one server, which takes packets in their order. Give it `arrivals`, a `trace` or a `hurst`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct QueueOptions {
    /// The mean service time over the mean interval. If empty, it follows from `rates` or from two laws with
    /// scales, and is otherwise 0.1 to 0.9.
    pub loads: Vec<f64>,
    /// Link rates in bits a second, in place of loads: each packet of the trace is served in its own size.
    pub rates: Vec<f64>,
    /// The law of the intervals.
    pub arrivals: Option<Law>,
    /// A trace to replay, or to measure H of.
    pub trace: Option<Data>,
    /// H for `norros`. Alone it gives fractional Brownian arrivals; with `arrivals`, `simulate` gives those this memory.
    pub hurst: Option<f64>,
    /// The law of the service times; constant if unset.
    pub service: Option<Law>,
    /// If empty: `norros` for a `hurst` alone or a series, else `exact` where it exists, else `simulate`.
    pub methods: Vec<QueueMethod>,
    /// How `norros` takes H from the shape of `arrivals`; a^−0.78 if unset.
    pub mapping: Option<Mapping>,
    /// The most packets in the system, counting the one in service; no limit if unset.
    pub capacity: Option<u64>,
    /// In place of a capacity: find the smallest that loses at most this share of the packets.
    pub blocking: Option<f64>,
    /// Adds a [`Distribution`](super::Distribution) to the exact rows. The service must be exponential.
    pub distribution: bool,
    /// Arrivals in each replication, after a warm-up of a tenth as many; 1,000,000 by default.
    pub length: u64,
    /// Replications; 16 by default.
    pub reps: usize,
    /// Fixes the randomness.
    pub seed: u64,
    /// How to read the trace. Its `progress` follows all the work.
    pub read: ReadOptions,
}

impl Default for QueueOptions {
    fn default() -> Self {
        Self {
            loads: Vec::new(),
            rates: Vec::new(),
            arrivals: None,
            trace: None,
            hurst: None,
            service: None,
            methods: Vec::new(),
            mapping: None,
            capacity: None,
            blocking: None,
            distribution: false,
            length: 1_000_000,
            reps: 16,
            seed: 0,
            read: ReadOptions::default(),
        }
    }
}

/// What limits the queue.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Buffer {
    Unlimited,
    Holds(u64),
    /// The smallest that loses at most this share.
    Loses(f64),
}

impl QueueOptions {
    pub(super) fn check(&self) -> Result<()> {
        let (has_trace, has_law, has_rates) = (
            self.trace.is_some(),
            self.arrivals.is_some(),
            !self.rates.is_empty(),
        );
        let is_share = |share: f64| share > 0.0 && share < 1.0;
        Error::unless([
            (
                has_trace || has_law || self.hurst.is_some(),
                "the queue has no arrivals; give `--arrivals`, `--trace` or `--hurst`",
            ),
            (
                !(has_trace && has_law),
                "give `--arrivals` or `--trace`, and not both",
            ),
            (
                self.loads.iter().all(|load| (1e-6..=1e3).contains(load)),
                "give `--load` from 0.000001 to 1000, such as 0.7",
            ),
            (
                self.rates
                    .iter()
                    .all(|rate| *rate > 0.0 && rate.is_finite()),
                "give `--rate` above 0",
            ),
            (
                !has_rates || self.loads.is_empty(),
                "give `--load` or `--rate`, and not both",
            ),
            (
                !has_rates || has_trace,
                "`--rate` serves the packets of a `--trace`; for a model, give `--load`",
            ),
            (
                !has_rates || self.service.is_none(),
                "with `--rate` a packet's size is its service; leave `--service` out",
            ),
            (
                self.hurst.is_none_or(is_share),
                "give `--hurst` between 0 and 1",
            ),
            (
                self.capacity != Some(0),
                "`--capacity` counts the packet in service, so give at least 1",
            ),
            (
                self.blocking.is_none_or(is_share),
                "give `--blocking` between 0 and 1, such as 0.001",
            ),
            (
                self.capacity.is_none() || self.blocking.is_none(),
                "give `--capacity` or `--blocking`, and not both",
            ),
            (
                (100..=1 << 40).contains(&self.length),
                "give `--length` from 100 to 10^12 arrivals",
            ),
            (
                (2..=1000).contains(&self.reps),
                "give `--reps` from 2 to 1000",
            ),
        ])
    }

    pub(super) fn buffer(&self) -> Buffer {
        self.capacity
            .map(Buffer::Holds)
            .or(self.blocking.map(Buffer::Loses))
            .unwrap_or(Buffer::Unlimited)
    }

    pub(super) fn needs_packets(&self) -> bool {
        use QueueMethod::{Replay, Shuffled, Simulate};
        !self.rates.is_empty()
            || self
                .methods
                .iter()
                .any(|method| matches!(method, Simulate | Replay | Shuffled))
    }

    /// A link of a given rate queues bytes, so it is their H that counts.
    pub(super) fn reading(&self) -> ReadOptions {
        let measure = self
            .read
            .measure
            .or((!self.rates.is_empty()).then_some(Measure::Bytes));
        ReadOptions {
            measure,
            ..self.read.clone()
        }
    }
}

/// Parses a link rate into bits a second. A capital `B` is a byte, and the prefixes are powers of 1000.
///
/// ```
/// use hurstkit::queue::parse_rate;
///
/// assert_eq!([parse_rate("10Mbit/s")?, parse_rate("0.01 Gbps")?, parse_rate("1250kB/s")?], [1e7; 3]);
/// # Ok::<(), hurstkit::Error>(())
/// ```
///
/// # Errors
/// The text is no rate above 0.
pub fn parse_rate(text: &str) -> Result<f64> {
    let number = text
        .trim()
        .trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    let unit = &text.trim()[number.len()..];
    let thousands = unit
        .chars()
        .next()
        .and_then(|prefix| "kmgt".find(prefix.to_ascii_lowercase()));
    let unit = &unit[usize::from(thousands.is_some())..];
    let bits = match unit
        .strip_suffix("/s")
        .or(unit.strip_suffix("ps"))
        .unwrap_or(unit)
    {
        "" | "b" | "bit" | "bits" | "Bit" => Some(1.0),
        "B" | "byte" | "bytes" | "Byte" => Some(8.0),
        _ => None,
    };
    let factor = 1000.0_f64.powi(thousands.map_or(0, |at| at as i32 + 1));
    let rate = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(bits)
        .map(|(number, bits)| number * factor * bits);
    rate.filter(|rate| *rate > 0.0 && rate.is_finite())
        .ok_or_else(|| {
            Error::usage(format!(
                "{} is not a rate; write one such as 64kbit/s, 10Mbit/s or 2.5Gbit/s",
                quoted(text)
            ))
        })
}

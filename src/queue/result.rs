//! What a queue returns, and the steps by which the methods fill in a row.
//!
//! The fields are those of the JSON. Tables and plots of them are in `report`.

use serde::{Deserialize, Serialize};

use super::QueueMethod;
use crate::law::Law;
use crate::trace::Input;
use crate::{Message, Warning};

/// A distribution lists at most this many lengths, since a heavy tail has no end.
const MOST_LENGTHS: usize = 1000;
/// It ends sooner once less than this share of the time is left.
const NEGLIGIBLE_SHARE: f64 = 1e-9;
/// The probabilities at which it gives the wait.
const WAIT_PROBABILITIES: [f64; 5] = [0.5, 0.9, 0.95, 0.99, 0.999];

/// One queue at several loads, by several methods.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Queue {
    /// The trace that was read, if any.
    pub input: Option<Input>,
    /// What the reader and the methods noticed.
    pub warnings: Vec<Warning>,
    /// The law of the intervals, if one was given.
    pub arrivals: Option<Law>,
    /// The law of the service times, unless each packet was served in its own size.
    pub service: Option<Law>,
    /// For fractional Brownian arrivals: the variance of the work in one service time, over its
    /// mean.
    pub variance_coefficient: Option<f64>,
    /// The loss for which the capacities were sought.
    pub target_blocking: Option<f64>,
    /// For each load, a row for each method.
    pub results: Vec<QueueRow>,
}

/// One load by one method. Times are in mean service times; what a method cannot give is `None`.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct QueueRow {
    /// The load that is offered.
    pub load: f64,
    /// The method.
    pub method: QueueMethod,
    /// The mean number of packets in the system, over time.
    #[serde(with = "crate::infinite")]
    pub in_system: Option<f64>,
    /// The same without the one in service.
    #[serde(with = "crate::infinite")]
    pub in_queue: Option<f64>,
    /// The mean of wait plus service, over the packets that are served.
    #[serde(with = "crate::infinite")]
    pub delay: Option<f64>,
    /// The mean wait before service.
    #[serde(with = "crate::infinite")]
    pub wait: Option<f64>,
    /// The standard deviation of the delay over its mean.
    #[serde(with = "crate::infinite")]
    pub delay_cv: Option<f64>,
    /// The delay that one packet in a hundred exceeds.
    #[serde(with = "crate::infinite")]
    pub delay_p99: Option<f64>,
    /// The root ξ of GI/M/1, which is the chance that a packet must wait.
    pub xi: Option<f64>,
    /// The most packets in the system, as given or as found.
    pub capacity: Option<u64>,
    /// The share of the packets that are lost.
    pub blocking: Option<f64>,
    /// The lower end of the 95% interval of `delay`.
    #[serde(with = "crate::infinite")]
    pub ci_low: Option<f64>,
    /// The upper end.
    #[serde(with = "crate::infinite")]
    pub ci_high: Option<f64>,
    /// The link rate in bits a second, if that gave the load.
    pub rate: Option<f64>,
    /// `delay` in seconds, where a trace or a law's scale gives them.
    #[serde(with = "crate::infinite")]
    pub delay_s: Option<f64>,
    /// `delay_p99` in seconds.
    #[serde(with = "crate::infinite")]
    pub delay_p99_s: Option<f64>,
    /// The load that a simulation really had.
    pub measured_load: Option<f64>,
    /// The H that the method used.
    pub hurst: Option<f64>,
    /// The error of `normal-laplace` relative to `exact`: in the delay, or else in the blocking
    /// or the capacity that is sought.
    pub exact_error: Option<f64>,
    /// Why figures are missing or infinite, in a few words. The warnings say more.
    pub note: Option<String>,
    /// The probabilities of the length and the quantiles of the wait, if they were asked for.
    pub distribution: Option<Distribution>,
    /// Warnings about this row, which are merged over the loads into those of the queue.
    #[serde(skip)]
    pub(super) remarks: Vec<Warning>,
}

/// The whole law of a queue with exponential service.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Distribution {
    /// The share of the time with 0, 1, 2, … packets in the system. It ends after 1,000 values,
    /// or once less than 10⁻⁹ is left.
    pub in_system: Vec<f64>,
    /// The share of the time with more than those.
    pub beyond: f64,
    /// The share of the arrivals that find 0, 1, 2, … packets there.
    pub on_arrival: Vec<f64>,
    /// Quantiles of the wait.
    pub wait: Vec<WaitQuantile>,
}

/// A wait, and the chance of waiting no longer.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WaitQuantile {
    /// The chance.
    pub probability: f64,
    /// The wait.
    pub wait: f64,
}

impl Distribution {
    /// From the chances that an arrival finds 0, 1, 2, … packets, and the quantiles of the wait.
    ///
    /// As many packets arrive to find n as leave n behind, which gives the shares of time.
    pub(super) fn new(
        load: f64,
        blocking: f64,
        chances_on_arrival: impl Iterator<Item = f64>,
        wait_quantile: impl Fn(f64) -> f64,
    ) -> Self {
        let busy_share = load * (1.0 - blocking);
        let mut share = (1.0 - busy_share).max(0.0);
        let mut share_above = busy_share;
        let mut in_system = Vec::new();
        let mut on_arrival = Vec::new();
        for chance in chances_on_arrival.take(MOST_LENGTHS) {
            in_system.push(share);
            on_arrival.push(chance);
            if share_above < NEGLIGIBLE_SHARE {
                break;
            }
            share = load * chance;
            share_above -= share;
        }
        let beyond = (1.0 - in_system.iter().sum::<f64>()).max(0.0);
        let wait = WAIT_PROBABILITIES.map(|probability| WaitQuantile {
            probability,
            wait: wait_quantile(probability),
        });
        Self {
            in_system,
            beyond,
            on_arrival,
            wait: wait.into(),
        }
    }
}

impl QueueRow {
    /// A row with no figures yet.
    pub(super) fn new(load: f64, method: QueueMethod) -> Self {
        Self {
            load,
            method,
            in_system: None,
            in_queue: None,
            delay: None,
            wait: None,
            delay_cv: None,
            delay_p99: None,
            xi: None,
            capacity: None,
            blocking: None,
            ci_low: None,
            ci_high: None,
            rate: None,
            delay_s: None,
            delay_p99_s: None,
            measured_load: None,
            hurst: None,
            exact_error: None,
            note: None,
            distribution: None,
            remarks: Vec::new(),
        }
    }

    /// Sets the mean times, and the mean lengths by Little's law. Set any `blocking` first.
    pub(super) fn set_means(&mut self, wait: f64, service: f64) {
        let throughput = self.load * (1.0 - self.blocking.unwrap_or(0.0));
        let delay = wait + service;
        self.in_system = Some(throughput * delay);
        self.in_queue = Some(throughput * wait);
        self.delay = Some(delay);
        self.wait = Some(wait);
    }

    /// Adds a warning about this row.
    pub(super) fn remark(&mut self, code: &'static str, text: impl Into<Message>) {
        self.remarks.push(Warning::saying(code, text));
    }

    /// With a short note in the row, and its reason among the warnings.
    pub(super) fn with_note(
        mut self,
        note: impl Into<String>,
        code: &'static str,
        reason: impl Into<Message>,
    ) -> Self {
        self.note = Some(note.into());
        self.remark(code, reason);
        self
    }

    /// The row of a load at which no buffer keeps the loss down to what was asked.
    pub(super) fn overloaded(self) -> Self {
        let reason = "the server cannot keep up, and loses the share 1 - 1/load whatever the \
                      buffer; lower the load";
        self.with_note("no buffer is enough", "overload", reason)
    }
}

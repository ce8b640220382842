//! The method `norros`: the formulas of Norros (1994), for fractional Brownian traffic with a
//! variance coefficient of 1. `exponent` finds the H that they take.

use super::QueueRow;
use super::buffer::Buffer;
use super::exponent::Exponent;
use super::options::is_between_0_and_1;
use super::problem::Problem;
use crate::units::significant;

/// The interval of a measured H may reach 1, where the formula divides by 0.
const LARGEST_H: f64 = 1.0 - 1e-12;

/// The mean number in the system, N = ρ^(1/(2(1−H))) / (1−ρ)^(H/(1−H)).
pub(crate) fn backlog(load: f64, h: f64) -> f64 {
    // In logarithms, as both powers overflow near H = 1.
    ((load.ln() / 2.0 - h * (-load).ln_1p()) / (1.0 - h)).exp()
}

pub(super) fn row(problem: &Problem, mut row: QueueRow) -> QueueRow {
    let Some(Exponent { h, interval }) = problem.exponent else {
        return row;
    };
    let load = row.load;
    row.hurst = Some(h);
    if !(is_between_0_and_1(h) && load < 1.0) {
        let reason = "the formula needs a load below 1, and an H between 0 and 1; simulate or \
                      replay the traffic";
        return row.with_note("does not apply", "not-applicable", reason);
    }
    let in_system = backlog(load, h);
    if in_system < load {
        let figure = significant(in_system, 3);
        let note = format!("does not apply: it gives {figure} in the system");
        let reason = "the formula gives fewer packets in the system than the load, and so a \
                      negative wait. It is made for high loads, and does not apply here; simulate \
                      or replay the traffic";
        return row.with_note(note, "not-applicable", reason);
    }
    let tail = WeibullTail::new(in_system, h);
    match problem.options.buffer() {
        Buffer::Unlimited => with_delay(row, in_system, interval),
        Buffer::Holds(capacity) => with_capacity(row, &tail, capacity as f64),
        Buffer::Loses(target) => with_capacity(row, &tail, tail.capacity_for(target)),
    }
}

/// The row of an unlimited queue. The interval of H is carried through to the delay.
fn with_delay(mut row: QueueRow, in_system: f64, interval: Option<(f64, f64)>) -> QueueRow {
    row.set_means(in_system / row.load - 1.0, 1.0);
    if let Some((low_h, high_h)) = interval {
        // At a low load the delay falls as H rises.
        let at_low_h = delay(row.load, low_h);
        let at_high_h = delay(row.load, high_h);
        row.ci_low = Some(at_low_h.min(at_high_h));
        row.ci_high = Some(at_low_h.max(at_high_h));
    }
    row
}

/// By Little's law, and no less than the service itself.
fn delay(load: f64, h: f64) -> f64 {
    (backlog(load, h.clamp(0.0, LARGEST_H)) / load).max(1.0)
}

fn with_capacity(mut row: QueueRow, tail: &WeibullTail, capacity: f64) -> QueueRow {
    if capacity >= u64::MAX as f64 {
        let reason = "the formula asks for more than 10^19 places; lower the load";
        return row.with_note("no buffer is enough", "out-of-reach", reason);
    }
    row.capacity = Some(capacity as u64);
    row.blocking = Some(tail.chance_above(capacity));
    row
}

/// The chance that an unlimited queue exceeds x is about exp(−(x/N)^power / spread).
struct WeibullTail {
    /// N.
    in_system: f64,
    power: f64,
    spread: f64,
}

impl WeibullTail {
    fn new(in_system: f64, h: f64) -> Self {
        let kappa = h.powf(h) * (1.0 - h).powf(1.0 - h);
        Self {
            in_system,
            power: 2.0 - 2.0 * h,
            spread: 2.0 * kappa.powi(2),
        }
    }

    fn chance_above(&self, length: f64) -> f64 {
        (-(length / self.in_system).powf(self.power) / self.spread).exp()
    }

    /// The least whole length that is exceeded with at most this chance.
    fn capacity_for(&self, chance: f64) -> f64 {
        let length = self.in_system * (-self.spread * chance.ln()).powf(self.power.recip());
        length.ceil().max(1.0)
    }
}

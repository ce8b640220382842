//! The fBm/D/1 queue: work arrives as ρt + √(aρ)·B_H(t), and leaves at the rate 1 (Norros 1994).
//!
//! `simulate` runs this when it has an H and no law of intervals.

use rand::RngExt;
use rand_distr::Exp1;

use super::QueueOptions;
use super::norros::backlog;
use super::tally::Tally;
use crate::Result;
use crate::random::{Rng, stream};
use crate::synth::{Embedding, Model};

/// a. With 1, as for Poisson arrivals, H = 0.5 gives the mean wait of M/D/1.
pub(super) const VARIANCE_COEFFICIENT: f64 = 1.0;
/// Steps in a busy period of middling length, so that a run resolves the shorter ones too.
const STEPS_IN_BUSY_PERIOD: f64 = 128.0;
/// A step must also be small beside the buffer, so it takes this many to cross it.
const STEPS_ACROSS_BUFFER: f64 = 16.0;
/// The long busy periods are rare, so all the runs together must span this many times their length.
const FEWEST_LONG_PERIODS: f64 = 5000.0;

/// The length of the busy periods that carry the mean, over that of a typical one.
fn long_period_ratio(h: f64) -> f64 {
    (h / (1.0 - h).sqrt()).powf((1.0 - h).recip())
}

/// The step over the length of a typical busy period. It is set by the geometric mean of the two
/// lengths, so that a run resolves both.
fn relative_step(h: f64) -> f64 {
    long_period_ratio(h).sqrt() / STEPS_IN_BUSY_PERIOD
}

/// Whether all the runs hold too few of the long busy periods.
pub(super) fn is_too_short(options: &QueueOptions) -> bool {
    let Some(h) = options.hurst else {
        return false;
    };
    let steps = options.length as f64 * options.reps as f64;
    let ratio = long_period_ratio(h);
    ratio.is_infinite() || steps * relative_step(h) <= FEWEST_LONG_PERIODS * ratio
}

/// One run of `length` steps, after a warm-up of a tenth as many.
pub(super) fn replication(
    load: f64,
    capacity: Option<u64>,
    rep: u64,
    options: &QueueOptions,
) -> Result<Tally> {
    let h = options.hurst.unwrap_or(0.5);
    let length = usize::try_from(options.length).unwrap_or(usize::MAX / 2);
    let warm_up = length / 10;
    let steps = warm_up + length;
    let mut rng = stream(options.seed, rep);
    let noise = Embedding::new(Model::Fgn, steps, h)?.draw(steps, &mut rng);

    let mut queue = FluidQueue::new(load, h, capacity);
    options.read.progress.advance(0)?;
    queue.run(&noise[..warm_up], &mut rng);
    options.read.progress.advance(0)?;
    Ok(queue.run(&noise[warm_up..], &mut rng))
}

struct FluidQueue {
    load: f64,
    /// The most work that can wait.
    room: f64,
    /// The time of one step.
    step: f64,
    /// The standard deviation of the work that arrives in a step.
    deviation: f64,
    /// Twice the variance of the Brownian bridge that stands for the path within a step.
    roughness: f64,
    /// The work that waits now.
    waiting: f64,
}

impl FluidQueue {
    fn new(load: f64, h: f64, capacity: Option<u64>) -> Self {
        let room = match capacity {
            Some(capacity) => (capacity - 1) as f64,
            None => f64::INFINITY,
        };
        let spread = (VARIANCE_COEFFICIENT * load).sqrt();
        let step = choose_step(load, h, spread, room);
        let deviation = spread * step.powf(h);
        // The bridge strays as far from the straight line as fBm does.
        let roughness = 2.0 * deviation * deviation * ((2.0 - 2.0 * h).exp2() - 1.0);
        Self {
            load,
            room,
            step,
            deviation,
            roughness,
            waiting: 0.0,
        }
    }

    /// Takes a step for each value of unit fGn.
    fn run(&mut self, noise: &[f64], rng: &mut Rng) -> Tally {
        let drift = (self.load - 1.0) * self.step;
        let mut waiting = self.waiting;
        let mut tally = Tally::new();
        for &value in noise {
            let change = drift + self.deviation * value;
            let exponential: f64 = rng.sample(Exp1);
            let reach = (change * change + self.roughness * exponential).sqrt();
            let rise = (change + reach) / 2.0;
            // The path's highest point spills over the buffer, and its lowest is lifted to 0.
            let lost = (waiting + rise - self.room).max(0.0);
            waiting = (waiting + change - lost).max(rise).min(self.room);

            tally.serve(waiting, 1.0);
            let sums = &mut tally.sums;
            sums.offered += self.load * self.step;
            sums.lost += lost;
            sums.work = sums.work + change + self.step;
            sums.time += self.step;
        }
        self.waiting = waiting;
        tally
    }
}

/// The longest step that resolves the busy periods, and in which neither the drift nor the noise
/// crosses much of the buffer.
fn choose_step(load: f64, h: f64, spread: f64, room: f64) -> f64 {
    let by_busy_period = if load < 1.0 {
        backlog(load, h) / (1.0 - load) * relative_step(h)
    } else {
        f64::INFINITY
    };
    let stride = room.max(1.0) / STEPS_ACROSS_BUFFER;
    let by_drift = stride / (load - 1.0).abs();
    let by_noise = (stride / spread).powf(h.recip());
    // The bounds keep the square of a step finite and above 0.
    by_busy_period
        .min(by_drift)
        .min(by_noise)
        .clamp(1e-100, 1e100)
}

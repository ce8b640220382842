//! What real links do to a long-memory series. None of these changes H.

use std::f64::consts::TAU;

use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, Poisson};

/// One bin of an fGn of variance 1, with what a disturbance may depend on.
pub struct Bin<'a> {
    noise: &'a [f64],
    at: usize,
    /// The share of the series that has passed.
    time: f64,
    /// Drawn once for a series, from 0 to 1.
    luck: f64,
    rng: &'a mut Rng,
}

impl Bin<'_> {
    fn value(&self) -> f64 {
        self.noise[self.at]
    }

    fn back(&self, lag: usize) -> f64 {
        self.noise[self.at.saturating_sub(lag)]
    }

    /// The share of the series that has passed since an event somewhere in its middle.
    fn since(&self) -> f64 {
        self.time - 0.25 - 0.4 * self.luck
    }

    /// Whether this bin lies in the `share` of the series that follows the event.
    fn during(&self, share: f64) -> bool {
        (0.0..share).contains(&self.since())
    }

    /// The days that have passed, in a series of 18 to 28.
    fn days(&self) -> f64 {
        (18.0 + 10.0 * self.luck) * self.time
    }

    /// A Poisson count.
    fn count(&mut self, mean: f64) -> f64 {
        self.rng
            .sample(Poisson::new(mean.max(1e-9)).expect("the mean is positive"))
    }

    /// How many of `count` packets are picked, each with this chance.
    fn share_of(&mut self, count: f64, chance: f64) -> f64 {
        self.rng
            .sample(Binomial::new(count as u64, chance).expect("the chance is one")) as f64
    }

    /// What a job adds that runs for two bins in each period.
    fn job(&mut self, period: usize, size: f64) -> f64 {
        if self.at % period < 2 {
            size * (0.5 + self.rng.random::<f64>())
        } else {
            0.0
        }
    }
}

pub type Disturbance = fn(&mut Bin) -> f64;

pub const ALL: [(&str, Disturbance); 19] = [
    ("one packet in 50 sampled", |bin| {
        bin.share_of(1000.0 + 220.0 * bin.value(), 0.02)
    }),
    ("bytes of small and large packets", |bin| {
        let packets = bin.count(40.0 + 9.0 * bin.value());
        64.0 * packets + 1436.0 * bin.share_of(packets, 0.4)
    }),
    ("an echo seven bins later", |bin| {
        bin.value() + 0.5 * bin.back(7)
    }),
    ("cubed", |bin| (bin.value() + 1.5).powi(3)),
    ("rounded to its standard deviation", |bin| {
        bin.value().round()
    }),
    ("triangular days with quiet weekends", |bin| {
        let height = if bin.days() as usize % 7 < 5 {
            5.0
        } else {
            2.0
        };
        bin.value() + height * (1.0 - (2.0 * bin.days().fract() - 1.0).abs())
    }),
    ("two scheduled jobs of varying size", |bin| {
        bin.value() + bin.job(60, 5.0) + bin.job(900, 12.0)
    }),
    ("growth that turns to decline", |bin| {
        bin.value() - 6.0 * bin.since().abs()
    }),
    ("a detour and its end", |bin| {
        bin.value() + 2.5 * f64::from(bin.during(0.2))
    }),
    ("a shift spread over 300 bins", |bin| {
        bin.value() + 2.0 * (bin.since() * bin.noise.len() as f64 / 300.0).clamp(0.0, 1.0)
    }),
    ("a flash crowd that fades", |bin| {
        let crowd = if bin.during(1.0) {
            5.0 * (-bin.since() / 0.03).exp()
        } else {
            0.0
        };
        bin.value() + crowd
    }),
    ("a link at a tenth of its rate for a while", |bin| {
        (8.0 + bin.value()) * if bin.during(0.02) { 0.1 } else { 1.0 }
    }),
    ("a stuck counter that catches up", |bin| {
        let bins = bin.since() * bin.noise.len() as f64;
        match bins {
            0.0..400.0 => 0.0,
            400.0..401.0 => 4000.0,
            _ => 10.0 + bin.value(),
        }
    }),
    ("a variance that doubles", |bin| {
        bin.value() * if bin.during(1.0) { 1.41 } else { 1.0 }
    }),
    ("office hours that scale the traffic", |bin| {
        let open = (8.0 * (TAU * bin.days() / 4.0).sin()).tanh();
        (2.0 + open) * (10.0 + bin.value())
    }),
    ("a nightly backup and a failed link", |bin| {
        let backup = f64::from(bin.days().fract() < 0.08);
        (12.0 + bin.value() + 4.0 * backup) * f64::from(!bin.during(0.015))
    }),
    ("a customer who leaves, on a rising link", |bin| {
        let mean = (60.0 + 30.0 * bin.time * bin.time) * if bin.during(1.0) { 0.7 } else { 1.0 };
        bin.count(mean * (0.25 * bin.value()).exp())
    }),
    ("polls that come early and late", |bin| {
        let error = |at: usize| (at as f64 * at as f64 * 0.618_033_988_749_895).fract() * 3.0;
        bin.value() + error(bin.at + 1) - error(bin.at)
    }),
    ("counts with days, growth, a job and an outage", |bin| {
        let level =
            200.0 * (1.0 + 0.3 * bin.time) * (1.0 + 0.25 * (TAU * bin.days()).cos().powi(3));
        let mean = level + 30.0 * bin.value() + bin.job(300, 150.0);
        if bin.during(0.01) {
            0.0
        } else {
            bin.count(mean)
        }
    }),
];

pub fn series(disturbance: Disturbance, length: usize, hurst: f64, seed: u64) -> Vec<f64> {
    let noise = hurstkit::synth::fgn(length, hurst, seed).expect("H and the length are in range");
    let mut rng = Rng::seed_from_u64(seed);
    let luck = rng.random();
    let mut values = Vec::with_capacity(length);
    for at in 0..length {
        let mut bin = Bin {
            noise: &noise,
            at,
            time: at as f64 / length as f64,
            luck,
            rng: &mut rng,
        };
        values.push(disturbance(&mut bin));
    }
    values
}

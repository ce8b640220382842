//! The parts that the families are made of: flows, ON/OFF sources, packets and calendars.
//! Times are in bins.

use rand::RngExt;
use rand_distr::Poisson;

use super::laws::{Law, Random};

/// How many bins a series has, and how long each is.
#[derive(Clone, Copy)]
pub struct Grid {
    pub length: usize,
    pub bin_s: f64,
}

pub fn poisson(random: &mut Random, mean: f64) -> f64 {
    // An idle bin has a mean of 0, or a rounding error away from it.
    match Poisson::new(mean) {
        Ok(law) => random.sample(law),
        Err(_) => 0.0,
    }
}

/// The mean number of periods under way in each bin.
fn occupancy(periods: &[(f64, f64)], length: usize) -> Vec<f64> {
    let mut changes = vec![0.0; length + 2];
    for &(start, end) in periods {
        for (time, sign) in [(start, 1.0), (end, -1.0)] {
            let time = time.clamp(0.0, length as f64);
            changes[time as usize] += sign * (1.0 - time.fract());
            changes[time as usize + 1] += sign * time.fract();
        }
    }
    changes.truncate(length);
    for bin in 1..length {
        changes[bin] += changes[bin - 1];
    }
    changes
}

/// Flows that arrive as a Poisson process, so that `active` are under way on average.
pub fn flows(random: &mut Random, length: usize, law: Law, active: f64) -> Vec<f64> {
    thinned_flows(random, length, law, active, |_| 1.0)
}

/// As [`flows`], but one that would start at a time does so with the chance that `demand` gives.
pub fn thinned_flows(
    random: &mut Random,
    length: usize,
    law: Law,
    active: f64,
    demand: impl Fn(f64) -> f64,
) -> Vec<f64> {
    let mut periods = Vec::new();
    for _ in 0..poisson(random, active) as usize {
        periods.push(law.under_way(random));
    }
    for _ in 0..poisson(random, active / law.mean * length as f64) as usize {
        let start = random.random_range(0.0..length as f64);
        periods.push((start, start + law.draw(random)));
    }
    periods.retain(|&(start, _)| random.random_bool(demand(start)));
    occupancy(&periods, length)
}

/// Flows that start at the given rate in each bin. None is under way at first.
pub fn spawned_flows(random: &mut Random, rates: &[f64], law: Law) -> Vec<f64> {
    let mut periods = Vec::new();
    for (bin, &rate) in rates.iter().enumerate() {
        for _ in 0..poisson(random, rate) as usize {
            let start = bin as f64 + random.random::<f64>();
            periods.push((start, start + law.draw(random)));
        }
    }
    occupancy(&periods, rates.len())
}

/// How many of `count` independent sources are on.
pub fn on_off(random: &mut Random, length: usize, count: usize, on: Law, off: Law) -> Vec<f64> {
    let mut periods = Vec::new();
    for _ in 0..count {
        let mut is_on = random.random_bool(on.mean / (on.mean + off.mean));
        let first = if is_on { on } else { off };
        let (mut start, mut end) = first.under_way(random);
        while start < length as f64 {
            if is_on {
                periods.push((start, end));
            }
            is_on = !is_on;
            let next = if is_on { on } else { off };
            start = end;
            end += next.draw(random);
        }
    }
    occupancy(&periods, length)
}

/// Adds a population that sends at `rate` for each unit of its load.
pub fn add(total: &mut [f64], load: &[f64], rate: f64) {
    for (sum, value) in total.iter_mut().zip(load) {
        *sum += rate * value;
    }
}

/// The bytes of Poisson packets, `rate` for each unit of load, seven small to four middling to one
/// of full size.
pub fn bytes(random: &mut Random, load: &[f64], rate: f64) -> Vec<f64> {
    let mut total = vec![0.0; load.len()];
    for (sum, value) in total.iter_mut().zip(load) {
        for (size, twelfths) in [(40.0, 7.0), (576.0, 4.0), (1500.0, 1.0)] {
            *sum += size * poisson(random, value * rate * twelfths / 12.0);
        }
    }
    total
}

/// Demand by the clock, from 0 to 1. Days count from a Monday.
#[derive(Clone, Copy)]
pub struct Calendar {
    /// Of the hour of the day, and whether it is a day off.
    pub profile: fn(f64, bool) -> f64,
    pub holidays: &'static [i64],
    /// The days on which the clocks are an hour ahead.
    pub summer: (f64, f64),
}

pub const NO_SUMMER: (f64, f64) = (0.0, 0.0);

/// Sharp office hours with a lunch break.
pub fn office(hour: f64, is_day_off: bool) -> f64 {
    if is_day_off || !(8.5..17.5).contains(&hour) {
        0.12
    } else if (12.0..13.0).contains(&hour) {
        0.6
    } else {
        1.0
    }
}

/// A slow climb to a late peak and a steep fall. Days off are the busier.
pub fn homes(hour: f64, is_day_off: bool) -> f64 {
    let since_trough = (hour - 4.0).rem_euclid(24.0);
    let climb = since_trough / 17.0;
    let height = if climb > 1.0 {
        ((24.0 - since_trough) / 7.0).powi(2)
    } else if is_day_off {
        climb.sqrt()
    } else {
        climb.powi(2)
    };
    0.25 + 0.75 * height
}

/// A smooth bump of height 1 at the hour `peak`, which wraps round midnight.
fn bump(hour: f64, peak: f64, width: f64) -> f64 {
    let distance = (hour - peak + 12.0).rem_euclid(24.0) - 12.0;
    (-0.5 * (distance / width).powi(2)).exp()
}

/// Morning and afternoon lectures, and halls of residence that are busy every night.
pub fn campus(hour: f64, is_day_off: bool) -> f64 {
    let halls = 0.15 + 0.35 * bump(hour, 22.5, 2.0);
    if is_day_off {
        return halls;
    }
    halls + 0.8 * bump(hour, 10.5, 1.3) + 0.65 * bump(hour, 15.0, 1.6)
}

/// Two working days eight hours apart, over a load that never sleeps.
pub fn two_continents(hour: f64, is_day_off: bool) -> f64 {
    let work = 0.5 * bump(hour, 11.0, 2.5) + 0.35 * bump(hour, 19.0, 2.5);
    let share = if is_day_off { 0.55 } else { 1.0 };
    0.45 + share * work
}

/// Long opening hours that are busiest on days off, and a backup from two to four every night.
pub fn shops(hour: f64, is_day_off: bool) -> f64 {
    if (2.0..4.0).contains(&hour) {
        0.8
    } else if !(9.0..21.0).contains(&hour) {
        0.08
    } else if is_day_off {
        0.4 + 0.6 * bump(hour, 14.0, 3.0)
    } else {
        0.3 + 0.3 * bump(hour, 18.0, 2.0)
    }
}

impl Calendar {
    /// Demand at each time, for a trace that starts at a random moment of the first week.
    pub fn demand(self, random: &mut Random, grid: Grid) -> impl Fn(f64) -> f64 + use<> {
        let first_day = random.random_range(0.0..7.0);
        move |time| {
            let mut days = first_day + time * grid.bin_s / 86_400.0;
            if (self.summer.0..self.summer.1).contains(&days) {
                days += 1.0 / 24.0;
            }
            let day = days.floor() as i64;
            let is_day_off = day.rem_euclid(7) >= 5 || self.holidays.contains(&day);
            (self.profile)(24.0 * days.rem_euclid(1.0), is_day_off)
        }
    }

    /// Multiplies each bin by the demand at its middle.
    pub fn scale(self, random: &mut Random, grid: Grid, load: &mut [f64]) {
        let demand = self.demand(random, grid);
        for (bin, value) in load.iter_mut().enumerate() {
            *value *= demand(bin as f64 + 0.5);
        }
    }
}

//! Families of traffic whose H is known by theory, once any calendar is taken out.
//!
//! Flows or ON/OFF periods whose tail has a shape α between 1 and 2 give H = (3 − α) / 2 (Cox
//! 1984), and of several tails the heaviest decides (Taqqu, Willinger and Sherman 1997). Where
//! the correlations have a finite sum, H is 0.5.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::laws::{Random, Shape};
use super::sources::{
    Calendar, Grid, NO_SUMMER, add, bytes, flows, homes, office, on_off, poisson, spawned_flows,
    thinned_flows,
};

pub struct Family {
    pub name: &'static str,
    pub h: f64,
    pub grid: Grid,
    make: Make,
}

pub type Make = fn(&mut Random, Grid) -> Vec<f64>;

impl Family {
    pub const fn new(name: &'static str, h: f64, length: usize, bin_s: f64, make: Make) -> Self {
        let grid = Grid { length, bin_s };
        Self {
            name,
            h,
            grid,
            make,
        }
    }

    pub fn series(&self, seed: u64) -> Vec<f64> {
        (self.make)(&mut Random::seed_from_u64(seed), self.grid)
    }
}

pub const LONG_MEMORY: [Family; 9] = [
    Family::new("Burr flows", 0.75, 20_000, 0.1, burr_flows),
    Family::new("Fréchet ON, Weibull OFF", 0.85, 30_000, 0.01, long_on),
    Family::new("log-logistic OFF, bytes", 0.7, 25_000, 0.01, long_off),
    Family::new("mice and elephants", 0.9, 40_000, 1.0, mice_and_elephants),
    Family::new("sessions of flows", 0.8, 18_000, 1.0, sessions),
    Family::new("three access rates", 0.65, 12_000, 0.1, access_rates),
    Family::new("office flows", 0.8, 40_000, 60.0, office_flows),
    Family::new("homes, clock change", 0.75, 15_000, 600.0, home_sources),
    Family::new("a year with holidays", 0.85, 8760, 3600.0, year),
];

pub const SHORT_MEMORY: [Family; 8] = [
    Family::new("Weibull flows", 0.5, 20_000, 0.1, weibull_flows),
    Family::new("phase-type flows, bytes", 0.5, 30_000, 0.1, phase_type),
    Family::new("five-state Markov chain", 0.5, 10_000, 0.04, markov_chain),
    Family::new("ARMA(2, 1)", 0.5, 5000, 1.0, arma),
    Family::new("TCP sawtooths", 0.5, 25_000, 0.1, sawtooths),
    Family::new("batch arrivals", 0.5, 7000, 0.01, batches),
    Family::new("office calls, a holiday", 0.5, 20_000, 120.0, office_calls),
    Family::new("home ARMA, clock change", 0.5, 6000, 1800.0, home_arma),
];

/// Bins that are made and dropped, where a start in the stationary state has no closed form. It
/// is over twenty times the slowest time constant of what is warmed up.
pub const WARM_UP: usize = 2000;

/// A tail of 1.5.
fn burr_flows(random: &mut Random, grid: Grid) -> Vec<f64> {
    let shape = Shape::Burr {
        rise: 3.0,
        tail: 1.5,
    };
    flows(random, grid.length, shape.with_mean(8.0), 30.0)
}

/// The ON periods have a tail of 1.3, and the OFF periods a light one.
fn long_on(random: &mut Random, grid: Grid) -> Vec<f64> {
    let on = Shape::Frechet { tail: 1.3 }.with_mean(12.0);
    let off = Shape::Weibull { power: 0.8 }.with_mean(30.0);
    on_off(random, grid.length, 40, on, off)
}

/// The OFF periods have a tail of 1.6. The packets add only white noise.
fn long_off(random: &mut Random, grid: Grid) -> Vec<f64> {
    let on = Shape::Erlang { stages: 2.0 }.with_mean(4.0);
    let off = Shape::log_logistic(1.6).with_mean(15.0);
    let load = on_off(random, grid.length, 25, on, off);
    bytes(random, &load, 6.0)
}

/// Of three populations, the elephants have the heaviest tail, 1.2.
fn mice_and_elephants(random: &mut Random, grid: Grid) -> Vec<f64> {
    let mice = Shape::EXPONENTIAL.with_mean(1.5);
    let pages = Shape::Burr {
        rise: 2.0,
        tail: 1.7,
    }
    .with_mean(4.0);
    let elephants = Shape::LognormalPareto {
        sigma: 0.7,
        tail: 1.2,
    }
    .with_mean(25.0);
    let mut total = flows(random, grid.length, mice, 15.0);
    add(&mut total, &flows(random, grid.length, pages, 10.0), 2.0);
    add(
        &mut total,
        &flows(random, grid.length, elephants, 12.0),
        4.0,
    );
    total
}

/// Sessions with a tail of 1.4 start short flows, which smooth the small scales alone.
fn sessions(random: &mut Random, grid: Grid) -> Vec<f64> {
    let session = Shape::LognormalPareto {
        sigma: 1.0,
        tail: 1.4,
    }
    .with_mean(30.0);
    let flow = Shape::Weibull { power: 0.7 }.with_mean(3.0);
    let mut starts = flows(random, WARM_UP + grid.length, session, 20.0);
    for rate in &mut starts {
        *rate *= 0.4;
    }
    spawned_flows(random, &starts, flow).split_off(WARM_UP)
}

/// Many slow lines and a few fast ones, all with a tail of 1.7.
fn access_rates(random: &mut Random, grid: Grid) -> Vec<f64> {
    let law = Shape::log_logistic(1.7).with_mean(3.0);
    let mut total = vec![0.0; grid.length];
    for (rate, active) in [(1.0, 30.0), (5.0, 8.0), (20.0, 1.5)] {
        add(&mut total, &flows(random, grid.length, law, active), rate);
    }
    total
}

/// A tail of 1.4. The calendar rules the arrivals alone, so long flows run on through the night.
fn office_flows(random: &mut Random, grid: Grid) -> Vec<f64> {
    let calendar = Calendar {
        profile: office,
        holidays: &[],
        summer: NO_SUMMER,
    };
    let law = Shape::Burr {
        rise: 2.0,
        tail: 1.4,
    }
    .with_mean(6.0);
    let demand = calendar.demand(random, grid);
    thinned_flows(random, grid.length, law, 80.0, demand)
}

/// The ON periods have a tail of 1.5, and the OFF periods one of 1.7.
fn home_sources(random: &mut Random, grid: Grid) -> Vec<f64> {
    let calendar = Calendar {
        profile: homes,
        holidays: &[],
        summer: (48.0, 258.0),
    };
    let on = Shape::Frechet { tail: 1.5 }.with_mean(3.0);
    let off = Shape::log_logistic(1.7).with_mean(6.0);
    let mut load = on_off(random, grid.length, 60, on, off);
    calendar.scale(random, grid, &mut load);
    bytes(random, &load, 500.0)
}

/// A tail of 1.3, under office hours with eight holidays and both changes of the clocks.
fn year(random: &mut Random, grid: Grid) -> Vec<f64> {
    let calendar = Calendar {
        profile: office,
        holidays: &[88, 91, 121, 140, 238, 358, 359, 360],
        summer: (90.0, 300.0),
    };
    let law = Shape::LognormalPareto {
        sigma: 0.5,
        tail: 1.3,
    }
    .with_mean(2.5);
    let mut load = flows(random, grid.length, law, 60.0);
    calendar.scale(random, grid, &mut load);
    load
}

/// The correlations sum to the second moment of the lengths over their mean, which is finite.
fn weibull_flows(random: &mut Random, grid: Grid) -> Vec<f64> {
    let law = Shape::Weibull { power: 0.6 }.with_mean(6.0);
    flows(random, grid.length, law, 25.0)
}

/// Lengths of three phase-type laws, whose correlations all fall exponentially.
fn phase_type(random: &mut Random, grid: Grid) -> Vec<f64> {
    let mut load = vec![0.0; grid.length];
    for (stages, mean, active) in [(1.0, 2.0, 12.0), (2.0, 12.0, 8.0), (3.0, 70.0, 3.0)] {
        let law = Shape::Erlang { stages }.with_mean(mean);
        add(&mut load, &flows(random, grid.length, law, active), 1.0);
    }
    bytes(random, &load, 10.0)
}

/// A video coder that steps between neighbouring rates. A finite chain forgets geometrically,
/// and a symmetric one is equally often in each state.
fn markov_chain(random: &mut Random, grid: Grid) -> Vec<f64> {
    const RATES: [f64; 5] = [4.0, 9.0, 16.0, 30.0, 55.0];
    let mut state = random.random_range(0..RATES.len());
    let mut counts = Vec::new();
    for _ in 0..grid.length {
        counts.push(poisson(random, RATES[state]));
        match random.random_range(0..12) {
            0 => state = state.saturating_sub(1),
            1 => state = (state + 1).min(RATES.len() - 1),
            _ => {}
        }
    }
    counts
}

/// Correlations fall geometrically, by roots of 0.9 and 0.3.
fn arma(random: &mut Random, grid: Grid) -> Vec<f64> {
    let mut last = 0.0;
    let mut before_last = 0.0;
    let mut last_shock = 0.0;
    let mut load = Vec::new();
    for _ in 0..WARM_UP + grid.length {
        let shock: f64 = random.sample(StandardNormal);
        let value = 1.2 * last - 0.27 * before_last + shock - 0.6 * last_shock;
        before_last = last;
        last = value;
        last_shock = shock;
        load.push(20.0 + value);
    }
    load.split_off(WARM_UP)
}

/// Twelve connections whose windows grow by one each round trip and halve at a loss. Each halving
/// forgets half of the past.
fn sawtooths(random: &mut Random, grid: Grid) -> Vec<f64> {
    const LOSS: f64 = 0.002;
    let mut total = vec![0.0; WARM_UP + grid.length];
    for _ in 0..12 {
        let trips_a_bin: f64 = random.random_range(0.4..2.5);
        let mut window = 25.0;
        for sum in &mut total {
            let packets = window * trips_a_bin;
            *sum += packets;
            if random.random_bool((1.0 - LOSS).powf(packets)) {
                window += trips_a_bin;
            } else {
                window /= 2.0;
            }
        }
    }
    total.split_off(WARM_UP)
}

/// Poisson batches of very unequal size but finite variance. The bins are independent.
fn batches(random: &mut Random, grid: Grid) -> Vec<f64> {
    let size = Shape::Weibull { power: 0.5 }.with_mean(10.0);
    let mut counts = vec![0.0; grid.length];
    for count in &mut counts {
        for _ in 0..poisson(random, 0.6) as usize {
            *count += size.draw(random).ceil();
        }
    }
    counts
}

/// Calls of a few minutes, whose correlations fall exponentially. The calendar rules the arrivals.
fn office_calls(random: &mut Random, grid: Grid) -> Vec<f64> {
    let calendar = Calendar {
        profile: office,
        holidays: &[17],
        summer: NO_SUMMER,
    };
    let law = Shape::Erlang { stages: 2.0 }.with_mean(3.0);
    let demand = calendar.demand(random, grid);
    thinned_flows(random, grid.length, law, 50.0, demand)
}

/// The calendar multiplies [`arma`].
fn home_arma(random: &mut Random, grid: Grid) -> Vec<f64> {
    let calendar = Calendar {
        profile: homes,
        holidays: &[],
        summer: (76.0, 286.0),
    };
    let mut load = arma(random, grid);
    calendar.scale(random, grid, &mut load);
    load
}

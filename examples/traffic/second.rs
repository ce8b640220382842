//! A second group of families, with other laws, steps and calendars.
//!
//! The true H follows from the same theory as in [`super::families`].

use super::families::{Family, WARM_UP};
use super::laws::{Random, Shape};
use super::sources::{
    Calendar, Grid, NO_SUMMER, add, bytes, campus, flows, on_off, poisson, shops, spawned_flows,
    thinned_flows, two_continents,
};

pub const LONG_MEMORY: [Family; 6] = [
    Family::new("inverse-gamma downloads", 0.9, 16_000, 0.5, downloads),
    Family::new("cameras among calls", 0.775, 28_000, 0.02, cameras),
    Family::new("half-Student silences", 0.65, 9000, 5.0, silences),
    Family::new("campus flows", 0.7, 11_000, 900.0, campus_flows),
    Family::new("two continents", 0.825, 22_000, 240.0, backbone),
    Family::new("shops, nightly backup", 0.725, 5000, 7200.0, shop_links),
];

pub const SHORT_MEMORY: [Family; 4] = [
    Family::new("lognormal pages, adverts", 0.5, 14_000, 0.25, pages),
    Family::new("a finite buffer", 0.5, 27_000, 0.002, buffer),
    Family::new("campus visits", 0.5, 13_000, 180.0, campus_visits),
    Family::new("shop retries, clock change", 0.5, 8000, 1200.0, retries),
];

/// A tail of 1.2. The packets add only white noise.
fn downloads(random: &mut Random, grid: Grid) -> Vec<f64> {
    let law = Shape::InverseGamma { tail: 1.2 }.with_mean(14.0);
    let load = flows(random, grid.length, law, 45.0);
    bytes(random, &load, 25.0)
}

/// The cameras record for periods with a tail of 1.45. Their rests and the calls have light tails.
fn cameras(random: &mut Random, grid: Grid) -> Vec<f64> {
    let recording = Shape::Dagum {
        rise: 4.0,
        tail: 1.45,
    };
    let on = recording.with_mean(9.0);
    let off = Shape::Lognormal { sigma: 0.8 }.with_mean(20.0);
    let call = Shape::Uniform.with_mean(18.0);
    let mut total = flows(random, grid.length, call, 35.0);
    add(&mut total, &on_off(random, grid.length, 32, on, off), 3.0);
    total
}

/// Two kinds of device send for a bounded time, between silences with a tail of 1.7.
fn silences(random: &mut Random, grid: Grid) -> Vec<f64> {
    let mut total = vec![0.0; grid.length];
    for (count, mean, rate) in [(70, 2.0, 1.0), (15, 6.0, 2.5)] {
        let on = Shape::Uniform.with_mean(mean);
        let off = Shape::HalfStudent { tail: 1.7 }.with_mean(2.0 * mean);
        add(
            &mut total,
            &on_off(random, grid.length, count, on, off),
            rate,
        );
    }
    total
}

/// A tail of 1.6. The calendar, which has a week's break, rules the arrivals alone.
fn campus_flows(random: &mut Random, grid: Grid) -> Vec<f64> {
    let calendar = Calendar {
        profile: campus,
        holidays: &[56, 57, 58, 59, 60],
        summer: NO_SUMMER,
    };
    let shape = Shape::BetaPrime {
        rise: 2.5,
        tail: 1.6,
    };
    let demand = calendar.demand(random, grid);
    thinned_flows(random, grid.length, shape.with_mean(2.5), 110.0, demand)
}

/// Of two populations, the transfers have the heavier tail, 1.35. The calendar multiplies both.
fn backbone(random: &mut Random, grid: Grid) -> Vec<f64> {
    let calendar = Calendar {
        profile: two_continents,
        holidays: &[],
        summer: (0.0, 34.0),
    };
    let browsing = Shape::InverseGamma { tail: 1.65 }.with_mean(2.0);
    let transfer = Shape::HalfStudent { tail: 1.35 }.with_mean(7.0);
    let mut load = flows(random, grid.length, browsing, 50.0);
    add(&mut load, &flows(random, grid.length, transfer, 25.0), 2.0);
    calendar.scale(random, grid, &mut load);
    load
}

/// The ON periods have a tail of 1.55, and the OFF periods a light one. The calendar multiplies.
fn shop_links(random: &mut Random, grid: Grid) -> Vec<f64> {
    let calendar = Calendar {
        profile: shops,
        holidays: &[102, 105, 185, 330, 359, 366],
        summer: (69.0, 307.0),
    };
    let busy = Shape::Dagum {
        rise: 1.0,
        tail: 1.55,
    };
    let off = Shape::Lognormal { sigma: 0.6 }.with_mean(4.0);
    let mut load = on_off(random, grid.length, 90, busy.with_mean(3.0), off);
    calendar.scale(random, grid, &mut load);
    bytes(random, &load, 200.0)
}

/// Both laws have a finite second moment, so the correlations have a finite sum.
fn pages(random: &mut Random, grid: Grid) -> Vec<f64> {
    let page = Shape::Lognormal { sigma: 1.0 }.with_mean(5.0);
    let advert = Shape::Uniform.with_mean(40.0);
    let mut load = flows(random, grid.length, page, 28.0);
    add(&mut load, &flows(random, grid.length, advert, 3.0), 2.0);
    bytes(random, &load, 15.0)
}

/// The packets that wait at a link which is 92% loaded. A finite chain forgets geometrically.
fn buffer(random: &mut Random, grid: Grid) -> Vec<f64> {
    const ARRIVING: f64 = 23.0;
    const SERVED: f64 = 25.0;
    const ROOM: f64 = 64.0;
    let mut waiting = 0.0;
    let mut backlog = Vec::new();
    for _ in 0..WARM_UP + grid.length {
        waiting = (waiting + poisson(random, ARRIVING) - SERVED).clamp(0.0, ROOM);
        backlog.push(waiting);
    }
    backlog.split_off(WARM_UP)
}

/// Visits of at most an hour start flows of finite variance, so the correlations have a finite
/// sum. The calendar rules the visits' arrivals.
fn campus_visits(random: &mut Random, grid: Grid) -> Vec<f64> {
    let calendar = Calendar {
        profile: campus,
        holidays: &[],
        summer: NO_SUMMER,
    };
    let visit = Shape::Uniform.with_mean(10.0);
    let flow = Shape::Lognormal { sigma: 0.7 }.with_mean(1.5);
    let demand = calendar.demand(random, grid);
    let visits = thinned_flows(random, WARM_UP + grid.length, visit, 70.0, demand);
    spawned_flows(random, &visits, flow).split_off(WARM_UP)
}

/// Each request brings 0.6 more on average, after a geometric delay (Hawkes 1971). As that is
/// below 1, the correlations fall geometrically. The calendar rules the first attempts.
fn retries(random: &mut Random, grid: Grid) -> Vec<f64> {
    const RETRIES_EACH: f64 = 0.6;
    const DUE_EACH_BIN: f64 = 0.5;
    let calendar = Calendar {
        profile: shops,
        holidays: &[105],
        summer: (69.0, 307.0),
    };
    let demand = calendar.demand(random, grid);
    let mut pending = 0.0;
    let mut counts = Vec::new();
    for bin in 0..WARM_UP + grid.length {
        let due = DUE_EACH_BIN * pending;
        let count = poisson(random, 120.0 * demand(bin as f64 + 0.5) + due);
        pending += RETRIES_EACH * count - due;
        counts.push(count);
    }
    counts.split_off(WARM_UP)
}

//! `auto` on a few of the families of `examples/traffic`, whose H is known by theory.

#[path = "../../examples/traffic/families.rs"]
mod families;
#[allow(dead_code, reason = "some parts serve only the second group")]
#[path = "../../examples/traffic/laws.rs"]
mod laws;
#[allow(dead_code, reason = "some parts serve only the second group")]
#[path = "../../examples/traffic/sources.rs"]
mod sources;

use families::{LONG_MEMORY, SHORT_MEMORY};
use hurstkit::{Estimate, Method, Options, Verdict, estimate};

const SERIES_EACH: u64 = 6;

/// The true H of the family of this name, and what `auto` says of its series.
fn trials(name: &str) -> (f64, Vec<Estimate>) {
    let mut families = LONG_MEMORY.iter().chain(&SHORT_MEMORY);
    let family = families.find(|family| family.name == name).unwrap();
    let options = Options::new().bin_s(family.grid.bin_s);
    let mut estimates = Vec::new();
    for seed in 0..SERIES_EACH {
        estimates.push(estimate(&family.series(seed), Method::Auto, &options).unwrap());
    }
    (family.h, estimates)
}

#[test]
fn intervals_cover_the_h_of_heavy_tails() {
    let mut covered = 0;
    for name in ["Burr flows", "Fréchet ON, Weibull OFF"] {
        let (truth, estimates) = trials(name);
        for found in estimates {
            if (found.ci_low.unwrap()..=found.ci_high.unwrap()).contains(&truth) {
                covered += 1;
            }
        }
    }
    // Intervals that cover 88% of the time fall short of this once in a hundred.
    assert!(covered >= 8, "{covered} of 12");
}

#[test]
fn short_memories_are_seldom_called_long() {
    for name in ["phase-type flows, bytes", "office calls, a holiday"] {
        let (_, estimates) = trials(name);
        let mut wrong = 0;
        for found in estimates {
            if let Some(Verdict::LongMemory | Verdict::NonStationary) = found.verdict {
                wrong += 1;
            }
        }
        // A verdict that is wrong 10% of the time exceeds this once in sixty.
        assert!(wrong <= 2, "{name}: {wrong} of {SERIES_EACH}");
    }
}

#[test]
fn office_hours_and_holidays_leave_h_alone() {
    for name in ["a year with holidays", "office calls, a holiday"] {
        let (truth, estimates) = trials(name);
        let mut squares = 0.0;
        for found in estimates {
            squares += (found.h - truth).powi(2);
        }
        let rmse = (squares / SERIES_EACH as f64).sqrt();
        // About twice the error that heavy tails bring at such lengths with no calendar.
        assert!(rmse < 0.13, "{name}: {rmse}");
    }
}

//! The tick of the clock that stamped some packets.
//!
//! The likelihood of an interval depends on it. Most clocks tick in the last digit that was
//! printed. A tick such as 1/300 s is no whole number of those, so its multiples show only to
//! within a digit.

use super::sample::common_divisor;

/// The gaps up to this many ticks are examined.
const MULTIPLES: f64 = 12.0;
/// Any gap lies near a multiple of a tick of fewer digits, so such a tick cannot be told.
const FEWEST_DIGITS: f64 = 6.0;
/// Fewer gaps could all lie near multiples by chance.
const FEWEST_GAPS: usize = 100;
/// In digits: the rounding of two stamps, and a little for the error in the tick.
const LARGEST_MISS: f64 = 1.2;

/// In nanoseconds, as the gaps are.
pub(super) fn tick(gaps: impl Iterator<Item = u64> + Clone) -> f64 {
    let digit = common_divisor(gaps.clone()) as f64;
    // A coarse clock gives some packets the same stamp.
    if gaps.clone().all(|gap| gap > 0) {
        return digit;
    }
    let positive = gaps.filter(|&gap| gap > 0).map(|gap| gap as f64);
    let shortest = positive.clone().fold(f64::INFINITY, f64::min);
    if shortest < FEWEST_DIGITS * digit {
        return digit;
    }
    let short = positive.filter(|&gap| gap < (MULTIPLES + 0.5) * shortest);
    let rough = refined(short.clone(), shortest, 1.0);
    let tick = refined(short.clone(), rough, MULTIPLES);
    if are_multiples(short, tick, LARGEST_MISS * digit) {
        tick
    } else {
        digit
    }
}

/// The mean length of a tick in the gaps of up to `most_ticks`, counted by the `rough` one.
fn refined(gaps: impl Iterator<Item = f64>, rough: f64, most_ticks: f64) -> f64 {
    let mut time = 0.0;
    let mut ticks = 0.0;
    for gap in gaps {
        if gap < (most_ticks + 0.5) * rough {
            time += gap;
            ticks += (gap / rough).round();
        }
    }
    time / ticks
}

/// Whether there are enough gaps to tell, and each lies within `tolerance` of a multiple of `tick`.
fn are_multiples(gaps: impl Iterator<Item = f64>, tick: f64, tolerance: f64) -> bool {
    let mut count = 0;
    for gap in gaps {
        let nearest = (gap / tick).round() * tick;
        if (gap - nearest).abs() >= tolerance {
            return false;
        }
        count += 1;
    }
    count >= FEWEST_GAPS
}

//! The tick of the clock that stamped some packets.

use super::sample::common_divisor;

/// The gaps up to this many ticks are examined.
const MULTIPLES: f64 = 12.0;

/// In nanoseconds. A tick such as 1/300 s is no whole number of the digits that were printed, so its multiples
/// show only to within one of those.
pub(super) fn tick<I: Iterator<Item = u64>>(gaps: impl Fn() -> I) -> f64 {
    let digit = common_divisor(gaps()) as f64;
    let positive = || gaps().filter(|&gap| gap > 0).map(|gap| gap as f64);
    let shortest = positive().fold(f64::INFINITY, f64::min);
    if shortest < 6.0 * digit || gaps().all(|gap| gap > 0) {
        return digit;
    }
    let short = || positive().filter(|&gap| gap < (MULTIPLES + 0.5) * shortest);
    let refined = |rough: f64, most: f64| {
        let steps = short()
            .filter(|&gap| gap < (most + 0.5) * rough)
            .map(|gap| (gap, (gap / rough).round()));
        let (time, ticks) = steps.fold((0.0, 0.0), |sum, step| (sum.0 + step.0, sum.1 + step.1));
        time / ticks
    };
    let tick = refined(refined(shortest, 1.0), MULTIPLES);
    let fits = short().count() >= 100
        && short().all(|gap| (gap - (gap / tick).round() * tick).abs() < 1.2 * digit);
    if fits { tick } else { digit }
}

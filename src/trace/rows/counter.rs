//! The increments of a running total that may wrap around or start again.

use crate::Warning;
use crate::units::counted;

/// Replaces a counter by its increments, one fewer. NaN marks a missing reading; the increments
/// around it are missing too, unless `spread` shares the total out among them.
pub(crate) fn difference(values: &mut Vec<f64>, spread: bool) -> Vec<Warning> {
    let readings: Vec<(usize, f64)> = values
        .iter()
        .copied()
        .enumerate()
        .filter(|(_, value)| !value.is_nan())
        .collect();
    let rises = readings
        .windows(2)
        .map(|pair| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0) as f64);
    let largest_rise = rises.fold(0.0, f64::max);
    let highest = readings
        .iter()
        .fold(0.0_f64, |highest, reading| highest.max(reading.1));
    let modulus = [16, 31, 32, 48, 64]
        .map(|bits| 2_f64.powi(bits))
        .into_iter()
        .find(|&modulus| highest < modulus);
    // A wrap leaves an increment like the others; a reset from far below the limit does not.
    let wrapped = |pair: &[(usize, f64)]| {
        let increment = modulus? + pair[1].1 - pair[0].1;
        (increment <= 2.0 * largest_rise * (pair[1].0 - pair[0].0) as f64).then_some(increment)
    };
    let resets = readings
        .windows(2)
        .filter(|pair| pair[1].1 < pair[0].1 && wrapped(pair).is_none())
        .count();
    let is_levels =
        resets > 1 + readings.len() / 20 || readings.iter().any(|reading| reading.1 < 0.0);
    let (mut wraps, mut restarts) = (Vec::new(), Vec::new());
    let mut increments = vec![f64::NAN; values.len().saturating_sub(1)];
    for pair in readings.windows(2) {
        let ((from, before), (to, after)) = (pair[0], pair[1]);
        let increment = match wrapped(pair) {
            _ if after >= before || is_levels => after - before,
            Some(increment) => {
                wraps.push(to);
                increment
            }
            None => {
                restarts.push(to);
                // A fall to a level that no single step reaches says nothing of the traffic: repeat the last.
                if after <= 2.0 * largest_rise {
                    after
                } else {
                    from.checked_sub(1)
                        .map_or(0.0, |at| increments[at])
                        .max(0.0)
                }
            }
        };
        if to == from + 1 || spread {
            increments[from..to].fill(increment / (to - from) as f64);
        }
    }
    *values = increments;
    let warn = |code, places: &[usize], what: &str, effect: &str| {
        let message = format!(
            "the counter {what} {}, first at its value {}; {effect}",
            counted(places.len(), "time"),
            places.first()? + 1
        );
        Some(Warning::new(code, message))
    };
    let wrap = warn(
        "counter-wrap",
        &wraps,
        "wraps around",
        "the increments are kept across that",
    );
    let reset = warn(
        "counter-reset",
        &restarts,
        "starts again",
        "the traffic between the last reading and a reset is lost",
    );
    wrap.into_iter().chain(reset).collect()
}

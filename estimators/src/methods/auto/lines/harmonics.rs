//! From lines to the cycles that made them. A cycle that is no sine has lines at the multiples of
//! its basic frequency, and is reported once.

use super::{Line, median, strongest_first};

/// The most cycles that are named. A choice, for a short report: every line is masked all the same.
const MOST_CYCLES: usize = 3;
/// Only this many of the strongest lines may name a cycle. A choice: a timer has thousands, and
/// each further one is another chance to miss its multiple and name a cycle that is not there.
const MOST_LINES: usize = 64;
/// Nor may a line with less than this share of the strongest one's power, a sixth of its amplitude.
/// A choice between small cycles that go unnamed and side lines that are named.
const WEAKEST: f64 = 0.03;
/// A frequency within this share of a known one is the same cycle. A daily cycle whose height
/// follows the week has side lines a seventh away, and the rest is a chosen margin.
const SAME_CYCLE: f64 = 0.2;
/// Lines with this share of a line's power are its peers. A timer's harmonics are equally strong,
/// and the share is a chosen allowance for noise. A lower one lets side lines set the period.
const PEER: f64 = 0.3;
/// The gaps between peers whose median is trusted as a timer's spacing. A choice: with fewer,
/// unrelated cycles would pass for one timer.
const FEWEST_GAPS: usize = 4;
/// A harmonic may be off by half a frequency, the error of its own peak, and by the error of the
/// basic frequency times its order. That error is a chosen allowance for a weak or wavering line.
const OWN_ERROR: f64 = 0.5;
const BASIC_ERROR: f64 = 0.15;
/// But it is never off by more than this share of the spacing, or at high orders every frequency
/// would be a harmonic. A quarter lets half of them pass.
const MOST_ERROR: f64 = 0.25;
/// And it may always be off by one frequency, as the taper cannot part lines as close as that.
const LEAST_ERROR: f64 = 1.0;

/// The basic frequencies of the strongest cycle, and of a few more that are not its harmonics.
/// `lines` come lowest first.
pub(crate) fn fundamentals(lines: &[Line]) -> Vec<f64> {
    let by_power = strongest_first(lines);
    let mut found: Vec<f64> = Vec::new();
    for line in by_power.iter().take(MOST_LINES) {
        if found.len() == MOST_CYCLES || line.power <= WEAKEST * by_power[0].power {
            break;
        }
        if is_harmonic(line.frequency, &found) || is_near(line.frequency, &found) {
            continue;
        }
        let basic = basic_frequency(line, lines);
        if !is_near(basic, &found) {
            found.push(basic);
        }
    }
    found
}

fn is_harmonic(frequency: f64, known: &[f64]) -> bool {
    known.iter().any(|&basic| order(frequency, basic).is_some())
}

fn is_near(frequency: f64, known: &[f64]) -> bool {
    known
        .iter()
        .any(|basic| (frequency / basic - 1.0).abs() < SAME_CYCLE)
}

/// Which multiple of `basic` a frequency is, if any.
pub(super) fn order(frequency: f64, basic: f64) -> Option<f64> {
    let order = (frequency / basic).round();
    let tolerance = (OWN_ERROR + BASIC_ERROR * order)
        .min(MOST_ERROR * basic)
        .max(LEAST_ERROR);
    ((frequency - order * basic).abs() <= tolerance).then_some(order)
}

/// The line's frequency over its order, as a harmonic of its peers' spacing or else of the lowest
/// peer that will do. The spacing comes first, as a timer's first line may be lost in long memory.
fn basic_frequency(line: &Line, lines: &[Line]) -> f64 {
    let mut peers = Vec::new();
    for other in lines {
        if other.power > PEER * line.power {
            peers.push(other.frequency);
        }
    }
    let gaps: Vec<f64> = peers.windows(2).map(|pair| pair[1] - pair[0]).collect();
    if gaps.len() >= FEWEST_GAPS {
        peers.insert(0, median(gaps));
    }
    let order = peers.iter().find_map(|&basic| order(line.frequency, basic));
    line.frequency / order.unwrap_or(1.0)
}

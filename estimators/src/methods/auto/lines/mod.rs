//! Spectral lines: the marks of cycles and timers.
//!
//! A line is a peak of the [`tapered`] periodogram that stands further above the floor than chance
//! allows. [`find`] lists them, [`fundamentals`] names the cycles that they come from, and
//! [`without_leakage`] takes them out of the coefficients in which shifts and trends are sought.

mod floor;
mod harmonics;
mod leakage;
mod taper;
#[cfg(test)]
mod tests;

use std::ops::Range;

use floor::{Floor, Level};
pub(super) use harmonics::fundamentals;
pub(super) use leakage::without_leakage;
pub(super) use taper::tapered;

/// The chance that a series with no cycle shows one. A choice: a false line brings in the taper,
/// which costs half the data, and a smaller chance lets stronger cycles go unseen.
const FALSE_ALARM: f64 = 0.005;
/// A peak must be this many times some power in the octave below it. A choice: lower takes the
/// ripples of a trend or a shift for cycles, and higher misses cycles on top of them.
const ABOVE_THE_DIP: f64 = 6.0;
/// The values are scaled to about 1, so a power under this is an amplitude under 10⁻¹², which is
/// the rounding of the values or of the transform. In a series without noise it is the whole floor.
const ROUNDING: f64 = 1e-24;
/// The taper's main lobe covers this many frequencies to each side.
const MAIN_LOBE: usize = 2;
/// Beyond the main lobe, the leakage falls as this power of the distance.
const LEAKAGE_DECAY: f64 = 6.0;
/// A skirt goes on while the mean of three neighbours is this many times the floor, as noise is at
/// about one frequency in 45. A choice between skirts that are left in and frequencies given up.
const RAISED: f64 = 3.0;
/// A skirt ends within this part of its line's frequency. A choice: what is wider is the shape of
/// the spectrum, which the models must see.
const SKIRT_PARTS: usize = 4;

pub(super) struct Line {
    /// In cycles over the series.
    pub frequency: f64,
    /// The sum over the peak and its two neighbours.
    pub power: f64,
    /// The frequencies that it spoils.
    pub mask: Range<usize>,
}

/// The lines in a tapered periodogram, lowest first.
pub(super) fn find(power: &[f64]) -> Vec<Line> {
    let floor = Floor::of(power);
    // Frequency j may raise a false alarm with the chance 1/(j · rarity). As 1/j sums to about the
    // logarithm of their number, these add up to `FALSE_ALARM`, shared evenly among the octaves.
    let rarity = (power.len() as f64).ln() / FALSE_ALARM;
    let mut lines = Vec::new();
    for (window, frequencies) in floor.windows().enumerate() {
        let least = floor.least_line(window).max(ROUNDING);
        for j in frequencies {
            if power[j] > least && is_peak(power, j) {
                let level = floor.level(window, j);
                if power[j] > threshold(&level, rarity * j as f64) && stands_alone(power, j) {
                    lines.push(line_at(power, j, level.power));
                }
            }
        }
    }
    lines
}

fn is_peak(power: &[f64], j: usize) -> bool {
    power[j] > power[j - 1] && power.get(j + 1).is_none_or(|&next| next <= power[j])
}

/// The power that noise exceeds once in `odds` times. An exponential variable exceeds r times the
/// mean of w others with the chance (1 + r/w)^(−w), so a floor that is less sure asks for more.
fn threshold(level: &Level, odds: f64) -> f64 {
    level.power * level.worth * (odds.ln() / level.worth).exp_m1()
}

/// A trend or a shift also towers over the floor, but only falls from the lowest frequency on.
/// Frequency 2 has nothing below it to dip, so the lowest line is at 3.
fn stands_alone(power: &[f64], j: usize) -> bool {
    power[j / 2..j - 1]
        .iter()
        .any(|&below| ABOVE_THE_DIP * below < power[j])
}

fn line_at(power: &[f64], j: usize, floor: f64) -> Line {
    // The distance at which the leakage of a steady cycle sinks into the floor.
    let reach = ((power[j] / floor).powf(LEAKAGE_DECAY.recip()) as usize).max(MAIN_LOBE);
    // A cycle that wavers spreads further.
    let skirt = reach + 1..j / SKIRT_PARTS;
    let below = count_raised(power, skirt.clone().map(|far| j - far), floor);
    let above = count_raised(power, skirt.map(|far| j + far), floor);

    let left = power[j - 1];
    // The spectrum is mirrored about its highest frequency.
    let right = power.get(j + 1).copied().unwrap_or(left);
    Line {
        frequency: j as f64 + offset(left.sqrt(), power[j].sqrt(), right.sqrt()),
        power: left + power[j] + right,
        mask: j.saturating_sub(reach + below)..j + reach + above + 1,
    }
}

/// How many of `frequencies` are raised above the floor, up to the first that is not.
fn count_raised(power: &[f64], frequencies: impl Iterator<Item = usize>, floor: f64) -> usize {
    let mut count = 0;
    for j in frequencies {
        match power.get(j - 1..j + 2) {
            Some(three) if three.iter().sum::<f64>() > 3.0 * RAISED * floor => count += 1,
            _ => break,
        }
    }
    count
}

/// How far a cycle lies above its peak, from the amplitudes at and beside the peak. This is exact
/// for a steady cycle under Hann's taper (Grandke 1983), which is never further off than a half.
fn offset(left: f64, peak: f64, right: f64) -> f64 {
    (2.0 * (right - left) / (left + 2.0 * peak + right)).clamp(-0.5, 0.5)
}

fn strongest_first(lines: &[Line]) -> Vec<&Line> {
    let mut sorted: Vec<&Line> = lines.iter().collect();
    sorted.sort_by(|a, b| b.power.total_cmp(&a.power));
    sorted
}

/// The upper one, of an even number.
fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

//! The spectrum between the lines, against which a peak is judged.
//!
//! It comes from medians, which lines do not move. Those of neighbouring windows are joined by
//! power laws. At the lowest frequencies a window would be too short or too sloping, and one power
//! law serves for all.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::median;
use crate::bands;

/// Below this frequency, the floor is one power law. From here on, a window that is half as wide as
/// its first frequency holds `NARROWEST` of them.
const LOW: usize = 2 * NARROWEST;
/// The least frequencies in a window. A choice: their median is worth eight exponential variables,
/// which already doubles the threshold, and wider windows follow the spectrum less well.
const NARROWEST: usize = 24;
/// Windows stop growing at this width, until there are `WINDOWS_TO_E_FOLD` of them for each factor
/// of e in frequency. Both are choices: narrow windows follow humps and dips, and cost more
/// medians.
const WIDE: usize = 512;
const WINDOWS_TO_E_FOLD: usize = 64;
/// The most powers in one median. A choice for speed, which raises the threshold by about a sixth.
const SAMPLE: usize = 128;
/// The median of m exponential variables is as sure as the mean of m · ln²2 = 0.48 m. Under the
/// taper, whether a power lies above the median correlates by 0.26 with the next and by 0.013 with
/// the one after. That leaves 0.31 m for neighbours and 0.47 m for others, which these are close
/// to.
const WORTH_OF_NEIGHBOURS: f64 = 0.33;
const WORTH_OF_SPACED: f64 = 0.46;
/// A power counts for less in the low power law, whose slope is uncertain too. A choice.
const WORTH_OF_LOW: f64 = 0.25;
/// The low power law takes its level from the frequencies below this: its own, and one window more.
const LOW_SAMPLE_END: usize = LOW + NARROWEST;
/// It takes its slope from this many windows, which reach frequency 378. A choice: more fix the
/// slope better, and reach further into short memory.
const SLOPE_WINDOWS: usize = 7;
/// The slope lies between that of a random walk and that of white noise. A floor that fell towards
/// frequency 0 would make a line of every slow swing.
const STEEPEST: f64 = -2.0;
/// No threshold from `LOW` on is under ten times the floor, so a power under this many times the
/// lowest median near it is passed over at once. This saves time, and changes no result.
const SURELY_NOISE: f64 = 6.0;
/// Keeps the logarithm finite where a series without noise has no power between its lines.
const LEAST_MEDIAN: f64 = 1e-30;

pub(super) struct Floor {
    windows: Vec<Window>,
    /// The low power law, at frequency 1.
    low: Level,
    low_slope: f64,
}

/// The floor at one frequency.
pub(super) struct Level {
    pub power: f64,
    /// The number of exponential variables whose mean would be as sure.
    pub worth: f64,
}

struct Window {
    frequencies: Range<usize>,
    ln_frequency: f64,
    ln_power: f64,
    worth: f64,
}

impl Floor {
    pub fn of(power: &[f64]) -> Self {
        let windows = cut(power);
        let low_slope = slope(&windows[..windows.len().min(SLOPE_WINDOWS)]).clamp(STEEPEST, 0.0);
        let end = power.len().min(LOW_SAMPLE_END);
        let flattened = (2..end).map(|j| power[j] * (j as f64).powf(-low_slope));
        let low = Level {
            power: mean_by_median(flattened.collect()),
            worth: WORTH_OF_LOW * end as f64,
        };
        Self {
            windows,
            low,
            low_slope,
        }
    }

    /// The frequencies of each window. Together they are all from 2 on.
    pub fn windows(&self) -> impl Iterator<Item = Range<usize>> {
        self.windows.iter().map(|window| window.frequencies.clone())
    }

    /// A power that every line in this window exceeds.
    pub fn least_line(&self, window: usize) -> f64 {
        let own = &self.windows[window];
        if own.frequencies.start < LOW {
            return 0.0;
        }
        let mut lowest = own.ln_power.min(self.windows[window - 1].ln_power);
        if let Some(next) = self.windows.get(window + 1) {
            lowest = lowest.min(next.ln_power);
        }
        SURELY_NOISE * lowest.exp()
    }

    /// The floor at frequency `j`, which lies in this window.
    pub fn level(&self, window: usize, j: usize) -> Level {
        let ln = (j as f64).ln();
        if j < LOW {
            return Level {
                power: self.low.power * (self.low_slope * ln).exp(),
                worth: self.low.worth,
            };
        }
        let own = &self.windows[window];
        let neighbour = if ln < own.ln_frequency {
            self.windows.get(window.wrapping_sub(1))
        } else {
            self.windows.get(window + 1)
        };
        let slope = neighbour.map_or(0.0, |other| {
            (other.ln_power - own.ln_power) / (other.ln_frequency - own.ln_frequency)
        });
        Level {
            power: (own.ln_power + slope * (ln - own.ln_frequency)).exp(),
            worth: own.worth,
        }
    }
}

fn cut(power: &[f64]) -> Vec<Window> {
    let mut windows = Vec::new();
    // Under the taper the first frequency holds some of the mean.
    let mut start = 2;
    while start < power.len() {
        let width = (start / 2).clamp(NARROWEST, (start / WINDOWS_TO_E_FOLD).max(WIDE));
        let mut end = start + width;
        // Less than half a window at the top joins the last one.
        if end + width / 2 > power.len() {
            end = power.len();
        }
        windows.push(Window::new(power, start..end));
        start = end;
    }
    windows
}

impl Window {
    fn new(power: &[f64], frequencies: Range<usize>) -> Self {
        let stride = frequencies.len().div_ceil(SAMPLE);
        let powers = power[frequencies.clone()].iter().step_by(stride);
        let sample: Vec<f64> = powers.copied().collect();
        let worth_of_each = if stride == 1 {
            WORTH_OF_NEIGHBOURS
        } else {
            WORTH_OF_SPACED
        };
        Self {
            ln_frequency: bands::middle(&frequencies).ln(),
            worth: sample.len() as f64 * worth_of_each,
            ln_power: mean_by_median(sample).ln(),
            frequencies,
        }
    }
}

/// The median of an exponential variable is ln 2 times its mean.
fn mean_by_median(powers: Vec<f64>) -> f64 {
    median(powers).max(LEAST_MEDIAN) / LN_2
}

/// The exponent of the power law through some windows, by least squares. One window gives 0.
fn slope(windows: &[Window]) -> f64 {
    if windows.len() < 2 {
        return 0.0;
    }
    let total: f64 = windows.iter().map(|window| window.ln_frequency).sum();
    let centre = total / windows.len() as f64;
    let mut products = 0.0;
    let mut squares = 0.0;
    for window in windows {
        let away = window.ln_frequency - centre;
        products += away * window.ln_power;
        squares += away * away;
    }
    products / squares
}

//! Spectral lines: the marks of cycles and timers.

use std::f64::consts::LN_2;
use std::ops::Range;

use multiversion::multiversion;
use rustfft::num_complex::Complex64;

use crate::fourier::Spectrum;
use crate::scratch::Scratch;

/// The chance that a series with no cycle shows one.
const FALSE_ALARM: f64 = 0.005;
/// Below this frequency, the floor is one power law.
const LOW: usize = 48;

/// The periodogram under Hann's taper, from 0 to the highest frequency. The taper keeps a cycle
/// within a few frequencies of its own, and a smooth trend of any shape within the lowest few.
pub(super) fn tapered(spectrum: &Spectrum) -> Scratch {
    let mut power = Scratch::new(spectrum.length / 2);
    power[0] = 0.0;
    taper(
        bytemuck::cast_slice(spectrum.coefficients()),
        (1.5 * spectrum.length as f64).recip(),
        &mut power[1..],
    );
    power
}

#[multiversion(targets("x86_64+avx2"))]
fn taper(coefficients: &[[f64; 2]], factor: f64, power: &mut [f64]) {
    for (((power, below), own), above) in power
        .iter_mut()
        .zip(coefficients)
        .zip(&coefficients[1..])
        .zip(&coefficients[2..])
    {
        let [real, imaginary] = [0, 1].map(|part| own[part] - 0.5 * (below[part] + above[part]));
        *power = (real * real + imaginary * imaginary) * factor;
    }
}

pub(super) struct Line {
    /// In cycles over the series.
    pub frequency: f64,
    pub power: f64,
    /// The frequencies that it spoils.
    pub mask: Range<usize>,
}

/// The spectrum between the lines in one window, from a median, which lines do not move.
struct Floor {
    window: Range<usize>,
    ln_frequency: f64,
    ln_power: f64,
    /// The number of exponential variables that the median is worth.
    worth: f64,
}

fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    values
        .select_nth_unstable_by(middle, f64::total_cmp)
        .1
        .max(1e-30)
}

fn floors(power: &[f64]) -> Vec<Floor> {
    let (mut floors, mut start) = (Vec::new(), 2);
    while start < power.len() {
        let size = (start / 2).clamp(LOW / 2, (start / 64).max(512));
        let window = start..if start + size + size / 2 > power.len() {
            power.len()
        } else {
            start + size
        };
        let stride = window.len().div_ceil(128);
        let sample: Vec<f64> = power[window.clone()]
            .iter()
            .step_by(stride)
            .copied()
            .collect();
        // Under the taper, neighbours are alike.
        let worth = sample.len() as f64 * if stride == 1 { 0.33 } else { 0.46 };
        start = window.end;
        floors.push(Floor {
            ln_frequency: crate::bands::middle(&window).ln(),
            ln_power: (median(sample) / LN_2).ln(),
            worth,
            window,
        });
    }
    floors
}

/// The floor at the lowest frequencies, where a window would be too short or too sloping: its power at
/// frequency 1, and its slope.
fn low_floor(power: &[f64], floors: &[Floor]) -> (f64, f64) {
    let near = &floors[..floors.len().min(7)];
    let mean =
        |term: &dyn Fn(&Floor) -> f64| near.iter().map(term).sum::<f64>() / near.len() as f64;
    let (x, y) = (
        mean(&|floor| floor.ln_frequency),
        mean(&|floor| floor.ln_power),
    );
    let slope = mean(&|floor| (floor.ln_frequency - x) * (floor.ln_power - y))
        / mean(&|floor| (floor.ln_frequency - x).powi(2)).max(1e-9);
    let slope = slope.clamp(-2.0, 0.0);
    let flattened = (2..power.len().min(LOW + LOW / 2)).map(|j| power[j] * (j as f64).powf(-slope));
    (median(flattened.collect()) / LN_2, slope)
}

/// The lines in a tapered periodogram, lowest first.
pub(super) fn find(power: &[f64]) -> Vec<Line> {
    let floors = floors(power);
    let (low_level, low_slope) = low_floor(power, &floors);
    // False alarms are shared evenly among the octaves.
    let rarity = (power.len() as f64).ln() / FALSE_ALARM;
    let mut lines: Vec<Line> = Vec::new();
    for (at, floor) in floors.iter().enumerate() {
        let neighbours = &floors[at.saturating_sub(1)..floors.len().min(at + 2)];
        let least = if floor.window.start < LOW {
            0.0
        } else {
            6.0 * neighbours
                .iter()
                .map(|floor| floor.ln_power)
                .fold(f64::MAX, f64::min)
                .exp()
        };
        for j in floor.window.clone().filter(|&j| power[j] > least && j >= 3) {
            if power[j] <= power[j - 1] || power.get(j + 1).is_some_and(|&next| next > power[j]) {
                continue;
            }
            let ln = (j as f64).ln();
            let other = if ln < floor.ln_frequency {
                &neighbours[0]
            } else {
                &neighbours[neighbours.len() - 1]
            };
            let share = if other.window == floor.window {
                0.0
            } else {
                (ln - floor.ln_frequency) / (other.ln_frequency - floor.ln_frequency)
            };
            let (level, worth) = match j {
                ..LOW => (
                    low_level * (low_slope * ln).exp(),
                    0.25 * power.len().min(LOW + LOW / 2) as f64,
                ),
                _ => (
                    (floor.ln_power + share * (other.ln_power - floor.ln_power)).exp(),
                    floor.worth,
                ),
            };
            let ratio = power[j] / level;
            // A trend or a shift also towers over the floor, but only falls from the lowest frequency on.
            let stands_alone = j >= LOW
                || power[(j / 2).max(1)..j - 1]
                    .iter()
                    .any(|&below| 6.0 * below < power[j]);
            if ratio > worth * (((rarity * j as f64).ln() / worth).exp() - 1.0)
                && stands_alone
                && power[j] > 1e-24
            {
                lines.push(line_at(power, j, level));
            }
        }
    }
    lines
}

fn line_at(power: &[f64], j: usize, level: f64) -> Line {
    // The taper's leakage falls as the sixth power of the distance. A cycle that wavers spreads further.
    let reach = (power[j] / level).powf(1.0 / 6.0).max(2.0) as usize;
    let is_raised = |at: usize| {
        power
            .get(at.saturating_sub(1)..at + 2)
            .is_some_and(|three| three.iter().sum::<f64>() > 9.0 * level)
    };
    let spread = |onward: &dyn Fn(usize) -> usize| {
        (reach + 1..j / 4)
            .take_while(|&far| is_raised(onward(far)))
            .count()
    };
    let (below, above) = (
        reach + spread(&|far| j - far),
        reach + spread(&|far| j + far),
    );
    // Exact for a steady cycle under this taper (Grandke 1983).
    let [left, peak, right] =
        [j - 1, j, j + 1].map(|at| power.get(at).unwrap_or(&power[j - 1]).sqrt());
    let frequency =
        j as f64 + (2.0 * (right - left) / (left + 2.0 * peak + right)).clamp(-0.5, 0.5);
    Line {
        frequency,
        power: left * left + peak * peak + right * right,
        mask: j.saturating_sub(below)..j + above + 1,
    }
}

/// The basic frequencies of the strongest cycle, and of up to two more that are not its harmonics.
pub(super) fn fundamentals(lines: &[Line]) -> Vec<f64> {
    let mut by_power: Vec<&Line> = lines.iter().collect();
    by_power.sort_by(|a, b| b.power.total_cmp(&a.power));
    let multiple = |frequency: f64, basic: f64| {
        let order = (frequency / basic).round();
        (order >= 1.0
            && (frequency - order * basic).abs() <= (0.5 + 0.15 * order).min(basic / 4.0).max(1.0))
        .then_some(order)
    };
    let mut found: Vec<f64> = Vec::new();
    for line in by_power
        .iter()
        .take(64)
        .take_while(|line| line.power > 0.03 * by_power[0].power)
    {
        let is_known = |&basic: &f64| {
            multiple(line.frequency, basic).is_some() || (line.frequency / basic - 1.0).abs() < 0.2
        };
        if found.len() == 3 || found.iter().any(is_known) {
            continue;
        }
        // A timer's harmonics are all about as strong, and its first may be lost under the long memory.
        let peers: Vec<f64> = lines
            .iter()
            .filter(|other| other.power > 0.3 * line.power)
            .map(|other| other.frequency)
            .collect();
        let gaps: Vec<f64> = peers.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let spacing = (gaps.len() >= 4).then(|| median(gaps));
        let basic = spacing
            .into_iter()
            .chain(peers)
            .find_map(|basic| Some(line.frequency / multiple(line.frequency, basic)?));
        found.extend(
            basic.filter(|basic| !found.iter().any(|known| (basic / known - 1.0).abs() < 0.2)),
        );
    }
    found
}

/// The lowest `count` Fourier coefficients, less what the strongest lines leak into them. Without a taper
/// that reaches far, and would pass for a trend or a shift.
pub(super) fn without_leakage(spectrum: &Spectrum, lines: &[Line], count: usize) -> Vec<Complex64> {
    const MOST_LINES: usize = 24;
    let (all, mut low) = (
        spectrum.coefficients(),
        spectrum.coefficients()[..count].to_vec(),
    );
    let mut near: Vec<&Line> = lines
        .iter()
        .filter(|line| line.frequency < count.min(spectrum.highest()) as f64 - 3.0)
        .collect();
    near.sort_by(|a, b| b.power.total_cmp(&a.power));
    for line in near.into_iter().take(MOST_LINES) {
        // A steady cycle at frequency f has the coefficients c/(j − f) − c̄/(j + f). Their second difference,
        // which is the taper, gives c free of any trend.
        let (f, j) = (line.frequency + 1e-9, line.frequency.round() as usize);
        let pole = |j: usize| (j as f64 - f).recip();
        let size =
            (2.0 * all[j] - all[j - 1] - all[j + 1]) / (2.0 * pole(j) - pole(j - 1) - pole(j + 1));
        low.iter_mut()
            .enumerate()
            .skip(1)
            .for_each(|(j, seen)| *seen -= size * pole(j) - size.conj() / (j as f64 + f));
    }
    low
}

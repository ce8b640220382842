//! The spectrum and the autocorrelation of a series, at as many points as a picture can show.
//!
//! One transform gives the periodogram, and the inverse transform of that gives the correlations.

use realfft::RealFftPlanner;
use rustfft::num_complex::Complex64;

/// A longer series is averaged down to this, which gives up its shortest periods.
const LONGEST: usize = 1 << 22;
/// About as many as a plot has room for.
const POINTS: u32 = 300;
/// Lags are shown up to the length of the series over this.
const LAG_DIVISOR: usize = 4;

/// The periodogram over some neighbouring frequencies. Periods are in bins.
#[derive(Debug, Clone)]
pub(crate) struct Cell {
    pub period: f64,
    pub mean: f64,
    pub peak: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct SecondOrder {
    pub spectrum: Vec<Cell>,
    /// By lag, in bins.
    pub correlations: Vec<(f64, f64)>,
}

/// Whole numbers from 1 to `last`, evenly spaced in their logarithm.
fn spaced(last: usize) -> Vec<usize> {
    let mut places = Vec::new();
    for step in 0..=POINTS {
        let share = f64::from(step) / f64::from(POINTS);
        places.push((last as f64).powf(share).round() as usize);
    }
    places.dedup();
    places
}

impl SecondOrder {
    pub fn new(values: &[f64]) -> Self {
        let group = values.len().div_ceil(LONGEST);
        let mut series = centred_means(values, group);
        let length = series.len();
        let last_lag = length / LAG_DIVISOR;
        // Zeros keep the end from wrapping onto the start at the lags shown.
        let size = (length + last_lag).next_power_of_two();
        series.resize(size, 0.0);

        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(size);
        let mut powers = forward.make_output_vec();
        forward
            .process(&mut series, &mut powers)
            .expect("the buffers have the plan's own lengths");
        for power in &mut powers {
            *power = (power.norm_sqr() * group as f64 / length as f64).into();
        }
        let mut spectrum = cells(&powers, size * group);
        spectrum.retain(|cell| cell.period <= values.len() as f64);

        let mut covariances = series;
        // It refuses only an imaginary part at the ends, which an overflow can leave. The plot is
        // then empty.
        let _ = planner
            .plan_fft_inverse(size)
            .process(&mut powers, &mut covariances);
        let mut correlations = Vec::new();
        for lag in spaced(last_lag) {
            correlations.push(((lag * group) as f64, covariances[lag] / covariances[0]));
        }
        Self {
            spectrum,
            correlations,
        }
    }
}

/// The mean of each `group` of values, less the mean of them all.
fn centred_means(values: &[f64], group: usize) -> Vec<f64> {
    let mut means = Vec::with_capacity(values.len() / group);
    for piece in values.chunks_exact(group) {
        // Less the first value, so that a large level costs no digits.
        let sum: f64 = piece.iter().map(|value| value - values[0]).sum();
        means.push(sum / group as f64);
    }
    let level = means.iter().sum::<f64>() / means.len() as f64;
    for mean in &mut means {
        *mean -= level;
    }
    means
}

/// Pools the periodogram of a transform that spans this many bins.
fn cells(powers: &[Complex64], bins: usize) -> Vec<Cell> {
    let mut cells = Vec::new();
    for &[start, end] in spaced(powers.len()).array_windows() {
        let mut sum = 0.0;
        let mut peak = 0.0_f64;
        for power in &powers[start..end] {
            sum += power.re;
            peak = peak.max(power.re);
        }
        let middle = (start + end - 1) as f64 / 2.0;
        cells.push(Cell {
            period: bins as f64 / middle,
            mean: sum / (end - start) as f64,
            peak,
        });
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The plain sums are the twin, and a cycle of 16 bins is planted.
    #[test]
    fn correlations_and_the_peak() {
        let mut values = crate::synth::fgn(3000, 0.7, 0).unwrap();
        for (bin, value) in values.iter_mut().enumerate() {
            *value += 5.0 + f64::from(bin % 16 < 8);
        }
        let mean = values.iter().sum::<f64>() / 3000.0;
        let product = |lag: usize| {
            let pairs = values.iter().zip(&values[lag..]);
            pairs.map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>()
        };
        let found = SecondOrder::new(&values);
        for (lag, correlation) in found.correlations {
            assert!((correlation - product(lag as usize) / product(0)).abs() < 1e-12);
        }
        let highest = found
            .spectrum
            .iter()
            .max_by(|a, b| a.peak.total_cmp(&b.peak));
        assert!((highest.unwrap().period - 16.0).abs() < 0.3);
    }
}

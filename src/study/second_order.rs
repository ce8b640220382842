//! The spectrum and the autocorrelation of a series, at as many points as a picture can show.

use realfft::RealFftPlanner;

/// A longer series is averaged down to this, which gives up its shortest periods.
const LONGEST: usize = 1 << 22;
const POINTS: f64 = 300.0;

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
    let mut places = Vec::from_iter(
        (0..=POINTS as u32)
            .map(|step| (last as f64).powf(f64::from(step) / POINTS).round() as usize),
    );
    places.dedup();
    places
}

impl SecondOrder {
    pub fn new(values: &[f64]) -> Self {
        let group = values.len().div_ceil(LONGEST);
        let mut padded =
            Vec::from_iter(values.chunks_exact(group).map(|piece| {
                piece.iter().map(|value| value - values[0]).sum::<f64>() / group as f64
            }));
        let (length, mean) = (
            padded.len(),
            padded.iter().sum::<f64>() / padded.len() as f64,
        );
        padded.iter_mut().for_each(|value| *value -= mean);
        // Zeros keep the end from wrapping onto the start at the lags shown.
        padded.resize((length + length / 4).next_power_of_two(), 0.0);
        let (size, mut planner) = (padded.len(), RealFftPlanner::new());
        let mut powers = vec![Default::default(); size / 2 + 1];
        planner
            .plan_fft_forward(size)
            .process(&mut padded, &mut powers)
            .expect("the buffers have the plan's own lengths");
        powers
            .iter_mut()
            .for_each(|power| *power = (power.norm_sqr() * group as f64 / length as f64).into());

        let cell = |edges: &[usize]| {
            let each = || powers[edges[0]..edges[1]].iter().map(|power| power.re);
            let period = (size * group) as f64 / ((edges[0] + edges[1] - 1) as f64 / 2.0);
            Cell {
                period,
                mean: each().sum::<f64>() / (edges[1] - edges[0]) as f64,
                peak: each().fold(0.0, f64::max),
            }
        };
        let spectrum = spaced(size / 2 + 1)
            .windows(2)
            .map(cell)
            .filter(|cell| cell.period <= values.len() as f64)
            .collect();
        // It refuses only an imaginary part at the ends, which an overflow can leave. The plot is then empty.
        let _ = planner
            .plan_fft_inverse(size)
            .process(&mut powers, &mut padded);
        Self {
            spectrum,
            correlations: spaced(length / 4)
                .into_iter()
                .map(|lag| ((lag * group) as f64, padded[lag] / padded[0]))
                .collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The plain sums are the twin, and a cycle of 16 bins is planted.
    #[test]
    fn correlations_and_the_peak() {
        let noise = crate::synth::fgn(3000, 0.7, 0).unwrap();
        let values = Vec::from_iter(
            noise
                .iter()
                .enumerate()
                .map(|(at, x)| 5.0 + x + f64::from(at % 16 < 8)),
        );
        let mean = values.iter().sum::<f64>() / 3000.0;
        let product = |lag: usize| {
            values
                .iter()
                .zip(&values[lag..])
                .map(|(a, b)| (a - mean) * (b - mean))
                .sum::<f64>()
        };
        let found = SecondOrder::new(&values);
        assert!(
            found
                .correlations
                .iter()
                .all(|&(lag, value)| (value - product(lag as usize) / product(0)).abs() < 1e-12)
        );
        assert!(
            (found
                .spectrum
                .iter()
                .max_by(|a, b| a.peak.total_cmp(&b.peak))
                .unwrap()
                .period
                - 16.0)
                .abs()
                < 0.3
        );
    }
}

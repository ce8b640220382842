//! How much the power at each scale rests on a few bursts, which makes it less certain.
//!
//! The variance of a band assumes Gaussian values. In heavy-tailed traffic the power at a large
//! scale may come from a handful of long flows or gaps, and is then as uncertain as their number.
//! That shows as an excess kurtosis κ of the Haar details at that scale: the mean square of k
//! details has the relative variance (2 + κ)/k, and not 2/k.

/// The first details compare blocks of this many bins. `marginal` looks after finer scales.
const FINEST_BLOCK: usize = 4;
/// Fewer details show no kurtosis.
const FEWEST_DETAILS: usize = 16;
/// Only what exceeds this many standard errors of a Gaussian kurtosis, √(24/k), is counted.
const CHANCE: f64 = 3.0;
/// A burst moves the three bands of an octave together.
const BANDS_PER_OCTAVE: f64 = 3.0;

/// Under a tail of shape a, bursts that are twice as long are 2^a times as rare. This is a = 1.4.
const RARER_PER_OCTAVE: f64 = 2.6;
/// The logarithm of the power of one burst varies no more than that of one Fourier coefficient.
const MOST_VARIANCE: f64 = 1.6;

/// The variance that bursts add to the logarithm of a band's power.
#[derive(Clone, Copy, Default)]
pub(super) struct BurstVariance {
    /// By the bursts that the series shows, at this scale or a finer one.
    pub seen: f64,
    /// If those have a heavy tail. A trace that happens to lack the rarest shows no kurtosis at
    /// their scale, and too little power, which would pass for the end of a short memory.
    pub if_heavy_tailed: f64,
}

/// The bursts of a series, octave by octave, finest first.
#[derive(Default)]
pub(super) struct Bursts(Vec<BurstVariance>);

impl Bursts {
    pub fn new(values: &[f64]) -> Self {
        let blocks = values.as_chunks::<FINEST_BLOCK>().0;
        let mut sums: Vec<f64> = blocks.iter().map(|block| block.iter().sum()).collect();
        let mut octaves = Vec::new();
        let mut variance = BurstVariance::default();
        while sums.len() >= 2 {
            let count = sums.len() / 2;
            let excess = halve(&mut sums) - CHANCE * (24.0 / count as f64).sqrt();
            let own = if count < FEWEST_DETAILS {
                0.0
            } else {
                BANDS_PER_OCTAVE * excess / count as f64
            };
            let grown = RARER_PER_OCTAVE * variance.if_heavy_tailed;
            variance.seen = variance.seen.max(own).min(MOST_VARIANCE);
            variance.if_heavy_tailed = grown.max(own).min(MOST_VARIANCE);
            octaves.push(variance);
        }
        Self(octaves)
    }

    pub fn are_seen(&self) -> bool {
        self.0.last().is_some_and(|coarsest| coarsest.seen > 0.0)
    }

    /// At a period in bins.
    pub fn at(&self, period: f64) -> BurstVariance {
        // Details of blocks of m bins hold the periods from 2m to 4m.
        let octave = (period / (2 * FINEST_BLOCK) as f64).log2();
        match self.0.get(octave as usize).or(self.0.last()) {
            Some(&variance) if octave >= 0.0 => variance,
            _ => BurstVariance::default(),
        }
    }
}

/// Replaces the sums by those of pairs, and returns the excess kurtosis of the pairs' differences.
fn halve(sums: &mut Vec<f64>) -> f64 {
    let count = sums.len() / 2;
    let mut squares = 0.0;
    let mut fourths = 0.0;
    for at in 0..count {
        let square = (sums[2 * at] - sums[2 * at + 1]).powi(2);
        squares += square;
        fourths += square * square;
        sums[at] = sums[2 * at] + sums[2 * at + 1];
    }
    sums.truncate(count);
    if squares > 0.0 {
        count as f64 * fourths / (squares * squares) - 3.0
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planted::white;

    #[test]
    fn gaussian_noise_has_no_bursts() {
        let bursts = Bursts::new(&white(16_384, 1));
        assert!(bursts.at(4000.0).if_heavy_tailed < 0.01);
    }

    /// Power that comes from k bursts of one size has the relative variance 1/k.
    #[test]
    fn power_is_as_uncertain_as_the_number_of_its_bursts() {
        let mut values = vec![0.0; 16_384];
        for start in (0..16_384).step_by(1024) {
            values[start..start + 4].fill(1.0);
        }
        let bursts = Bursts::new(&values);
        let finest = bursts.at(10.0);
        assert!((finest.seen / BANDS_PER_OCTAVE * 16.0 - 1.0).abs() < 0.05);
        assert_eq!(bursts.at(100.0).seen, finest.seen);
        assert!(bursts.at(100.0).if_heavy_tailed > 5.0 * finest.seen);
        assert_eq!(bursts.at(4.0).seen, 0.0);
    }
}

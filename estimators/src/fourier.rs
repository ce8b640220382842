//! Fourier coefficients, with plans kept between calls.

use std::ops::Range;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex64;

use crate::cache::Cache;
use crate::lanes;
use crate::scratch::Scratch;

static FORWARD: Cache<usize, dyn RealToComplex<f64>> = Cache::new(8);
static INVERSE: Cache<usize, dyn ComplexToReal<f64>> = Cache::new(8);

/// Xⱼ = Σ xₜ e^(−2πijt/n) at j = 0…⌊n/2⌋.
pub(crate) struct Spectrum {
    parts: Scratch,
    pub length: usize,
}

impl Spectrum {
    pub fn new(values: &[f64]) -> Self {
        let length = values.len();
        let plan = FORWARD.get(length, || RealFftPlanner::new().plan_fft_forward(length));
        let mut input = Scratch::copy_of(values);
        let (mut parts, mut work) = (Scratch::new(2 * plan.complex_len()), Scratch::new(2 * plan.get_scratch_len()));
        plan.process_with_scratch(
            &mut input,
            bytemuck::cast_slice_mut(&mut parts),
            bytemuck::cast_slice_mut(&mut work),
        )
        .expect("the buffers have the plan's own lengths");
        Self { parts, length }
    }

    pub fn coefficients(&self) -> &[Complex64] {
        bytemuck::cast_slice(&self.parts)
    }

    /// The last frequency below Nyquist's, whose coefficient is real and so has another law.
    pub fn highest(&self) -> usize {
        (self.length - 1) / 2
    }

    /// The periodogram, |Xⱼ|²/n. For white noise its mean is the variance.
    #[inline]
    pub fn power(&self, j: usize) -> f64 {
        self.coefficients()[j].norm_sqr() / self.length as f64
    }

    pub fn mean_power(&self, band: Range<usize>) -> f64 {
        lanes::sum_of_squares(&self.parts[2 * band.start..2 * band.end]) / (self.length * band.len()) as f64
    }
}

/// Σ over ±j of `coefficients[j]` e^(2πijt/m), at the m = 2·(`coefficients.len()` − 1) times t.
/// The first and the last coefficient must be real.
pub(crate) fn synthesize(coefficients: &mut [Complex64]) -> Vec<f64> {
    let length = 2 * (coefficients.len() - 1);
    let plan = INVERSE.get(length, || RealFftPlanner::new().plan_fft_inverse(length));
    let mut values = plan.make_output_vec();
    plan.process(coefficients, &mut values).expect("the buffers have the plan's own lengths, and real ends");
    values
}

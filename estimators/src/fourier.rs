//! The periodogram, with plans kept between calls.

use realfft::{RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex64;

use crate::cache::Cache;
use crate::scratch::Scratch;

static PLANS: Cache<usize, dyn RealToComplex<f64>> = Cache::new(8);

/// Squared Fourier moduli over the length, at frequencies 0 to ⌊n/2⌋.
pub(crate) fn periodogram(values: &[f64]) -> Scratch {
    let length = values.len();
    let plan = PLANS.get(length, || RealFftPlanner::new().plan_fft_forward(length));
    let mut input = Scratch::new(length);
    input.copy_from_slice(values);
    let mut output = Scratch::new(2 * plan.complex_len());
    let spectrum: &mut [Complex64] = bytemuck::cast_slice_mut(&mut output);
    let mut work = Scratch::new(2 * plan.get_scratch_len());
    plan.process_with_scratch(&mut input, spectrum, bytemuck::cast_slice_mut(&mut work))
        .expect("the buffers have the plan's own lengths");
    drop((input, work));
    let mut power = Scratch::new(spectrum.len());
    let per_value = (length as f64).recip();
    for (power, coefficient) in power.iter_mut().zip(spectrum) {
        *power = coefficient.norm_sqr() * per_value;
    }
    power
}

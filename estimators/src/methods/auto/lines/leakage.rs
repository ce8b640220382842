//! What cycles leak into the low coefficients. Without a taper a cycle's coefficients fall only as
//! one over the distance, and would pass for a trend or a shift.

use rustfft::num_complex::Complex64;

use super::{Line, strongest_first};
use crate::fourier::Spectrum;

/// Each line costs a pass over the coefficients, so only the strongest are taken out. The number is
/// a choice between that time and the leakage of the rest.
const MOST_LINES: usize = 24;
/// A line lies this far below the last coefficient, so that its main lobe lies within them.
const ROOM: f64 = 3.0;
/// Keeps a whole frequency off the pole, where the formula would give 0 · ∞.
const OFF_THE_POLE: f64 = 1e-9;

/// The lowest `count` Fourier coefficients, less what the strongest lines leak into them.
pub(crate) fn without_leakage(spectrum: &Spectrum, lines: &[Line], count: usize) -> Vec<Complex64> {
    let all = spectrum.coefficients();
    let mut low = all[..count].to_vec();
    let end = count.min(spectrum.highest()) as f64 - ROOM;
    let mut near = strongest_first(lines);
    near.retain(|line| line.frequency < end);
    for line in near.iter().take(MOST_LINES) {
        subtract_cycle(&mut low, all, line.frequency + OFF_THE_POLE);
    }
    low
}

/// A steady cycle at frequency f has the coefficients c/(j − f) − c̄/(j + f). Their second
/// difference at the peak, which is the taper, gives c free of any trend.
fn subtract_cycle(low: &mut [Complex64], all: &[Complex64], frequency: f64) {
    let pole = |j: usize| (j as f64 - frequency).recip();
    let peak = frequency.round() as usize;
    let seen = 2.0 * all[peak] - all[peak - 1] - all[peak + 1];
    let size = seen / (2.0 * pole(peak) - pole(peak - 1) - pole(peak + 1));
    for (j, coefficient) in low.iter_mut().enumerate().skip(1) {
        *coefficient -= size * pole(j) - size.conj() / (j as f64 + frequency);
    }
}

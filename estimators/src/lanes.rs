//! Sums in a fixed number of lanes, which the compiler turns into vector instructions.
//!
//! The lane count does not depend on the processor, so neither does the order of additions.

pub(crate) const LANES: usize = 8;

/// Unlike `f64::max` this is one instruction, because it need not order NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

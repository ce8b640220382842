//! Roots and minima, by argmin.
//!
//! The laws, `fit` and `queue` have no solver of their own. These two functions wrap argmin's so
//! that a caller passes a closure and always gets a point back.

use argmin::core::{CostFunction, Error, Executor, State};
use argmin::solver::brent::BrentRoot;
use argmin::solver::neldermead::NelderMead;

/// Nearly all the digits of a root of ordinary size.
const ROOT_TOLERANCE: f64 = 1e-14;
/// Several times what bisection would need to reach that.
const MOST_ROOT_STEPS: u64 = 400;
/// Brent's interpolation cannot take an infinite value.
const LARGEST_VALUE: f64 = 1e300;

/// A simplex can collapse short of the minimum, so a second one starts where the first ends.
const SIMPLEX_SIZES: [f64; 2] = [0.3, 0.01];
/// A search ends once the costs at the corners differ by little more than their rounding.
const SIMPLEX_TOLERANCE: f64 = 1e-12;
/// Enough for the one or two parameters of a law.
const MOST_SIMPLEX_STEPS: u64 = 200;
/// Stands for an infinite cost. Its square is finite, as the spread of the corners needs.
const WORST_COST: f64 = 1e100;

/// A function of one number, as argmin takes it.
struct Scalar<F>(F);

impl<F: Fn(f64) -> f64> CostFunction for Scalar<F> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, x: &f64) -> Result<f64, Error> {
        Ok(self.0(*x).clamp(-LARGEST_VALUE, LARGEST_VALUE))
    }
}

/// Where the rising function `f` is 0, or the end of the range nearest to that.
pub(crate) fn root(f: impl Fn(f64) -> f64, low: f64, high: f64) -> f64 {
    if f(low) >= 0.0 {
        return low;
    }
    let search = Executor::new(Scalar(f), BrentRoot::new(low, high, ROOT_TOLERANCE))
        .timer(false)
        .configure(|state| state.max_iters(MOST_ROOT_STEPS));
    match search.run() {
        Ok(found) => found.state().get_param().copied().unwrap_or(high),
        // The function is negative at both ends.
        Err(_) => high,
    }
}

/// A function of several numbers, as argmin takes it.
struct Surface<F>(F);

impl<F: Fn(&[f64]) -> f64> CostFunction for Surface<F> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, Error> {
        // NaN becomes the worst cost too.
        Ok(self.0(point).min(WORST_COST))
    }
}

/// The lowest point of `f` near `start`, by Nelder and Mead's simplex. Steps of about 1 must suit
/// each coordinate.
pub(crate) fn minimum(f: impl Fn(&[f64]) -> f64, start: &[f64]) -> Vec<f64> {
    let mut best = start.to_vec();
    for size in SIMPLEX_SIZES {
        if let Some(better) = descend(&f, simplex(&best, size)) {
            best = better;
        }
    }
    best
}

/// `start` moved by `size` along each axis in turn, and then `start` itself.
fn simplex(start: &[f64], size: f64) -> Vec<Vec<f64>> {
    let mut corners = vec![start.to_vec(); start.len() + 1];
    for (axis, corner) in corners.iter_mut().take(start.len()).enumerate() {
        corner[axis] += size;
    }
    corners
}

fn descend(f: impl Fn(&[f64]) -> f64, corners: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let solver = NelderMead::new(corners)
        .with_sd_tolerance(SIMPLEX_TOLERANCE)
        .ok()?;
    let search = Executor::new(Surface(f), solver)
        .timer(false)
        .configure(|state| state.max_iters(MOST_SIMPLEX_STEPS));
    let found = search.run().ok()?;
    found.state().get_best_param().cloned()
}

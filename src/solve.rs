//! Roots and minima, by argmin.

use argmin::core::{CostFunction, Error, Executor, State};
use argmin::solver::brent::BrentRoot;
use argmin::solver::neldermead::NelderMead;

struct Scalar<F>(F);

impl<F: Fn(f64) -> f64> CostFunction for Scalar<F> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, x: &f64) -> Result<f64, Error> {
        Ok(self.0(*x).clamp(-1e300, 1e300))
    }
}

/// Where the rising function `f` is 0, or the end of the range nearest to that.
pub(crate) fn root(f: impl Fn(f64) -> f64, low: f64, high: f64) -> f64 {
    if f(low) >= 0.0 {
        return low;
    }
    let search = Executor::new(Scalar(f), BrentRoot::new(low, high, 1e-14)).timer(false);
    let found = search.configure(|state| state.max_iters(400)).run().ok();
    found
        .and_then(|found| found.state().get_param().copied())
        .unwrap_or(high)
}

struct Surface<F>(F);

impl<F: Fn(&[f64]) -> f64> CostFunction for Surface<F> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, Error> {
        // NaN becomes the worst cost too.
        Ok(self.0(point).min(1e100))
    }
}

/// The lowest point of `f` near `start`, by Nelder and Mead's simplex. Steps of about 1 must suit each coordinate.
pub(crate) fn minimum(f: impl Fn(&[f64]) -> f64, start: &[f64]) -> Vec<f64> {
    // A simplex can collapse short of the minimum, so a second one starts where the first ends.
    [0.3, 0.01].into_iter().fold(start.to_vec(), |start, size| {
        let corner = |moved| {
            Vec::from_iter(
                start
                    .iter()
                    .enumerate()
                    .map(|(at, x)| x + size * f64::from(at == moved)),
            )
        };
        let search = || {
            let solver = NelderMead::new((0..=start.len()).map(corner).collect())
                .with_sd_tolerance(1e-12)?;
            let found = Executor::new(Surface(&f), solver)
                .timer(false)
                .configure(|state| state.max_iters(200))
                .run()?;
            Ok::<_, Error>(found.state().get_best_param().cloned())
        };
        search().ok().flatten().unwrap_or(start)
    })
}

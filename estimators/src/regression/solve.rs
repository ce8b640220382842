//! H from one range of scales, by generalised least squares.
//!
//! The level of the curve has a closed form at each H, so the search is over H alone.
//!
//! The search is not argmin's. Its Gauss-Newton solver takes no bounds, and its `BrentRoot` visits
//! distant values of H, each of which needs a new covariance matrix. With `BrentRoot` a whole
//! `aggvar` estimate on about 1,000 values took 2.5 ms against 0.8 for the first series of a
//! length, and 24 µs against 13 after that. `rs`, `periodogram` and `wavelet` took 1.4 to 3.2
//! times as long.

use super::theory::{Theory, Weights};

/// The weights follow H for this many steps and then stay, so that the search ends.
const REWEIGHTED_STEPS: usize = 6;
const MOST_STEPS: usize = 30;
/// The curve is nearly straight in H over no more than this.
const LONGEST_STEP: f64 = 0.25;
/// A step this small is far below any standard error.
const SETTLED: f64 = 1e-7;
/// fGn ends at H = 0.
const LOWEST_H: f64 = 0.001;

/// The fit to the `count` largest scales.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub count: usize,
    pub h: f64,
    pub se: f64,
    /// The logarithm of the factor on the expected curve.
    pub level: f64,
    pub chi_squared: f64,
}

/// Gauss and Newton's steps in H from `start`. `logs` are those of the statistic in the first cells
/// of the design. `None` if no H gives a finite fit.
pub(super) fn solve(theory: &Theory, logs: &[f64], start: f64) -> Option<Fit> {
    let mut h = start;
    let mut weights = theory.weights(h)?;
    let mut found = None;
    for round in 0..MOST_STEPS {
        if round < REWEIGHTED_STEPS {
            weights = theory.weights(h)?;
        }
        let Some((fit, step)) = fit_at(theory, &weights, logs, h) else {
            break;
        };
        found = Some(fit);
        let step = step.clamp(-LONGEST_STEP, LONGEST_STEP);
        let next = (h + step).clamp(LOWEST_H, theory.expectation.highest_h);
        if (next - h).abs() < SETTLED {
            break;
        }
        h = next;
    }
    found
}

/// The fit with H held at `h`, and the step towards a better H; `None` if they are not finite.
fn fit_at(theory: &Theory, weights: &Weights, logs: &[f64], h: f64) -> Option<(Fit, f64)> {
    let Columns {
        mut seen,
        by_level,
        mut by_h,
    } = Columns::new(theory, weights, logs, h);
    let share = remove_share(&mut seen, &by_level);
    remove_share(&mut by_h, &by_level);
    let residuals = seen;

    // An additive statistic has the share as a factor, on its errors too. The logarithm of any
    // other has it as a term.
    let is_additive = theory.expectation.is_additive;
    let level = if is_additive { share.ln() } else { share };
    let error_scale = if is_additive { share } else { 1.0 };

    let information = dot(&by_h, &by_h);
    let step = dot(&residuals, &by_h) / information / error_scale;
    if !(step + level).is_finite() {
        return None;
    }
    let fit = Fit {
        count: logs.len(),
        h,
        se: information.sqrt().recip(),
        level,
        chi_squared: dot(&residuals, &residuals) / (error_scale * error_scale),
    };
    Some((fit, step))
}

/// The linear problem about one H, with independent errors of variance 1.
struct Columns {
    seen: Vec<f64>,
    /// How the curve changes with its level.
    by_level: Vec<f64>,
    /// How it changes with H.
    by_h: Vec<f64>,
}

impl Columns {
    fn new(theory: &Theory, weights: &Weights, logs: &[f64], h: f64) -> Self {
        let curve = theory.curve(h, logs.len());
        let mut seen = logs.to_vec();
        let mut by_level = vec![1.0; logs.len()];
        let mut by_h = curve.by_h;
        for at in 0..logs.len() {
            if theory.expectation.is_additive {
                // The covariance is that of ratios to the curve at the weights' own H.
                seen[at] = (logs[at] - weights.curve[at]).exp();
                by_level[at] = (curve.logs[at] - weights.curve[at]).exp();
                by_h[at] *= by_level[at];
            } else {
                seen[at] -= curve.logs[at];
            }
        }
        weights.whiten(&mut seen);
        weights.whiten(&mut by_level);
        weights.whiten(&mut by_h);
        Self {
            seen,
            by_level,
            by_h,
        }
    }
}

/// Takes from `vector` the multiple of `base` that is nearest to it, and returns the multiplier.
fn remove_share(vector: &mut [f64], base: &[f64]) -> f64 {
    let share = dot(vector, base) / dot(base, base);
    for (value, base) in vector.iter_mut().zip(base) {
        *value -= share * base;
    }
    share
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

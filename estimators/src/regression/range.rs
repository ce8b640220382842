//! Which scales to fit. Short memory bends the curve at small scales, so those are dropped an
//! octave at a time, until the fits that remain agree.

use super::solve::{Fit, solve};
use super::theory::Theory;

/// Fits from two starting scales must differ by this many variances to show a bend.
const BEND: f64 = 9.5;
/// They must differ by this many more for each factor e by which the higher fit is the noisier: a
/// false alarm there would cost the most.
const DISTRUST: f64 = 3.5;
/// Dropping the first octave must lower χ² by this much to show a bend.
const STRAY_START: f64 = 20.0;
/// The last of this many higher fits rests on a few blocks, and strays too often to condemn a lower
/// one alone.
const MANY_FITS: usize = 4;
/// The smallest scale fitted leaves at least this many blocks, where the series is long enough.
const FEWEST_BLOCKS: f64 = 64.0;
/// A level and H take two scales, and a third shows whether they fit.
const FEWEST_SCALES: usize = 3;
/// Scales this far apart count as an octave, since bands of frequencies do not double exactly.
const NEARLY_AN_OCTAVE: f64 = 1.8;
/// An octave less leaves half the blocks, so the error grows by nearly √2 at the least.
const LEAST_ERROR_GROWTH: f64 = 1.35;

/// The fit to report, given the `whole` one to all `scales`. They and their `logs` come largest
/// scale first.
pub(super) fn best_fit(theory: &Theory, scales: &[f64], logs: &[f64], whole: Fit) -> Fit {
    let length = theory.design.length as f64;
    let mut fits = vec![whole];
    let mut last = whole;
    for count in (FEWEST_SCALES..scales.len()).rev() {
        let start = scales[count - 1];
        let is_octave_up = start >= NEARLY_AN_OCTAVE * scales[last.count - 1];
        if is_octave_up
            && start * FEWEST_BLOCKS <= length
            && let Some(mut fit) = solve(theory, &logs[..count], last.h)
        {
            // Fewer scales cannot know more, though a fit of a few may stray to an H at which they
            // seem to.
            fit.se = fit.se.max(LEAST_ERROR_GROWTH * last.se);
            fits.push(fit);
            last = fit;
        }
    }
    choose(&fits)
}

/// The first fit that agrees with all that start higher (Lepski 1990).
///
/// A bend fades gradually, so some of it is left at the first start that passes. After any bend the
/// fit starts an octave higher still, and the change that this makes is added to the error.
fn choose(fits: &[Fit]) -> Fit {
    let mut first = 0;
    while shows_bend(&fits[first], &fits[first + 1..]) {
        first += 1;
    }
    if first == 0 {
        return fits[0];
    }
    let at = (first + 1).min(fits.len() - 1);
    let change = fits[at].h - fits[at - 1].h;
    Fit {
        se: fits[at].se.hypot(change),
        ..fits[at]
    }
}

/// Whether the fits that start `higher` show a bend in the scales of `fit`. With none, they do not.
fn shows_bend(fit: &Fit, higher: &[Fit]) -> bool {
    let Some(next) = higher.first() else {
        return false;
    };
    let dispersion = (next.chi_squared / next.count as f64).max(1.0);
    if fit.chi_squared - next.chi_squared > STRAY_START * dispersion {
        return true;
    }
    let witnesses = if higher.len() >= MANY_FITS {
        &higher[..higher.len() - 1]
    } else {
        higher
    };
    !witnesses.iter().all(|witness| agree(fit, witness))
}

/// The difference of two nested fits has the difference of their variances.
fn agree(fit: &Fit, higher: &Fit) -> bool {
    let variance_ratio = (higher.se / fit.se).powi(2);
    let allowed = (BEND + DISTRUST * variance_ratio.ln()) * (variance_ratio - 1.0);
    ((higher.h - fit.h) / fit.se).powi(2) <= allowed
}

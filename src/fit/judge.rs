//! Fits every candidate to the sample, gives each its figures, and puts the best first.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::delay::Bench;
use super::sample::Sample;
use super::{Criterion, Estimator, FitOptions, LawFit, Model, candidates, goodness};
use crate::Result;

/// Delay errors within this of the least are the same, given the noise of a simulation.
const CLOSE_ERRORS: f64 = 0.02;

pub(super) fn ranked_fits(
    sample: &Sample,
    bench: &Bench,
    options: &FitOptions,
) -> Result<Vec<LawFit>> {
    let candidates = candidates::all(options.of);
    let progress = &options.read.progress;
    progress.start(candidates.len() as u64);
    let judged = candidates.into_par_iter().with_max_len(1).map(|(law, by)| {
        progress.advance(1)?;
        Ok(judge(law, by, sample, bench))
    });
    let mut fits = judged.collect::<Result<Vec<LawFit>>>()?;
    rank(&mut fits, options.choose, sample.summary.skewness);
    Ok(fits)
}

fn judge(law: &'static str, by: Estimator, sample: &Sample, bench: &Bench) -> LawFit {
    let mut fit = LawFit::without_figures(law, by);
    let model = match candidates::fit(law, by, sample) {
        Ok(model) => model,
        Err(cause) => {
            fit.error = Some(cause);
            return fit;
        }
    };
    fit.parameters = model.parameters();
    fit.entropy = model.entropy();
    fit.skewness = model.skewness();
    if let Model::Law(law) = &model {
        fit.spec = Some(law.clone());
    }

    let count = sample.summary.count;
    let penalty = fit.parameters.len() as f64 * (count as f64).ln();
    fit.bic = Some(penalty - 2.0 * model.ln_likelihood(sample));
    let distance = goodness::kolmogorov(&model, sample);
    fit.ks = Some(distance);
    fit.ks_p = Some(goodness::kolmogorov_p(distance, count));
    if let Some(pearson) = goodness::pearson(&model, sample) {
        fit.chi2 = Some(pearson.statistic);
        fit.chi2_dof = Some(pearson.dof);
        fit.chi2_p = Some(pearson.p);
    }
    if let Some(law) = model.to_law()
        && let Some(errors) = bench.errors(&law)
    {
        fit.delay_error = Some(errors.mean);
        fit.cv_error = Some(errors.cv);
    }
    fit.model = Some(model);
    fit
}

/// Sorts by a key whose second number breaks ties. Laws that could not be fitted come last.
fn rank(fits: &mut [LawFit], choose: Criterion, skewness: Option<f64>) {
    let least_error = fits.iter().map(larger_error).fold(f64::INFINITY, f64::min);
    let key = |fit: &LawFit| {
        if fit.error.is_some() {
            return [f64::INFINITY; 2];
        }
        match choose {
            Criterion::Likelihood => likelihood_key(fit),
            Criterion::Delay => delay_key(fit, least_error, skewness),
        }
    };
    fits.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal));
}

fn likelihood_key(fit: &LawFit) -> [f64; 2] {
    let bic = fit.bic.unwrap_or(f64::INFINITY);
    if bic == f64::INFINITY {
        return [bic, fit.ks.unwrap_or(0.0)];
    }
    // Rounded, so that the two estimators tie where they give the same law.
    [(bic * 100.0).round(), 0.0]
}

fn delay_key(fit: &LawFit, least_error: f64, sample_skewness: Option<f64>) -> [f64; 2] {
    let error = larger_error(fit).max(least_error + CLOSE_ERRORS);
    // Kept finite, so that a fitted law comes before one that could not be fitted.
    let skewness_gap = match (fit.skewness, sample_skewness) {
        (Some(of_law), Some(of_sample)) => (of_law - of_sample).abs().min(f64::MAX),
        _ => f64::MAX,
    };
    [error, skewness_gap]
}

fn larger_error(fit: &LawFit) -> f64 {
    match (fit.delay_error, fit.cv_error) {
        (Some(of_mean), Some(of_cv)) => of_mean.max(of_cv),
        _ => f64::INFINITY,
    }
}

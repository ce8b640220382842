//! Maharramov, Abdullayev and Mammadova (2019): heavy-tailed generators and queues.

use ndarray::Array1;
use rand::RngExt;
use rayon::prelude::*;
use serde::Deserialize;

use super::{Chart, Check, Claim, Lab, printed};
use crate::curve::{self, CurveOptions, Traffic};
use crate::fit::{self, FitOptions};
use crate::law::{Draws, Law};
use crate::queue::QueueMethod::Exact;
use crate::random::stream;
use crate::{Method, Result};

#[derive(Deserialize)]
struct Printed {
    citation: String,
    sample_mean: f64,
    sample_deviation: f64,
    queue_at_shape_2_1: f64,
    /// As text, which keeps the number of digits.
    table_2_shape_load_w: Vec<(f64, f64, String)>,
}

pub(super) fn claims(lab: &Lab) -> Result<(String, Vec<Claim>)> {
    let paper: Printed = printed(include_str!("../../data/papers/maharramov.json"));
    let table_1 = Claim::new(
        "table-1",
        "Table 1: Pareto and Weibull laws pass Pearson's test.",
        "The data were not published.",
        Vec::new(),
    );
    let mut claims = Vec::from(sample_mean(lab, &paper)?);
    claims.extend(m_pa_1(lab, &paper)?);
    claims.extend([
        table_2(lab, &paper)?,
        weibull(lab)?,
        lognormal(lab)?,
        pearson(lab),
        table_1,
    ]);
    Ok((paper.citation, claims))
}

fn sample_mean(lab: &Lab, paper: &Printed) -> Result<[Claim; 2]> {
    const COUNT: f64 = 1e8;
    let law: Law = "pareto:shape=1.1".parse()?;
    let run = |run: u64| {
        lab.progress.advance(0)?;
        let draws = Draws::new(law.clone(), stream(lab.seed, run)).take(COUNT as usize);
        let (sum, squares) = draws.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
        Ok((
            sum / COUNT,
            (squares / COUNT - (sum / COUNT).powi(2)).sqrt(),
        ))
    };
    let mut runs = (0..7_u32)
        .into_par_iter()
        .map(|at| run(at.into()))
        .collect::<Result<Vec<(f64, f64)>>>()?;
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mean, deviation) = runs[runs.len() / 2];
    let coarse =
        Array1::from_iter((1..1_000_000).filter_map(|step| law.quantile(f64::from(step) / 1e6)));
    let figures = vec![
        Check::shown("mean", mean).within_share(paper.sample_mean, 0.1),
        Check::shown("standard deviation", deviation).within_share(paper.sample_deviation, 0.1),
        Check::shown("mean, six digits", coarse.mean()).within_share(paper.sample_mean, 0.1),
        Check::shown("standard deviation, six digits", coarse.std(0.0))
            .within_share(paper.sample_deviation, 0.1),
    ];
    Ok([
        Claim::new(
            "sample-mean",
            "The mean of 10^8 draws of Pareto(1.1) stays well below its true 11.",
            "The median of seven such runs must fall short by a tenth.",
            vec![
                Check::shown("sample mean over the true one", mean / law.mean())
                    .at_most(0.9)
                    .unprinted(),
            ],
        ),
        Claim::new(
            "sample-figures",
            format!(
                "That mean is about {}, and the deviation {}.",
                paper.sample_mean, paper.sample_deviation
            ),
            "Within 10%: in that median run, and from a generator whose uniform numbers have only six digits.",
            figures,
        ),
    ])
}

fn m_pa_1(lab: &Lab, paper: &Printed) -> Result<[Claim; 2]> {
    let solve = |shape: f64| {
        lab.queue(
            ("exp", &format!("pareto:shape={shape}")),
            0.5,
            Exact,
            |_| (),
        )
    };
    let (finite, service) = (solve(2.1)?, "pareto:shape=2.1".parse::<Law>()?.mean());
    Ok([
        Claim::new(
            "infinite-wait",
            "M/Pa/1 with a = 1.1 has an infinite mean wait at load 0.5.",
            "By the formula of Pollaczek and Khinchine.",
            vec![Check::shown("mean wait", solve(1.1)?.wait).at_least(f64::INFINITY)],
        ),
        Claim::new(
            "equation-5",
            format!(
                "With a = 2.1, equation 5 gives a wait of {}.",
                paper.queue_at_shape_2_1
            ),
            "Within 1%. With its squared rate, equation 5 is the mean length of the queue, and not the wait.",
            vec![
                Check::shown("equation 5: in the queue", finite.in_queue)
                    .within_share(paper.queue_at_shape_2_1, 0.01),
                Check::shown(
                    "the wait, in the paper's unit",
                    finite.wait.map(|wait| wait * service),
                ),
            ],
        ),
    ])
}

fn table_2(lab: &Lab, paper: &Printed) -> Result<Claim> {
    let (mut checks, mut chart) = (
        Vec::new(),
        Chart::new("Pa/M/1", "load", "in the queue", true),
    );
    for (shape, load, text) in &paper.table_2_shape_load_w {
        let found = lab
            .queue(
                (&format!("pareto:shape={shape}"), "exp"),
                *load,
                Exact,
                |_| (),
            )?
            .in_queue;
        let (value, decimals) = (
            printed::<f64>(text),
            text.split('.').next_back().map_or(0, str::len),
        );
        checks.push(
            Check::shown(format!("a = {shape}, load {load}"), found)
                .near(value, 0.5 / 10_f64.powi(decimals as i32)),
        );
        chart.add(&format!("exact, a = {shape}"), *load, found);
        chart.add(&format!("printed, a = {shape}"), *load, Some(value));
    }
    let method = "The mean length of the queue, from the root of the Laplace equation, to the digits printed.";
    Ok(Claim::new("table-2", "Table 2: the exact W of Pa/M/1.", method, checks).with_chart(chart))
}

fn weibull(lab: &Lab) -> Result<Claim> {
    let (shapes, methods) = (vec![0.3, 0.5, 0.7], vec![Method::Rs, Method::Periodogram]);
    let points = curve::measure(&CurveOptions {
        law: Traffic::Weibull,
        shapes,
        methods,
        ..lab.curve()
    })?
    .points;
    let checks = points.iter().filter_map(|point| {
        Some(
            Check::shown(
                format!("H at a = {}, by {}", point.shape, point.method),
                point.h,
            )
            .near(point.weibull?, 0.05),
        )
    });
    let method = "Textbook fits on 65,536 bins of 10 arrivals, within 0.05. Such intervals have a finite variance.";
    Ok(Claim::new(
        "weibull",
        "Weibull intervals give H = (2-a)/2.",
        method,
        checks.collect(),
    ))
}

fn lognormal(lab: &Lab) -> Result<Claim> {
    let mut rng = stream(lab.seed, 0);
    let found = fit::sample(
        &Vec::from_iter((0..20_000).map(|_| rng.random::<f64>().exp())),
        &FitOptions::default(),
    )?;
    let p = found
        .fits
        .iter()
        .find(|fit| fit.law == "lognormal")
        .and_then(|fit| fit.ks_p);
    let method = "20,000 such draws must pass the Kolmogorov-Smirnov test at 0.001. A normal U would be right.";
    Ok(Claim::new(
        "lognormal",
        "exp(U) of a uniform U is lognormal.",
        method,
        vec![Check::shown("p-value", p).at_least(0.001).unprinted()],
    ))
}

fn pearson(lab: &Lab) -> Claim {
    const CELLS: usize = 13;
    const EXPECTED: f64 = 100.0;
    const TRIALS: usize = 1000;
    let (mut rng, mut squares) = (stream(lab.seed, 1), 0.0);
    for _ in 0..TRIALS {
        let mut counts = [0.0; CELLS];
        (0..CELLS * EXPECTED as usize).for_each(|_| counts[rng.random_range(0..CELLS)] += 1.0);
        squares += counts
            .iter()
            .map(|count| (count - EXPECTED).powi(2))
            .sum::<f64>()
            / TRIALS as f64;
    }
    let checks = vec![
        Check::shown(
            "mean of the printed statistic",
            squares / EXPECTED / EXPECTED,
        )
        .within_share((CELLS - 1) as f64, 0.1),
        Check::shown("mean of the sum of (n-m)²/m", squares / EXPECTED),
    ];
    let method = "Under a true law its mean must be its 12 degrees of freedom, within 10%; here on 13 cells of 100.";
    Claim::new(
        "pearson",
        "Pearson's statistic is the sum of ((n-m)/m)².",
        method,
        checks,
    )
}

//! Samouylov, Levakov, Sokolov and Zaitcev (2020): laws that share a mean and a CV.

use serde::Deserialize;

use super::{Chart, Check, Claim, Lab, printed};
use crate::curve::{self, CurveOptions, Traffic};
use crate::law::Law;
use crate::queue::QueueMethod::Simulate;
use crate::queue::QueueRow;
use crate::{Method, Result};

#[derive(Deserialize)]
struct Printed {
    citation: String,
    table_1_law_skewness_kurtosis: Vec<(String, f64, f64)>,
    figure_4_deviation: f64,
    largest_error: f64,
}

pub(super) fn claims(lab: &Lab) -> Result<(String, Vec<Claim>)> {
    let paper: Printed = printed(include_str!("../../data/papers/samouylov.json"));
    let beta = Claim::new(
        "beta",
        "A beta law gives the delays of a measured distribution within 1.5%.",
        "That distribution is given only as a picture, in figure 3.",
        Vec::new(),
    );
    let claims = vec![
        table_1(&paper)?,
        figure_4(lab, &paper)?,
        delays(lab, &paper)?,
        beta,
    ];
    Ok((paper.citation, claims))
}

fn table_1(paper: &Printed) -> Result<Claim> {
    let mut checks = Vec::new();
    for (name, skewness, kurtosis) in &paper.table_1_law_skewness_kurtosis {
        let law: Law = format!("{name}:cv=2").parse()?;
        checks.push(
            Check::shown(format!("{name}, skewness"), law.skewness())
                .within_share(*skewness, 0.005),
        );
        checks.push(
            Check::shown(format!("{name}, excess kurtosis"), law.kurtosis())
                .within_share(*kurtosis, 0.005),
        );
    }
    let method = "From the laws' moments, within 0.5%. The hyperexponential law has two phases with balanced means.";
    Ok(Claim::new(
        "table-1",
        "Table 1: the skewness and kurtosis of three laws at a CV of 2.",
        method,
        checks,
    ))
}

fn figure_4(lab: &Lab, paper: &Printed) -> Result<Claim> {
    let (cv, methods) = (
        vec![1.5, 2.0, 3.0, 4.0, 5.0],
        vec![Method::Rs, Method::AggVar],
    );
    let measure = |law| {
        curve::measure(&CurveOptions {
            law,
            cv: cv.clone(),
            methods: methods.clone(),
            ..lab.curve()
        })
    };
    let (mut checks, mut chart) = (
        Vec::new(),
        Chart::new("H against the CV", "coefficient of variation", "H", false),
    );
    for (gamma, weibull) in measure(Traffic::Gamma)?
        .points
        .iter()
        .zip(measure(Traffic::Weibull)?.points)
    {
        let (cv, method) = (gamma.cv.unwrap_or_default(), gamma.method);
        let deviation = (gamma.h - weibull.h).abs() / gamma.h.max(weibull.h);
        checks.push(
            Check::shown(format!("CV {cv}, by {method}"), deviation)
                .at_most(paper.figure_4_deviation),
        );
        chart.add(&format!("gamma, {method}"), cv, Some(gamma.h));
        chart.add(&format!("Weibull, {method}"), cv, Some(weibull.h));
    }
    let statement = "Figure 4: gamma and Weibull intervals of one CV give the same H within 5%.";
    let method = "The difference over the larger H, by textbook fits on 65,536 bins of 10 arrivals. The figure's own values and \
                  setting are not printed. Both laws have H = 0.5 at large scales.";
    Ok(Claim::new("figure-4", statement, method, checks).with_chart(chart))
}

fn delays(lab: &Lab, paper: &Printed) -> Result<Claim> {
    let (mut checks, mut chart) = (
        Vec::new(),
        Chart::new("G/D/1 at a CV of 2", "load", "mean delay", true),
    );
    for load in [0.1, 0.3, 0.5, 0.7, 0.9] {
        let mut rows = Vec::new();
        for (name, ..) in &paper.table_1_law_skewness_kurtosis {
            let row = lab.queue(
                (&format!("{name}:cv=2"), "det"),
                load,
                Simulate,
                |options| options.length *= 2,
            )?;
            chart.add(name, load, row.delay);
            rows.push(row);
        }
        let spread = |of: fn(&QueueRow) -> Option<f64>| {
            let values = || rows.iter().filter_map(of);
            1.0 - values().fold(f64::MAX, f64::min) / values().fold(0.0, f64::max)
        };
        checks.push(
            Check::shown(
                format!("mean delay at load {load}"),
                spread(|row| row.delay),
            )
            .at_most(paper.largest_error),
        );
        checks.push(
            Check::shown(format!("its CV at load {load}"), spread(|row| row.delay_cv))
                .at_most(paper.largest_error),
        );
    }
    let statement = "In G/D/1 those three laws differ by at most 11%, at loads from 0.1 to 0.9.";
    let method = "The range over the largest of the three, from 32 million arrivals each. It must be at most 0.11 at every load.";
    Ok(Claim::new("gd1", statement, method, checks)
        .without_exception()
        .with_chart(chart))
}

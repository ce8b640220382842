//! Samouylov, Levakov, Sokolov and Zaitcev (2020): laws that share a mean and a CV.
//!
//! They are compared by their moments, by the H of their counts, and by their delays in G/D/1.

use serde::Deserialize;

use super::lab::{LONG_RUN, Lab, read_printed, solve_by};
use super::{Chart, Check, Claim, Paper, Review};
use crate::curve::{self, Curve, CurveOptions, Traffic};
use crate::law::Law;
use crate::queue::QueueMethod::Simulate;
use crate::{Method, Result};

/// The share by which a moment may miss table 1, whose figures are rounded.
const MOMENT_TOLERANCE: f64 = 0.005;

/// The paper's figures.
#[derive(Deserialize)]
struct Printed {
    citation: String,
    #[serde(rename = "table_1_law_skewness_kurtosis")]
    table_1: Vec<Table1Row>,
    figure_4_deviation: f64,
    largest_error: f64,
}

/// A law at a CV of 2.
#[derive(Deserialize)]
struct Table1Row {
    name: String,
    skewness: f64,
    kurtosis: f64,
}

impl Table1Row {
    fn law_spec(&self) -> String {
        format!("{}:cv=2", self.name)
    }
}

pub(super) fn review(lab: &Lab) -> Result<Review> {
    let paper: Printed = read_printed(include_str!("../../data/papers/samouylov.json"));
    let claims = vec![
        table_1(&paper)?,
        figure_4(lab, &paper)?,
        delays(lab, &paper)?,
        Claim::uncheckable(
            "beta",
            "A beta law gives the delays of a measured distribution within 1.5%.",
            "That distribution is given only as a picture, in figure 3.",
        ),
    ];
    Ok(Review {
        paper: Paper::Samouylov,
        citation: paper.citation,
        claims,
    })
}

fn table_1(paper: &Printed) -> Result<Claim> {
    let mut checks = Vec::new();
    for row in &paper.table_1 {
        let law: Law = row.law_spec().parse()?;
        let skewness = Check::shown(format!("{}, skewness", row.name), law.skewness());
        let kurtosis = Check::shown(format!("{}, excess kurtosis", row.name), law.kurtosis());
        checks.push(skewness.within_share(row.skewness, MOMENT_TOLERANCE));
        checks.push(kurtosis.within_share(row.kurtosis, MOMENT_TOLERANCE));
    }
    let statement = "Table 1: the skewness and kurtosis of three laws at a CV of 2.";
    let method = "From the laws' moments, within 0.5%. The hyperexponential law has two phases \
                  with balanced means.";
    Ok(Claim::new("table-1", statement, method, checks))
}

fn figure_4(lab: &Lab, paper: &Printed) -> Result<Claim> {
    let gamma_curve = hurst_against_cv(lab, Traffic::Gamma)?;
    let weibull_curve = hurst_against_cv(lab, Traffic::Weibull)?;
    let mut checks = Vec::new();
    let mut chart = Chart::linear("H against the CV", "coefficient of variation", "H");
    for (gamma, weibull) in gamma_curve.points.iter().zip(&weibull_curve.points) {
        let cv = gamma.cv.unwrap_or_default();
        let method = gamma.method;
        let deviation = (gamma.h - weibull.h).abs() / gamma.h.max(weibull.h);
        let case = format!("CV {cv}, by {method}");
        checks.push(Check::shown(case, deviation).at_most(paper.figure_4_deviation));
        chart.add(&format!("gamma, {method}"), cv, Some(gamma.h));
        chart.add(&format!("Weibull, {method}"), cv, Some(weibull.h));
    }
    let statement = "Figure 4: gamma and Weibull intervals of one CV give the same H within 5%.";
    let method = "The difference over the larger H, by textbook fits on 65,536 bins of 10 \
                  arrivals. The figure's own values and setting are not printed. Both laws have \
                  H = 0.5 at large scales.";
    Ok(Claim::new("figure-4", statement, method, checks).with_chart(chart))
}

fn hurst_against_cv(lab: &Lab, law: Traffic) -> Result<Curve> {
    curve::measure(&CurveOptions {
        law,
        cv: vec![1.5, 2.0, 3.0, 4.0, 5.0],
        methods: vec![Method::Rs, Method::AggVar],
        ..lab.curve()
    })
}

fn delays(lab: &Lab, paper: &Printed) -> Result<Claim> {
    let mut checks = Vec::new();
    let mut chart = Chart::log("G/D/1 at a CV of 2", "load", "mean delay");
    for load in [0.1, 0.3, 0.5, 0.7, 0.9] {
        let mut means = Vec::new();
        let mut cvs = Vec::new();
        for law in &paper.table_1 {
            let queue = lab.queue(&law.law_spec(), "det", load)?.length(LONG_RUN);
            let row = solve_by(Simulate, &queue)?;
            chart.add(&law.name, load, row.delay);
            means.extend(row.delay);
            cvs.extend(row.delay_cv);
        }
        let of_means = Check::shown(format!("mean delay at load {load}"), relative_range(&means));
        let of_cvs = Check::shown(format!("its CV at load {load}"), relative_range(&cvs));
        checks.push(of_means.at_most(paper.largest_error));
        checks.push(of_cvs.at_most(paper.largest_error));
    }
    let statement = "In G/D/1 those three laws differ by at most 11%, at loads from 0.1 to 0.9.";
    let method = "The range over the largest of the three, from 32 million arrivals each. It must \
                  be at most 0.11 at every load.";
    let claim = Claim::new("gd1", statement, method, checks);
    Ok(claim.without_exception().with_chart(chart))
}

/// The range of some positive values over the largest of them.
fn relative_range(values: &[f64]) -> f64 {
    let smallest = values.iter().copied().fold(f64::MAX, f64::min);
    let largest = values.iter().copied().fold(0.0, f64::max);
    1.0 - smallest / largest
}

//! Popoola, Popoola and Olaniran (2019): Lognormal/M/1/K with the transform of a normal law.

use serde::Deserialize;

use super::{Chart, Check, Claim, Lab, printed};
use crate::Result;
use crate::queue::QueueMethod::{self, Exact, NormalLaplace, Simulate};
use crate::queue::{QueueRow, normal_gap};

const SETTINGS: [(f64, f64); 6] = [
    (0.5, 0.5),
    (0.5, 0.9),
    (1.0, 0.5),
    (1.0, 0.9),
    (2.0, 0.5),
    (2.0, 0.9),
];

#[derive(Deserialize)]
struct Printed {
    citation: String,
    mm1_rows_u_l: Vec<(f64, f64)>,
}

fn solve(
    lab: &Lab,
    (cv, load): (f64, f64),
    method: QueueMethod,
    capacity: Option<u64>,
) -> Result<QueueRow> {
    lab.queue(
        (&format!("lognormal:cv={cv}"), "exp"),
        load,
        method,
        |options| options.capacity = capacity,
    )
}

pub(super) fn claims(lab: &Lab) -> Result<(String, Vec<Claim>)> {
    let paper: Printed = printed(include_str!("../../data/papers/popoola.json"));
    let row = |&(load, printed): &(f64, f64)| {
        let found = lab.queue(("exp", "exp"), load, Exact, |_| ())?.in_system;
        Ok(Check::shown(format!("L at U = {load}"), found).within_share(printed, 0.001))
    };
    let mut claims = Vec::from(roots(lab)?);
    claims.extend([
        blocking(lab)?,
        long_memory(lab)?,
        Claim::new(
            "mm1-rows",
            "Tables 1 to 4: the rows \"M/M/1 Theoretical\".",
            "From their U, within 0.1%, which allows for its rounding.",
            paper.mm1_rows_u_l.iter().map(row).collect::<Result<_>>()?,
        ),
        Claim::new(
            "self-similar-rows",
            "Tables 1 to 4: the rows of self-similar traffic.",
            "The paper does not say how its noise became intervals.",
            Vec::new(),
        ),
    ]);
    Ok((paper.citation, claims))
}

fn roots(lab: &Lab) -> Result<[Claim; 3]> {
    let (mut as_printed, mut of_intervals, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
    for (cv, load) in SETTINGS {
        let (exact, case) = (
            solve(lab, (cv, load), Exact, None)?,
            format!("CV {cv}, load {load}"),
        );
        for service in [1.0, 0.01] {
            let variance = (cv * cv).ln_1p();
            let gap = normal_gap(
                ((service / load).ln() - variance / 2.0) / service,
                variance.sqrt() / service,
            );
            as_printed.push(
                Check::shown(format!("ξ at {case}, service {service} s"), exact.xi)
                    .within_share(gap.map(|gap| 1.0 - gap), 0.02),
            );
        }
        let approximate = solve(lab, (cv, load), NormalLaplace, None)?;
        of_intervals.push(
            Check::shown(format!("ξ at {case}"), exact.xi).within_share(approximate.xi, 0.02),
        );
        lengths.push(
            Check::shown(format!("L at {case}"), exact.in_system)
                .within_share(exact.xi.map(|xi| xi / (1.0 - xi)), 0.02),
        );
    }
    Ok([
        Claim::new(
            "equation-8",
            "Equation 8, with θ and σ of the logarithms of the intervals, gives the root ξ.",
            "Against the exact root, within 2%. Where nothing stands under `paper`, the iteration finds no root below 1.",
            as_printed,
        ),
        Claim::new(
            "normal-laplace",
            "The same, with the mean and the deviation of the intervals themselves.",
            "Against the exact root, within 2%. This reading does not depend on the unit of time.",
            of_intervals,
        ),
        Claim::new(
            "equation-13",
            "Equation 13: the mean number in the system is ξ/(1-ξ).",
            "With the exact ξ, against the average over time, within 2%. The equation gives what arrivals see.",
            lengths,
        )
        .without_exception(),
    ])
}

fn blocking(lab: &Lab) -> Result<Claim> {
    let check = |(setting @ (cv, load), capacity): ((f64, f64), u64)| {
        let [exact, approximate] =
            [Exact, NormalLaplace].map(|method| solve(lab, setting, method, Some(capacity)));
        Ok(Check::shown(
            format!("CV {cv}, load {load}, K = {capacity}"),
            exact?.blocking,
        )
        .within_factor(approximate?.blocking, 2.0))
    };
    let cases = SETTINGS[..2]
        .iter()
        .flat_map(|&setting| [10, 20, 50].map(|capacity| (setting, capacity)));
    let method = "Against the exact GI/M/1/K, within a factor of 2.";
    Ok(Claim::new(
        "blocking",
        "A large buffer loses the share (1-ξ)ξ^K.",
        method,
        cases.map(check).collect::<Result<_>>()?,
    ))
}

fn long_memory(lab: &Lab) -> Result<Claim> {
    let (mut checks, mut chart) = (
        Vec::new(),
        Chart::new(
            "Lognormal/M/1 at a CV of 0.5",
            "H of the intervals",
            "mean delay",
            true,
        ),
    );
    for load in [0.5, 0.9] {
        let approximate = solve(lab, (0.5, load), NormalLaplace, None)?.delay;
        for hurst in [0.6, 0.7, 0.8, 0.9] {
            let simulated = lab
                .queue(("lognormal:cv=0.5", "exp"), load, Simulate, |options| {
                    options.hurst = Some(hurst)
                })?
                .delay;
            checks.push(
                Check::shown(format!("delay at H = {hurst}, load {load}"), simulated)
                    .within_share(approximate, 0.1),
            );
            chart.add(&format!("simulated, load {load}"), hurst, simulated);
            chart.add(&format!("formula, load {load}"), hurst, approximate);
        }
    }
    let method = "Against a simulation of lognormal intervals with a CV of 0.5 and the ranks of fGn, within 10%. The formula has no \
                  H in it. At high H and load the simulated mean has not settled, and is if anything too low.";
    Ok(Claim::new(
        "long-memory",
        "The approximation is adequate for self-similar arrivals.",
        method,
        checks,
    )
    .with_chart(chart))
}

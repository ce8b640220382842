//! Lozhkovskyi and Levenberg (2017): H from the Pareto shape, and Norros's formula with that H.

use serde::Deserialize;

use super::{Chart, Check, Claim, Lab, printed};
use crate::curve::{self, CurveOptions, Mapping, Traffic};
use crate::queue::QueueMethod::Simulate;
use crate::queue::backlog;
use crate::units::grouped;
use crate::{Method, Result};

/// A change of this much in c moves H by up to 0.03.
const EXPONENT_TOLERANCE: f64 = 0.08;

#[derive(Deserialize)]
struct Printed {
    citation: String,
    exponent: f64,
    largest_error: f64,
    gain: f64,
    hurst_of_figure_1: f64,
}

pub(super) fn claims(lab: &Lab) -> Result<(String, Vec<Claim>)> {
    let paper: Printed = printed(include_str!("../../data/papers/lozhkovskyi.json"));
    let mut claims = vec![the_curve(lab, &paper)?, settings(lab, &paper)?];
    claims.extend(norros(lab, &paper)?);
    claims.push(upper_bound(lab, &paper)?);
    Ok((paper.citation, claims))
}

fn the_curve(lab: &Lab, paper: &Printed) -> Result<Claim> {
    let (curve, mut checks) = (curve::measure(&lab.curve())?, Vec::new());
    for fit in &curve.fits {
        let exponent = Check::shown(format!("c by {}", fit.method), fit.exponent);
        let is_judged = matches!(fit.method, Method::Rs | Method::Periodogram);
        checks.push(if is_judged {
            exponent.near(paper.exponent, EXPONENT_TOLERANCE)
        } else {
            exponent
        });
    }
    for fit in &curve.fits {
        let case = format!("RMSE to a^-0.78 over that to (3-a)/2, by {}", fit.method);
        checks.push(
            Check::shown(case, fit.rmse_power / fit.rmse_linear)
                .at_most(1.0)
                .unprinted(),
        );
    }
    let mut chart = Chart::new("H against the shape", "shape a", "H", false);
    for point in &curve.points {
        chart.add(point.method.name(), point.shape, Some(point.h));
    }
    for (mapping, point) in [Mapping::Power, Mapping::Linear]
        .into_iter()
        .flat_map(|mapping| {
            curve
                .points
                .iter()
                .step_by(4)
                .map(move |point| (mapping, point))
        })
    {
        chart.add(mapping.formula(), point.shape, mapping.hurst(point.shape));
    }
    let statement = format!(
        "Counts of Lomax intervals have H = a^-{}, and not (3-a)/2.",
        paper.exponent
    );
    let method = "Textbook fits on 65,536 bins of 10 arrivals. The paper names no estimator, so c must lie within 0.08 by R/S \
                  and by the periodogram, and the power law must be the closer by all four.";
    Ok(Claim::new("curve", statement, method, checks).with_chart(chart))
}

fn settings(lab: &Lab, paper: &Printed) -> Result<Claim> {
    let mut checks = Vec::new();
    for (law, length, per_bin) in [
        (Traffic::Lomax, 4096, 10.0),
        (Traffic::Lomax, 262_144, 10.0),
        (Traffic::Lomax, 65_536, 1.0),
        (Traffic::Lomax, 16_384, 100.0),
        (Traffic::Pareto, 65_536, 10.0),
    ] {
        for fit in curve::measure(&CurveOptions {
            law,
            length,
            per_bin,
            reps: 16,
            ..lab.curve()
        })?
        .fits
        {
            let case = format!(
                "{law}, {} bins of {per_bin}, c by {}",
                grouped(length),
                fit.method
            );
            checks.push(Check::shown(case, fit.exponent).near(paper.exponent, EXPONENT_TOLERANCE));
        }
    }
    let method = "The paper gives no length of trace or width of bin. In five other settings, c must lie within 0.08 by each method.";
    Ok(Claim::new(
        "settings",
        "The shape a alone gives H.",
        method,
        checks,
    ))
}

fn norros(lab: &Lab, paper: &Printed) -> Result<[Claim; 2]> {
    let (mut errors, mut gains) = (Vec::new(), Vec::new());
    let mut chart = Chart::new("In the system at load 0.7", "shape a", "packets", true);
    for (shape, load) in [
        (1.2, 0.3),
        (1.2, 0.7),
        (1.4, 0.3),
        (1.4, 0.7),
        (1.6, 0.3),
        (1.6, 0.7),
        (1.95, 0.7),
        (1.95, 0.8),
    ] {
        let simulated = lab
            .queue(
                (&format!("lomax:shape={shape}"), "det"),
                load,
                Simulate,
                |options| options.length *= 2,
            )?
            .in_system;
        let predicted = [Mapping::Power, Mapping::Linear]
            .map(|mapping| mapping.hurst(shape).map(|h| backlog(load, h)));
        let [power, linear] = predicted.map(|predicted| Some(predicted? / simulated? - 1.0));
        let case = format!("a = {shape}, load {load}");
        errors.push(Check::shown(format!("{case}: simulated N"), simulated));
        errors.push(
            Check::shown(
                format!("{case}: size of the error by a^-0.78"),
                power.map(f64::abs),
            )
            .at_most(paper.largest_error),
        );
        errors.push(Check::shown(
            format!("{case}: the same by (3-a)/2"),
            linear.map(f64::abs),
        ));
        gains.push(
            Check::shown(
                case,
                linear
                    .zip(power)
                    .map(|(linear, power)| (linear / power).abs()),
            )
            .at_least(paper.gain),
        );
        if load == 0.7 {
            for (line, value) in [
                ("simulated", simulated),
                ("Norros, a^-0.78", predicted[0]),
                ("Norros, (3-a)/2", predicted[1]),
            ] {
                chart.add(line, shape, value);
            }
        }
    }
    let method = "Norros's N against 32 million arrivals to Lomax/D/1. The relative error must be at most 0.5.";
    Ok([
        Claim::new(
            "norros-error",
            "With H = a^-0.78, Norros's formula errs by 10% to 50%.",
            method,
            errors,
        )
        .with_chart(chart),
        Claim::new(
            "norros-gain",
            "That is an order of magnitude more accurate than with (3-a)/2.",
            "In the same runs, the error by (3-a)/2 must be at least 10 times that by a^-0.78.",
            gains,
        ),
    ])
}

fn upper_bound(lab: &Lab, paper: &Printed) -> Result<Claim> {
    let check = |load: f64| {
        let simulated = lab.queue(("", "det"), load, Simulate, |options| {
            options.hurst = Some(paper.hurst_of_figure_1)
        })?;
        Ok(
            Check::shown(format!("N at load {load}"), simulated.in_system)
                .at_most(backlog(load, paper.hurst_of_figure_1)),
        )
    };
    let method = "A simulation of fBm/D/1 at H = 0.7 must not exceed the formula at any load.";
    let checks = [0.2, 0.5, 0.8]
        .into_iter()
        .map(check)
        .collect::<Result<_>>()?;
    Ok(Claim::new(
        "upper-bound",
        "Norros's N is an upper bound.",
        method,
        checks,
    )
    .without_exception())
}

//! A curve as text and as a figure.

use std::fmt;

use super::plot::{Axis, Colour, Figure, Mark, Panel};
use super::text::{Grid, fixed, interval, paragraph};
use crate::Method;
use crate::curve::{Curve, CurvePoint, Mapping, Traffic};
use crate::units::{counted, grouped, listed, significant};

impl Curve {
    fn methods(&self) -> Vec<Method> {
        let first = self.points.first().map(|point| point.method);
        let count = self
            .points
            .iter()
            .skip(1)
            .take_while(|point| Some(point.method) != first)
            .count()
            + 1;
        self.points
            .iter()
            .take(count)
            .map(|point| point.method)
            .collect()
    }

    fn setting(&self) -> String {
        let (length, traces) = (grouped(self.length), counted(self.reps, "trace"));
        let content = if self.law == Traffic::OnOff {
            "sources on"
        } else {
            "arrivals"
        };
        format!(
            "{length} bins of {} {content}, {traces} for each point, textbook fits",
            self.per_bin
        )
    }

    /// What the points vary, and its value at one.
    fn place(&self, point: &CurvePoint) -> f64 {
        point.cv.filter(|_| self.by_cv).unwrap_or(point.shape)
    }

    fn conclusion(&self) -> String {
        let closer = |power: bool| {
            self.fits
                .iter()
                .filter(move |fit| (fit.rmse_power < fit.rmse_linear) == power)
                .map(|fit| fit.method)
        };
        let verdict =
            match (closer(true).count(), closer(false).count()) {
                (_, 0) => "The power law a^-0.78 is closer than the line (3-a)/2 by every method."
                    .to_owned(),
                (0, _) => "The line (3-a)/2 is closer than the power law a^-0.78 by every method."
                    .to_owned(),
                _ => format!(
                    "The power law a^-0.78 is closer by {}; the line (3-a)/2 by {}.",
                    listed(closer(true)),
                    listed(closer(false))
                ),
            };
        verdict
            + " The exponent c depends on the setting: the method, the length and the bin width. It describes finite traces; at large scales H tends to (3-a)/2."
    }

    /// H against the shape for each method, beside the mappings, as an SVG picture.
    pub fn to_svg(&self) -> String {
        let title = format!(
            "H against the {} of {} traffic",
            if self.by_cv { "CV" } else { "shape" },
            self.law
        );
        Figure::new(
            title,
            self.setting(),
            self.methods()
                .into_iter()
                .map(|method| self.panel(method))
                .collect(),
        )
        .to_svg()
    }

    pub(super) fn panel(&self, method: Method) -> Panel {
        let points = || {
            self.points
                .iter()
                .filter(move |point| point.method == method)
        };
        let (low, high) = points().fold((f64::MAX, f64::MIN), |(low, high), point| {
            (low.min(point.shape), high.max(point.shape))
        });
        let along = |h: &dyn Fn(f64) -> Option<f64>| {
            let shapes = (0..=60).map(|step| low + (high - low) * f64::from(step) / 60.0);
            Vec::from_iter(shapes.filter_map(|shape| Some((shape, h(shape)?))))
        };
        let fit = self.fits.iter().find(|fit| fit.method == method);
        let title = fit.map_or(method.title().to_owned(), |fit| {
            format!("{}: c = {:.2}", method.title(), fit.exponent)
        });
        let bar = |point: &CurvePoint| {
            (
                self.place(point),
                point.h - 1.96 * point.se.unwrap_or(0.0),
                point.h + 1.96 * point.se.unwrap_or(0.0),
            )
        };
        let fitted = along(&|shape| {
            Mapping::Power
                .hurst(shape)
                .and(Some(shape.powf(-fit?.exponent)))
        });
        let mut panel = Panel::new(
            title,
            Axis::linear(if self.by_cv {
                "coefficient of variation"
            } else {
                "shape a"
            }),
            Axis::linear("H").including(0.5, 1.0),
        );
        for (&mapping, draw) in self.law.mappings().iter().zip([Mark::dashed, Mark::dotted]) {
            let at_points = || {
                points()
                    .filter_map(|point| Some((self.place(point), mapping.hurst(point.shape)?)))
                    .collect()
            };
            let line: Vec<(f64, f64)> = if self.by_cv {
                at_points()
            } else {
                along(&|shape| mapping.hurst(shape))
            };
            panel = panel.with(draw(line, Colour::BLACK).label(mapping.formula()));
        }
        panel
            .with(Mark::line(fitted, Colour::ORANGE).label("fitted a^-c"))
            .with(Mark::bars(points().map(bar), Colour::BLUE))
            .with(
                Mark::dots(
                    points().map(|point| (self.place(point), point.h)),
                    Colour::BLUE,
                )
                .label("measured, 95%"),
            )
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        paragraph(
            f,
            &format!("H of {} traffic: {}.", self.law, self.setting()),
        )?;
        let methods = self.methods();
        let names = methods
            .iter()
            .map(|method| method.name())
            .chain(self.law.mappings().iter().map(|mapping| mapping.formula()));
        let mut grid = Grid::new(&Vec::from_iter(["shape a", "CV"].into_iter().chain(names)));
        for points in self.points.chunks(methods.len().max(1)) {
            let values = points.iter().map(|point| Some(point.h)).chain(
                self.law
                    .mappings()
                    .iter()
                    .map(|mapping| mapping.hurst(points[0].shape)),
            );
            grid.push(
                [points[0].shape, points[0].cv.unwrap_or(f64::INFINITY)]
                    .map(|value| significant(value, 4))
                    .into_iter()
                    .chain(values.map(|h| fixed(h, 3)))
                    .collect(),
            );
        }
        write!(f, "\n{grid}")?;
        if !self.law.mappings().contains(&Mapping::Power) {
            writeln!(f)?;
            return paragraph(
                f,
                "These intervals have a finite variance, so H tends to 0.5 at large scales. A higher figure comes from clumps at the small scales that the textbook fits include.",
            );
        }
        if self.fits.is_empty() {
            return Ok(());
        }
        let mut grid = Grid::new(&[
            "method",
            "c in a^-c",
            "95% interval",
            "RMSE to a^-0.78",
            "RMSE to (3-a)/2",
        ]);
        for fit in &self.fits {
            let range = interval(fit.ci_low, fit.ci_high, 3);
            grid.push(vec![
                fit.method.to_string(),
                fixed(fit.exponent, 3),
                range,
                fixed(fit.rmse_power, 3),
                fixed(fit.rmse_linear, 3),
            ]);
        }
        writeln!(f, "\n{grid}")?;
        paragraph(f, &self.conclusion())
    }
}

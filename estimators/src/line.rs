//! The textbook fit: a straight line through log statistic against log scale.

use nalgebra::{Matrix2, Vector2};

use crate::{Error, Estimate, Method, Point};

/// How a method's statistic grows with the scale: as scale^(`per_h`·H + `offset`), in the unit of
/// the series to the power `dimension`.
#[derive(Clone, Copy)]
pub(crate) struct Scaling {
    pub method: Method,
    pub per_h: f64,
    pub offset: f64,
    pub dimension: i32,
}

impl Scaling {
    /// Whether `value`, from a series scaled to about 1, is more than rounding error.
    pub fn is_measurable(self, value: f64) -> bool {
        value > 1e-13_f64.powi(self.dimension.max(1))
    }

    /// Ordinary least squares through `(scale, statistic)`. Zero statistics are shown, not fitted.
    pub fn fit(
        self,
        unit: f64,
        statistics: impl Iterator<Item = (f64, f64)>,
    ) -> Result<Estimate, Error> {
        let point = |(scale, value)| Point {
            scale,
            value,
            fitted: 0.0,
            used: self.is_measurable(value),
        };
        let mut points: Vec<Point> = statistics.map(point).collect();
        let (mut normal, mut moment) = (Matrix2::zeros(), Vector2::zeros());
        let mut used = 0;
        for point in points.iter().filter(|point| point.used) {
            let row = Vector2::new(1.0, (point.scale / points[0].scale).ln());
            normal += row * row.transpose();
            moment += row * point.value.ln();
            used += 1;
        }
        let enough = used >= 2 && 2 * used > points.len();
        let solver = normal
            .cholesky()
            .filter(|_| enough)
            .ok_or(Error::NoVariation {
                method: self.method,
            })?;
        let line: Vector2<f64> = solver.solve(&moment);
        let (first, factor) = (points[0].scale, unit.powi(self.dimension));
        for point in &mut points {
            point.value = if point.used {
                point.value * factor
            } else {
                0.0
            };
            point.fitted = (line[0] + line[1] * (point.scale / first).ln()).exp() * factor;
        }
        Ok(Estimate::new(
            self.method,
            (line[1] - self.offset) / self.per_h,
            line[1],
            points,
        ))
    }
}

//! The textbook fit: a straight line through log statistic against log scale.
//!
//! [`Scaling`] turns its slope into H. The default fit, in `regression/`, uses the same law.

use nalgebra::{Matrix2, Vector2};

use crate::{Error, Estimate, Method, Point};

/// In a series scaled to about 1, a smaller deviation is rounding error.
const ROUNDING: f64 = 1e-13;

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
        value > ROUNDING.powi(self.dimension.max(1))
    }

    /// The slope of log statistic against log scale at this H.
    pub fn slope(self, h: f64) -> f64 {
        self.per_h * h + self.offset
    }

    /// Ordinary least squares through `(scale, statistic)`. Zero statistics are shown, not fitted.
    pub fn fit(
        self,
        unit: f64,
        statistics: impl Iterator<Item = (f64, f64)>,
    ) -> Result<Estimate, Error> {
        let mut points = Vec::with_capacity(statistics.size_hint().0);
        for (scale, value) in statistics {
            points.push(Point {
                scale,
                value,
                fitted: 0.0,
                used: self.is_measurable(value),
            });
        }
        let Some(line) = Line::through(&points) else {
            return Err(Error::NoVariation {
                method: self.method,
            });
        };
        let to_units = unit.powi(self.dimension);
        for point in &mut points {
            point.value = if point.used {
                point.value * to_units
            } else {
                0.0
            };
            point.fitted = line.at(point.scale) * to_units;
        }
        let h = (line.slope - self.offset) / self.per_h;
        Ok(Estimate::new(self.method, h, line.slope, points))
    }
}

/// Whether `measurable` of `all` statistics are enough for a fit: two at least, and most of them.
pub(crate) fn are_enough(measurable: usize, all: usize) -> bool {
    measurable >= 2 && 2 * measurable > all
}

/// A straight line on logarithmic axes.
struct Line {
    first_scale: f64,
    /// The logarithm of its value at `first_scale`.
    intercept: f64,
    slope: f64,
}

impl Line {
    /// Through the points that are used; `None` if they are too few.
    fn through(points: &[Point]) -> Option<Self> {
        let first_scale = points.first()?.scale;
        let mut normal = Matrix2::zeros();
        let mut moment = Vector2::zeros();
        let mut used = 0;
        for point in points.iter().filter(|point| point.used) {
            let row = Vector2::new(1.0, (point.scale / first_scale).ln());
            normal += row * row.transpose();
            moment += row * point.value.ln();
            used += 1;
        }
        if !are_enough(used, points.len()) {
            return None;
        }
        let solution: Vector2<f64> = normal.cholesky()?.solve(&moment);
        Some(Self {
            first_scale,
            intercept: solution[0],
            slope: solution[1],
        })
    }

    fn at(&self, scale: f64) -> f64 {
        (self.intercept + self.slope * (scale / self.first_scale).ln()).exp()
    }
}

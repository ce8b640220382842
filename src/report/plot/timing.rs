//! The axis of time, which the plots of traffic and of rolling H share.

use super::Axis;

/// What an axis of time counts.
pub(in crate::report) enum Timing {
    Bins,
    SinceStart { unit: &'static str, unit_s: f64 },
    Dates,
}

impl Timing {
    /// What suits a trace of this duration: a unit of which it has at least about three.
    pub fn of(duration_s: Option<f64>, is_dated: bool) -> Self {
        let (unit, unit_s) = match duration_s {
            None => return Self::Bins,
            // The labels of dates are whole seconds, of which a shorter trace has too few.
            Some(20.0..) if is_dated => return Self::Dates,
            Some(250_000.0..) => ("days", 86_400.0),
            Some(10_000.0..) => ("hours", 3600.0),
            Some(300.0..) => ("minutes", 60.0),
            Some(_) => ("seconds", 1.0),
        };
        Self::SinceStart { unit, unit_s }
    }

    pub fn axis(&self) -> Axis {
        match self {
            Self::Bins => Axis::linear("bin"),
            Self::SinceStart { unit, .. } => Axis::linear(format!("{unit} from the start")),
            Self::Dates => Axis::dates("time"),
        }
    }

    /// Where a bin lies on the axis, in a series with this start and this width of bins.
    pub fn place(&self, start_s: Option<f64>, bin_s: Option<f64>, bin: f64) -> f64 {
        let seconds = bin * bin_s.unwrap_or(1.0);
        match self {
            Self::Bins => bin,
            Self::SinceStart { unit_s, .. } => seconds / unit_s,
            Self::Dates => start_s.unwrap_or(0.0) + seconds,
        }
    }
}

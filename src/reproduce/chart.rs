//! The points of a claim's picture. The papers' modules collect them, and `report` draws them.

/// Named lines, for a picture.
#[derive(Debug, Clone)]
pub(crate) struct Chart {
    pub title: &'static str,
    /// The labels of the axes.
    pub x: &'static str,
    pub y: &'static str,
    /// Whether the y axis is logarithmic.
    pub is_log: bool,
    /// Each line's name and points, in the order in which they were first added.
    pub lines: Vec<(String, Vec<(f64, f64)>)>,
}

impl Chart {
    pub(super) fn linear(title: &'static str, x: &'static str, y: &'static str) -> Self {
        Self {
            title,
            x,
            y,
            is_log: false,
            lines: Vec::new(),
        }
    }

    pub(super) fn log(title: &'static str, x: &'static str, y: &'static str) -> Self {
        Self {
            is_log: true,
            ..Self::linear(title, x, y)
        }
    }

    /// Adds a point to the line of this name. A missing value becomes NaN, which is not drawn.
    pub(super) fn add(&mut self, line: &str, x: f64, y: Option<f64>) {
        let point = (x, y.unwrap_or(f64::NAN));
        match self.lines.iter_mut().find(|(name, _)| name == line) {
            Some((_, points)) => points.push(point),
            None => self.lines.push((line.to_owned(), vec![point])),
        }
    }
}

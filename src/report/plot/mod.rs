//! Figures as plain data, and their drawing by plotters.

mod axis;
mod draw;

pub(super) use axis::Axis;

/// From the palette of Okabe and Ito, which stays distinct without red and green.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Colour(u8, u8, u8);

impl Colour {
    pub const BLUE: Self = Self(0, 114, 178);
    pub const ORANGE: Self = Self(213, 94, 0);
    pub const BLACK: Self = Self(34, 34, 34);
    pub const GREY: Self = Self(140, 140, 140);
    const SKY: Self = Self(86, 180, 233);
    const PURPLE: Self = Self(170, 68, 153);
    const TEAL: Self = Self(0, 140, 115);
    const GOLD: Self = Self(220, 160, 0);

    pub fn nth(at: usize) -> Self {
        [
            Self::BLUE,
            Self::ORANGE,
            Self::BLACK,
            Self::SKY,
            Self::PURPLE,
            Self::GOLD,
            Self::TEAL,
            Self::GREY,
        ][at % 8]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// The lengths of a dash and of a gap, if it is broken.
    Line(Option<(u32, u32)>),
    Dots,
    Rings,
    /// A stroke from each point to the next, in pairs.
    Strokes,
    /// The area between pairs of points, one above the other, at this opacity.
    Band(f64),
    /// Rectangles, each from a pair of corners, at this opacity.
    Boxes(f64),
}

/// Something drawn in a panel. A point that is not finite breaks a line.
#[derive(Clone)]
pub(super) struct Mark {
    shape: Shape,
    points: Vec<(f64, f64)>,
    colour: Colour,
    label: Option<String>,
}

type Pair = (f64, f64);
/// One coordinate, and the two ends of the other.
type Spread = (f64, f64, f64);

fn upright((x, low, high): Spread) -> [Pair; 2] {
    [(x, low), (x, high)]
}

impl Mark {
    fn new(shape: Shape, points: impl IntoIterator<Item = Pair>, colour: Colour) -> Self {
        Self {
            shape,
            points: points.into_iter().collect(),
            colour,
            label: None,
        }
    }

    pub fn line(points: impl IntoIterator<Item = Pair>, colour: Colour) -> Self {
        Self::new(Shape::Line(None), points, colour)
    }

    pub fn dashed(points: impl IntoIterator<Item = Pair>, colour: Colour) -> Self {
        Self::new(Shape::Line(Some((7, 4))), points, colour)
    }

    pub fn dotted(points: impl IntoIterator<Item = Pair>, colour: Colour) -> Self {
        Self::new(Shape::Line(Some((2, 3))), points, colour)
    }

    /// The line for one of several series: no two neighbours differ in colour alone.
    pub fn nth_line(points: impl IntoIterator<Item = Pair>, at: usize) -> Self {
        [Self::line, Self::dashed, Self::dotted][at % 3](points, Colour::nth(at))
    }

    pub fn dots(points: impl IntoIterator<Item = Pair>, colour: Colour) -> Self {
        Self::new(Shape::Dots, points, colour)
    }

    pub fn rings(points: impl IntoIterator<Item = Pair>, colour: Colour) -> Self {
        Self::new(Shape::Rings, points, colour)
    }

    /// Upright error bars.
    pub fn bars(spreads: impl IntoIterator<Item = Spread>, colour: Colour) -> Self {
        Self::new(
            Shape::Strokes,
            spreads.into_iter().flat_map(upright),
            colour,
        )
    }

    /// Level error bars, each at its y.
    pub fn level_bars(spreads: impl IntoIterator<Item = Spread>, colour: Colour) -> Self {
        Self::new(
            Shape::Strokes,
            spreads
                .into_iter()
                .flat_map(|(y, low, high)| [(low, y), (high, y)]),
            colour,
        )
    }

    pub fn band(spreads: impl IntoIterator<Item = Spread>, colour: Colour, opacity: f64) -> Self {
        Self::new(
            Shape::Band(opacity),
            spreads.into_iter().flat_map(upright),
            colour,
        )
    }

    /// An infinite corner lies on the edge of the panel.
    pub fn boxes(
        corners: impl IntoIterator<Item = [Pair; 2]>,
        colour: Colour,
        opacity: f64,
    ) -> Self {
        Self::new(Shape::Boxes(opacity), corners.into_iter().flatten(), colour)
    }

    pub fn label(self, label: impl Into<String>) -> Self {
        Self {
            label: Some(label.into()),
            ..self
        }
    }
}

#[derive(Clone)]
pub(super) struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    marks: Vec<Mark>,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            marks: Vec::new(),
        }
    }

    /// A mark with nothing to show is left out, with its label.
    pub fn with(mut self, mark: Mark) -> Self {
        let shows = |&(x, y): &Pair| !self.x.place(x).is_nan() && !self.y.place(y).is_nan();
        if mark.points.iter().any(shows) {
            self.marks.push(mark);
        }
        self
    }
}

/// Panels in a grid, under one title.
pub(super) struct Figure {
    title: String,
    subtitle: String,
    panels: Vec<Panel>,
    columns: usize,
    /// Of one panel, in pixels.
    size: (u32, u32),
}

impl Figure {
    pub fn new(title: impl Into<String>, subtitle: impl Into<String>, panels: Vec<Panel>) -> Self {
        let (columns, size) = match panels.len() {
            0 | 1 => (1, (760, 440)),
            2 | 4 => (2, (460, 340)),
            _ => (3, (400, 320)),
        };
        Self {
            title: title.into(),
            subtitle: subtitle.into(),
            panels,
            columns,
            size,
        }
    }

    /// One panel under another, each of this size.
    pub fn stacked(self, width: u32, height: u32) -> Self {
        Self {
            columns: 1,
            size: (width, height),
            ..self
        }
    }
}

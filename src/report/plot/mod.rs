//! Figures as plain data, and their drawing by plotters.
//!
//! A report puts each [`Mark`] into a [`Panel`], and the panels into a [`Figure`], all in the units
//! of its data. `axis` and `ticks` turn those into positions, `draw` lays the picture out, and
//! `canvas` paints the marks. Nothing outside this folder knows plotters.

mod axis;
mod canvas;
mod draw;
mod ticks;
mod timing;

pub(super) use axis::Axis;
pub(super) use timing::Timing;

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

    /// The order in which several series take their colours.
    const IN_TURN: [Self; 8] = [
        Self::BLUE,
        Self::ORANGE,
        Self::BLACK,
        Self::SKY,
        Self::PURPLE,
        Self::GOLD,
        Self::TEAL,
        Self::GREY,
    ];

    /// The colour for one of several series.
    pub fn nth(at: usize) -> Self {
        Self::IN_TURN[at % Self::IN_TURN.len()]
    }
}

/// The lengths in a broken line, in pixels.
#[derive(Clone, Copy, PartialEq)]
struct Dashes {
    dash: i32,
    gap: i32,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// Solid, or broken into dashes.
    Line(Option<Dashes>),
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
    points: Vec<Pair>,
    colour: Colour,
    label: Option<String>,
}

/// The x and the y of a point.
pub(super) type Pair = (f64, f64);

/// A range of one coordinate, at one value of the other.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    pub at: f64,
    pub low: f64,
    pub high: f64,
}

impl Spread {
    /// Its ends, if it runs along y.
    fn upright(self) -> [Pair; 2] {
        [(self.at, self.low), (self.at, self.high)]
    }

    /// Its ends, if it runs along x.
    fn level(self) -> [Pair; 2] {
        [(self.low, self.at), (self.high, self.at)]
    }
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
        let dashes = Dashes { dash: 7, gap: 4 };
        Self::new(Shape::Line(Some(dashes)), points, colour)
    }

    pub fn dotted(points: impl IntoIterator<Item = Pair>, colour: Colour) -> Self {
        let dashes = Dashes { dash: 2, gap: 3 };
        Self::new(Shape::Line(Some(dashes)), points, colour)
    }

    /// The line for one of several series: no two neighbours differ in colour alone.
    pub fn nth_line(points: impl IntoIterator<Item = Pair>, at: usize) -> Self {
        let colour = Colour::nth(at);
        match at % 3 {
            0 => Self::line(points, colour),
            1 => Self::dashed(points, colour),
            _ => Self::dotted(points, colour),
        }
    }

    pub fn dots(points: impl IntoIterator<Item = Pair>, colour: Colour) -> Self {
        Self::new(Shape::Dots, points, colour)
    }

    pub fn rings(points: impl IntoIterator<Item = Pair>, colour: Colour) -> Self {
        Self::new(Shape::Rings, points, colour)
    }

    /// Upright error bars.
    pub fn bars(spreads: impl IntoIterator<Item = Spread>, colour: Colour) -> Self {
        let ends = spreads.into_iter().flat_map(Spread::upright);
        Self::new(Shape::Strokes, ends, colour)
    }

    /// Level error bars, each at its y.
    pub fn level_bars(spreads: impl IntoIterator<Item = Spread>, colour: Colour) -> Self {
        let ends = spreads.into_iter().flat_map(Spread::level);
        Self::new(Shape::Strokes, ends, colour)
    }

    pub fn band(spreads: impl IntoIterator<Item = Spread>, colour: Colour, opacity: f64) -> Self {
        let ends = spreads.into_iter().flat_map(Spread::upright);
        Self::new(Shape::Band(opacity), ends, colour)
    }

    /// An infinite corner lies on the edge of the panel.
    pub fn boxes(
        corners: impl IntoIterator<Item = [Pair; 2]>,
        colour: Colour,
        opacity: f64,
    ) -> Self {
        Self::new(Shape::Boxes(opacity), corners.into_iter().flatten(), colour)
    }

    /// Gives it an entry in the legend.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self {
            label: Some(label.into()),
            ..self
        }
    }
}

/// A pair of axes with its marks, which are drawn in the order in which they were added.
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
    pub fn add(&mut self, mark: Mark) {
        if mark.points.iter().any(|&point| self.has_place_for(point)) {
            self.marks.push(mark);
        }
    }

    /// As [`add`](Self::add), in a chain.
    pub fn with(mut self, mark: Mark) -> Self {
        self.add(mark);
        self
    }

    fn has_place_for(&self, (x, y): Pair) -> bool {
        !self.x.place(x).is_nan() && !self.y.place(y).is_nan()
    }
}

/// In pixels.
struct Size {
    width: i32,
    height: i32,
}

/// Panels in a grid, under one title.
pub(super) struct Figure {
    title: String,
    subtitle: String,
    panels: Vec<Panel>,
    columns: usize,
    panel_size: Size,
}

impl Figure {
    /// The more panels there are, the smaller each is.
    pub fn new(title: impl Into<String>, subtitle: impl Into<String>, panels: Vec<Panel>) -> Self {
        let columns = match panels.len() {
            0 | 1 => 1,
            2 | 4 => 2,
            _ => 3,
        };
        let (width, height) = match columns {
            1 => (760, 440),
            2 => (460, 340),
            _ => (400, 320),
        };
        Self {
            title: title.into(),
            subtitle: subtitle.into(),
            panels,
            columns,
            panel_size: Size { width, height },
        }
    }

    /// One panel under another, each of this size.
    pub fn stacked(self, width: i32, height: i32) -> Self {
        Self {
            columns: 1,
            panel_size: Size { width, height },
            ..self
        }
    }
}

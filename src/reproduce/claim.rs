//! A claim, its checks, and the judgement that follows from them.

use serde::Serialize;

use crate::choice::choice;

choice! {
    /// What the checks of a claim come to.
    Judgement, "judgement" {
        /// Every check passes.
        Holds = "holds",
        /// Some pass.
        HoldsInPart = "holds-in-part",
        /// None passes, or one fails where the claim allows no exception.
        DoesNotHold = "does-not-hold",
        /// The paper leaves out what a check would need.
        CannotBeRecomputed = "cannot-be-recomputed",
    }
}

/// One statement of a paper.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// A stable name for programs, such as `table-1`.
    pub id: &'static str,
    /// What the paper says, in brief.
    pub statement: String,
    /// What the checks come to.
    pub judgement: Judgement,
    /// How it is checked and to what tolerance, or why it cannot be.
    pub method: &'static str,
    /// The figures.
    pub checks: Vec<Check>,
    #[serde(skip)]
    pub(crate) chart: Option<Chart>,
}

/// One figure of a claim.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// What it is, and in which setting.
    pub case: String,
    /// The paper's number or bound, or what its formula gives.
    #[serde(with = "crate::infinite")]
    pub printed: Option<f64>,
    /// Ours.
    #[serde(with = "crate::infinite")]
    pub computed: Option<f64>,
    /// The least `computed` that passes, if there is one.
    #[serde(with = "crate::infinite")]
    pub low: Option<f64>,
    /// The greatest.
    #[serde(with = "crate::infinite")]
    pub high: Option<f64>,
    /// `None` for a figure that is only shown.
    pub holds: Option<bool>,
}

/// Named lines, for a picture.
#[derive(Debug, Clone)]
pub(crate) struct Chart {
    pub title: &'static str,
    pub x: &'static str,
    pub y: &'static str,
    pub is_log: bool,
    pub lines: Vec<(String, Vec<(f64, f64)>)>,
}

impl Chart {
    pub(super) fn new(title: &'static str, x: &'static str, y: &'static str, is_log: bool) -> Self {
        Self {
            title,
            x,
            y,
            is_log,
            lines: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, line: &str, x: f64, y: Option<f64>) {
        let point = (x, y.unwrap_or(f64::NAN));
        match self.lines.iter_mut().find(|known| known.0 == line) {
            Some(known) => known.1.push(point),
            None => self.lines.push((line.to_owned(), vec![point])),
        }
    }
}

impl Check {
    pub(super) fn shown(case: impl Into<String>, computed: impl Into<Option<f64>>) -> Self {
        Self {
            case: case.into(),
            printed: None,
            computed: computed.into(),
            low: None,
            high: None,
            holds: None,
        }
    }

    fn judged(self, printed: Option<f64>, low: Option<f64>, high: Option<f64>) -> Self {
        let passes = |value: f64| {
            low.is_none_or(|low| low <= value) && high.is_none_or(|high| value <= high)
        };
        Self {
            printed,
            low,
            high,
            holds: Some(printed.is_some() && self.computed.is_some_and(passes)),
            ..self
        }
    }

    pub(super) fn near(self, printed: f64, tolerance: f64) -> Self {
        self.judged(
            Some(printed),
            Some(printed - tolerance),
            Some(printed + tolerance),
        )
    }

    /// It fails where the paper's formula gives nothing.
    pub(super) fn within_share(self, printed: impl Into<Option<f64>>, share: f64) -> Self {
        let printed = printed.into();
        self.judged(
            printed,
            printed.map(|value| value * (1.0 - share)),
            printed.map(|value| value * (1.0 + share)),
        )
    }

    pub(super) fn within_factor(self, printed: Option<f64>, factor: f64) -> Self {
        self.judged(
            printed,
            printed.map(|value| value / factor),
            printed.map(|value| value * factor),
        )
    }

    /// For a bound that is our reading of the paper's words.
    pub(super) fn unprinted(self) -> Self {
        Self {
            printed: None,
            ..self
        }
    }

    pub(super) fn at_most(self, bound: f64) -> Self {
        self.judged(Some(bound), None, Some(bound))
    }

    pub(super) fn at_least(self, bound: f64) -> Self {
        self.judged(Some(bound), Some(bound), None)
    }
}

impl Claim {
    pub(super) fn new(
        id: &'static str,
        statement: impl Into<String>,
        method: &'static str,
        checks: Vec<Check>,
    ) -> Self {
        let any = |holds: bool| checks.iter().any(|check| check.holds == Some(holds));
        let judgement = match (any(true), any(false)) {
            (true, false) => Judgement::Holds,
            (true, true) => Judgement::HoldsInPart,
            (false, true) => Judgement::DoesNotHold,
            (false, false) => Judgement::CannotBeRecomputed,
        };
        Self {
            id,
            statement: statement.into(),
            judgement,
            method,
            checks,
            chart: None,
        }
    }

    /// For a bound or an identity that is claimed for all cases.
    pub(super) fn without_exception(self) -> Self {
        let judgement = if self.judgement == Judgement::HoldsInPart {
            Judgement::DoesNotHold
        } else {
            self.judgement
        };
        Self { judgement, ..self }
    }

    pub(super) fn with_chart(self, chart: Chart) -> Self {
        Self {
            chart: Some(chart),
            ..self
        }
    }
}

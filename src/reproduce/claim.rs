//! A claim, its checks, and the judgement that follows from them.
//!
//! The papers' modules build these. A check starts as a figure that is only shown, and a bound then
//! makes it pass or fail.

use serde::{Deserialize, Serialize};

use super::Chart;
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
///
/// It cannot be deserialised, since `id` and `method` are `&'static str`. Its `checks` can.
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
#[derive(Debug, Clone, Serialize, Deserialize)]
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

impl Check {
    /// A figure that is not judged, until one of the methods below gives it bounds.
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

    pub(super) fn near(self, printed: f64, tolerance: f64) -> Self {
        self.judged(
            printed,
            Some(printed - tolerance),
            Some(printed + tolerance),
        )
    }

    /// It fails where the paper's formula gives nothing.
    pub(super) fn within_share(self, printed: impl Into<Option<f64>>, share: f64) -> Self {
        let Some(printed) = printed.into() else {
            return self.failed();
        };
        let low = printed * (1.0 - share);
        let high = printed * (1.0 + share);
        self.judged(printed, Some(low), Some(high))
    }

    /// It fails where the paper's formula gives nothing.
    pub(super) fn within_factor(self, printed: Option<f64>, factor: f64) -> Self {
        let Some(printed) = printed else {
            return self.failed();
        };
        self.judged(printed, Some(printed / factor), Some(printed * factor))
    }

    pub(super) fn at_most(self, bound: f64) -> Self {
        self.judged(bound, None, Some(bound))
    }

    pub(super) fn at_least(self, bound: f64) -> Self {
        self.judged(bound, Some(bound), None)
    }

    /// For a bound that is our reading of the paper's words.
    pub(super) fn unprinted(mut self) -> Self {
        self.printed = None;
        self
    }

    fn judged(mut self, printed: f64, low: Option<f64>, high: Option<f64>) -> Self {
        self.printed = Some(printed);
        self.low = low;
        self.high = high;
        let Some(computed) = self.computed else {
            return self.failed();
        };
        let is_high_enough = low.is_none_or(|low| low <= computed);
        let is_low_enough = high.is_none_or(|high| computed <= high);
        self.holds = Some(is_high_enough && is_low_enough);
        self
    }

    fn failed(mut self) -> Self {
        self.holds = Some(false);
        self
    }
}

impl Claim {
    /// With the judgement that its checks come to.
    pub(super) fn new(
        id: &'static str,
        statement: impl Into<String>,
        method: &'static str,
        checks: Vec<Check>,
    ) -> Self {
        let some_pass = checks.iter().any(|check| check.holds == Some(true));
        let some_fail = checks.iter().any(|check| check.holds == Some(false));
        let judgement = match (some_pass, some_fail) {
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

    /// A claim for which the paper leaves out what a check would need.
    pub(super) fn uncheckable(id: &'static str, statement: &str, reason: &'static str) -> Self {
        Self::new(id, statement, reason, Vec::new())
    }

    /// For a bound or an identity that is claimed for all cases.
    pub(super) fn without_exception(mut self) -> Self {
        if self.judgement == Judgement::HoldsInPart {
            self.judgement = Judgement::DoesNotHold;
        }
        self
    }

    pub(super) fn with_chart(mut self, chart: Chart) -> Self {
        self.chart = Some(chart);
        self
    }
}

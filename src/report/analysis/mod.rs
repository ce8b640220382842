//! An [`Analysis`] as text: the headline, what it means, what was set aside, and the table.
//!
//! `meaning` words the middle two, `notices` the warnings, and `figure` draws the fits. The page
//! of one trace is built from the same parts.

mod figure;
mod meaning;
mod notices;

use std::fmt;

pub use notices::Notice;

use super::text::{Grid, fixed, interval, paragraph};
use crate::analysis::is_misfit;
use crate::units::{grouped, rough_duration};
use crate::{Analysis, Estimate, Message, Remedy};

/// H lies between 0 and 1, so an interval wider than this says nothing.
const WIDEST_INTERVAL: f64 = 1.0;

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(headline) = self.headline() {
            writeln!(f, "{headline}\n")?;
            for text in self.explanation() {
                paragraph(f, &text)?;
            }
            writeln!(f)?;
        }
        writeln!(f, "{}", self.grid())?;
        paragraph(f, &self.input.sentence())
    }
}

impl Analysis {
    fn headline(&self) -> Option<String> {
        let h = self.h?;
        let verdict = self.verdict?;
        if is_too_wide(self.ci_low, self.ci_high) {
            return Some(format!("H is too uncertain to give: {verdict}"));
        }
        let range = interval(self.ci_low, self.ci_high, 3);
        Some(format!("H = {h:.3} (95% interval {range}): {verdict}"))
    }

    /// The headline in whole sentences, or the first H that can be believed if there is none.
    pub(super) fn answer(&self) -> String {
        if let (Some(h), Some(verdict)) = (self.h, self.verdict) {
            if is_too_wide(self.ci_low, self.ci_high) {
                return format!("H is too uncertain to give, and the verdict is {verdict}.");
            }
            let range = interval(self.ci_low, self.ci_high, 3);
            return format!(
                "H is {h:.3}, with a 95% interval of {range}, and the verdict is {verdict}."
            );
        }
        let no_verdict = "There is no verdict, as that comes from the method auto.";
        match self.believable().next() {
            Some(first) => format!("H is {:.3} by {}. {no_verdict}", first.h, first.method),
            None => format!("No method gives an H to believe. {no_verdict}"),
        }
    }

    /// The estimates whose numbers are shown.
    fn believable(&self) -> impl Iterator<Item = &Estimate> {
        self.successes().filter(|found| doubt(found).is_none())
    }

    fn spelled(&self, message: &Message) -> String {
        message.spell(self.spelling.unwrap_or(Remedy::as_flag))
    }

    pub(super) fn grid(&self) -> Grid {
        let scales = match self.input.bin_s {
            Some(_) => "scales",
            None => "scales (bins)",
        };
        let mut grid = Grid::new(&["method", "H", "95% interval", scales]);
        for outcome in &self.estimates {
            let mut row = vec![outcome.method.to_string()];
            match &outcome.result {
                Ok(estimate) => row.extend(self.cells(estimate)),
                Err(error) => row.push(format!("failed: {error}")),
            }
            grid.push(row);
        }
        grid
    }

    fn cells(&self, estimate: &Estimate) -> Vec<String> {
        if let Some(words) = doubt(estimate) {
            return vec![words.to_owned()];
        }
        let smallest = self.scale(estimate.scale_min);
        let largest = self.scale(estimate.scale_max);
        vec![
            fixed(estimate.h, 3),
            interval(estimate.ci_low, estimate.ci_high, 3),
            format!("{smallest} to {largest}"),
        ]
    }

    fn scale(&self, bins: f64) -> String {
        match self.input.bin_s {
            Some(bin_s) => rough_duration(bins * bin_s),
            None => grouped(bins.round() as u64),
        }
    }
}

/// The words that stand in place of an estimate's numbers, if those would mislead.
fn doubt(estimate: &Estimate) -> Option<&'static str> {
    if is_misfit(estimate) {
        Some("does not fit")
    } else if is_too_wide(estimate.ci_low, estimate.ci_high) {
        Some("too uncertain")
    } else {
        None
    }
}

fn is_too_wide(low: Option<f64>, high: Option<f64>) -> bool {
    matches!((low, high), (Some(low), Some(high)) if high - low > WIDEST_INTERVAL)
}

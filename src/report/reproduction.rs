//! What [`reproduce`](crate::reproduce) found of each paper's claims, as text and as a page.

use std::fmt;

use super::page::Page;
use super::plot::{Axis, Colour, Mark, Panel};
use super::text::{Grid, NO_VALUE, paragraph};
use crate::reproduce::{Chart, Check, Claim, Reproduction};
use crate::units::significant;

/// How to read the tables.
const KEY: &str = "Under `paper` stands its number, its bound, or what its formula gives. A check \
    passes if ours lies in the range.";

impl Reproduction {
    /// One HTML page that loads nothing from outside. It shows `command` as the way to make it
    /// again.
    pub fn to_html(&self, command: &str) -> String {
        let mut page = Page::new("Published claims, recomputed");
        page.paragraph(KEY);
        page.table(&self.summary());
        for review in &self.papers {
            page.heading(&review.citation);
            for claim in &review.claims {
                add_claim(&mut page, claim);
            }
        }
        page.heading("How this page was made");
        page.finish(command)
    }

    fn summary(&self) -> Grid {
        let mut grid = Grid::new(&["paper", "claim", "judgement"]);
        for review in &self.papers {
            for claim in &review.claims {
                let paper = review.paper.to_string();
                grid.push(vec![paper, claim.id.to_owned(), judgement(claim)]);
            }
        }
        grid
    }
}

impl fmt::Display for Reproduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        paragraph(f, KEY)?;
        for review in &self.papers {
            writeln!(f)?;
            paragraph(f, &format!("== {}", review.citation))?;
            for claim in &review.claims {
                writeln!(f)?;
                write_claim(f, claim)?;
            }
        }
        write!(f, "\n{}", self.summary())
    }
}

fn add_claim(page: &mut Page, claim: &Claim) {
    page.subheading(&claim.statement);
    page.lead(&judgement(claim));
    page.paragraph(claim.method);
    page.panels(claim.chart.as_ref().map(panel));
    if !claim.checks.is_empty() {
        page.table(&grid(&claim.checks));
    }
}

fn write_claim(f: &mut fmt::Formatter<'_>, claim: &Claim) -> fmt::Result {
    let judgement = judgement(claim).to_uppercase();
    paragraph(f, &format!("{judgement}: {}", claim.statement))?;
    paragraph(f, claim.method)?;
    if !claim.checks.is_empty() {
        for line in grid(&claim.checks).to_string().lines() {
            writeln!(f, "  {line}")?;
        }
    }
    Ok(())
}

fn judgement(claim: &Claim) -> String {
    claim.judgement.name().replace('-', " ")
}

fn grid(checks: &[Check]) -> Grid {
    let mut grid = Grid::new(&["case", "paper", "computed", "range", "passes"]);
    for check in checks {
        let range = match (check.low, check.high) {
            (None, None) => String::new(),
            (None, high) => format!("up to {}", number(high)),
            (low, None) => format!("from {}", number(low)),
            (low, high) => format!("{} to {}", number(low), number(high)),
        };
        let passes = match check.holds {
            Some(true) => "yes",
            Some(false) => "NO",
            None => "",
        };
        grid.push(vec![
            check.case.clone(),
            number(check.printed),
            number(check.computed),
            range,
            passes.to_owned(),
        ]);
    }
    grid
}

fn number(value: Option<f64>) -> String {
    match value {
        Some(value) => significant(value, 4),
        None => NO_VALUE.to_owned(),
    }
}

fn panel(chart: &Chart) -> Panel {
    let y_axis = if chart.is_log {
        Axis::log(chart.y)
    } else {
        Axis::linear(chart.y)
    };
    let mut panel = Panel::new(chart.title, Axis::linear(chart.x), y_axis);
    for (at, (name, points)) in chart.lines.iter().enumerate() {
        panel.add(Mark::nth_line(points.clone(), at).label(name));
        panel.add(Mark::dots(points.clone(), Colour::nth(at)));
    }
    panel
}

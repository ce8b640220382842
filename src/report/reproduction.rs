//! Recomputed papers as text and as a page.

use std::fmt;

use super::page::Page;
use super::plot::{Axis, Colour, Mark, Panel};
use super::text::{Grid, paragraph};
use crate::reproduce::{Chart, Check, Claim, Reproduction};
use crate::units::significant;

const KEY: &str = "Under `paper` stands its number, its bound, or what its formula gives. A check passes if ours lies in the range.";

fn figure(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), |value| significant(value, 4))
}

impl Claim {
    fn verdict(&self) -> String {
        self.judgement.name().replace('-', " ")
    }

    fn grid(&self) -> Option<Grid> {
        let mut grid = Grid::new(&["case", "paper", "computed", "range", "passes"]);
        for &Check {
            ref case,
            printed,
            computed,
            low,
            high,
            holds,
        } in &self.checks
        {
            let range = match (low, high) {
                (None, None) => String::new(),
                (None, _) => format!("up to {}", figure(high)),
                (_, None) => format!("from {}", figure(low)),
                _ => format!("{} to {}", figure(low), figure(high)),
            };
            let passes = holds.map_or("", |holds| if holds { "yes" } else { "NO" });
            grid.push(vec![
                case.clone(),
                figure(printed),
                figure(computed),
                range,
                passes.to_owned(),
            ]);
        }
        (!self.checks.is_empty()).then_some(grid)
    }
}

fn panel(chart: &Chart) -> Panel {
    let y = if chart.is_log {
        Axis::log(chart.y)
    } else {
        Axis::linear(chart.y)
    };
    chart.lines.iter().enumerate().fold(
        Panel::new(chart.title, Axis::linear(chart.x), y),
        |panel, (at, (name, points))| {
            panel
                .with(Mark::nth_line(points.clone(), at).label(name))
                .with(Mark::dots(points.clone(), Colour::nth(at)))
        },
    )
}

impl Reproduction {
    fn summary(&self) -> Grid {
        let mut grid = Grid::new(&["paper", "claim", "judgement"]);
        for review in &self.papers {
            review.claims.iter().for_each(|claim| {
                grid.push(vec![
                    review.paper.to_string(),
                    claim.id.to_owned(),
                    claim.verdict(),
                ])
            });
        }
        grid
    }

    /// One HTML page that loads nothing from outside. It shows `command` as the way to make it again.
    pub fn to_html(&self, command: &str) -> String {
        let mut page = Page::new("Published claims, recomputed");
        page.paragraph(KEY).table(&self.summary());
        for review in &self.papers {
            page.heading(&review.citation);
            for claim in &review.claims {
                page.subheading(&claim.statement)
                    .lead(&claim.verdict())
                    .paragraph(claim.method);
                page.panels(claim.chart.as_ref().map(panel));
                if let Some(grid) = claim.grid() {
                    page.table(&grid);
                }
            }
        }
        page.heading("How this page was made");
        page.finish(command)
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
                paragraph(
                    f,
                    &format!("{}: {}", claim.verdict().to_uppercase(), claim.statement),
                )?;
                paragraph(f, claim.method)?;
                claim.grid().iter().try_for_each(|grid| {
                    grid.to_string()
                        .lines()
                        .try_for_each(|line| writeln!(f, "  {line}"))
                })?;
            }
        }
        write!(f, "\n{}", self.summary())
    }
}

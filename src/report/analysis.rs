//! An analysis as text and as a figure.

use std::fmt;
use std::mem::discriminant;

use super::plot::{Axis, Colour, Figure, Mark, Panel};
use super::text::{Grid, fixed, interval, paragraph};
use crate::queue::backlog;
use crate::units::{grouped, listed, rough_duration, significant};
use crate::{Analysis, Estimate, Finding, Message, Point, Remedy, Setting, Verdict, message};

/// A periodogram has more points than a picture can show.
const MOST_DOTS: usize = 1200;

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(headline) = self.headline() {
            writeln!(f, "{headline}\n")?;
            self.explanation()
                .iter()
                .try_for_each(|text| paragraph(f, text))?;
            writeln!(f)?;
        }
        writeln!(f, "{}", self.grid())?;
        paragraph(f, &self.input.sentence())
    }
}

impl Analysis {
    pub(super) fn headline(&self) -> Option<String> {
        Some(format!(
            "H = {:.3} (95% interval {}): {}",
            self.h?,
            interval(self.ci_low, self.ci_high, 3),
            self.verdict?
        ))
    }

    /// What the verdict means, and what `auto` set aside to reach it.
    pub(super) fn explanation(&self) -> Vec<String> {
        let Some((h, verdict)) = self.h.zip(self.verdict) else {
            return Vec::new();
        };
        let meaning = match verdict {
            Verdict::LongMemory if h < 0.92 => {
                let growth = |h: f64| significant(backlog(0.7, h) / backlog(0.6, h), 2);
                format!(
                    "Bursts cluster at every scale, so queues grow steeply with load. By Norros's formula, going from 60% to 70% \
                     load multiplies the backlog by about {}, against {} without memory.",
                    growth(h),
                    growth(0.5)
                )
            }
            Verdict::LongMemory => "Bursts cluster at every scale, and so strongly that a larger buffer helps little: only spare capacity keeps a queue short.".to_owned(),
            Verdict::ShortMemory => "Bursts average out at large scales, so a buffer that covers the short bursts is enough.".to_owned(),
            Verdict::AntiPersistent => "A busy spell tends to be followed by a quiet one, as in paced or shaped traffic, so queues stay shorter than for random arrivals.".to_owned(),
            Verdict::NonStationary => self.spelled(&message!(
                "The level wanders, so H does not describe this series. If it holds levels or a \
                 running total, give {} to measure its increments; otherwise keep a steadier \
                 stretch with {} and {}.",
                Setting::Kind.to("cumulative"),
                Setting::From,
                Setting::To
            )),
            _ if h >= 1.0 => self.spelled(&message!(
                "The series cannot be told from one whose level wanders. Try a longer trace, or a \
                 steadier stretch with {} and {}.",
                Setting::From,
                Setting::To
            )),
            _ => "The series cannot tell long memory from none. A longer trace would narrow the interval.".to_owned(),
        };
        let mut allowed: Vec<String> = self
            .findings
            .iter()
            .map(|finding| self.in_words(finding))
            .collect();
        allowed.dedup();
        let allowed =
            (!allowed.is_empty()).then(|| format!("The headline allows for {}.", listed(allowed)));
        [meaning].into_iter().chain(allowed).collect()
    }

    fn spelled(&self, message: &Message) -> String {
        message.spell(self.spelling.unwrap_or(Remedy::as_flag))
    }

    fn in_words(&self, finding: &Finding) -> String {
        let span = |bins: f64| {
            self.input.bin_s.map_or_else(
                || format!("{} bins", significant(bins, 3)),
                |bin| rough_duration(bins * bin),
            )
        };
        let alike = self
            .findings
            .iter()
            .filter(|other| discriminant(*other) == discriminant(finding))
            .count();
        let some = |one: &str, noun: &str| {
            if alike == 1 {
                format!("{one} {noun}")
            } else {
                format!("{alike} {noun}s")
            }
        };
        match *finding {
            Finding::Periodic { period, .. } if alike == 1 => {
                format!("a cycle of {}", span(period))
            }
            Finding::Periodic { .. } => some("a", "cycle"),
            Finding::Trend => "a trend".to_owned(),
            Finding::LevelShift { .. } => some("a", "level shift"),
            Finding::Outage { .. } => some("an", "outage"),
            Finding::Skew => "skewed or spiky values".to_owned(),
            Finding::WhiteNoise => "counting noise".to_owned(),
            Finding::ShortMemory => "short memory".to_owned(),
            Finding::SmallScales { below, .. } => {
                format!("other behaviour at periods below {}", span(below))
            }
            _ => "other effects".to_owned(),
        }
    }

    pub(super) fn grid(&self) -> Grid {
        let mut grid = Grid::new(&["method", "H", "95% interval", "scales (bins)"]);
        for outcome in &self.estimates {
            grid.push(match &outcome.result {
                Ok(found) => {
                    let [low, high] = [found.scale_min, found.scale_max]
                        .map(|scale| grouped(scale.round() as u64));
                    vec![
                        found.method.to_string(),
                        fixed(found.h, 3),
                        interval(found.ci_low, found.ci_high, 3),
                        format!("{low} to {high}"),
                    ]
                }
                Err(error) => vec![outcome.method.to_string(), format!("failed: {error}")],
            });
        }
        grid
    }

    /// Each method's points and fit, as an SVG picture.
    pub fn to_svg(&self) -> String {
        let subtitle =
            Vec::from_iter(self.headline().into_iter().chain(self.input.series())).join("; ");
        let panels = self
            .intervals_panel()
            .into_iter()
            .chain(self.successes().map(method_panel));
        Figure::new(
            format!("H of {}", self.input.title()),
            subtitle,
            panels.collect(),
        )
        .to_svg()
    }

    /// All methods on one axis, if there are several with intervals.
    pub(super) fn intervals_panel(&self) -> Option<Panel> {
        let found: Vec<&Estimate> = self.successes().collect();
        let rows = || (0..).map(f64::from).zip(&found);
        // One vast interval must not squeeze the others.
        let bar = |(row, found): (f64, &&Estimate)| {
            Some((
                row,
                found.ci_low?.max(found.h.min(0.0)),
                found.ci_high?.min(found.h.max(1.5)),
            ))
        };
        let bars = Vec::from_iter(rows().filter_map(bar));
        let headline = self
            .ci_low
            .zip(self.ci_high)
            .map(|(low, high)| [(low, f64::NEG_INFINITY), (high, f64::INFINITY)]);
        let names = Axis::names(found.iter().map(|found| found.method.to_string()).collect());
        (bars.len() > 1).then(|| {
            Panel::new("All methods", Axis::linear("H").including(0.5, 1.0), names)
                .with(Mark::boxes(headline, Colour::ORANGE, 0.2).label("headline"))
                .with(Mark::level_bars(bars, Colour::BLUE).label("95% interval"))
                .with(Mark::dots(
                    rows().map(|(row, found)| (found.h, row)),
                    Colour::BLUE,
                ))
        })
    }
}

pub(super) fn method_panel(estimate: &Estimate) -> Panel {
    let shown = thinned(&estimate.points);
    let dots = |used: bool| {
        shown
            .iter()
            .filter(move |point| point.used == used)
            .map(|point| (point.scale, point.value))
    };
    let fit = shown
        .iter()
        .filter(|point| point.used)
        .map(|point| (point.scale, point.fitted));
    let title = format!("{}: H = {:.3}", estimate.method.title(), estimate.h);
    let scale = if estimate.method.statistic() == "power" {
        "period (bins)"
    } else {
        "scale (bins)"
    };
    Panel::new(
        title,
        Axis::log(scale),
        Axis::log(estimate.method.statistic()),
    )
    .with(Mark::dots(dots(true), Colour::BLUE).label("fitted points"))
    .with(Mark::rings(dots(false), Colour::GREY).label("left out"))
    .with(Mark::line(fit, Colour::ORANGE).label("fit"))
}

/// Every point where they are sparse, and an even choice where they crowd.
fn thinned(points: &[Point]) -> Vec<&Point> {
    let span = points
        .last()
        .zip(points.first())
        .map_or(0.0, |(last, first)| (last.scale / first.scale).ln());
    let (gap, mut next) = (span / MOST_DOTS as f64, f64::NEG_INFINITY);
    let is_due = |point: &&Point| {
        let due = points.len() <= MOST_DOTS || point.scale.ln() >= next;
        if due {
            next = point.scale.ln() + gap;
        }
        due
    };
    points.iter().filter(is_due).collect()
}

//! An [`Analysis`] as text and as a figure. The page of one trace is built from the same parts.

use std::fmt;
use std::mem::discriminant;

use super::plot::{Axis, Colour, Figure, Mark, Panel, Spread};
use super::text::{Grid, fixed, interval, paragraph};
use crate::queue::backlog;
use crate::units::{grouped, listed, rough_duration, significant};
use crate::{Analysis, Estimate, Finding, Message, Point, Remedy, Setting, Verdict, message};

/// A periodogram has more points than a picture can show.
const MOST_DOTS: usize = 1200;
/// From this H on, Norros's formula grows too fast for its figure to mean anything.
const EXTREME_H: f64 = 0.92;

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
        let range = interval(self.ci_low, self.ci_high, 3);
        Some(format!("H = {h:.3} (95% interval {range}): {verdict}"))
    }

    /// What the verdict means, and what `auto` set aside to reach it.
    pub(super) fn explanation(&self) -> Vec<String> {
        let (Some(h), Some(verdict)) = (self.h, self.verdict) else {
            return Vec::new();
        };
        let spelling = self.spelling.unwrap_or(Remedy::as_flag);
        let mut paragraphs = vec![meaning(verdict, h).spell(spelling)];
        let mut allowed_for = Vec::new();
        for finding in &self.findings {
            allowed_for.push(self.finding_in_words(finding));
        }
        allowed_for.dedup();
        if !allowed_for.is_empty() {
            paragraphs.push(format!("The headline allows for {}.", listed(allowed_for)));
        }
        paragraphs
    }

    /// Several findings of one kind all get the same words, which count them.
    fn finding_in_words(&self, finding: &Finding) -> String {
        let kinds = self.findings.iter().map(discriminant);
        let alike = kinds.filter(|&kind| kind == discriminant(finding)).count();
        match *finding {
            Finding::Periodic { .. } if alike > 1 => format!("{alike} cycles"),
            Finding::Periodic { period, .. } => format!("a cycle of {}", self.span(period)),
            Finding::Trend => "a trend".to_owned(),
            Finding::LevelShift { .. } if alike > 1 => format!("{alike} level shifts"),
            Finding::LevelShift { .. } => "a level shift".to_owned(),
            Finding::Outage { .. } if alike > 1 => format!("{alike} outages"),
            Finding::Outage { .. } => "an outage".to_owned(),
            Finding::Skew => "skewed or spiky values".to_owned(),
            Finding::WhiteNoise => "counting noise".to_owned(),
            Finding::ShortMemory => "short memory".to_owned(),
            Finding::SmallScales { below, .. } => {
                format!("other behaviour at periods below {}", self.span(below))
            }
            _ => "other effects".to_owned(),
        }
    }

    fn span(&self, bins: f64) -> String {
        match self.input.bin_s {
            Some(bin_s) => rough_duration(bins * bin_s),
            None => format!("{} bins", significant(bins, 3)),
        }
    }

    pub(super) fn grid(&self) -> Grid {
        let mut grid = Grid::new(&["method", "H", "95% interval", "scales (bins)"]);
        for outcome in &self.estimates {
            grid.push(match &outcome.result {
                Ok(estimate) => row(estimate),
                Err(error) => vec![outcome.method.to_string(), format!("failed: {error}")],
            });
        }
        grid
    }

    /// Each method's points and fit, as an SVG picture.
    pub fn to_svg(&self) -> String {
        let title = format!("H of {}", self.input.title());
        let mut subtitle = Vec::new();
        subtitle.extend(self.headline());
        subtitle.extend(self.input.series_in_words());
        Figure::new(title, subtitle.join("; "), self.panels()).to_svg()
    }

    pub(super) fn panels(&self) -> Vec<Panel> {
        let mut panels = Vec::new();
        panels.extend(self.intervals_panel());
        panels.extend(self.successes().map(method_panel));
        panels
    }

    /// All methods on one axis, if there are several with intervals.
    fn intervals_panel(&self) -> Option<Panel> {
        let mut names = Vec::new();
        let mut values = Vec::new();
        let mut intervals = Vec::new();
        for (row, estimate) in self.successes().enumerate() {
            let at = row as f64;
            names.push(estimate.method.to_string());
            values.push((estimate.h, at));
            if let (Some(low), Some(high)) = (estimate.ci_low, estimate.ci_high) {
                // One vast interval must not squeeze the others.
                let low = low.max(estimate.h.min(0.0));
                let high = high.min(estimate.h.max(1.5));
                intervals.push(Spread { at, low, high });
            }
        }
        if intervals.len() < 2 {
            return None;
        }
        let mut panel = Panel::new("All methods", Axis::hurst(), Axis::names(names));
        if let (Some(low), Some(high)) = (self.ci_low, self.ci_high) {
            let stripe = [(low, f64::NEG_INFINITY), (high, f64::INFINITY)];
            panel.add(Mark::boxes([stripe], Colour::ORANGE, 0.2).label("headline"));
        }
        panel.add(Mark::level_bars(intervals, Colour::BLUE).label("95% interval"));
        panel.add(Mark::dots(values, Colour::BLUE));
        Some(panel)
    }
}

/// What a verdict means for a network, or what to try next.
fn meaning(verdict: Verdict, h: f64) -> Message {
    match verdict {
        Verdict::LongMemory if h < EXTREME_H => message!(
            "Bursts cluster at every scale, so queues grow steeply with load. By Norros's formula, \
             going from 60% to 70% load multiplies the backlog by about {}, against {} without \
             memory.",
            backlog_growth(h),
            backlog_growth(0.5),
        ),
        Verdict::LongMemory => message!(
            "Bursts cluster at every scale, and so strongly that a larger buffer helps little: \
             only spare capacity keeps a queue short."
        ),
        Verdict::ShortMemory => message!(
            "Bursts average out at large scales, so a buffer that covers the short bursts is \
             enough."
        ),
        Verdict::AntiPersistent => message!(
            "A busy spell tends to be followed by a quiet one, as in paced or shaped traffic, so \
             queues stay shorter than for random arrivals."
        ),
        Verdict::NonStationary => message!(
            "The level wanders, so H does not describe this series. If it holds levels or a \
             running total, give {} to measure its increments; otherwise keep a steadier stretch \
             with {} and {}.",
            Setting::Kind.to("cumulative"),
            Setting::From,
            Setting::To,
        ),
        _ if h >= 1.0 => message!(
            "The series cannot be told from one whose level wanders. Try a longer trace, or a \
             steadier stretch with {} and {}.",
            Setting::From,
            Setting::To,
        ),
        _ => message!(
            "The series cannot tell long memory from none. A longer trace would narrow the \
             interval."
        ),
    }
}

/// The factor by which the backlog grows from 60% to 70% load.
fn backlog_growth(h: f64) -> String {
    significant(backlog(0.7, h) / backlog(0.6, h), 2)
}

fn row(estimate: &Estimate) -> Vec<String> {
    let smallest = grouped(estimate.scale_min.round() as u64);
    let largest = grouped(estimate.scale_max.round() as u64);
    vec![
        estimate.method.to_string(),
        fixed(estimate.h, 3),
        interval(estimate.ci_low, estimate.ci_high, 3),
        format!("{smallest} to {largest}"),
    ]
}

fn method_panel(estimate: &Estimate) -> Panel {
    let mut used = Vec::new();
    let mut left_out = Vec::new();
    let mut fit = Vec::new();
    for point in thinned(&estimate.points) {
        if point.used {
            used.push((point.scale, point.value));
            fit.push((point.scale, point.fitted));
        } else {
            left_out.push((point.scale, point.value));
        }
    }
    let title = format!("{}: H = {:.3}", estimate.method.title(), estimate.h);
    let statistic = estimate.method.statistic();
    let scale = match statistic {
        "power" => "period (bins)",
        _ => "scale (bins)",
    };
    Panel::new(title, Axis::log(scale), Axis::log(statistic))
        .with(Mark::dots(used, Colour::BLUE).label("fitted points"))
        .with(Mark::rings(left_out, Colour::GREY).label("left out"))
        .with(Mark::line(fit, Colour::ORANGE).label("fit"))
}

/// Every point where they are sparse, and an even choice where they crowd.
fn thinned(points: &[Point]) -> Vec<&Point> {
    if points.len() <= MOST_DOTS {
        return points.iter().collect();
    }
    let span = (points[points.len() - 1].scale / points[0].scale).ln();
    let gap = span / MOST_DOTS as f64;
    let mut kept = Vec::new();
    let mut next_place = f64::NEG_INFINITY;
    for point in points {
        let place = point.scale.ln();
        if place >= next_place {
            kept.push(point);
            next_place = place + gap;
        }
    }
    kept
}

//! The figure of a queue: delay, and loss or capacity, against load, with a line for each method.

use super::{CAPACITY, DELAY, LOSS, Metric};
use crate::queue::{Queue, QueueMethod, QueueRow};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel, Spread};

/// What one panel shows against the load.
struct Subject {
    title: &'static str,
    label: &'static str,
    metric: Metric,
    /// The intervals of a row are those of its delay alone.
    has_intervals: bool,
}

const MEAN_DELAY: Subject = Subject {
    title: "Mean delay",
    label: "delay (mean service times)",
    metric: DELAY,
    has_intervals: true,
};
const CAPACITY_NEEDED: Subject = Subject {
    title: "Capacity needed",
    label: "packets",
    metric: CAPACITY,
    has_intervals: false,
};
const SHARE_LOST: Subject = Subject {
    title: "Loss",
    label: "share of packets lost",
    metric: LOSS,
    has_intervals: false,
};

impl Queue {
    /// Delay against load for each method, and the loss or the capacity if the buffer has a limit,
    /// as an SVG picture.
    pub fn to_svg(&self) -> String {
        Figure::new("One server", self.setting(), self.panels()).to_svg()
    }

    pub(in crate::report) fn panels(&self) -> Vec<Panel> {
        let mut panels = vec![self.panel(&MEAN_DELAY)];
        if self.target_blocking.is_some() {
            panels.push(self.panel(&CAPACITY_NEEDED));
        } else if self.results.iter().any(|row| row.blocking > Some(0.0)) {
            panels.push(self.panel(&SHARE_LOST));
        }
        panels
    }

    /// The methods in their order, as the rows of the first load show them.
    fn methods_drawn(&self) -> Vec<QueueMethod> {
        let mut methods = Vec::new();
        for row in &self.results {
            if row.load != self.results[0].load {
                break;
            }
            if !methods.contains(&row.method) {
                methods.push(row.method);
            }
        }
        methods
    }

    fn panel(&self, subject: &Subject) -> Panel {
        let mut panel = Panel::new(
            subject.title,
            Axis::linear("load"),
            Axis::log(subject.label),
        );
        for (at, method) in self.methods_drawn().into_iter().enumerate() {
            let mut rows: Vec<&QueueRow> = self.rows_by(method).collect();
            rows.sort_by(|a, b| a.load.total_cmp(&b.load));
            if subject.has_intervals {
                let intervals = rows.iter().copied().filter_map(delay_interval);
                panel.add(Mark::bars(intervals, Colour::nth(at)));
            }
            let mut points = Vec::new();
            for row in rows {
                points.push((row.load, (subject.metric)(row).unwrap_or(f64::NAN)));
            }
            panel.add(Mark::nth_line(points.clone(), at).label(method.name()));
            panel.add(Mark::dots(points, Colour::nth(at)));
        }
        panel
    }
}

fn delay_interval(row: &QueueRow) -> Option<Spread> {
    Some(Spread {
        at: row.load,
        low: row.ci_low?,
        high: row.ci_high?,
    })
}

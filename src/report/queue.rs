//! A queue as text and as a figure.

use std::fmt;

use super::plot::{Axis, Colour, Figure, Mark, Panel};
use super::text::{Grid, paragraph};
use crate::law::Law;
use crate::queue::{Distribution, Queue, QueueMethod, QueueRow};
use crate::units::{grouped, rough_duration, short_of_one, significant};

/// The text shows this many lengths; JSON has them all.
const LENGTHS_SHOWN: usize = 12;

type Cell = fn(&QueueRow) -> Option<String>;

fn figure(value: Option<f64>) -> Option<String> {
    value.map(|value| significant(value, 4))
}

/// Each is shown if some row has it.
const COLUMNS: [(&str, Cell); 15] = [
    ("H", |row| row.hurst.map(|h| format!("{h:.3}"))),
    ("in system", |row| figure(row.in_system)),
    ("in queue", |row| figure(row.in_queue)),
    ("delay", |row| figure(row.delay)),
    ("95% interval", |row| {
        Some(format!(
            "{} to {}",
            figure(row.ci_low)?,
            figure(row.ci_high)?
        ))
    }),
    ("wait", |row| figure(row.wait)),
    ("CV", |row| row.delay_cv.map(|cv| format!("{cv:.2}"))),
    ("p99", |row| {
        row.delay_p99.map(|delay| significant(delay, 3))
    }),
    ("mean time", |row| row.delay_s.map(rough_duration)),
    ("p99 time", |row| row.delay_p99_s.map(rough_duration)),
    ("xi", |row| row.xi.map(|xi| short_of_one(xi, 6))),
    ("capacity", |row| row.capacity.map(grouped)),
    ("blocking", |row| {
        row.blocking.map(|share| significant(share, 3))
    }),
    ("real load", |row| {
        row.measured_load
            .filter(|_| row.method == QueueMethod::Simulate)
            .map(|load| format!("{load:.3}"))
    }),
    ("vs exact", |row| {
        row.exact_error
            .map(|error| format!("{:+.1}%", 100.0 * error))
    }),
];

impl Queue {
    fn rows(&self, method: QueueMethod) -> impl Iterator<Item = &QueueRow> {
        self.results.iter().filter(move |row| row.method == method)
    }

    fn setting(&self) -> String {
        let arrivals = match (&self.input, &self.arrivals) {
            (Some(input), _) => format!("Arrivals from {}", input.title()),
            (_, Some(law)) => format!("Intervals {}", law.rounded()),
            _ => format!(
                "Fractional Brownian arrivals with a variance coefficient of {}",
                self.variance_coefficient.unwrap_or(1.0)
            ),
        };
        let shown = |law: &Law| {
            if law.shape().is_some() {
                law.rounded()
            } else {
                law.name().to_owned()
            }
        };
        let service = self
            .service
            .as_ref()
            .map_or("by each packet's size".to_owned(), shown);
        let buffer = match (
            self.target_blocking,
            self.results.iter().find_map(|row| row.capacity),
        ) {
            (Some(target), _) => format!(
                "the smallest capacity that loses at most {}",
                significant(target, 3)
            ),
            (_, Some(capacity)) => format!("a capacity of {}", grouped(capacity)),
            _ => "no limit on the buffer".to_owned(),
        };
        format!("{arrivals}; service {service}; {buffer}")
    }

    /// What the order of the packets costs, at the load where it costs most.
    pub(super) fn cost_of_memory(&self) -> Option<String> {
        if self
            .warnings
            .iter()
            .any(|warning| warning.code == "coarse-clock")
        {
            return None;
        }
        let (what, of): (_, fn(&QueueRow) -> Option<f64>) = match self.results.first()? {
            _ if self.target_blocking.is_some() => {
                ("capacity that is needed", |row| Some(row.capacity? as f64))
            }
            row if row.capacity.is_some() => ("loss", |row| row.blocking),
            _ => ("mean delay", |row| row.delay),
        };
        let pairs = self
            .rows(QueueMethod::Replay)
            .zip(self.rows(QueueMethod::Shuffled));
        let ratios =
            pairs.filter_map(|(real, shuffled)| Some((real.load, of(real)? / of(shuffled)?)));
        let (load, ratio) = ratios
            .filter(|pair| pair.1.is_finite())
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(format!(
            "At load {} the {what} is {} times that of the same packets shuffled{}.",
            significant(load, 3),
            significant(ratio, 2),
            if ratio > 1.5 {
                ": that is what the memory costs. Plan by `replay`"
            } else {
                ""
            }
        ))
    }

    pub(super) fn grid(&self) -> Grid {
        let has_times = self.results.iter().any(|row| row.delay_s.is_some());
        // The width of a terminal has no room for both these and the times in seconds.
        let is_shown = |&&(name, cell): &&(&str, Cell)| {
            self.results.iter().any(|row| cell(row).is_some())
                && !(has_times && matches!(name, "in queue" | "wait" | "CV"))
        };
        let columns = Vec::from_iter(COLUMNS.iter().filter(is_shown));
        let rate = self
            .results
            .iter()
            .any(|row| row.rate.is_some())
            .then_some("Mbit/s");
        let header = rate
            .into_iter()
            .chain(["load", "method"])
            .chain(columns.iter().map(|column| column.0));
        let is_bare = |row: &QueueRow| row.delay.is_none() && row.capacity.is_none();
        let has_notes = self
            .results
            .iter()
            .any(|row| row.note.is_some() && !is_bare(row));
        let last = (has_notes || columns.is_empty()).then_some("note");
        let mut grid = Grid::new(&Vec::from_iter(header.chain(last)));
        for row in &self.results {
            let mut cells = Vec::from_iter(row.rate.map(|rate| significant(rate / 1e6, 4)));
            cells.extend([short_of_one(row.load, 4), row.method.to_string()]);
            if !is_bare(row) {
                cells.extend(
                    columns
                        .iter()
                        .map(|column| column.1(row).unwrap_or("-".to_owned())),
                );
            }
            cells.extend(row.note.clone().or(last.map(|_| String::new())));
            grid.push(cells);
        }
        grid
    }

    /// Delay against load for each method, and the loss or the capacity if the buffer has a limit, as an SVG picture.
    pub fn to_svg(&self) -> String {
        Figure::new("One server", self.setting(), self.panels()).to_svg()
    }

    pub(super) fn panels(&self) -> Vec<Panel> {
        let delay = self.panel(
            "Mean delay",
            "delay (mean service times)",
            |row| row.delay,
            true,
        );
        let limit = match self.target_blocking {
            Some(_) => Some(self.panel(
                "Capacity needed",
                "packets",
                |row| Some(row.capacity? as f64),
                false,
            )),
            None if self.results.iter().any(|row| row.blocking > Some(0.0)) => {
                Some(self.panel("Loss", "share of packets lost", |row| row.blocking, false))
            }
            None => None,
        };
        [delay].into_iter().chain(limit).collect()
    }

    fn panel(
        &self,
        title: &str,
        label: &str,
        of: fn(&QueueRow) -> Option<f64>,
        has_intervals: bool,
    ) -> Panel {
        let mut methods: Vec<QueueMethod> = Vec::new();
        for row in self
            .results
            .iter()
            .take_while(|row| row.load == self.results[0].load)
        {
            methods.extend(Some(row.method).filter(|method| !methods.contains(method)));
        }
        let mut panel = Panel::new(title, Axis::linear("load"), Axis::log(label));
        for (at, method) in methods.into_iter().enumerate() {
            let mut rows = Vec::from_iter(self.rows(method));
            rows.sort_by(|a, b| a.load.total_cmp(&b.load));
            let points = || {
                rows.iter()
                    .map(|row| (row.load, of(row).unwrap_or(f64::NAN)))
            };
            let bars = rows
                .iter()
                .filter(|_| has_intervals)
                .filter_map(|row| Some((row.load, row.ci_low?, row.ci_high?)));
            panel = panel
                .with(Mark::bars(bars, Colour::nth(at)))
                .with(Mark::nth_line(points(), at).label(method.name()))
                .with(Mark::dots(points(), Colour::nth(at)));
        }
        panel
    }
}

fn write_distribution(
    f: &mut fmt::Formatter<'_>,
    load: f64,
    distribution: &Distribution,
) -> fmt::Result {
    let mut grid = Grid::new(&["in system", "share of time", "seen on arrival"]);
    let shown = distribution.in_system.len().min(LENGTHS_SHOWN);
    for (length, (time, seen)) in distribution
        .in_system
        .iter()
        .zip(&distribution.on_arrival)
        .take(shown)
        .enumerate()
    {
        grid.push(vec![
            length.to_string(),
            format!("{time:.6}"),
            format!("{seen:.6}"),
        ]);
    }
    let rest = |shares: &[f64]| {
        format!(
            "{:.6}",
            (1.0 - shares[..shown].iter().sum::<f64>()).max(0.0)
        )
    };
    grid.push(vec![
        "more".to_owned(),
        rest(&distribution.in_system),
        rest(&distribution.on_arrival),
    ]);
    let waits = distribution.wait.iter().map(|at| {
        format!(
            "{}% up to {}",
            significant(100.0 * at.probability, 3),
            significant(at.wait, 4)
        )
    });
    writeln!(
        f,
        "\nAt load {}:\n{grid}Waits: {}.",
        significant(load, 4),
        Vec::from_iter(waits).join(", ")
    )
}

impl fmt::Display for Queue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        paragraph(
            f,
            &format!(
                "{}. Delay is wait plus service, in mean service times.",
                self.setting()
            ),
        )?;
        write!(f, "\n{}", self.grid())?;
        for row in &self.results {
            row.distribution
                .iter()
                .try_for_each(|distribution| write_distribution(f, row.load, distribution))?;
        }
        let closing = Vec::from_iter(
            self.cost_of_memory()
                .into_iter()
                .chain(self.input.as_ref().map(|input| input.sentence())),
        );
        if !closing.is_empty() {
            writeln!(f)?;
        }
        closing.iter().try_for_each(|text| paragraph(f, text))
    }
}

//! What [`queue`](crate::queue) found, as text. `grid` has its table, and `figure` draws it.

mod figure;
mod grid;

use std::fmt;

use super::text::{Grid, paragraph};
use crate::law::Law;
use crate::queue::{Distribution, Queue, QueueMethod, QueueRow};
use crate::units::{grouped, significant};

/// The text shows this many lengths; JSON has them all.
const LENGTHS_SHOWN: usize = 12;
/// A replay that is worse than its shuffle by more than this factor is put down to memory.
const COSTLY_RATIO: f64 = 1.5;

/// Takes one figure from a row.
type Metric = fn(&QueueRow) -> Option<f64>;

const DELAY: Metric = |row| row.delay;
const LOSS: Metric = |row| row.blocking;
const CAPACITY: Metric = |row| Some(row.capacity? as f64);

impl fmt::Display for Queue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let setting = self.setting();
        paragraph(
            f,
            &format!("{setting}. Delay is wait plus service, in mean service times."),
        )?;
        write!(f, "\n{}", self.grid())?;
        for row in &self.results {
            if let Some(distribution) = &row.distribution {
                write_distribution(f, row.load, distribution)?;
            }
        }
        let cost = self.cost_of_memory();
        if cost.is_some() || self.input.is_some() {
            writeln!(f)?;
        }
        if let Some(cost) = cost {
            paragraph(f, &cost)?;
        }
        if let Some(input) = &self.input {
            paragraph(f, &input.sentence())?;
        }
        Ok(())
    }
}

impl Queue {
    fn rows_by(&self, method: QueueMethod) -> impl Iterator<Item = &QueueRow> {
        self.results.iter().filter(move |row| row.method == method)
    }

    /// The arrivals, the service and the buffer, in one line.
    fn setting(&self) -> String {
        let arrivals = self.arrivals_in_words();
        let service = match &self.service {
            Some(law) => service_in_words(law),
            None => "by each packet's size".to_owned(),
        };
        format!("{arrivals}; service {service}; {}", self.buffer_in_words())
    }

    fn arrivals_in_words(&self) -> String {
        if let Some(input) = &self.input {
            return format!("Arrivals from {}", input.title());
        }
        if let Some(law) = &self.arrivals {
            return format!("Intervals {}", law.rounded());
        }
        let coefficient = self.variance_coefficient.unwrap_or(1.0);
        format!("Fractional Brownian arrivals with a variance coefficient of {coefficient}")
    }

    fn buffer_in_words(&self) -> String {
        if let Some(target) = self.target_blocking {
            let share = significant(target, 3);
            return format!("the smallest capacity that loses at most {share}");
        }
        match self.results.iter().find_map(|row| row.capacity) {
            Some(capacity) => format!("a capacity of {}", grouped(capacity)),
            None => "no limit on the buffer".to_owned(),
        }
    }

    /// What the order of the packets costs, at the load where it costs most.
    pub(super) fn cost_of_memory(&self) -> Option<String> {
        // A coarse clock makes bursts of its own, which would pass for memory.
        if self
            .warnings
            .iter()
            .any(|warning| warning.code == "coarse-clock")
        {
            return None;
        }
        let (what, metric) = if self.target_blocking.is_some() {
            ("capacity that is needed", CAPACITY)
        } else if self.results.first()?.capacity.is_some() {
            ("loss", LOSS)
        } else {
            ("mean delay", DELAY)
        };
        let (load, ratio) = self.worst_against_shuffled(metric)?;
        let mut text = format!(
            "At load {} the {what} is {} times that of the same packets shuffled",
            significant(load, 3),
            significant(ratio, 2),
        );
        if ratio > COSTLY_RATIO {
            text += ": that is what the memory costs. Plan by `replay`";
        }
        Some(text + ".")
    }

    /// The load at which the replay is worst against its shuffle, and their ratio there.
    fn worst_against_shuffled(&self, metric: Metric) -> Option<(f64, f64)> {
        let replays = self.rows_by(QueueMethod::Replay);
        let shuffles = self.rows_by(QueueMethod::Shuffled);
        let mut worst = None;
        let mut largest = f64::NEG_INFINITY;
        for (replay, shuffle) in replays.zip(shuffles) {
            let (Some(real), Some(shuffled)) = (metric(replay), metric(shuffle)) else {
                continue;
            };
            let ratio = real / shuffled;
            if ratio.is_finite() && ratio >= largest {
                worst = Some((replay.load, ratio));
                largest = ratio;
            }
        }
        worst
    }
}

/// A law without a shape needs only its name, as the mean service time is the unit.
fn service_in_words(law: &Law) -> String {
    match law.shape() {
        Some(_) => law.rounded(),
        None => law.name().to_owned(),
    }
}

fn write_distribution(
    f: &mut fmt::Formatter<'_>,
    load: f64,
    distribution: &Distribution,
) -> fmt::Result {
    let shown = distribution.in_system.len().min(LENGTHS_SHOWN);
    let over_time = &distribution.in_system[..shown];
    let on_arrival = &distribution.on_arrival[..shown];
    let mut grid = Grid::new(&["in system", "share of time", "seen on arrival"]);
    for (length, (time, seen)) in over_time.iter().zip(on_arrival).enumerate() {
        grid.push(vec![
            length.to_string(),
            format!("{time:.6}"),
            format!("{seen:.6}"),
        ]);
    }
    grid.push(vec![
        "more".to_owned(),
        share_left(over_time),
        share_left(on_arrival),
    ]);

    let mut waits = Vec::new();
    for quantile in &distribution.wait {
        let percent = significant(100.0 * quantile.probability, 3);
        waits.push(format!(
            "{percent}% up to {}",
            significant(quantile.wait, 4)
        ));
    }
    writeln!(f, "\nAt load {}:", significant(load, 4))?;
    writeln!(f, "{grid}Waits: {}.", waits.join(", "))
}

fn share_left(shares: &[f64]) -> String {
    let shown: f64 = shares.iter().sum();
    // Rounding may take the sum just past 1.
    format!("{:.6}", (1.0 - shown).max(0.0))
}

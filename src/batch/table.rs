//! The series of one table: one for each group and column, or for each group of packets.

use super::run::Run;
use super::series_groups::SeriesGroup;
use super::{Batch, Key, Origin, packet_groups, series_groups};
use crate::Result;
use crate::trace::binning::PacketCounter;
use crate::trace::facts::TraceFacts;
use crate::trace::formats::Table;
use crate::trace::reader::Reader;
use crate::trace::schema::{Plan, Request};
use crate::trace::selection::select;
use crate::trace::{Kind, ReadOptions};

/// The rows of every series in a table. `file` is its name, if it has one.
pub(super) fn estimate(
    run: &Run,
    table: Box<dyn Table>,
    file: Option<String>,
    read: &ReadOptions,
) -> Result<Batch> {
    let mut table = select(table, read)?;
    let request = Request {
        keys: &run.options.by,
        columns: &run.options.columns,
        many: true,
    };
    let plan = Plan::new(&mut *table, read, &request)?;
    let columns = match plan.kind {
        Some(kind) if kind.is_packets() => Vec::new(),
        _ => plan.values.clone()?,
    };
    let may_be_packets = plan.kind.is_none_or(Kind::is_packets);
    if plan.keys.is_empty() && columns.len() <= 1 && may_be_packets {
        let trace = Reader::of_table(table, &plan, read)?.trace()?;
        let origin = Origin {
            file,
            ..Origin::default()
        };
        return run.each(
            vec![(origin, trace)],
            &read.progress,
            |(origin, trace), turn| run.estimate_trace(origin, Ok(trace), turn),
        );
    }

    let grouped = GroupedTable {
        run,
        plan: &plan,
        file,
        read,
    };
    let kind = plan.kind.or(run.options.guessed_kind);
    let mut batch = match kind {
        Some(kind) if kind.is_packets() => grouped.packets(&mut *table, kind)?,
        _ => grouped.series_or_packets(&mut *table, &columns, kind)?,
    };
    for &key in &plan.keys {
        batch.by.push(table.heading().label(key));
        #[cfg(feature = "polars")]
        batch.key_types.push(table.data_type(key));
    }
    Ok(batch)
}

/// A table of several series, whose columns are settled.
struct GroupedTable<'a> {
    run: &'a Run<'a>,
    plan: &'a Plan,
    file: Option<String>,
    read: &'a ReadOptions,
}

impl GroupedTable<'_> {
    /// `kind` is `None` if the rows may yet turn out to be packets.
    fn series_or_packets(
        &self,
        table: &mut dyn Table,
        columns: &[usize],
        kind: Option<Kind>,
    ) -> Result<Batch> {
        let may_be_packets = kind.is_none();
        let loaded = series_groups::load(table, self.plan, columns, self.read, may_be_packets)?;
        let Some(loaded) = loaded else {
            return self.packets(table, Kind::Events);
        };
        let kind = kind.unwrap_or(Kind::Series);
        let mut facts = Vec::new();
        for &column in columns {
            let mut of_column =
                TraceFacts::of_table(table.heading(), self.plan, kind, Some(column), self.read);
            of_column.warnings.extend_from_slice(&loaded.warnings);
            facts.push(of_column);
        }
        let mut series = Vec::new();
        for (group, keys) in loaded.groups.iter().zip(&loaded.keys) {
            for value in 0..columns.len() {
                series.push((group, keys, value));
            }
        }
        let longest = loaded.groups.iter().map(SeriesGroup::height).max();
        self.run.each_up_to(
            longest.unwrap_or(0),
            series,
            &self.read.progress,
            |(group, keys, value), turn| {
                let trace = group.trace(value, facts[value].clone(), self.read);
                let origin = self.origin(keys.clone(), &facts[value]);
                self.run.estimate_trace(origin, trace, turn)
            },
        )
    }

    fn packets(&self, table: &mut dyn Table, kind: Kind) -> Result<Batch> {
        let facts =
            TraceFacts::of_table(table.heading(), self.plan, kind, self.plan.size, self.read);
        let counted = packet_groups::count(table, self.plan, facts.packet_rules(self.read))?;
        let counters = counted.groups.iter().flatten();
        let longest = counters.map(PacketCounter::length).max().unwrap_or(0);
        let groups = counted.groups.into_iter().zip(counted.keys).collect();
        self.run.each_up_to(
            longest,
            groups,
            &self.read.progress,
            |(counter, keys), turn| {
                let origin = self.origin(keys, &facts);
                let mut facts = facts.clone();
                facts.warnings.extend_from_slice(&counted.warnings);
                let trace = match counter {
                    Ok(counter) => counter
                        .check_memory(self.run.budget(counter.length()))
                        .and_then(|()| counter.finish())
                        .and_then(|binned| facts.with_packets(binned, self.read)),
                    Err(error) => Err(error),
                };
                self.run.estimate_trace(origin, trace, turn)
            },
        )
    }

    fn origin(&self, keys: Vec<Key>, facts: &TraceFacts) -> Origin {
        Origin {
            file: self.file.clone(),
            keys,
            column: facts.input.column.clone(),
            kind: Some(facts.input.kind),
            time_column: facts.input.time_column.clone(),
            ..Origin::default()
        }
    }
}

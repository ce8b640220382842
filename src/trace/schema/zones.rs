//! The offset from UTC that a column of times has at the ends of the stretch to keep.
//!
//! A date with no zone is on the file's own clock, and that offset changes with the seasons.

use super::columns::Column;
use crate::Result;
use crate::trace::formats::{Cells, Table};
use crate::trace::io::{GO_ON, Pass, STOP};
use crate::trace::options::{Anchor, Moment};
use crate::trace::text::date;
use crate::trace::{DateOrder, ReadOptions};

/// Nanoseconds east of Greenwich.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Zones {
    pub at_from: i64,
    pub at_to: i64,
}

impl Zones {
    pub(super) fn find(
        table: &mut dyn Table,
        column: &Column,
        order: DateOrder,
        options: &ReadOptions,
    ) -> Result<Self> {
        Ok(Self {
            at_from: zone_at(table, column, order, options.from)?,
            at_to: zone_at(table, column, order, options.to)?,
        })
    }
}

/// The zone of the row whose own clock is nearest to the moment. Only a date with no zone needs it.
fn zone_at(
    table: &mut dyn Table,
    column: &Column,
    order: DateOrder,
    moment: Option<Moment>,
) -> Result<i64> {
    let mut nearest_zone = column.profile.zone.unwrap_or(0);
    let Some(Moment(Anchor::Local(wanted))) = moment else {
        return Ok(nearest_zone);
    };
    let mut least_distance = u64::MAX;
    table.scan(&[column.index], Pass::Whole, &mut |chunk| {
        let Cells::Text(spans) = chunk.columns[0] else {
            return STOP;
        };
        for stamp in spans
            .iter()
            .filter_map(|&span| date::parse(chunk.cell(span)))
        {
            let (Some(utc), Some(zone)) = (stamp.nanos(order), stamp.zone) else {
                continue;
            };
            let distance = utc.saturating_add(zone).abs_diff(wanted);
            if distance < least_distance {
                least_distance = distance;
                nearest_zone = zone;
            }
        }
        GO_ON
    })?;
    Ok(nearest_zone)
}

//! Whether dates such as 01/02/2024 have the day or the month first.

use super::columns::Column;
use crate::error::quoted;
use crate::trace::DateOrder::{self, DayFirst, MonthFirst};
use crate::trace::formats::{Cells, Chunk, Table};
use crate::trace::io::{Control, GO_ON, Pass, STOP};
use crate::trace::text::date;
use crate::{Error, Result, Setting, message};

/// The order that is given, or else that of the first date in the whole column that fits only one.
///
/// If every date fits both, the user is asked only where the two would space the rows differently.
pub(super) fn choose(
    table: &mut dyn Table,
    column: &Column,
    given: Option<DateOrder>,
) -> Result<DateOrder> {
    if given.is_some() || !column.profile.needs_order {
        return Ok(given.unwrap_or(DayFirst));
    }
    let mut evidence = Evidence::default();
    table.scan(&[column.index], Pass::Whole, &mut |chunk| {
        evidence.gather(chunk)
    })?;
    match (evidence.settled, evidence.doubt) {
        (Some(order), _) => Ok(order),
        (None, None) => Ok(DayFirst),
        (None, Some(Doubt { place, cell })) => {
            let error = Error::data(message!(
                "{cell} may have the day or the month first, and no date in the column settles \
                 it; give {} or {}",
                Setting::DateOrder.to(DayFirst),
                Setting::DateOrder.to(MonthFirst)
            ));
            Err(error.at(table.heading().place(place)))
        }
    }
}

#[derive(Default)]
struct Evidence {
    settled: Option<DateOrder>,
    /// How far apart the two readings of the first date are.
    first_shift: Option<i64>,
    doubt: Option<Doubt>,
}

/// The first date whose distance from the start depends on the order.
struct Doubt {
    place: u64,
    cell: String,
}

impl Evidence {
    /// Reads on until a date settles the order.
    fn gather(&mut self, chunk: &Chunk) -> Control {
        let Cells::Text(spans) = chunk.columns[0] else {
            return STOP;
        };
        for (&span, &place) in spans.iter().zip(chunk.places) {
            let Some(stamp) = date::parse(chunk.cell(span)) else {
                continue;
            };
            let Some(day_first) = stamp.nanos(DayFirst) else {
                self.settled = Some(MonthFirst);
                return STOP;
            };
            let Some(month_first) = stamp.nanos(MonthFirst) else {
                self.settled = Some(DayFirst);
                return STOP;
            };
            let shift = day_first - month_first;
            let first_shift = *self.first_shift.get_or_insert(shift);
            if shift != first_shift && self.doubt.is_none() {
                let cell = quoted(&chunk.string(span));
                self.doubt = Some(Doubt { place, cell });
            }
        }
        GO_ON
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{column, table};
    use super::*;

    fn order(cells: &str, given: Option<DateOrder>) -> Result<DateOrder> {
        choose(&mut table(&[("a", cells)]), &column("a", cells), given)
    }

    #[test]
    fn a_day_past_the_twelfth_settles_the_order() {
        let american = "01/02/2024 01/03/2024 01/13/2024";
        assert_eq!(order(american, None), Ok(MonthFirst));
        assert_eq!(order("01/02/2024 13/02/2024", None), Ok(DayFirst));
    }

    #[test]
    fn the_user_is_asked_only_if_the_spacing_differs() {
        assert_eq!(order("01/02/2024 01/02/2024", None), Ok(DayFirst));
        let open = "01/02/2024 01/03/2024";
        let error = order(open, None).unwrap_err().to_string();
        assert!(error.starts_with("line 2: \"01/03/2024\" may have the day or the month first"));
        assert_eq!(order(open, Some(MonthFirst)), Ok(MonthFirst));
    }
}

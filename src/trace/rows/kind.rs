//! Whether timed rows are a series or packets, where their columns leave that open.
//!
//! It is the one guess that `schema` cannot make, since it needs the times themselves.

use super::timeline::{Spacing, Timeline};
use super::{HeldRows, RowContext, RowSource, Rows};
use crate::Result;
use crate::trace::Kind;
use crate::trace::io::{GO_ON, Pass, STOP};
use crate::trace::text::name;

/// The kind of rows with these times. `size` names the column that would be their sizes.
pub(crate) fn of_rows(rows: Rows, context: &RowContext, size: Option<&str>) -> Kind {
    let like_packets = size.is_none_or(|size| size.is_empty() || name::is_size(size));
    match Timeline::new(rows, context).spacing(like_packets) {
        Spacing::Irregular => Kind::Events,
        _ => Kind::Series,
    }
}

/// Only a source that starts on a grid is read to its end, so that packets are still streamed.
pub(crate) fn of_source(
    source: &mut dyn RowSource,
    context: &RowContext,
    size: Option<&str>,
) -> Result<Kind> {
    for pass in [Pass::Peek, Pass::Whole] {
        let mut held = HeldRows::default();
        source.scan(pass, &mut |rows| {
            held.extend(rows);
            if pass == Pass::Peek { STOP } else { GO_ON }
        })?;
        if of_rows(held.rows(), context, size) == Kind::Events {
            return Ok(Kind::Events);
        }
    }
    Ok(Kind::Series)
}

//! Turns a column of any polars type into cells.

use polars::prelude::*;

use crate::trace::Temporal;
use crate::trace::formats::{Cells, NULL};
use crate::units::DAY;

pub(super) enum Converted {
    Cells(Cells),
    /// Text is copied into the table that will hold it.
    Text(StringChunked),
}

pub(super) fn convert(column: &Series) -> PolarsResult<Converted> {
    use std::convert::identity;
    let cells = match column.dtype() {
        DataType::Float64 => Cells::Floats(values(column.f64()?, f64::NAN, identity)),
        DataType::Float32 => Cells::Floats(values(column.f32()?, f64::NAN, f64::from)),
        DataType::Float16 => return convert(&column.cast(&DataType::Float64)?),
        DataType::Int64 => Cells::Integers(values(column.i64()?, NULL, identity)),
        DataType::Int32 => Cells::Integers(values(column.i32()?, NULL, i64::from)),
        DataType::UInt32 => Cells::Integers(values(column.u32()?, NULL, i64::from)),
        DataType::UInt64 if fits_signed(column.u64()?) => {
            Cells::Integers(values(column.u64()?, NULL, u64::cast_signed))
        }
        DataType::Int8 | DataType::Int16 | DataType::UInt8 | DataType::UInt16 => {
            return convert(&column.cast(&DataType::Int64)?);
        }
        DataType::Datetime(_, Some(_)) => times(column, Temporal::Utc)?,
        DataType::Datetime(_, None) => times(column, Temporal::Local)?,
        DataType::Duration(_) => times(column, Temporal::Duration)?,
        DataType::Date => times(column, Temporal::Date)?,
        DataType::Time => times(column, Temporal::TimeOfDay)?,
        // Decimals and the largest integers keep all their digits as text.
        _ => return Ok(Converted::Text(text(column)?)),
    };
    Ok(Converted::Cells(cells))
}

fn fits_signed(column: &UInt64Chunked) -> bool {
    column
        .iter()
        .flatten()
        .all(|value| i64::try_from(value).is_ok())
}

/// Reads the arrays itself: polars' casts are built without optimisation.
fn values<T: PolarsNumericType, U: Copy>(
    column: &ChunkedArray<T>,
    null: U,
    convert: impl Fn(T::Native) -> U,
) -> Vec<U> {
    let mut values = Vec::with_capacity(column.len());
    for array in column.downcast_iter() {
        if array.validity().is_none() {
            values.extend(array.values().iter().copied().map(&convert));
        } else {
            values.extend(
                array
                    .iter()
                    .map(|value| value.copied().map_or(null, &convert)),
            );
        }
    }
    values
}

/// Nanoseconds in one step of a temporal type.
pub(crate) fn tick(temporal: &DataType) -> i64 {
    match temporal {
        DataType::Date => DAY,
        DataType::Datetime(unit, _) | DataType::Duration(unit) => match unit {
            TimeUnit::Milliseconds => 1_000_000,
            TimeUnit::Microseconds => 1000,
            TimeUnit::Nanoseconds => 1,
        },
        _ => 1,
    }
}

/// A time that nanoseconds cannot hold becomes a null.
fn times(column: &Series, temporal: Temporal) -> PolarsResult<Cells> {
    let tick = tick(column.dtype());
    let ticks = column.to_physical_repr().cast(&DataType::Int64)?;
    let to_nanos = |ticks: i64| ticks.checked_mul(tick).unwrap_or(NULL);
    Ok(Cells::Times(values(ticks.i64()?, NULL, to_nanos), temporal))
}

fn text(column: &Series) -> PolarsResult<StringChunked> {
    if !column.dtype().is_nested()
        && let Ok(text) = column.cast(&DataType::String)
    {
        return text.str().cloned();
    }
    // What has no text form is of no use here, but must not stop the reading of other columns.
    Ok(StringChunked::full(
        PlSmallStr::EMPTY,
        "(nested)",
        column.len(),
    ))
}

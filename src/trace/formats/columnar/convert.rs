//! Turns a column of any polars type into cells.

use polars::prelude::*;

use super::types::Periods;
use crate::trace::Temporal;
use crate::trace::formats::{Cells, NULL};
use crate::units::DAY;

const UUID_BYTES: usize = 16;
/// A UUID is written with a hyphen before each of these bytes.
const UUID_BREAKS: [usize; 4] = [4, 6, 8, 10];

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
        DataType::Binary => {
            let cells = column.binary()?.iter();
            return Ok(Converted::Text(cells.map(|cell| cell.map(spell)).collect()));
        }
        // Decimals and the largest integers keep all their digits as text.
        _ => {
            return Ok(Converted::Text(
                column.cast(&DataType::String)?.str()?.clone(),
            ));
        }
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

/// The time at which each period starts, from its number.
pub(super) fn period_starts(numbers: &Series, periods: Periods) -> PolarsResult<Converted> {
    let start = |number: i64| {
        number
            .checked_mul(periods.length)?
            .checked_add(periods.origin)
    };
    let starts = values(numbers.i64()?, NULL, |number| start(number).unwrap_or(NULL));
    Ok(Converted::Cells(Cells::Times(starts, Temporal::Local)))
}

/// Bytes as the text that they hold, or else as a UUID or in hexadecimal, so that keys stay apart.
fn spell(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes)
        && bytes.iter().all(|&byte| byte >= b' ')
    {
        return text.to_owned();
    }
    let is_uuid = bytes.len() == UUID_BYTES;
    let mut text = String::from(if is_uuid { "" } else { "0x" });
    for (at, byte) in bytes.iter().enumerate() {
        if is_uuid && UUID_BREAKS.contains(&at) {
            text.push('-');
        }
        for digit in [byte >> 4, byte & 0xf] {
            text.extend(char::from_digit(digit.into(), 16));
        }
    }
    text
}

//! Columns that look like the times or the values, and cannot be read.
//!
//! Passing over one would make another column the series, or the rows packets, so it is an error.

use super::columns::Column;
use super::profile::Class;
use super::roles::Roles;
use crate::error::quoted;
use crate::trace::Kind;
use crate::trace::text::name;
use crate::{Error, Message, Result, Setting, Warning, message};

/// Words beside a smaller share of numbers than this are a column of words.
const LEAST_NUMBERS: f64 = 0.1;

/// Refuses a table whose times cannot be read. `found` is the best column that can, if any says
/// by its name or its cells that it holds times.
pub(super) fn check_times(roles: &Roles, found: Option<&Column>) -> Result<()> {
    let Some(column) = unread_times(roles, found) else {
        return Ok(());
    };
    if matches!(roles.given_kind, Some(Kind::Series | Kind::Cumulative)) {
        return Ok(());
    }
    let remedy = message!(
        "write the times like 2024-03-13 15:04:05, or name another column with {}, or give {} if \
         the rows are even steps",
        Setting::Time,
        Setting::Kind.to(Kind::Series)
    );
    Err(refusal(column, "a time that can be read", remedy))
}

/// The warning for a series that the user has asked for, and whose times cannot be read.
pub(super) fn times_warning(roles: &Roles) -> Option<Warning> {
    if roles.time.is_some() {
        return None;
    }
    let label = quoted(&unread_times(roles, None)?.label);
    let message =
        format!("the times in column {label} cannot be read, so the rows are taken for even steps");
    Some(Warning::new("guess", message))
}

fn unread_times<'a>(roles: &Roles<'a>, found: Option<&Column>) -> Option<&'a Column> {
    let mut unread = roles.free_of(Class::Text);
    unread.extend(roles.free_of(Class::Empty));
    unread.into_iter().find(|column| match found {
        None => is_named_as_times(column) || column.profile.words.resemble_times,
        // Half of a date and a time is not enough.
        Some(found) if found.is(Class::Date) || found.is(Class::TimeOfDay) => {
            name::is_time(&column.name) && column.profile.words.resemble_times
        }
        Some(_) => false,
    })
}

/// A name as short as `t` or `tid` may stand for anything, so its cells must hold digits.
fn is_named_as_times(column: &Column) -> bool {
    let is_telling = column.name.len() > 3 || column.profile.words.have_digits;
    name::is_time(&column.name) && is_telling
}

/// Refuses a table whose values cannot be read. Among `many` series such a column is kept, and
/// so is one that may only be the sizes: those fail if they come to be read.
pub(super) fn check_values(roles: &mut Roles, many: bool) -> Result<()> {
    let are_given = roles
        .values
        .iter()
        .any(|column| !roles.free.contains(column));
    if are_given || roles.given_kind.is_some_and(Kind::is_packets) {
        return Ok(());
    }
    let readable = roles.values.clone();
    let has_named_values = readable.iter().any(|column| name::is_amount(&column.name));
    let has_plain_values = readable
        .iter()
        .any(|column| is_plainly_amount(&column.name));
    for column in roles.free.clone() {
        let gives_way = has_plain_values && !is_plainly_amount(&column.name);
        if Some(column) == roles.time || readable.contains(&column) || gives_way {
            continue;
        }
        let is_amount = name::is_amount(&column.name);
        let may_be_values =
            column.has_name() && !name::is_label(&column.name) && !name::is_time(&column.name);
        let words = &column.profile.words;
        let is_unread = match column.profile.class {
            Class::Empty => is_amount,
            Class::Text if is_amount => words.have_digits || !has_named_values,
            Class::Text => may_be_values && !has_named_values && words.numbers >= LEAST_NUMBERS,
            _ => false,
        };
        let is_empty_size = column.is(Class::Empty) && name::is_size(&column.name);
        let can_wait = if readable.is_empty() {
            is_empty_size
        } else {
            many
        };
        if is_unread && !can_wait {
            return Err(no_values(column));
        }
        if is_unread || (column.is(Class::Empty) && may_be_values && readable.is_empty()) {
            roles.values.push(column);
        }
    }
    roles.values.sort_by_key(|column| column.index);
    Ok(())
}

/// A name of one letter, such as `x`, may stand for anything.
fn is_plainly_amount(name: &str) -> bool {
    name.trim().len() > 1 && name::is_amount(name)
}

/// The error for a column that should hold the values.
pub(super) fn no_values(column: &Column) -> Error {
    let remedy = message!(
        "mend it, or name the column of values with {}, or give {} to count the rows",
        Setting::Column,
        Setting::Kind.to(Kind::Events)
    );
    refusal(column, "a number", remedy)
}

/// Refuses values whose unit stands in the next column and varies, as in `980 kB` and `1.2 MB`.
pub(super) fn check_units_beside(roles: &Roles, values: &Column) -> Result<()> {
    match roles.columns.all.get(values.index + 1) {
        Some(next) if next.profile.words.are_mixed_units && roles.free.contains(&next) => {
            Err(Error::data(format!(
                "the unit of column {} stands in column {} and varies; put each number and its \
                 unit in one cell, as in \"76 kB/s\"",
                quoted(&values.label),
                quoted(&next.label)
            )))
        }
        _ => Ok(()),
    }
}

fn refusal(column: &Column, expected: &str, remedy: Message) -> Error {
    let label = quoted(&column.label);
    let Some(first) = &column.first_word else {
        return Error::data(message!(
            "column {label} is empty in its first rows; {}",
            remedy
        ));
    };
    let cell = quoted(&first.text);
    let error = Error::data(message!("{cell} is not {expected}; {}", remedy));
    error.at(format!("{}, column {label}", first.place))
}

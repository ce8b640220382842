//! The columns that may be keys which the user has not named. `mixture` finds out whether they are.

use std::collections::HashSet;

use super::columns::Column;
use super::profile::Class;
use super::roles::Roles;
use crate::trace::text::name;

/// Each costs memory for every row, and no exporter puts its keys after more columns than this.
const MOST_LABELS: usize = 24;
/// Columns of numbers are tried this far, since a wide table has its keys first.
const MOST_NUMERIC_TRIED: usize = 32;
/// A key of numbers has each of its values this often on average, or more.
const LEAST_ROWS_PER_VALUE: usize = 3;
/// With no times, a key stands still or goes round at this share of its rows at least.
const LEAST_REPEATING: f64 = 0.5;

/// A column that may tell several series apart.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub column: usize,
    /// It holds numbers, and so may as well be a measurement.
    pub is_numeric: bool,
}

/// A file that lists its series says itself what their labels are.
pub(super) fn of_listed_series(roles: &Roles) -> Vec<Label> {
    let mut labels = Vec::new();
    for column in &roles.columns.all {
        if roles.columns.known_keys.contains(&column.index) && !roles.keys.contains(&column) {
            labels.push(Label {
                column: column.index,
                is_numeric: false,
            });
        }
    }
    labels
}

/// Those that are surely no measurements come first, as the better keys to name.
pub(super) fn gather(roles: &Roles, unread: &[usize]) -> Vec<Label> {
    let mut labels = Vec::new();
    let mut numeric = Vec::new();
    for column in &roles.columns.all {
        let is_taken = roles.keys.contains(&column)
            || roles.time == Some(column)
            || roles.given_size == Some(column)
            || roles.values == [column];
        if is_taken || unread.contains(&column.index) {
            continue;
        }
        let is_known = roles.columns.known_keys.contains(&column.index);
        let is_empty = column.is(Class::Empty) && !roles.values.contains(&column);
        if is_known || is_empty || column.is(Class::Text) {
            labels.push(Label {
                column: column.index,
                is_numeric: false,
            });
        } else if column.is(Class::Number) {
            numeric.push(column);
        }
    }
    for column in numeric.into_iter().take(MOST_NUMERIC_TRIED) {
        if may_be_codes(column) && (roles.time.is_some() || repeats_in_order(column)) {
            labels.push(Label {
                column: column.index,
                is_numeric: true,
            });
        }
    }
    labels.truncate(MOST_LABELS);
    labels
}

/// Whether the numbers are whole and few, as those of interfaces, ports and items are.
fn may_be_codes(column: &Column) -> bool {
    let profile = &column.profile;
    let is_amount = name::is_size(&column.name) || name::is_packets(&column.name);
    if is_amount || name::is_time(&column.name) || !profile.is_whole() {
        return false;
    }
    let most = profile.numbers.len() / LEAST_ROWS_PER_VALUE;
    let mut values = HashSet::new();
    for number in &profile.numbers {
        values.insert(number.to_bits());
        if values.len() > most {
            return false;
        }
    }
    true
}

/// Whether most numbers are those of one round before. Where they stand still, a round is one row.
fn repeats_in_order(column: &Column) -> bool {
    let numbers = &column.profile.numbers;
    let Some(round) = (1..numbers.len()).find(|&row| numbers[row] == numbers[0]) else {
        return false;
    };
    let pairs = numbers.iter().zip(&numbers[round..]);
    let repeating = pairs.filter(|(before, after)| before == after).count();
    repeating as f64 >= LEAST_REPEATING * numbers.len() as f64
}

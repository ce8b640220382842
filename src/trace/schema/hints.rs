//! Warnings for a column that is read as a series and may be something else.
//!
//! Intervals and running totals are never guessed, because a series can look like either.

use super::columns::Column;
use super::roles::Roles;
use crate::error::quoted;
use crate::trace::Kind;
use crate::trace::text::name;
use crate::{Message, Setting, Warning, message};

/// A total rises at more than this share of its steps. A level that is mostly flat does not.
const LEAST_RISING_STEPS: f64 = 0.5;

/// The doubt about a lone series with no times, unless the user says what the rows are.
pub(super) fn for_values(roles: &Roles, values: &[&Column]) -> Option<Warning> {
    let (None, None, [only]) = (roles.given_kind, roles.time, values) else {
        return None;
    };
    let hint = may_be_intervals(only).or_else(|| may_be_a_total(only))?;
    Some(Warning::saying("guess", hint))
}

fn may_be_intervals(column: &Column) -> Option<Message> {
    if !name::is_interval(&column.name) {
        return None;
    }
    Some(message!(
        "column {} is read as a series; if it holds the gaps between packets, give {}",
        quoted(&column.label),
        Setting::Kind.to(Kind::Intervals)
    ))
}

fn may_be_a_total(column: &Column) -> Option<Message> {
    let profile = &column.profile;
    let hardly_falls = profile.runs_like_a_clock() && profile.share_of_rises() > LEAST_RISING_STEPS;
    if !(profile.shows_its_shape() && hardly_falls) {
        return None;
    }
    Some(message!(
        "column {} is read as a series, yet it hardly ever falls; give {} for a running total, \
         or {} for the times of packets",
        quoted(&column.label),
        Setting::Kind.to(Kind::Cumulative),
        Setting::Kind.to(Kind::Events)
    ))
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{cells, column, columns, roles};
    use super::*;

    #[test]
    fn a_name_of_gaps_gets_a_hint_unless_the_kind_is_given() {
        let columns = columns(&[("iat", "3 1 2")]);
        let values = [&columns.all[0]];
        let hint = for_values(&roles(&columns, None), &values).unwrap();
        assert!(hint.message.ends_with("give `--kind intervals`"));
        assert!(for_values(&roles(&columns, Some(Kind::Series)), &values).is_none());
    }

    #[test]
    fn a_total_rises_at_most_steps_of_32_rows_or_more() {
        let is_hinted = |cells: String| may_be_a_total(&column("a", &cells)).is_some();
        assert!(is_hinted(cells(32, |row| row * row)));
        assert!(!is_hinted(cells(31, |row| row * row)));
        assert!(!is_hinted(cells(32, |row| -row)));
        assert!(!is_hinted(cells(32, |row| (row / 3.0).floor())));
    }
}

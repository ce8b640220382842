//! The warning for a column that is read as a series and is named as intervals.
//!
//! Intervals are never guessed, because a series can look like them.

use super::columns::Column;
use super::roles::Roles;
use crate::error::quoted;
use crate::trace::Kind;
use crate::trace::text::name;
use crate::{Message, Setting, Warning, message};

/// The doubt about a lone series with no times, unless the user says what the rows are.
pub(super) fn for_values(roles: &Roles, values: &[&Column]) -> Option<Warning> {
    let (None, None, [only]) = (roles.given_kind, roles.time, values) else {
        return None;
    };
    let hint = may_be_intervals(only)?;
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

#[cfg(test)]
mod tests {
    use super::super::fixture::{columns, roles};
    use super::*;

    #[test]
    fn a_name_of_gaps_gets_a_hint_unless_the_kind_is_given() {
        let columns = columns(&[("iat", "3 1 2")]);
        let values = [&columns.all[0]];
        let hint = for_values(&roles(&columns, None), &values).unwrap();
        assert!(hint.message.ends_with("give `--kind intervals`"));
        assert!(for_values(&roles(&columns, Some(Kind::Series)), &values).is_none());
    }
}

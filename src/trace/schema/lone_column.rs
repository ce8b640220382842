//! A table with one column of data: does it hold the times of packets, or the values of a series?

use super::columns::Column;
use super::profile::Class;
use super::roles::Roles;
use crate::trace::Kind;
use crate::trace::text::name;
use crate::{Error, Result, Setting, message};

/// Moves a lone column from the values to the time, or back, where the evidence says so.
pub(super) fn settle(roles: &mut Roles) -> Result<()> {
    match (roles.given_kind, roles.time, &roles.values[..]) {
        (None, None, &[only]) if is_clock(only)? => roles.time = roles.values.pop(),
        // A series needs values more than it needs times.
        (Some(Kind::Series | Kind::Cumulative), Some(only), []) if only.is(Class::Number) => {
            roles.values.push(only);
            roles.time = None;
        }
        _ => {}
    }
    Ok(())
}

/// Whether a lone column holds the times of packets: it is named so, or has no name and only rises.
fn is_clock(column: &Column) -> Result<bool> {
    if column.has_name() {
        return Ok(name::is_time(&column.name));
    }
    let profile = &column.profile;
    let only_rises = profile.share_of_falls() == 0.0 && profile.share_of_rises() > 0.0;
    if only_rises && profile.is_whole() {
        return Err(Error::data(message!(
            "these whole numbers never fall and have no name, so they may be times or a running \
             total; give {} (with {}), {} or {}",
            Setting::Kind.to(Kind::Events),
            Setting::TimeUnit,
            Setting::Kind.to(Kind::Cumulative),
            Setting::Kind.to(Kind::Series)
        )));
    }
    Ok(only_rises)
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{column, columns, labels, roles};
    use super::*;

    #[test]
    fn bare_fractions_that_never_fall_are_times() {
        assert_eq!(is_clock(&column("", "0.1 0.1 0.7")), Ok(true));
        assert_eq!(is_clock(&column("", "0.1 0.7 0.6")), Ok(false));
        assert_eq!(is_clock(&column("", "0.1 0.1 0.1")), Ok(false));
        assert_eq!(is_clock(&column("load", "0.1 0.2 0.7")), Ok(false));
        assert_eq!(is_clock(&column("time", "3 1 2")), Ok(true));
    }

    #[test]
    fn bare_whole_numbers_that_never_fall_are_a_question() {
        let error = is_clock(&column("", "10 25 70")).unwrap_err();
        assert!(error.to_string().contains("times or a running total"));
    }

    #[test]
    fn a_series_takes_its_only_numbers_for_values() {
        let columns = columns(&[("time", "3 1 2")]);
        let mut roles = roles(&columns, Some(Kind::Series));
        roles.time = Some(&columns.all[0]);
        settle(&mut roles).unwrap();
        assert!(roles.time.is_none());
        assert_eq!(labels(&roles.values), ["time"]);
    }
}

//! Which column holds the times, or the intervals, when the user does not say.
//!
//! The evidence is taken from the strongest to the weakest: the class of the cells, the name, and
//! the shape of the numbers.

use super::columns::{Column, first_named, list, named};
use super::profile::{Class, Profile, Units};
use super::roles::Roles;
use super::{codes, sizes, unread};
use crate::error::quoted;
use crate::trace::Kind;
use crate::trace::text::name;
use crate::{Error, Result, Setting, message};

/// Epoch times stay within this share of the first, which is about a year. A counter of the same
/// size soon grows by more.
const EPOCH_SPREAD: f64 = 0.02;
/// A step within this share of the first is the same step, as a poller keeps it.
const EVEN_STEP_TOLERANCE: f64 = 0.05;
/// More than this share of a clock's steps are even; the rest allow for missed polls.
const LEAST_EVEN_STEPS: f64 = 0.5;
/// No day of a month, hour, minute or second has a higher number.
const LAST_OF_A_FIELD: f64 = 60.0;

/// Fills `roles.time`, if any column fits. Packets and intervals cannot do without one.
pub(super) fn assign(roles: &mut Roles) -> Result<()> {
    if roles.time.is_some() {
        return Ok(());
    }
    if roles.given_kind == Some(Kind::Intervals) {
        roles.time = Some(take_intervals(roles)?);
        return Ok(());
    }
    let declared = declared(roles);
    if let Some(part) = declared
        && is_part_of_a_date(part, roles)
    {
        return match roles.given_kind {
            Some(Kind::Series | Kind::Cumulative) => Ok(()),
            _ => Err(date_in_parts(part)),
        };
    }
    unread::check_times(roles, declared)?;
    roles.time = match declared {
        Some(column) => Some(column),
        None => by_shape(roles)?,
    };
    if roles.time.is_none() && roles.are_packets_given() {
        roles.time = Some(take_packet_times(roles)?);
    }
    Ok(())
}

/// The column that its cells or its name declare as times.
///
/// A named number comes before bare dates and durations, which are often only labels.
fn declared<'a>(roles: &Roles<'a>) -> Option<&'a Column> {
    with_time_of_day(roles)
        .or_else(|| by_name(roles))
        .or_else(|| by_class(roles))
}

/// A column whose cells show a time of day. A date in another column is joined to it later.
fn with_time_of_day<'a>(roles: &Roles<'a>) -> Option<&'a Column> {
    let dated = roles.likeliest_time_of(Class::DateTime);
    dated.or(roles.likeliest_time_of(Class::TimeOfDay))
}

/// A column whose cells are times of any class.
pub(super) fn by_class<'a>(roles: &Roles<'a>) -> Option<&'a Column> {
    with_time_of_day(roles)
        .or(roles.likeliest_time_of(Class::Date))
        .or_else(|| running_duration(roles))
}

/// Written durations that rise and fall are delays. Those of a typed column have no numbers here.
fn running_duration<'a>(roles: &Roles<'a>) -> Option<&'a Column> {
    let column = roles.likeliest_time_of(Class::Duration)?;
    let profile = &column.profile;
    let runs = profile.numbers.len() < 2 || profile.runs_like_a_clock();
    (runs || name::is_time(&column.name)).then_some(column)
}

fn by_name<'a>(roles: &Roles<'a>) -> Option<&'a Column> {
    let times = named(roles.numeric.iter().copied(), name::is_time);
    let whole = times.iter().find(|time| !is_part_of_a_date(time, roles));
    whole.or(times.first()).copied()
}

/// Whether a column is like vnStat's `date.day` beside its `date.month`, and so starts again.
fn is_part_of_a_date(column: &Column, roles: &Roles) -> bool {
    let parts = named(roles.numeric.iter().copied(), name::is_calendar_field);
    let is_small = column.profile.share_of(|number| number > LAST_OF_A_FIELD) == 0.0;
    parts.len() > 1 && parts.contains(&column) && is_small && column.profile.is_whole()
}

fn date_in_parts(part: &Column) -> Error {
    Error::data(message!(
        "column {} is only one field of the times; join the fields in one column, or give {} if \
         the rows are even steps",
        quoted(&part.label),
        Setting::Kind.to(Kind::Series)
    ))
}

/// The first column of numbers that looks like a clock, if another is left for the values.
fn by_shape<'a>(roles: &Roles<'a>) -> Result<Option<&'a Column>> {
    let given = roles.values.len() + usize::from(roles.given_size.is_some());
    if roles.numeric.len() + given <= 1 {
        return Ok(None);
    }
    // pandas' JSON has its index after the values, which may rise too.
    if let Some(index) = first_named(&roles.numeric, |name| name == "index")
        && is_epoch(&index.profile)
    {
        return Ok(Some(index));
    }
    let beside_counter = roles.given_kind == Some(Kind::Cumulative);
    for (position, &column) in roles.numeric.iter().enumerate() {
        let is_placed = position == 0 || may_follow_values(column);
        let may_be_the_counter = beside_counter && !is_unlike_a_counter(&column.profile);
        let is_label = codes::is_named_so(column, roles) && !is_epoch(&column.profile);
        if !is_placed || !looks_like_a_clock(column) || may_be_the_counter || is_label {
            continue;
        }
        match roles.given_kind {
            _ if !may_be_any_total(column, roles) => return Ok(Some(column)),
            None => return Err(clock_or_total(column)),
            Some(Kind::Series) => {}
            Some(_) => return Ok(Some(column)),
        }
    }
    Ok(None)
}

/// Whether nothing but its rising speaks for a named column: it has uneven steps, as a counter or
/// an odometer has, and no sizes of packets stand beside it.
fn may_be_any_total(column: &Column, roles: &Roles) -> bool {
    let profile = &column.profile;
    let is_unexplained = column.has_name() && !name::hints_at_time(&column.name);
    let mut others = roles.numeric.iter().chain(&roles.values);
    let has_sizes = roles.given_size.is_some()
        || others.any(|&other| other != column && sizes::could_be_of_packets(other));
    is_unexplained && profile.shows_its_shape() && !is_unlike_a_counter(profile) && !has_sizes
}

fn clock_or_total(column: &Column) -> Error {
    Error::data(message!(
        "column {} runs one way in uneven steps, so it may be a clock or a counter; give {} if it \
         holds the times, or else {} or {}",
        quoted(&column.label),
        Setting::Time.to(column.index + 1),
        Setting::Kind.to(Kind::Series),
        Setting::Kind.to(Kind::Cumulative)
    ))
}

fn looks_like_a_clock(column: &Column) -> bool {
    let profile = &column.profile;
    let has_other_unit = profile.units != Units::None && !name::hints_at_time(&column.name);
    if name::is_no_clock(&column.name) || has_other_unit {
        return false;
    }
    // With no name to go by, epoch times may be in any order, and one row shows no order at all.
    let needs_no_order = !column.has_name() && (is_epoch(profile) || profile.numbers.len() < 2);
    needs_no_order || profile.runs_like_a_clock()
}

/// Times usually come first. A later column needs enough rows, and must not be named whole
/// numbers, which are more likely a counter.
fn may_follow_values(column: &Column) -> bool {
    let profile = &column.profile;
    profile.shows_its_shape() && (is_epoch(profile) || !column.has_name() || !profile.is_whole())
}

/// A counter rises as a clock does, but not in even steps.
fn is_unlike_a_counter(profile: &Profile) -> bool {
    is_epoch(profile) || has_even_steps(profile)
}

fn has_even_steps(profile: &Profile) -> bool {
    let [first, second, ..] = profile.numbers[..] else {
        return false;
    };
    let is_even = |step: f64| (step / (second - first) - 1.0).abs() < EVEN_STEP_TOLERANCE;
    profile.share_of_steps(is_even) > LEAST_EVEN_STEPS
}

/// Whether the numbers have the size of epoch times, and lie as close together.
fn is_epoch(profile: &Profile) -> bool {
    let is_far = |number: &f64| (number / profile.numbers[0] - 1.0).abs() >= EPOCH_SPREAD;
    profile.epoch_unit().is_some() && !profile.numbers.iter().any(is_far)
}

fn is_no_size(name: &str) -> bool {
    !name::is_size(name)
}

/// Packets have times, so any numbers but sizes will do, or else the column given for the values.
fn take_packet_times<'a>(roles: &mut Roles<'a>) -> Result<&'a Column> {
    let may_be_times = |name: &str| !name::is_no_clock(name) && !name::is_label(name);
    if let Some(column) = first_named(&roles.numeric, may_be_times) {
        return Ok(column);
    }
    roles.values.pop().ok_or_else(|| {
        Error::data(message!(
            "no column holds the times of packets; give {} one of {}",
            Setting::Time,
            list(&roles.columns.all)
        ))
    })
}

/// The intervals are the column given for the values; else one named as gaps; else one of
/// durations; else the only numbers that are no sizes.
fn take_intervals<'a>(roles: &mut Roles<'a>) -> Result<&'a Column> {
    let evident = roles
        .values
        .pop()
        .or(first_named(&roles.numeric, name::is_interval))
        .or(roles.likeliest_time_of(Class::Duration));
    if let Some(column) = evident {
        return Ok(column);
    }
    match named(roles.numeric.iter().copied(), is_no_size)[..] {
        [only] => Ok(only),
        // Two bare columns are gaps and sizes, in that order.
        [first, _] if !first.has_name() => Ok(first),
        _ => Err(Error::data(message!(
            "it is not clear which column holds the intervals; give {} one of {}",
            Setting::Column,
            list(roles.free.iter().copied())
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{cells, column, columns, roles};
    use super::*;

    const VALUES: (&str, &str) = ("v", "9 4 6");

    /// The label of the time column, `none`, or the error.
    fn time(kind: Option<Kind>, table: &[(&str, &str)]) -> String {
        let columns = columns(table);
        let mut roles = roles(&columns, kind);
        match assign(&mut roles) {
            Ok(()) => roles.time.map_or("none", |time| &time.label).to_owned(),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn a_time_of_day_beats_a_name_which_beats_a_date_which_beats_a_shape() {
        let table = [
            VALUES,
            ("rising", "1.5 2.5 4"),
            ("day", "2024-03-01 2024-03-02 2024-03-03"),
            ("ts", "5 3 8"),
            ("at", "10:00 10:01 10:02"),
        ];
        assert_eq!(time(None, &table), "at");
        assert_eq!(time(None, &table[..4]), "ts");
        assert_eq!(time(None, &table[1..3]), "day");
        assert_eq!(time(None, &[table[1], VALUES]), "rising");
    }

    #[test]
    fn within_a_class_the_name_decides() {
        assert_eq!(time(None, &[("end", "10:05"), ("time", "10:00")]), "time");
        assert_eq!(time(None, &[("a", "10:05"), ("b", "10:00")]), "a");
    }

    #[test]
    fn a_shape_is_no_time_if_it_is_alone_or_named_as_a_size() {
        assert_eq!(time(None, &[("a", "1.5 2.5 4")]), "none");
        assert_eq!(time(None, &[("bytes", "1.5 2.5 4"), VALUES]), "none");
    }

    #[test]
    fn a_later_column_needs_32_rows_and_must_not_be_a_named_count() {
        let fractions = |rows| cells(rows, |row| row / 4.0);
        assert!(may_follow_values(&column("a", &fractions(32))));
        assert!(!may_follow_values(&column("a", &fractions(31))));
        let whole = cells(32, |row| row * 4.0);
        assert!(may_follow_values(&column("", &whole)));
        assert!(!may_follow_values(&column("a", &whole)));
    }

    #[test]
    fn bare_epoch_times_need_no_order() {
        let shuffled = "1700000005 1700000001 1700000009";
        assert!(looks_like_a_clock(&column("", shuffled)));
        assert!(!looks_like_a_clock(&column("a", shuffled)));
        let far_apart = "1700000005 1200000001 1900000009";
        assert!(!looks_like_a_clock(&column("", far_apart)));
    }

    #[test]
    fn beside_a_counter_a_clock_has_even_steps() {
        let kind = Some(Kind::Cumulative);
        assert_eq!(time(kind, &[("a", "10 20 30"), VALUES]), "a");
        assert_eq!(time(kind, &[("a", "10 20 90"), VALUES]), "none");
        assert_eq!(time(None, &[("a", "10 20 90"), VALUES]), "a");
    }

    #[test]
    fn packets_take_any_numbers_but_sizes_for_times() {
        let kind = Some(Kind::Events);
        let sizes = ("len", "60 40 90");
        assert_eq!(time(kind, &[sizes, VALUES]), "v");
        assert!(time(kind, &[sizes]).starts_with("no column holds the times"));
    }

    #[test]
    fn intervals_are_named_or_stand_alone_or_come_first() {
        let kind = Some(Kind::Intervals);
        assert_eq!(time(kind, &[VALUES, ("iat", "3 1 2")]), "iat");
        assert_eq!(time(kind, &[("len", "60 40 90"), VALUES]), "v");
        assert_eq!(time(kind, &[("", "3 1 2"), ("", "60 40 90")]), "1");
        assert!(time(kind, &[("a", "3 1 2"), VALUES]).starts_with("it is not clear"));
    }
}

//! Columns that only number the rows, as R, pandas and Wireshark write them: neither data nor time.

use super::columns::Column;
use super::roles::Roles;
use super::time_guess;
use crate::trace::text::name;

/// The share of steps that are exactly 1 in a count. The rest allow for rows that were filtered
/// out, and for files that were joined.
const LEAST_UNIT_STEPS: f64 = 0.9;
/// The share of steps that rise in a column named as an index. A name such as `n` or `x` is weak
/// evidence, so nearly all must.
const LEAST_RISING_STEPS: f64 = 0.99;

/// Takes the row numbers out of the numeric columns, unless nothing else could be the data.
pub(super) fn set_aside(roles: &mut Roles) {
    let has_times = roles.time.is_some() || time_guess::by_class(roles).is_some();
    let has_times_or_sizes = has_times || roles.given_size.is_some();
    if roles.numeric.len() + roles.values.len() + usize::from(has_times_or_sizes) <= 1 {
        return;
    }
    let has_header = roles.columns.have_names();
    let mut kept = roles.numeric.clone();
    kept.retain(|column| !is_row_number(column, has_header));
    if kept.is_empty() && roles.values.is_empty() && roles.given_size.is_none() {
        kept.extend(data_among_counts(&roles.numeric, has_header));
    }
    roles.numeric = kept;
}

/// Where every column counts, the last is the data, unless it is alone and named as an index.
fn data_among_counts<'a>(counts: &[&'a Column], has_header: bool) -> Option<&'a Column> {
    match counts {
        [only] if has_header && name::is_index(&only.name) => None,
        _ => counts.last().copied(),
    }
}

/// Whether a column of numbers only numbers the rows.
fn is_row_number(column: &Column, has_header: bool) -> bool {
    let may_be_time = name::is_time(&column.name) || column.profile.epoch_unit().is_some();
    if may_be_time || !column.profile.is_whole() {
        return false;
    }
    if counts_from_the_start(column) {
        return true;
    }
    has_header && (is_index_of_dataframe(&column.name) || is_rising_index(column))
}

/// Whether the numbers go up in ones, and pass through 0 or 1.
fn counts_from_the_start(column: &Column) -> bool {
    let profile = &column.profile;
    let has_start = profile.numbers.contains(&0.0) || profile.numbers.contains(&1.0);
    has_start && profile.share_of_steps(|step| step == 1.0) >= LEAST_UNIT_STEPS
}

/// Whether a name in a header is one that R or pandas gives its index, which may be in any order.
fn is_index_of_dataframe(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: ") || name.starts_with("__index_level")
}

fn is_rising_index(column: &Column) -> bool {
    let profile = &column.profile;
    let rises = profile.numbers.len() < 2 || profile.share_of_rises() >= LEAST_RISING_STEPS;
    rises && name::is_index(&column.name)
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{column, columns, labels, roles};
    use super::*;

    fn kept(table: &[(&str, &str)]) -> String {
        let columns = columns(table);
        let mut roles = roles(&columns, None);
        set_aside(&mut roles);
        labels(&roles.numeric).join(" ")
    }

    #[test]
    fn a_count_starts_at_0_or_1_and_may_skip_one_step_in_ten() {
        assert!(is_row_number(&column("a", "0 1 2 3"), true));
        assert!(is_row_number(&column("a", "1 2 3 4 5 6 7 8 9 10 15"), true));
        assert!(!is_row_number(&column("a", "1 2 3 4 5 6 7 8 9 15"), true));
        assert!(!is_row_number(&column("a", "5 6 7 8"), true));
    }

    #[test]
    fn an_index_is_known_by_its_name_in_a_header() {
        assert!(is_row_number(&column("Unnamed: 0", "7 3 9"), true));
        assert!(is_row_number(&column("", "7 3 9"), true));
        assert!(!is_row_number(&column("", "7 3 9"), false));
        assert!(is_row_number(&column("No.", "3 7 9"), true));
        assert!(!is_row_number(&column("No.", "7 3 9"), true));
    }

    #[test]
    fn times_and_fractions_are_no_row_numbers() {
        assert!(!is_row_number(&column("time", "0 1 2"), true));
        assert!(!is_row_number(&column("id", "1700000000 1700000001"), true));
        assert!(!is_row_number(&column("id", "0.5 1.5 2.5"), true));
    }

    #[test]
    fn a_count_is_kept_only_where_nothing_else_is_data() {
        let clock = ("at", "10:00 10:01 10:02");
        assert_eq!(kept(&[("a", "1 2 3"), ("b", "9 4 6")]), "b");
        assert_eq!(kept(&[("id", "1 2 3")]), "id");
        assert_eq!(kept(&[("a", "1 2 3"), ("b", "0 1 2")]), "b");
        assert_eq!(kept(&[clock, ("a", "1 2 3")]), "a");
        assert_eq!(kept(&[clock, ("id", "1 2 3")]), "");
    }
}

//! Which column holds the sizes, should the rows turn out to be packets.

use super::codes;
use super::columns::{Column, first_named, named};
use super::profile::{Class, Units};
use super::roles::Roles;
use crate::trace::text::name;

/// The length of an IP packet has 16 bits.
const LONGEST_PACKET: f64 = 65_535.0;

/// The column that the user names; else one named as a size; else the only one that is left, if
/// it can be one.
pub(super) fn choose<'a>(roles: &Roles<'a>) -> Option<&'a Column> {
    if roles.given_size.is_some() {
        return roles.given_size;
    }
    let mut candidates = roles.values.clone();
    candidates.retain(|column| !roles.free.contains(column) || may_be_sizes(column, roles));
    match candidates[..] {
        [only] => Some(only),
        _ => by_name(&candidates),
    }
}

fn may_be_sizes(column: &Column, roles: &Roles) -> bool {
    let profile = &column.profile;
    if !column.is(Class::Number) || codes::is_named_so(column, roles) {
        return false;
    }
    if column.has_name() {
        return name::is_size(&column.name) || !codes::looks_so(column);
    }
    let is_count = profile.is_whole() && profile.share_of(|number| number < 0.0) == 0.0;
    let is_id = profile.shows_its_shape() && profile.runs_like_a_clock();
    // Packets of one size may happen to have that of a code, as 200 bytes of telephony do.
    let is_constant = profile.share_of_steps(|step| step != 0.0) == 0.0;
    let is_code = codes::looks_so(column) && !is_constant;
    (is_count || profile.units == Units::Known) && !is_id && !is_code
}

/// Whether the numbers rise and fall as the sizes of packets do, and are named so or small enough.
pub(super) fn could_be_of_packets(column: &Column) -> bool {
    let profile = &column.profile;
    let fits = |number| (0.0..=LONGEST_PACKET).contains(&number);
    let are_small = profile.is_whole() && profile.share_of(fits) == 1.0;
    (name::is_size(&column.name) || are_small) && !profile.runs_like_a_clock()
}

/// Of `frame.cap_len` and `frame.len`, the second is the length on the wire.
fn by_name<'a>(candidates: &[&'a Column]) -> Option<&'a Column> {
    let sizes = named(candidates.iter().copied(), name::is_size);
    first_named(&sizes, name::is_wire_size).or(sizes.first().copied())
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{columns, roles};
    use super::*;

    fn size(names: &[&str]) -> Option<usize> {
        let table: Vec<_> = names.iter().map(|&name| (name, "60")).collect();
        let columns = columns(&table);
        let mut roles = roles(&columns, None);
        roles.values = roles.numeric.clone();
        Some(choose(&roles)?.index)
    }

    #[test]
    fn the_length_on_the_wire_comes_before_any_other() {
        assert_eq!(size(&["frame.cap_len", "frame.len"]), Some(1));
        assert_eq!(size(&["ttl", "tcp.len", "ip.len"]), Some(1));
    }

    #[test]
    fn a_column_of_another_name_must_be_alone() {
        assert_eq!(size(&["a"]), Some(0));
        assert_eq!(size(&["a", "b"]), None);
    }
}

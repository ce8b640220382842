//! Which column holds the sizes, should the rows turn out to be packets.

use super::columns::{Column, first_named, named};
use super::roles::Roles;
use crate::trace::text::name;

/// The column that the user names; else one named as a size; else the only one that is left.
pub(super) fn choose<'a>(roles: &Roles<'a>) -> Option<&'a Column> {
    if roles.given_size.is_some() {
        return roles.given_size;
    }
    match roles.values[..] {
        [only] => Some(only),
        _ => by_name(&roles.values),
    }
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

//! Numbers that label a row and measure no traffic: ports, status codes, protocols, TTLs, ids and
//! places. They are known by their names, or where they have none by their values.

use super::columns::Column;
use super::profile::{Profile, Units};
use super::roles::Roles;
use crate::trace::text::name;

/// The statuses that web servers often give.
const STATUSES: &[u32] = &[
    101, 200, 201, 202, 204, 206, 301, 302, 303, 304, 307, 308, 400, 401, 403, 404, 405, 408, 409,
    410, 413, 416, 422, 429, 444, 499, 500, 501, 502, 503, 504,
];
/// ICMP, IGMP, TCP, UDP, IPv6, GRE, ESP, AH, ICMPv6, OSPF, VRRP and SCTP.
const PROTOCOLS: &[u32] = &[1, 2, 6, 17, 41, 47, 50, 51, 58, 89, 112, 132];
const TCP_AND_UDP: &[u32] = &[6, 17];
/// The ports of the busiest services.
const SERVICES: &[u32] = &[22, 25, 53, 80, 123, 443, 993, 8080, 8443];
/// Clients' ports start here at the lowest, and not even a jumbo frame is so long.
const LEAST_CLIENT_PORT: f64 = 10_000.0;
const LAST_PORT: f64 = 65_535.0;
/// Systems start a TTL at one of these, and no route has more hops than `MOST_HOPS`.
const FIRST_TTLS: [f64; 3] = [64.0, 128.0, 255.0];
const MOST_HOPS: f64 = 30.0;
/// The share of the numbers that must fit a list. The rest allow for rare codes.
const NEARLY_ALL: f64 = 0.9;
/// The share of ports that are those of services, at the least.
const LEAST_SERVICES: f64 = 0.1;

/// Whether a column's name says that it is no measure, and its numbers allow that.
pub(super) fn is_named_so(column: &Column, roles: &Roles) -> bool {
    let is_latitude = name::same(&column.name, "lat")
        && roles
            .free
            .iter()
            .any(|other| name::is_coordinate(&other.name));
    let profile = &column.profile;
    let may_be_label = profile.is_whole() && profile.units != Units::Known;
    is_latitude || name::is_coordinate(&column.name) || name::is_label(&column.name) && may_be_label
}

/// Whether a column's cells look like labels. That is weaker evidence than a name.
pub(super) fn looks_so(column: &Column) -> bool {
    let profile = &column.profile;
    match profile.units {
        Units::Few => !name::is_amount(&column.name),
        Units::Unknown => !column.has_name(),
        Units::Known => false,
        Units::None => !column.has_name() && are_codes(profile),
    }
}

fn are_codes(profile: &Profile) -> bool {
    if !profile.shows_its_shape() || !profile.is_whole() {
        return false;
    }
    let are_protocols =
        share_among(profile, PROTOCOLS) == 1.0 && share_among(profile, TCP_AND_UDP) > 0.5;
    let are_statuses = share_among(profile, STATUSES) >= NEARLY_ALL;
    are_statuses || are_protocols || are_ports(profile) || are_ttls(profile)
}

fn share_among(profile: &Profile, known: &[u32]) -> f64 {
    profile.share_of(|number| known.contains(&(number as u32)))
}

fn are_ports(profile: &Profile) -> bool {
    let services = share_among(profile, SERVICES);
    let clients = profile.share_of(|number| (LEAST_CLIENT_PORT..=LAST_PORT).contains(&number));
    services >= LEAST_SERVICES && services + clients >= NEARLY_ALL
}

/// Numbers just under one first TTL could be small packets, so two must show.
fn are_ttls(profile: &Profile) -> bool {
    let mut covered = 0.0;
    let mut starts = 0;
    for first in FIRST_TTLS {
        let share = profile.share_of(|number| (first - MOST_HOPS..=first).contains(&number));
        covered += share;
        starts += usize::from(share > 0.0);
    }
    // Three shares may add up to a hair under 1.
    starts > 1 && covered > 1.0 - 1e-9
}

#[cfg(test)]
mod tests {
    use super::super::fixture::column;
    use super::*;

    #[test]
    fn codes_are_known_by_their_values() {
        let looks = |cells: &str| looks_so(&column("", [cells; 16].join(" ").as_str()));
        for codes in ["200 404 200", "6 17 6 1", "443 50123", "57 120 64", "4G 5G"] {
            assert!(looks(codes), "{codes}");
        }
        for amounts in ["64 576 1500", "40 52 60", "80 1500", "1 2 2", "40000 52311"] {
            assert!(!looks(amounts), "{amounts}");
        }
    }
}

//! What the values beside some times suggest that the rows are. `rows` weighs it against their pace.

use super::columns::Column;
use super::roles::Roles;
use super::sizes;
use crate::trace::text::name;

/// No packet is longer, with its link header, unless the card has merged several.
const LARGEST_PACKET: f64 = 65_600.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Suggestion {
    /// Each is the length of one thing, as a packet's or a response's is.
    PacketSizes,
    /// Bytes that may be those of one packet, or of one poll.
    SmallAmounts,
    /// Bytes, too many for one packet.
    Amounts,
    /// Rates, gauges or counts, which one packet does not have.
    Levels,
    Nothing,
}

pub(super) fn of_values(roles: &Roles) -> Suggestion {
    let judged = match sizes::choose(roles) {
        Some(size) => vec![size],
        None => roles.values.clone(),
    };
    let suggestions: Vec<Suggestion> = judged.into_iter().map(of_column).collect();
    match suggestions[..] {
        [only] => only,
        _ if suggestions.contains(&Suggestion::Levels) => Suggestion::Levels,
        _ => Suggestion::Nothing,
    }
}

fn of_column(column: &Column) -> Suggestion {
    let numbers = &column.profile.numbers;
    let are_counts = column.profile.is_whole() && numbers.iter().all(|&number| number >= 0.0);
    let fit_packets = numbers.iter().all(|&number| number <= LARGEST_PACKET);
    let is_plain = !column.has_name() || name::is_plain_value(&column.name);
    if name::is_level(&column.name) {
        Suggestion::Levels
    } else if name::is_length(&column.name) {
        Suggestion::PacketSizes
    } else if is_plain && !are_counts {
        Suggestion::Levels
    } else if !name::is_size(&column.name) && column.has_name() {
        Suggestion::Nothing
    } else if are_counts && fit_packets {
        Suggestion::SmallAmounts
    } else {
        Suggestion::Amounts
    }
}

//! What the name and the values of a label suggest, where the order of the rows leaves a doubt.

use super::census::Labels;
use crate::trace::text::name::has_any;

/// Words for a place in the calendar, which goes round or moves on within one series.
const CALENDAR: &[&str] = &[
    "year",
    "quarter",
    "season",
    "month",
    "week",
    "weekday",
    "weekend",
    "dow",
    "dayofweek",
    "wday",
    "day",
    "date",
    "dt",
    "ds",
    "hour",
    "hr",
    "minute",
    "min",
    "second",
    "sec",
    "shift",
    "ampm",
    "wochentag",
    "monat",
    "jour",
    "mois",
];
/// The first days of a week and of a year, as the values of such a label.
const CALENDAR_VALUES: &[&str] = &["mon", "monday", "jan", "january"];
/// Words for a remark on a row, or for the piece of a series in which it was stored.
const REMARK: &[&str] = &[
    "status", "state", "note", "notes", "comment", "comments", "remark", "remarks", "message",
    "flag", "quality", "phase", "anomaly", "alarm", "alert", "holiday", "split", "part", "chunk",
];
/// Words that make a column the name of a source, such as a link.
const IDENTITY: &[&str] = &[
    "id",
    "itemid",
    "index",
    "ifindex",
    "key",
    "series",
    "link",
    "port",
    "vlan",
    "host",
    "node",
    "device",
    "sensor",
    "channel",
    "interface",
    "iface",
    "cpu",
    "group",
    "table",
    "run",
];

pub(super) fn is_calendar(labels: &Labels, rows: &[usize]) -> bool {
    /// Any cycle of days or months shows its first within this many rows.
    const LONGEST_CYCLE: usize = 12;
    let mut first_rows = rows.iter().take(LONGEST_CYCLE);
    has_any(&labels.name, CALENDAR)
        || first_rows.any(|&row| {
            let value = labels.value_at(row).to_text().to_lowercase();
            CALENDAR_VALUES.contains(&value.as_str())
        })
}

pub(super) fn is_remark(labels: &Labels) -> bool {
    has_any(&labels.name, REMARK)
}

pub(super) fn is_identity(labels: &Labels) -> bool {
    has_any(&labels.name, IDENTITY)
}

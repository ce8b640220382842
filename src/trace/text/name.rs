//! What the name of a column suggests, in any letter case or spacing.

use crate::units::unit_named;

const TIME: &[&str] = &[
    "time",
    "times",
    "timestamp",
    "timestamps",
    "ts",
    "t",
    "epoch",
    "date",
    "datetime",
    "stamp",
    "arrival",
    "arrivals",
    "elapsed",
    "unixtime",
    "zeit",
    "zeitstempel",
    "datum",
    "uhrzeit",
    "temps",
    "heure",
    "horodatage",
    "tiempo",
    "fecha",
    "hora",
    "tempo",
    "tijd",
    "tid",
    "czas",
    "čas",
    "zaman",
    "время",
    "дата",
    "час",
    "时间",
    "時間",
    "時刻",
    "日時",
    "시간",
];
/// Words that may stand beside one of `TIME` without making it a delay or a duration.
const BESIDE_TIME: &[&str] = &[
    "frame", "packet", "pkt", "event", "capture", "relative", "rel", "absolute", "abs", "utc",
    "gmt", "local", "unix", "start", "first", "rx", "tx", "recv", "receive", "send", "in", "of",
    "since", "bin", "sample", "source", "layers", "с",
];
const SIZE: &[&str] = &[
    "size",
    "sizes",
    "length",
    "len",
    "bytes",
    "byte",
    "octets",
    "länge",
    "größe",
    "groesse",
    "taille",
    "longueur",
    "tamaño",
    "longitud",
    "размер",
    "длина",
    "长度",
    "大小",
    "サイズ",
];
const INDEX: &[&str] = &[
    "",
    "unnamed 0",
    "unnamed 0 1",
    "index",
    "idx",
    "level 0",
    "index level 0",
    "no",
    "nr",
    "row",
    "row nr",
    "row number",
    "rownames",
    "row names",
    "x",
    "1",
    "id",
    "seq",
    "number",
    "frame number",
    "frame",
    "line",
    "i",
    "n",
];
const INTERVAL: &[&str] = &[
    "iat",
    "interarrival",
    "interval",
    "intervals",
    "gap",
    "gaps",
    "delta",
    "dt",
    "inter",
];

/// The lower-case words of a name: `frame.timeEpoch (ms)` has four.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for c in name.chars() {
        if c.is_uppercase() && after_lower {
            spaced.push(' ');
        }
        after_lower = c.is_lowercase();
        spaced.extend(if c.is_alphanumeric() { c } else { ' ' }.to_lowercase());
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn has_any(name: &str, known: &[&str]) -> bool {
    words(name)
        .iter()
        .any(|word| known.contains(&word.as_str()))
}

/// Whether two names differ only in letter case, spacing and punctuation.
pub(crate) fn same(a: &str, b: &str) -> bool {
    let a = words(a).concat();
    !a.is_empty() && a == words(b).concat()
}

pub(crate) fn is_time(name: &str) -> bool {
    let belongs = |word: &String| {
        TIME.contains(&word.as_str())
            || BESIDE_TIME.contains(&word.as_str())
            || unit_named(word).is_some()
    };
    has_any(name, TIME) && words(name).iter().all(belongs)
}

/// Whether a cell is what columns are often called, and so no title and no spoilt value.
pub(crate) fn is_usual(name: &str) -> bool {
    let is_plain = [
        "value", "values", "count", "counts", "x", "y", "rate", "bits", "requests",
    ]
    .contains(&&*words(name).concat());
    is_plain || is_time(name) || (words(name).len() <= 2 && (is_size(name) || is_packets(name)))
}

pub(crate) fn is_date(name: &str) -> bool {
    has_any(name, &["date", "day", "datum", "fecha", "дата"])
}

pub(crate) fn is_size(name: &str) -> bool {
    has_any(name, SIZE)
}

/// Whether a size is that of the whole packet, and not of a part of it.
pub(crate) fn is_wire_size(name: &str) -> bool {
    !has_any(
        name,
        &[
            "cap", "captured", "incl", "payload", "header", "hdr", "tcp", "udp", "ip", "window",
            "data",
        ],
    )
}

pub(crate) fn is_packets(name: &str) -> bool {
    has_any(name, &["packets", "pkts", "frames"])
}

pub(crate) fn is_index(name: &str) -> bool {
    INDEX.contains(&words(name).join(" ").as_str())
}

pub(crate) fn is_interval(name: &str) -> bool {
    has_any(name, INTERVAL)
}

/// Nanoseconds in the unit that a name such as `time_ms` states.
pub(crate) fn time_unit(name: &str) -> Option<i64> {
    words(name)
        .iter()
        .rev()
        .filter(|word| word.len() > 1 || *word == "s")
        .find_map(|word| unit_named(word))
}

/// Whether a cell under a name gives its unit, as `s` or `[bytes]` do.
pub(crate) fn is_unit(cell: &str) -> bool {
    cell.is_empty()
        || cell.starts_with(['[', '('])
        || (cell.contains('/') && !cell.starts_with('#') && !cell.contains(char::is_numeric))
        || unit_named(&cell.to_lowercase()).is_some()
        || [
            "b", "bytes", "bits", "packets", "pkts", "count", "bps", "pps", "-",
        ]
        .contains(&cell.to_lowercase().as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_delay_is_no_time_column() {
        assert!(
            [
                "Time",
                "frame.time_epoch",
                " TIME (ms) ",
                "timeStamp",
                "Время",
                "time_s"
            ]
            .into_iter()
            .all(is_time)
        );
        assert!(
            ![
                "response_time",
                "frame.time_delta",
                "timeout",
                "seconds",
                "value"
            ]
            .into_iter()
            .any(is_time)
        );
        assert_eq!(
            ["time_ms", "Time [µs]", "t"].map(time_unit),
            [Some(1_000_000), Some(1000), None]
        );
    }
}

//! The words by which tools and people mark a line as a summary or a notice, and so as no data.

use crate::trace::text::{number, to_text};

/// What a row of totals is called, in lower case. Those of sar are here in its languages.
const LABELS: [&str; 32] = [
    "total",
    "totals",
    "totale",
    "totaal",
    "subtotal",
    "grand total",
    "sum",
    "summe",
    "summary",
    "gesamt",
    "average",
    "avg",
    "mean",
    "median",
    "minimum",
    "maximum",
    "min",
    "max",
    "durchschn",
    "durchschnitt",
    "mittelwert",
    "moyenne",
    "media",
    "média",
    "итого",
    "всего",
    "среднее",
    "合计",
    "合計",
    "总计",
    "平均",
    "합계",
];
/// The first bytes of each label, by which a row is cleared without a search.
const LABEL_STARTS: [u32; LABELS.len()] = {
    let mut starts = [0; LABELS.len()];
    let mut at = 0;
    while at < LABELS.len() {
        starts[at] = start_of(LABELS[at].as_bytes());
        at += 1;
    }
    starts
};
/// What follows the number in a closing count, as tcpdump, ping and databases print it.
const COUNTED: [&str; 7] = [
    " captured",
    " received",
    " dropped",
    " transmitted",
    " in set",
    " selected",
    " affected",
];
/// How sar and sadf mark a reboot.
const RESTARTS: [&str; 2] = ["LINUX RESTART", "LINUX-RESTART"];

/// The first three bytes as a number, in which a capital is the same as a small letter.
const fn start_of(text: &[u8]) -> u32 {
    match *text {
        [a, b, c, ..] => u32::from_le_bytes([a | 0x20, b | 0x20, c | 0x20, 0]),
        _ => 0,
    }
}

/// A quick test that every text passes which starts with a label in ASCII.
#[inline(always)]
pub(super) fn may_start_with_label(text: &[u8]) -> bool {
    LABEL_STARTS.contains(&start_of(text))
}

/// Whether a cell is a label and nothing more, as `Average:` and `**Total**` are.
pub(super) fn is_label(cell: &[u8]) -> bool {
    LABELS.contains(&bare(cell).as_str())
}

/// Whether the first word of a cell is a label, as in `Total bytes: 12`.
pub(super) fn starts_with_label(cell: &[u8]) -> bool {
    let cell = bare(cell);
    LABELS.iter().any(|label| {
        let rest = cell.strip_prefix(label);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', ':', '=', '\t']))
    })
}

fn bare(cell: &[u8]) -> String {
    let cell = to_text(cell);
    cell.trim_matches([':', '：', '.', '*', ' ']).to_lowercase()
}

/// Whether a line is like `2048 rows in set` or `12 packets captured`.
pub(super) fn is_closing_count(line: &[u8]) -> bool {
    let line = to_text(line.trim_ascii());
    let Some((count, rest)) = line.split_once(' ') else {
        return false;
    };
    let Some(rest) = rest.strip_prefix("packet").or(rest.strip_prefix("row")) else {
        return false;
    };
    let rest = rest.strip_prefix('s').unwrap_or(rest);
    number::whole(count.as_bytes()).is_some() && COUNTED.iter().any(|verb| rest.starts_with(verb))
}

pub(super) fn is_restart(line: &[u8]) -> bool {
    let is_in_line = |mark: &&str| memchr::memmem::find(line, mark.as_bytes()).is_some();
    RESTARTS.iter().any(is_in_line)
}

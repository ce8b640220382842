//! The words that may stand in a date: months, weekdays and zones, in any letter case.

use crate::units::HOUR;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];
/// Hours east of Greenwich. A name that stands for several zones has the offset that makes it agree
/// with its summer form.
const ZONES: &[(&str, i64)] = &[
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("wet", 0),
    ("west", 1),
    ("bst", 1),
    ("cet", 1),
    ("cest", 2),
    ("eet", 2),
    ("eest", 3),
    ("msk", 3),
    ("jst", 9),
    ("kst", 9),
    ("aest", 10),
    ("aedt", 11),
    ("nzst", 12),
    ("nzdt", 13),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

/// Words that say nothing, as in `March 3rd at 10:00`.
const FILLERS: [&str; 5] = ["st", "nd", "rd", "th", "at"];
/// Three letters tell all months and weekdays apart.
const SHORTEST_ABBREVIATION: usize = 3;

/// A run of ASCII letters.
#[derive(Clone, Copy)]
pub(super) struct Word<'a>(pub &'a [u8]);

impl Word<'_> {
    #[inline]
    pub fn is(self, known: &str) -> bool {
        known.as_bytes().eq_ignore_ascii_case(self.0)
    }

    fn abbreviates(self, known: &str) -> bool {
        let length = self.0.len();
        (SHORTEST_ABBREVIATION..=known.len()).contains(&length) && self.is(&known[..length])
    }

    pub fn is_capitalised(self) -> bool {
        self.0[0].is_ascii_uppercase()
    }

    /// January is 1.
    #[inline]
    pub fn month(self) -> Option<u32> {
        let index = MONTHS.iter().position(|name| self.abbreviates(name))?;
        Some(index as u32 + 1)
    }

    /// Nanoseconds east of Greenwich.
    #[inline]
    pub fn zone(self) -> Option<i64> {
        let (_, hours) = ZONES.iter().find(|(name, _)| self.is(name))?;
        Some(hours * HOUR)
    }

    /// Whether it belongs in a date but adds nothing to it.
    pub fn is_redundant(self) -> bool {
        WEEKDAYS.iter().any(|name| self.abbreviates(name))
            || FILLERS.iter().any(|filler| self.is(filler))
    }
}

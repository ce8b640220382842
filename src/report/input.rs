//! What was read, in words.

use std::fmt;
use std::path::Path;

use super::text::printable;
use crate::error::quoted;
use crate::trace::reader::shown;
use crate::trace::{Description, Input, Kind};
use crate::units::{counted, grouped, rough_duration};

impl Input {
    /// The file's name without its folder, for a title.
    pub(crate) fn title(&self) -> String {
        let name = |path: &String| {
            shown(Path::new(
                Path::new(path).file_name().unwrap_or(path.as_ref()),
            ))
        };
        self.path
            .as_ref()
            .map_or("the series".to_owned(), |path| printable(&name(path)))
    }

    /// Each fact that is known, with its label.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let meaning = match self.kind {
            Kind::Series => "values per bin",
            Kind::Cumulative => "a running total, differenced",
            Kind::Events => "one row per packet",
            Kind::Intervals => "gaps between packets",
        };
        let unit = self
            .time_unit
            .as_ref()
            .map_or(String::new(), |unit| format!(", in {unit}"));
        let facts = [
            ("file", self.path.as_deref().map(printable)),
            (
                "format",
                Some(self.compression.map_or(self.format.to_string(), |packing| {
                    format!("{}, {packing}", self.format)
                })),
            ),
            (
                "kind",
                Some(format!(
                    "{}: {meaning}{}",
                    self.kind,
                    if self.kind_guessed { " (guessed)" } else { "" }
                )),
            ),
            (
                "times",
                self.time_column
                    .as_ref()
                    .map(|name| format!("column {}{unit}", quoted(name))),
            ),
            (
                if self.events.is_some() {
                    "sizes"
                } else {
                    "values"
                },
                self.column
                    .as_ref()
                    .map(|name| format!("column {}", quoted(name))),
            ),
            ("packets", self.events.map(grouped)),
            (
                "untimed",
                self.untimed_events.filter(|&count| count > 0).map(grouped),
            ),
            ("bytes", self.bytes.map(grouped)),
            ("start", self.start.clone()),
            (
                if self.is_stretch {
                    "stretch"
                } else {
                    "duration"
                },
                self.duration_s.map(rough_duration),
            ),
            ("series", self.series()),
        ];
        facts
            .into_iter()
            .filter_map(|(label, fact)| Some((label, fact?)))
            .collect()
    }

    pub(super) fn series(&self) -> Option<String> {
        Some(
            match (self.length?, self.bin_s.map(rough_duration), self.measure) {
                (length, Some(bin), Some(measure)) => {
                    format!("{measure} in {} of {bin}", counted(length, "bin"))
                }
                (length, Some(step), None) => format!("{}, {step} apart", counted(length, "value")),
                (length, None, _) => counted(length, "value"),
            },
        )
    }

    /// One sentence, with every guess in it.
    pub(super) fn sentence(&self) -> String {
        let mut parts = vec![self.format.to_string()];
        parts.extend(self.kind_guessed.then(|| format!("taken as {}", self.kind)));
        parts.extend(
            self.time_column
                .as_ref()
                .map(|name| format!("times in column {}", quoted(name))),
        );
        let role = if self.events.is_some() {
            "sizes"
        } else {
            "values"
        };
        parts.extend(
            self.column
                .as_ref()
                .map(|name| format!("{role} in column {}", quoted(name))),
        );
        let link = if self.is_stretch {
            " in all, cut to a stretch of"
        } else {
            " over"
        };
        let over = self.duration_s.map_or(String::new(), |seconds| {
            format!("{link} {}", rough_duration(seconds))
        });
        let content = self
            .events
            .map(|events| counted(events, "packet") + &over)
            .into_iter()
            .chain(self.series());
        format!(
            "Read {} ({}): {}.",
            self.title(),
            parts.join(", "),
            content.collect::<Vec<_>>().join("; ")
        )
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.input
            .facts()
            .iter()
            .try_for_each(|(label, fact)| writeln!(f, "{label:10}{fact}"))
    }
}

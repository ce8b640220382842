//! Which column holds what: the guesses of `docs/inputs.md`.

use crate::error::quoted;
use crate::trace::formats::CAPTURE_SIZE;
use crate::trace::formats::{Heading, Table};
use crate::trace::io::{Pass, STOP};
use crate::trace::rows::times::TimeColumn;
use crate::trace::schema::profile::{Class, Profile};
use crate::trace::text::name;
use crate::trace::{Decimal, Kind, Measure, ReadOptions};
use crate::{Error, Result, Setting, Warning, message};

/// The columns that a caller names beyond those of [`ReadOptions`].
#[derive(Default)]
pub(crate) struct Request<'a> {
    pub keys: &'a [String],
    pub columns: &'a [String],
    /// Several columns of values are several series, and no reason to ask.
    pub many: bool,
}

#[derive(Clone)]
pub(crate) struct Plan {
    /// `None` when it depends on whether the times lie on a grid.
    pub kind: Option<Kind>,
    pub time: Option<TimeColumn>,
    pub keys: Vec<usize>,
    /// The values, if the rows are a series. If there are none or too many, why.
    pub values: Result<Vec<usize>>,
    /// The sizes, if the rows are packets.
    pub size: Option<usize>,
    pub(crate) mark: Option<Decimal>,
    pub warnings: Vec<Warning>,
}

struct Columns<'a> {
    heading: &'a Heading,
    profiles: Vec<Profile>,
}

impl Columns<'_> {
    fn list(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let labels: Vec<String> = columns
            .into_iter()
            .map(|column| quoted(&self.heading.label(column)))
            .collect();
        if labels.len() > 20 {
            format!("{} and {} more", labels[..20].join(", "), labels.len() - 20)
        } else {
            labels.join(", ")
        }
    }

    fn find(&self, wanted: &str, flag: &str) -> Result<usize> {
        let names = &self.heading.names;
        let tests: [&dyn Fn(&String) -> bool; 2] =
            [&|name| name == wanted, &|name| name::same(name, wanted)];
        for test in tests {
            match Vec::from_iter((0..names.len()).filter(|&column| test(&names[column])))[..] {
                [] => {}
                [only] => return Ok(only),
                [first, ..] => {
                    let message = format!(
                        "several columns are named {}; give `{flag}` a position, such as {}",
                        quoted(wanted),
                        first + 1
                    );
                    return Err(Error::data(message));
                }
            }
        }
        let by_position = wanted
            .trim()
            .parse::<usize>()
            .ok()
            .filter(|position| (1..=names.len()).contains(position));
        by_position.map(|position| position - 1).ok_or_else(|| {
            Error::data(format!(
                "there is no column {}; give `{flag}` one of {}",
                quoted(wanted),
                self.list(0..names.len())
            ))
        })
    }

    fn name(&self, column: usize) -> &str {
        &self.heading.names[column]
    }

    fn first_of(&self, free: &[usize], class: Class) -> Option<usize> {
        let mut found = free
            .iter()
            .copied()
            .filter(|&column| self.profiles[column].class == class);
        found
            .clone()
            .find(|&column| name::is_time(self.name(column)))
            .or_else(|| found.next())
    }

    /// `others` says that some other column may hold the values.
    fn guess_time(
        &self,
        free: &[usize],
        numeric: &[usize],
        others: bool,
        kind: Option<Kind>,
    ) -> Option<usize> {
        let named = || {
            numeric
                .iter()
                .copied()
                .find(|&column| name::is_time(self.name(column)))
        };
        let by_shape = || {
            let is_clock = |&column: &usize| {
                let profile = &self.profiles[column];
                let spread = profile.numbers.iter().fold(0.0_f64, |most, value| {
                    most.max((value / profile.numbers[0] - 1.0).abs())
                });
                let is_epoch = profile.epoch_unit().is_some() && spread < 0.02;
                let step = profile
                    .numbers
                    .get(1)
                    .map_or(0.0, |second| second - profile.numbers[0]);
                // A counter rises too, but not in even steps.
                let no_counter = kind != Some(Kind::Cumulative)
                    || is_epoch
                    || profile.share_of_steps(|other| (other / step - 1.0).abs() < 0.05) > 0.5;
                let few = profile.numbers.len() < 2 && self.name(column).is_empty();
                let leads = column == numeric[0]
                    || (is_epoch || self.name(column).is_empty() || !profile.is_whole())
                        && profile.numbers.len() >= 32;
                let runs = profile.runs_like_a_clock()
                    || (is_epoch && self.name(column).is_empty())
                    || few;
                others && leads && runs && no_counter && !name::is_size(self.name(column))
            };
            numeric.iter().copied().find(is_clock)
        };
        let class = |class| self.first_of(free, class);
        let dated = class(Class::DateTime)
            .or(class(Class::TimeOfDay).map(|clock| class(Class::Date).unwrap_or(clock)));
        dated
            .or_else(named)
            .or(class(Class::Date))
            .or(class(Class::Duration))
            .or_else(by_shape)
    }

    fn guess_intervals(&self, free: &[usize], numeric: &[usize]) -> Result<usize> {
        let named = numeric
            .iter()
            .copied()
            .find(|&column| name::is_interval(self.name(column)));
        let rest: Vec<usize> = numeric
            .iter()
            .copied()
            .filter(|&column| !name::is_size(self.name(column)))
            .collect();
        match (named.or(self.first_of(free, Class::Duration)), &rest[..]) {
            (Some(column), _) | (None, &[column]) => Ok(column),
            (None, &[first, _]) if self.name(first).is_empty() => Ok(first),
            _ => Err(Error::data(format!(
                "it is not clear which column holds the intervals; give `--column` one of {}",
                self.list(free.iter().copied())
            ))),
        }
    }

    /// Whether a lone column holds the times of packets.
    fn is_lone_clock(&self, column: usize) -> Result<bool> {
        let profile = &self.profiles[column];
        let never_falls = profile.share_of_steps(|step| step < 0.0) == 0.0
            && profile.share_of_steps(|step| step > 0.0) > 0.0;
        if !self.name(column).is_empty() || !never_falls {
            return Ok(false);
        }
        if profile.is_whole() {
            return Err(Error::data(
                "these whole numbers never fall and have no name, so they may be times or a running total; \
                 give `--kind events` (with `--time-unit`), `--kind cumulative` or `--kind series`",
            ));
        }
        Ok(true)
    }

    fn hint(&self, column: usize) -> Option<Warning> {
        let (profile, label) = (&self.profiles[column], quoted(&self.heading.label(column)));
        let message = if name::is_interval(self.name(column)) {
            format!(
                "column {label} is read as a series; if it holds the gaps between packets, give `--kind intervals`"
            )
        } else if profile.numbers.len() >= 32
            && profile.runs_like_a_clock()
            && profile.share_of_steps(|step| step > 0.0) > 0.5
        {
            format!(
                "column {label} is read as a series, yet it hardly ever falls; give `--kind cumulative` for a running total, or `--kind events` for the times of packets"
            )
        } else {
            return None;
        };
        Some(Warning::new("guess", message))
    }

    fn choose_values(
        &self,
        candidates: &[usize],
        options: &ReadOptions,
        many: bool,
    ) -> Result<Vec<usize>> {
        let named = |test: fn(&str) -> bool| {
            Vec::from_iter(
                candidates
                    .iter()
                    .copied()
                    .filter(|&column| test(self.name(column))),
            )
        };
        let (packets, bytes) = (named(name::is_packets), named(name::is_size));
        let is_pair =
            candidates.len() == 2 && packets.len() == 1 && bytes.len() == 1 && packets != bytes;
        match (candidates, options.measure) {
            ([], _) => Err(Error::data(format!(
                "no column holds values; give `--column` one of {}, or `--kind events` to count the rows",
                self.list(0..self.profiles.len())
            ))),
            (_, Some(Measure::Bytes)) if is_pair => Ok(bytes),
            (_, Some(Measure::Packets)) if is_pair => Ok(packets),
            // The two columns that `hurstkit bin` writes.
            (_, None)
                if !many
                    && is_pair
                    && self.name(packets[0]) == "packets"
                    && self.name(bytes[0]) == "bytes" =>
            {
                Ok(packets)
            }
            _ if many || candidates.len() == 1 => Ok(candidates.to_vec()),
            _ => Err(Error::data(format!(
                "several columns could hold the values; give `--column` one of {}{}",
                self.list(candidates.iter().copied()),
                if candidates.len() == 2 && self.name(candidates[0]).is_empty() {
                    ", or `--time 1` for times, or `--decimal comma` if 1,5 is one number"
                } else {
                    ""
                }
            ))),
        }
    }
}

impl Plan {
    /// The columns of a capture are known, and nothing is guessed.
    fn of_capture(options: &ReadOptions, request: &Request) -> Result<Self> {
        if !request.keys.is_empty() {
            return Err(Error::data(message!(
                "a capture has no columns to group by; leave {} out",
                Setting::By
            )));
        }
        if options.kind.is_some_and(|kind| kind != Kind::Events) {
            return Err(Error::data(message!(
                "a capture holds packets and nothing else; leave {} out",
                Setting::Kind
            )));
        }
        if options.column.is_some() || options.time.is_some() || options.size.is_some() {
            return Err(Error::data(message!(
                "a capture has no columns; leave them out, and give {} for the sizes",
                Setting::Measure.to(Measure::Bytes)
            )));
        }
        Ok(Self {
            kind: Some(Kind::Events),
            time: Some(TimeColumn::of_capture()),
            keys: Vec::new(),
            values: Ok(Vec::new()),
            size: Some(CAPTURE_SIZE),
            mark: None,
            warnings: Vec::new(),
        })
    }

    pub fn new(table: &mut dyn Table, options: &ReadOptions, request: &Request) -> Result<Self> {
        let heading = table.heading().clone();
        if heading.format.is_capture() {
            return Self::of_capture(options, request);
        }
        let (all, mut profiles) = (Vec::from_iter(0..heading.names.len()), Vec::new());
        table.scan(&all, Pass::Peek, &mut |chunk| {
            if !chunk.places.is_empty() {
                profiles = chunk
                    .columns
                    .iter()
                    .map(|cells| Profile::new(chunk, cells))
                    .collect();
            }
            STOP
        })?;
        if profiles.is_empty() {
            return Err(Error::data(
                "the table has no rows; check the step that wrote it",
            ));
        }
        let columns = Columns {
            heading: &heading,
            profiles,
        };
        let find = |wanted: &Option<String>, flag| {
            wanted
                .as_ref()
                .map(|wanted| columns.find(wanted, flag))
                .transpose()
        };
        let keys = request
            .keys
            .iter()
            .map(|key| columns.find(key, "--by"))
            .collect::<Result<Vec<_>>>()?;
        let asked = request
            .columns
            .iter()
            .chain(&options.column)
            .map(|wanted| columns.find(wanted, "--column"));
        let mut asked = asked.collect::<Result<Vec<_>>>()?;
        let (mut time, size) = (
            find(&options.time, "--time")?,
            find(&options.size, "--size")?,
        );
        let mut kind = options.kind;

        if matches!(kind, Some(Kind::Events | Kind::Intervals)) {
            // A column that is named both ways holds no sizes.
            asked.retain(|&column| Some(column) != time);
        }

        let is_free = |column: &usize| {
            !keys.contains(column)
                && !asked.contains(column)
                && ![time, size].contains(&Some(*column))
        };
        let free: Vec<usize> = all.iter().copied().filter(is_free).collect();
        let of_class = |class| {
            Vec::from_iter(
                free.iter()
                    .copied()
                    .filter(|&column| columns.profiles[column].class == class),
            )
        };
        let mut numeric = of_class(Class::Number);
        let has_names = heading.names.iter().any(|name| !name.is_empty());
        let beside_times = time.is_some() || columns.guess_time(&free, &[], false, kind).is_some();
        if numeric.len() + asked.len() + usize::from(size.is_some() || beside_times) > 1 {
            let first = numeric.first().copied();
            let is_count = |column: usize| {
                columns.profiles[column].is_row_number(columns.name(column), has_names)
            };
            let rest: Vec<usize> = numeric
                .iter()
                .copied()
                .filter(|&column| !is_count(column))
                .collect();
            let only_counts = rest.is_empty() && asked.is_empty() && size.is_none();
            // Where every column counts, the last is the data, unless it is named as an index.
            let last = numeric.last().copied().filter(|&last| {
                only_counts
                    && (Some(last) != first || !has_names || !name::is_index(columns.name(last)))
            });
            numeric = if only_counts {
                Vec::from_iter(last)
            } else {
                rest
            };
        }

        let others = numeric.len() + asked.len() + usize::from(size.is_some()) > 1;
        if kind == Some(Kind::Intervals) && time.is_none() {
            time = Some(
                asked
                    .pop()
                    .map_or_else(|| columns.guess_intervals(&free, &numeric), Ok)?,
            );
        }
        time = time.or_else(|| columns.guess_time(&free, &numeric, others, kind));
        let is_packets = kind == Some(Kind::Events) || (kind.is_none() && size.is_some());
        if time.is_none() && is_packets {
            let guess = numeric
                .iter()
                .copied()
                .find(|&column| !name::is_size(columns.name(column)));
            let none = || {
                Error::data(format!(
                    "no column holds the times of packets; give `--time` one of {}",
                    columns.list(all.iter().copied())
                ))
            };
            time = Some(guess.or_else(|| asked.pop()).ok_or_else(none)?);
        }
        numeric.retain(|&column| {
            Some(column) != time && !(time.is_some() && name::is_time(columns.name(column)))
        });
        if request.many || numeric.is_empty() && time.is_none() {
            numeric.extend(
                of_class(Class::Empty)
                    .into_iter()
                    .filter(|&column| !columns.name(column).is_empty()),
            );
            numeric.sort_unstable();
        }
        let mut candidates = if asked.is_empty() {
            size.map_or(numeric, |size| vec![size])
        } else {
            asked
        };
        if let (None, None, &[only]) = (time, kind, &candidates[..])
            && (name::is_time(columns.name(only)) || columns.is_lone_clock(only)?)
        {
            time = candidates.pop();
        }
        if let (None, Some(only), Some(Kind::Series | Kind::Cumulative)) =
            (candidates.first(), time, kind)
            && columns.profiles[only].class == Class::Number
        {
            candidates.extend(time.take());
        }
        kind = kind.or(match time {
            None => Some(Kind::Series),
            Some(_) => (candidates.is_empty() || is_packets).then_some(Kind::Events),
        });

        let sized = || {
            let mut sizes = candidates
                .iter()
                .copied()
                .filter(|&column| name::is_size(columns.name(column)));
            // Of `frame.cap_len` and `frame.len`, the second is the length on the wire.
            sizes
                .clone()
                .find(|&column| name::is_wire_size(columns.name(column)))
                .or_else(|| sizes.next())
        };
        let size = size.or_else(sized).or(if let [only] = candidates[..] {
            Some(only)
        } else {
            None
        });
        let values = columns.choose_values(&candidates, options, request.many);
        let mut warnings = heading.warnings.clone();
        if let (None, None, Ok([only])) = (options.kind, time, values.as_deref()) {
            warnings.extend(columns.hint(*only));
        }
        let clock = time
            .filter(|&time| columns.profiles[time].class == Class::Date)
            .and(columns.first_of(&free, Class::TimeOfDay));
        let day = time
            .filter(|&time| columns.profiles[time].class == Class::TimeOfDay)
            .and(columns.first_of(&free, Class::Date));
        let time = time.map(|time| {
            let (column, clock) = day.map_or((time, clock), |day| (day, Some(time)));
            TimeColumn::new(table, column, clock, &columns.profiles[column], options)
        });
        let mark = columns.profiles.iter().find_map(|profile| profile.mark);
        Ok(Self {
            kind,
            time: time.transpose()?,
            keys,
            values,
            size,
            mark,
            warnings,
        })
    }
}

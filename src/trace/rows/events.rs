//! A stream of packets: missing cells dealt with, intervals added up, and only the stretch asked for.

use crate::trace::io::{Control, GO_ON, Pass, STOP};
use crate::trace::options::Anchor;
use crate::trace::rows::clock::{ClockChanges, TimeRange};
use crate::trace::rows::series::MISSING_REMEDY;
use crate::trace::rows::{Clock, HeldRows, NO_TIME, RowContext, RowSource, Rows, Tally};
use crate::trace::{Kind, Missing, ReadOptions};
use crate::units::counted;
use crate::{Result, Warning};

/// The start of a trace is sought among this many of its first packets.
pub(crate) const LOOK_AHEAD: usize = 1 << 16;

pub(crate) struct Events<'a> {
    pub feed: &'a mut dyn RowSource,
    pub kind: Kind,
    pub context: &'a RowContext,
    pub options: &'a ReadOptions,
    /// The time from which `--from` and `--to` count, once it is known.
    start: Option<i64>,
}

/// Facts about a whole file.
#[derive(Default)]
pub(crate) struct Totals {
    pub events: u64,
    pub bytes: Option<f64>,
    pub untimed: u64,
    pub warnings: Vec<Warning>,
    /// The earliest event came so late that the stretch was counted from the wrong start.
    pub false_start: bool,
}

/// What one scan carries from run to run.
struct State {
    totals: Totals,
    stretch: TimeRange,
    earliest: i64,
    latest: i64,
    kept: u64,
    late: Tally,
    untimed: Tally,
    sizeless: Tally,
    last_size: f64,
    /// The sum of the intervals so far.
    elapsed: Option<i64>,
    changes: ClockChanges,
}

impl<'a> Events<'a> {
    pub fn new(
        feed: &'a mut dyn RowSource,
        kind: Kind,
        context: &'a RowContext,
        options: &'a ReadOptions,
    ) -> Self {
        Self {
            feed,
            kind,
            context,
            options,
            start: None,
        }
    }

    /// Gives `sink` the packets to keep, in the order of the file.
    pub fn scan(&mut self, pass: Pass, sink: &mut dyn FnMut(Rows) -> Control) -> Result<Totals> {
        let is_relative = [self.options.from, self.options.to]
            .iter()
            .flatten()
            .any(|moment| matches!(moment.0, Anchor::SinceStart(_)));
        if is_relative && self.start.is_none() {
            let mut seen = 0;
            let state = self.run(Pass::Peek, TimeRange::ALL, &mut |rows| {
                seen += rows.times.len();
                if seen < LOOK_AHEAD { GO_ON } else { STOP }
            })?;
            self.start = Some(state.earliest);
        }
        let (context, stretch) = (
            self.context,
            TimeRange::new(self.options, self.start.unwrap_or(0), self.context),
        );
        let mut state = self.run(pass, stretch, sink)?;
        state.totals.false_start = self.start.is_some_and(|start| state.earliest < start);
        self.start = self.start.map(|start| start.min(state.earliest));
        if state.earliest <= state.latest && !state.totals.false_start {
            stretch.check(state.kept, state.earliest, state.latest, context)?;
        }
        let late = state
            .late
            .warn("out-of-order", context, "packet", |packets| {
                format!("the time goes back at {packets}; each is counted at its own time")
            });
        let untimed = state.untimed.warn("untimed", context, "packet", |packets| {
            format!("there is no time for {packets}; such packets are in no bin")
        });
        let sizeless = state
            .sizeless
            .warn("missing", context, "packet", |packets| {
                format!(
                    "there is no size for {packets}; they are treated as `--missing {}` says",
                    self.options.missing
                )
            });
        state.totals.warnings.extend(
            [late, untimed, sizeless, state.changes.warning(context)]
                .into_iter()
                .flatten(),
        );
        Ok(Totals {
            untimed: state.untimed.count,
            ..state.totals
        })
    }

    fn run(
        &mut self,
        pass: Pass,
        stretch: TimeRange,
        sink: &mut dyn FnMut(Rows) -> Control,
    ) -> Result<State> {
        let mut state = State {
            totals: Totals::default(),
            stretch,
            earliest: i64::MAX,
            latest: NO_TIME + 1,
            kept: 0,
            late: Tally::default(),
            untimed: Tally::default(),
            sizeless: Tally::default(),
            last_size: 0.0,
            elapsed: None,
            changes: ClockChanges::default(),
        };
        let (kind, context, missing) = (self.kind, self.context, self.options.missing);
        let as_they_are =
            kind == Kind::Events && context.clock != Clock::Local && stretch == TimeRange::ALL;
        let mut clean = HeldRows::default();
        state.totals.warnings = self.feed.scan(pass, &mut |rows| {
            if as_they_are && state.take_if_plain(rows) {
                return sink(rows);
            }
            clean.clear();
            for row in 0..rows.times.len() {
                state.take(rows, row, kind, context, missing, &mut clean)?;
            }
            sink(clean.rows())
        })?;
        Ok(state)
    }
}

impl State {
    /// Counts a run that is in order and lacks nothing, as nearly all are.
    fn take_if_plain(&mut self, rows: Rows) -> bool {
        let (Some(&first), Some(&last)) = (rows.times.first(), rows.times.last()) else {
            return false;
        };
        let in_order = rows
            .times
            .iter()
            .zip(&rows.times[1..])
            .fold(first >= self.latest, |all, (a, b)| all & (a <= b));
        if !in_order
            || !rows
                .values
                .iter()
                .fold(true, |all, &size| all & (size >= 0.0))
        {
            return false;
        }
        if let Some(&size) = rows.values.last() {
            let (fours, rest) = rows.values.as_chunks::<4>();
            let sums = fours.iter().fold([0.0; 4], |sums, four| {
                std::array::from_fn(|lane| sums[lane] + four[lane])
            });
            *self.totals.bytes.get_or_insert(0.0) += sums.iter().chain(rest).sum::<f64>();
            self.last_size = size;
        }
        self.totals.events += rows.times.len() as u64;
        self.kept += rows.times.len() as u64;
        (self.earliest, self.latest) = (self.earliest.min(first), last);
        true
    }

    fn take(
        &mut self,
        rows: Rows,
        row: usize,
        kind: Kind,
        context: &RowContext,
        missing: Missing,
        clean: &mut HeldRows,
    ) -> Result<()> {
        let (place, mut time, mut size) = (
            rows.places[row],
            rows.times[row],
            rows.values.get(row).copied(),
        );
        let mut dropped = false;
        if size.is_some_and(f64::is_nan) {
            self.sizeless.add(place);
            dropped = missing == Missing::Drop;
            size = Some(match missing {
                Missing::Error => {
                    return Err(
                        context.error(place, format!("this packet has no size; {MISSING_REMEDY}"))
                    );
                }
                Missing::Interpolate => self.last_size,
                _ => 0.0,
            });
        }
        if let Some(size) = size {
            if size < 0.0 {
                let message = format!(
                    "the rows are read as packets, and {size} is no size; if they are values at uneven times, give `--kind series`"
                );
                return Err(context.error(place, message));
            }
            *self.totals.bytes.get_or_insert(0.0) += size;
            self.last_size = size;
        }
        // Differencing times leaves the first interval empty.
        if kind == Kind::Intervals
            && time == NO_TIME
            && (self.elapsed.is_none() || missing == Missing::Zero)
        {
            time = 0;
        }
        self.totals.events += 1;
        if time == NO_TIME {
            if context.row_noun != "packet" && missing == Missing::Error {
                return Err(context.error(
                    place,
                    "this packet has no time; remove it, or give `--missing drop`",
                ));
            }
            self.untimed.add(place);
            return Ok(());
        }
        if kind == Kind::Intervals {
            // n gaps lie between n + 1 packets, unless each row is a packet with the gap before it.
            if self.elapsed.is_none() && time > 0 && size.is_none() {
                self.totals.events += 1;
                self.keep(place, 0, None, clean);
            }
            let elapsed = self
                .elapsed
                .unwrap_or(0)
                .checked_add(time)
                .filter(|_| time >= 0);
            let cause = if time < 0 {
                "an interval cannot be negative; sort the packets by time before you take their gaps"
            } else {
                "the intervals add up to more than 292 years; check `--time-unit`"
            };
            time = *self
                .elapsed
                .insert(elapsed.ok_or_else(|| context.error(place, cause))?);
        } else if context.clock == Clock::Local {
            time = self.changes.undo(time, place);
        }
        if !dropped {
            self.keep(place, time, size, clean);
        }
        Ok(())
    }

    fn keep(&mut self, place: u64, time: i64, size: Option<f64>, clean: &mut HeldRows) {
        if time < self.latest {
            self.late.add(place);
        }
        (self.earliest, self.latest) = (self.earliest.min(time), self.latest.max(time));
        if self.stretch.holds(time) {
            self.kept += 1;
            clean.push(place, time, size);
        }
    }
}

/// The warning for a pipe whose earliest packet came after the bins were laid out.
pub(crate) fn late_start(count: u64) -> Warning {
    let message = format!(
        "the earliest packets came so late in the pipe that the bins were already laid out; {} added before the start, \
         and the first is only partly filled. A file gives exact bins",
        counted(count, "bin")
    );
    Warning::new("out-of-order", message)
}

//! The packets of a trace in order of time, for the work that needs each one: fitting and replay.

pub(super) mod spool;

use crate::random::stream;
use crate::trace::binning::coverage::TimeCoverage;
use crate::trace::io::{Control, GO_ON, Pass};
use crate::trace::reader::Reader;
use crate::trace::rows::{HeldRows, RowSource, Rows};
use crate::trace::{Kind, PacketSpool, ReadOptions, Trace, binning};
use crate::{Error, Progress, Result, Warning};

pub(crate) struct PacketLog {
    /// The packets, binned as `estimate` bins them.
    pub trace: Trace,
    /// The last packet has a gap of 0.
    pub tape: PacketSpool,
    /// Of the packets kept, if they have sizes.
    pub bytes: Option<f64>,
    /// From the first packet to the last, in nanoseconds.
    pub duration: i64,
    ties: Ties,
}

/// What shows a coarse clock.
#[derive(Clone, Copy, Default)]
struct Ties {
    /// Packets with the time of the one before.
    pub count: u64,
    /// The shortest gap that is not 0.
    pub shortest: Option<u64>,
}

/// Writes each packet once the next one shows its gap. Time that goes back makes a gap wrap around.
#[derive(Default)]
struct Recorder {
    tape: PacketSpool,
    extent: TimeCoverage,
    first: Option<i64>,
    waiting: Option<(i64, f64)>,
    is_out_of_order: bool,
    bytes: Option<f64>,
    ties: Ties,
}

impl Recorder {
    fn add(&mut self, time: i64, size: f64) -> Result<()> {
        self.first.get_or_insert(time);
        let Some((before, size)) = self.waiting.replace((time, size)) else {
            return Ok(());
        };
        self.is_out_of_order |= time < before;
        match time.abs_diff(before) {
            0 => self.ties.count += 1,
            gap => self.ties.shortest = Some(gap.min(self.ties.shortest.unwrap_or(gap))),
        }
        self.tape
            .push([time.wrapping_sub(before) as u64, size.to_bits()])
    }

    fn take(&mut self, rows: Rows) -> Control {
        self.extent.add(rows);
        if !rows.values.is_empty() {
            *self.bytes.get_or_insert(0.0) += rows.values.iter().sum::<f64>();
        }
        rows.times
            .iter()
            .enumerate()
            .try_for_each(|(at, &time)| self.add(time, rows.values.get(at).copied().unwrap_or(0.0)))
            .and(GO_ON)
    }

    /// Packets that came out of order are sorted in memory.
    fn finish(mut self, progress: &Progress) -> Result<(PacketSpool, Ties)> {
        self.waiting
            .iter()
            .try_for_each(|(_, size)| self.tape.push([0, size.to_bits()]))?;
        if !self.is_out_of_order {
            return Ok((self.tape, self.ties));
        }
        let (mut records, mut time) = (self.tape.load(progress)?, self.first.unwrap_or(0) as u64);
        for record in &mut records {
            (record[0], time) = (time, time.wrapping_add(record[0]));
        }
        records.sort_by_key(|record| record[0] as i64);
        let mut sorted = Self::default();
        records
            .into_iter()
            .try_for_each(|[time, size]| sorted.add(time as i64, f64::from_bits(size)))?;
        sorted.finish(progress)
    }
}

/// A tape as rows, with times from 0.
struct Playback<'a> {
    tape: &'a PacketSpool,
    has_sizes: bool,
    progress: &'a Progress,
}

impl RowSource for Playback<'_> {
    fn scan(&mut self, _: Pass, sink: &mut dyn FnMut(Rows) -> Control) -> Result<Vec<Warning>> {
        let (mut rows, mut time, mut place) = (HeldRows::default(), 0, 0);
        let play = |run: &[[u64; 2]]| {
            rows.clear();
            for &[gap, size] in run {
                rows.push(place, time, self.has_sizes.then(|| f64::from_bits(size)));
                (time, place) = (time + gap as i64, place + 1);
            }
            sink(rows.rows()).map(drop)
        };
        self.tape.play(self.progress, play).map(|()| Vec::new())
    }
}

impl PacketLog {
    pub fn read(mut reader: Reader) -> Result<Self> {
        if !reader.holds_packets() {
            return Err(Error::data(
                "this is read as a series of values, and packets are needed; give `--kind events` if the rows are times \
                 of packets, or `--kind intervals` if they are gaps",
            ));
        }
        let (options, measure) = (reader.options, reader.measure()?);
        let mut events = reader.events();
        let (recorder, totals) = loop {
            let mut recorder = Recorder::default();
            let totals = events.scan(
                if options.from.or(options.to).is_some() {
                    Pass::Whole
                } else {
                    Pass::Last
                },
                &mut |rows| recorder.take(rows),
            )?;
            if !totals.false_start {
                break (recorder, totals);
            }
        };
        recorder
            .extent
            .stray(&reader.outline.context)
            .map_or(Ok(()), Err)?;
        let (ends, bytes, count) = (
            recorder.extent.ends(),
            recorder.bytes,
            recorder.extent.count(),
        );
        let duration = ends.map_or(0, |(first, last)| last.saturating_sub(first));
        if duration == 0 {
            return Err(Error::data(format!(
                "no time passes over its {}; give a trace with packets at two times or more",
                crate::units::counted(count, "packet")
            )));
        }
        reader.note(totals, ends);
        let (tape, ties) = recorder.finish(&options.progress)?;
        let mut binned = bin(&tape, bytes.is_some(), options)?;
        reader.outline.warnings.append(&mut binned.totals.warnings);
        Ok(Self {
            trace: reader.into_trace(binning::Binned { ends, ..binned }, measure),
            tape,
            bytes,
            duration,
            ties,
        })
    }

    pub fn mean_gap_nanos(&self) -> f64 {
        self.duration as f64 / (self.tape.len() - 1) as f64
    }

    /// The tick in seconds, if it makes many packets seem to come at once.
    pub fn coarse_tick(&self) -> Option<f64> {
        let tick = self.ties.shortest? as f64;
        (self.ties.count * 50 > self.tape.len() && 20.0 * tick > self.mean_gap_nanos())
            .then_some(tick / 1e9)
    }

    pub fn mean_size(&self) -> Option<f64> {
        self.bytes
            .filter(|&bytes| bytes > 0.0)
            .map(|bytes| bytes / self.tape.len() as f64)
    }

    /// The same packets, each with the gap that follows it, in a random order.
    pub fn shuffled(&self, seed: u64, progress: &Progress) -> Result<PacketSpool> {
        self.tape.shuffled(&mut stream(seed, u64::MAX), progress)
    }

    /// Another tape of these packets, binned as this one is.
    pub fn values_of(&self, tape: &PacketSpool, options: &ReadOptions) -> Result<Vec<f64>> {
        let bin_width = self
            .trace
            .input
            .bin_s
            .map(std::time::Duration::from_secs_f64);
        let bins = bin(
            tape,
            self.bytes.is_some(),
            &ReadOptions {
                bin: bin_width,
                ..options.clone()
            },
        )?
        .bins;
        Ok(if self.trace.input.measure == Some(super::Measure::Bytes) {
            bins.bytes
        } else {
            bins.packets
        })
    }
}

fn bin(tape: &PacketSpool, has_sizes: bool, options: &ReadOptions) -> Result<binning::Binned> {
    let mut playback = Playback {
        tape,
        has_sizes,
        progress: &options.progress,
    };
    let options = ReadOptions {
        from: None,
        to: None,
        ..options.clone()
    };
    let context = crate::trace::rows::RowContext {
        row_noun: "packet",
        clock: crate::trace::rows::Clock::Numeric,
    };
    binning::bin(
        crate::trace::rows::events::Events::new(&mut playback, Kind::Events, &context, &options),
        false,
    )
}

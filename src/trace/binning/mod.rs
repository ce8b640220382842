//! Counts packets into bins, with memory for the bins alone.

pub(crate) mod coverage;

use crate::trace::binning::coverage::TimeCoverage;
use crate::trace::io::{GO_ON, Pass};
use crate::trace::limits::BINS;
use crate::trace::rows::events::{Events, LOOK_AHEAD, Totals, late_start};
use crate::trace::rows::{HeldRows, RowContext, Rows};
use crate::units::{SECOND, exact_duration, grouped, rough_duration, seconds_of};
use crate::{Error, Result, Warning};

/// With no `--bin`, a trace gets about this many bins at the most, and up to 2.5 times as many.
const MOST_BINS_WANTED: u64 = 50_000;
/// Until the width is known, bins are kept at a power of ten that is fine enough for any choice.
const MOST_FINE_BINS: usize = 25 * MOST_BINS_WANTED as usize;

#[derive(Default)]
pub(crate) struct Bins {
    pub packets: Vec<f64>,
    /// Empty if the packets have no sizes.
    pub bytes: Vec<f64>,
}

pub(crate) struct Binned {
    pub bins: Bins,
    pub length: Option<usize>,
    pub width: Option<i64>,
    /// The earliest and the latest packet kept.
    pub ends: Option<(i64, i64)>,
    pub totals: Totals,
}

impl Bins {
    fn add(&mut self, bin: usize, packets: usize, sizes: Option<&[f64]>) {
        if bin >= self.packets.len() {
            self.packets.resize(bin + 1, 0.0);
        }
        self.packets[bin] += packets as f64;
        if let Some(sizes) = sizes {
            self.bytes.resize(self.packets.len(), 0.0);
            self.bytes[bin] += sizes.iter().sum::<f64>();
        }
    }

    fn merge(&mut self, factor: usize) {
        for counts in [&mut self.packets, &mut self.bytes]
            .into_iter()
            .filter(|_| factor > 1)
        {
            *counts = counts
                .chunks(factor)
                .map(|counts| counts.iter().sum())
                .collect();
        }
    }
}

/// The bins of one scan.
struct Grid {
    origin: i64,
    width: i64,
    /// The coarsest power of ten on which the first packets all lie.
    tick: i64,
    is_final: bool,
    bins: Bins,
    /// The bins before the origin, nearest first.
    before: Bins,
}

/// The widest of 1, 2, 5, 10, … ticks that gives about ten packets to a bin; fewer if the trace is short.
fn suitable_width(packets: u64, duration: i64, tick: i64) -> i64 {
    let wanted = (packets / 10).clamp((packets / 2).clamp(1, 1024), MOST_BINS_WANTED);
    let widths = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
    widths
        .take_while(|&width| width <= duration / wanted as i64)
        .last()
        .unwrap_or(1)
        .max(tick)
}

impl Grid {
    /// `whole` says that `first` holds every packet.
    fn new(first: Rows, origin: Option<i64>, asked: Option<i64>, whole: bool) -> Self {
        let origin = origin.or(first.times.iter().copied().min()).unwrap_or(0);
        let duration = first
            .times
            .iter()
            .max()
            .map_or(0, |latest| latest.saturating_sub(origin));
        let mut tick = SECOND;
        for time in first.times {
            while time.wrapping_sub(origin) % tick != 0 {
                tick /= 10;
            }
        }
        let known =
            asked.or(whole.then(|| suitable_width(first.times.len() as u64, duration, tick)));
        Self {
            origin,
            width: known.unwrap_or(tick),
            tick,
            is_final: known.is_some(),
            bins: Bins::default(),
            before: Bins::default(),
        }
    }

    /// Makes room for every packet of `extent`.
    fn cover(&mut self, extent: &TimeCoverage, context: &RowContext) -> Result<()> {
        let Some((earliest, latest)) = extent.ends() else {
            return Ok(());
        };
        let needed = |width| (latest.saturating_sub(earliest) / width) as usize;
        while !self.is_final && needed(self.width) >= MOST_FINE_BINS {
            self.bins.merge(10);
            self.width *= 10;
        }
        if needed(self.width) > self.bins.packets.len() + self.before.packets.len() + MOST_FINE_BINS
            && let Some(stray) = extent.stray(context)
        {
            return Err(stray);
        }
        check_count(needed(self.width), self.width)
    }

    /// Where a bin holds few packets, one by one is quicker than by runs. Returns how many it took: it stops at
    /// one that lies outside the first and the last.
    fn add_sparse(&mut self, rows: Rows) -> usize {
        let [first, .., last] = *rows.times else {
            return 0;
        };
        let start = (first - self.origin).div_euclid(self.width);
        let edge = self.origin + start * self.width;
        let (span, per_nano) = (last - edge, (self.width as f64).recip());
        // Up to this span, a product of floats finds the bin exactly.
        if start < 0
            || !(0..1 << 49).contains(&span)
            || span / self.width < rows.times.len() as i64 / 64
        {
            return 0;
        }
        self.bins.add(
            (start + span / self.width) as usize,
            0,
            rows.values.get(..0).filter(|_| !rows.values.is_empty()),
        );
        let (packets, bytes) = (
            &mut self.bins.packets[start as usize..],
            self.bins
                .bytes
                .get_mut(start as usize..)
                .unwrap_or_default(),
        );
        for (at, time) in rows.times.iter().enumerate() {
            let offset = time.wrapping_sub(edge);
            if !(0..=span).contains(&offset) {
                return at;
            }
            let bin = ((offset as f64 + 0.5) * per_nano) as i64 as usize;
            packets[bin] += 1.0;
            if let Some((bytes, size)) = bytes.get_mut(bin).zip(rows.values.get(at)) {
                *bytes += size;
            }
        }
        rows.times.len()
    }

    fn add(&mut self, rows: Rows) {
        let mut at = self.add_sparse(rows);
        while let Some(&time) = rows.times.get(at) {
            let bin = (time - self.origin).div_euclid(self.width);
            let edge = self.origin + bin * self.width;
            // Packets in order share a bin with their neighbours, which saves a division for each.
            let count = rows.times[at..]
                .iter()
                .take_while(|&&time| (time.wrapping_sub(edge) as u64) < self.width as u64)
                .count();
            let sizes = rows.values.get(at..at + count);
            if bin >= 0 {
                self.bins.add(bin as usize, count, sizes)
            } else {
                self.before.add(!bin as usize, count, sizes)
            }
            at += count;
        }
    }
}

fn check_count(bins: usize, width: i64) -> Result<()> {
    if bins <= BINS {
        return Ok(());
    }
    let (width, bins) = (exact_duration(width), grouped(bins));
    Err(Error::data(format!(
        "bins of {width} would number at least {bins}, and the limit is 100 million; \
         give a wider `--bin`, keep a stretch with `--from` and `--to`, or check `--time-unit`"
    )))
}

/// With `counts_only` no bin is filled, and a trace that cannot be binned gets a warning.
pub(crate) fn bin(mut events: Events, counts_only: bool) -> Result<Binned> {
    let (context, asked) = (events.context, events.options.bin_nanos());
    let one_pass = events.feed.is_pipe() && asked.is_some();
    let mut origin = None;
    loop {
        let (mut first, mut grid, mut extent) =
            (HeldRows::default(), None::<Grid>, TimeCoverage::default());
        let fill = |grid: &mut Grid, rows: Rows, extent: &TimeCoverage| {
            // Once an earlier packet has come, these bins are of no use: the scan only seeks the earliest.
            let is_void = !one_pass
                && extent
                    .ends()
                    .is_some_and(|(earliest, _)| earliest < grid.origin);
            if counts_only || is_void {
                Ok(())
            } else {
                grid.cover(extent, context).map(|()| grid.add(rows))
            }
        };
        let mut totals = events.scan(
            if one_pass { Pass::Last } else { Pass::Whole },
            &mut |rows| {
                extent.add(rows);
                if let Some(grid) = &mut grid {
                    fill(grid, rows, &extent)?;
                } else {
                    first.extend(rows);
                    if first.times.len() >= LOOK_AHEAD {
                        fill(
                            grid.insert(Grid::new(first.rows(), origin, asked, false)),
                            first.rows(),
                            &extent,
                        )?;
                        first = HeldRows::default();
                    }
                }
                GO_ON
            },
        )?;
        let ends = extent.ends();
        if totals.false_start && !one_pass {
            continue;
        }
        if let Some(stray) = extent.stray(context) {
            if !counts_only {
                return Err(stray);
            }
            totals
                .warnings
                .push(Warning::new("stray-time", stray.to_string()));
            return Ok(Binned {
                bins: Bins::default(),
                length: None,
                width: asked,
                ends,
                totals,
            });
        }
        let Some((earliest, latest)) = ends else {
            return Ok(Binned {
                bins: Bins::default(),
                length: Some(0),
                width: asked,
                ends,
                totals,
            });
        };
        let mut grid = grid.unwrap_or_else(|| Grid::new(first.rows(), None, asked, true));
        fill(&mut grid, first.rows(), &extent)?;
        if earliest < grid.origin && !one_pass && !counts_only {
            origin = Some(earliest);
            continue;
        }
        let width =
            asked.unwrap_or_else(|| suitable_width(extent.count(), latest - earliest, grid.tick));
        let added = grid.before.packets.len();
        let length =
            ((latest - if counts_only { earliest } else { grid.origin }) / width) as usize + added;
        grid.bins.merge((width / grid.width) as usize);
        for (counts, before) in [
            (&mut grid.bins.packets, grid.before.packets),
            (&mut grid.bins.bytes, grid.before.bytes),
        ] {
            counts.splice(..0, before.into_iter().rev());
            counts.truncate(length);
        }
        if added > 0 || totals.false_start {
            totals.warnings.push(late_start(added as u64));
        }
        if width % grid.tick != 0 && width < 20 * grid.tick && extent.count() >= 100 {
            let (tick, width) = (rough_duration(seconds_of(grid.tick)), exact_duration(width));
            let message = format!(
                "the clock ticks every {tick}, so bins of {width} hold uneven numbers of ticks and show a false cycle; give `--bin` a multiple of the tick"
            );
            totals.warnings.push(Warning::new("coarse-clock", message));
        }
        return Ok(Binned {
            bins: grid.bins,
            length: Some(length),
            width: Some(width),
            ends,
            totals,
        });
    }
}

//! What a run of a queue adds up, in constant memory.

use super::QueueRow;
use super::options::Buffer;
use crate::Result;

/// A delay's cell is its exponent and its first ten bits, so a cell is at most 0.1% wide.
const DROPPED_BITS: u32 = 42;
/// The cells run from 2^−14 to 2^50 service times.
const FIRST_CELL: u64 = (1023 - 14) << 10;
const CELLS: usize = 64 << 10;
/// No run holds this many packets at once.
const LARGEST_CAPACITY: u64 = 1 << 50;

#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub served: f64,
    pub waits: f64,
    pub delays: f64,
    pub squares: f64,
    /// In packets; for a fluid, in work.
    pub offered: f64,
    pub lost: f64,
    pub work: f64,
    pub time: f64,
}

pub(super) struct Tally {
    pub sums: Sums,
    cells: Vec<u64>,
}

impl Tally {
    pub fn new() -> Self {
        Self {
            sums: Sums::default(),
            cells: vec![0; CELLS],
        }
    }

    #[inline]
    pub fn serve(&mut self, wait: f64, service: f64) {
        let (delay, sums) = (wait + service, &mut self.sums);
        sums.served += 1.0;
        sums.waits += wait;
        sums.delays += delay;
        sums.squares += delay * delay;
        let cell = (delay.to_bits() >> DROPPED_BITS).saturating_sub(FIRST_CELL) as usize;
        self.cells[cell.min(CELLS - 1)] += 1;
    }

    pub fn merge(&mut self, other: &Self) {
        let (own, more) = (&mut self.sums, other.sums);
        (own.served, own.waits) = (own.served + more.served, own.waits + more.waits);
        (own.delays, own.squares) = (own.delays + more.delays, own.squares + more.squares);
        (own.offered, own.lost) = (own.offered + more.offered, own.lost + more.lost);
        (own.work, own.time) = (own.work + more.work, own.time + more.time);
        self.cells
            .iter_mut()
            .zip(&other.cells)
            .for_each(|(own, more)| *own += more);
    }

    pub fn blocking(&self) -> f64 {
        (self.sums.lost / self.sums.offered).min(1.0)
    }

    fn percentile_99(&self) -> f64 {
        let mut left = 0.99 * self.sums.served;
        let reaches = |&count: &u64| {
            left -= count as f64;
            left <= 0.0
        };
        f64::from_bits(
            (self.cells.iter().position(reaches).unwrap_or(0) as u64 + FIRST_CELL) << DROPPED_BITS,
        )
    }

    pub fn fill(&self, capacity: Option<u64>, row: QueueRow) -> QueueRow {
        let Sums {
            served,
            waits,
            delays,
            squares,
            work,
            time,
            ..
        } = self.sums;
        let row = QueueRow {
            capacity,
            blocking: capacity.map(|_| self.blocking()),
            measured_load: Some(work / time),
            ..row
        };
        if served == 0.0 {
            return row.noting(
                "no packet was served",
                "unsettled",
                "one service outlasted the run; raise `--length`",
            );
        }
        let delay_cv = Some((squares * served / (delays * delays) - 1.0).max(0.0).sqrt());
        QueueRow {
            delay_cv,
            delay_p99: Some(self.percentile_99()),
            ..row.with_times(waits / served, (delays - waits) / served)
        }
    }
}

/// The run with this buffer, and its capacity. To find one, every trial must see the same arrivals.
pub(super) fn with_buffer<T>(
    buffer: Buffer,
    run: impl Fn(Option<u64>) -> Result<(Tally, T)>,
) -> Result<(Option<u64>, Tally, T)> {
    let finish = |capacity, (tally, more)| (capacity, tally, more);
    let target = match buffer {
        Buffer::Unlimited => return run(None).map(|ran| finish(None, ran)),
        Buffer::Holds(capacity) => {
            return run(Some(capacity)).map(|ran| finish(Some(capacity), ran));
        }
        Buffer::Loses(target) => target,
    };
    let (mut too_small, mut enough) = (0, 16);
    let mut best = run(Some(enough))?;
    while best.0.blocking() > target && enough < LARGEST_CAPACITY {
        (too_small, enough) = (enough, 8 * enough);
        best = run(Some(enough))?;
    }
    while enough - too_small > 1 {
        let middle = too_small.midpoint(enough);
        match run(Some(middle))? {
            ran if ran.0.blocking() > target => too_small = middle,
            ran => (enough, best) = (middle, ran),
        }
    }
    Ok(finish(Some(enough), best))
}

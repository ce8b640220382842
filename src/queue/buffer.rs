//! What limits a queue, and the search by trial runs for the smallest buffer that is enough.
//!
//! `simulate` and `replay` search so. The formulas find a capacity in their own ways.

use crate::Result;

/// The first capacity that the search tries.
const FIRST_CAPACITY: u64 = 16;
/// Each trial is a whole run, so the search grows in long strides before it bisects.
const GROWTH: u64 = 8;
/// No run holds this many packets at once.
const LARGEST_CAPACITY: u64 = 1 << 50;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Buffer {
    Unlimited,
    /// This many packets, counting the one in service.
    Holds(u64),
    /// The smallest that loses at most this share.
    Loses(f64),
}

impl Buffer {
    /// Whether the server alone loses more than is allowed at this load, whatever the capacity.
    pub fn is_overloaded_at(self, load: f64) -> bool {
        matches!(self, Self::Loses(target) if target <= 1.0 - load.recip())
    }

    /// The capacity of this buffer, and what `run` gives with it.
    ///
    /// `blocking` reads the loss from a run. To find a capacity, every run must see the same
    /// arrivals.
    pub fn run<T>(
        self,
        run: impl Fn(Option<u64>) -> Result<T>,
        blocking: impl Fn(&T) -> f64,
    ) -> Result<(Option<u64>, T)> {
        let target = match self {
            Self::Unlimited => return Ok((None, run(None)?)),
            Self::Holds(capacity) => return Ok((Some(capacity), run(Some(capacity))?)),
            Self::Loses(target) => target,
        };
        let mut too_small = 0;
        let mut enough = FIRST_CAPACITY;
        let mut best = run(Some(enough))?;
        while blocking(&best) > target && enough < LARGEST_CAPACITY {
            too_small = enough;
            enough *= GROWTH;
            best = run(Some(enough))?;
        }
        while enough - too_small > 1 {
            let middle = too_small.midpoint(enough);
            let trial = run(Some(middle))?;
            if blocking(&trial) > target {
                too_small = middle;
            } else {
                enough = middle;
                best = trial;
            }
        }
        Ok((Some(enough), best))
    }
}

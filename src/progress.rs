//! A handle to watch long work, and to stop it.
//!
//! The library counts its steps on the handle in its options. A front end reads it to draw a bar.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::{Error, ErrorKind, Result, Setting, memory, message};

/// [`Progress::collect`] gathers this many items between two looks at whether to stop.
const ITEMS_PER_LOOK: usize = 4096;

/// Watches long work from another thread, and can stop it. Clones share one state.
#[derive(Debug, Clone, Default)]
pub struct Progress(Arc<State>);

#[derive(Debug, Default)]
struct State {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: Arc<AtomicBool>,
}

impl Progress {
    /// A handle that no work has used yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The share of the current stage that is done, if its size is known.
    pub fn fraction(&self) -> Option<f64> {
        let total = self.0.total.load(Relaxed);
        if total == 0 {
            return None;
        }
        let done = self.0.done.load(Relaxed);
        Some((done as f64 / total as f64).min(1.0))
    }

    /// Makes the work end soon, with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Gathers what a generator gives, and follows that.
    ///
    /// # Errors
    /// The work is cancelled, or the items would not fit in memory.
    pub fn collect<T>(&self, mut items: impl Iterator<Item = T>) -> Result<Vec<T>> {
        let count = items.size_hint().0;
        let mut all = Vec::new();
        if let Err(shortage) = memory::reserve(&mut all, count) {
            let remedy = message!("give a smaller {}", Setting::Length);
            return Err(Error::usage(
                shortage.message("holding so many values", remedy),
            ));
        }
        self.start(count as u64);
        loop {
            let before = all.len();
            all.extend(items.by_ref().take(ITEMS_PER_LOOK));
            let gathered = all.len() - before;
            self.advance(gathered as u64)?;
            if gathered < ITEMS_PER_LOOK {
                return Ok(all);
            }
        }
    }

    /// Starts a stage of `total` steps; 0 if their number is not known.
    pub(crate) fn start(&self, total: u64) {
        self.0.done.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
    }

    /// Counts `steps` as done, and fails once the work is cancelled.
    pub(crate) fn advance(&self, steps: u64) -> Result<()> {
        self.0.done.fetch_add(steps, Relaxed);
        if self.0.cancelled.load(Relaxed) {
            Err(Error::new(ErrorKind::Cancelled, "cancelled"))
        } else {
            Ok(())
        }
    }

    /// A handle for a part of the work: it stops with this one, but counts apart.
    pub(crate) fn part(&self) -> Self {
        Self(Arc::new(State {
            cancelled: Arc::clone(&self.0.cancelled),
            ..State::default()
        }))
    }
}

//! A handle to watch long work, and to stop it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::{Error, ErrorKind, Result};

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
        (total > 0).then(|| (self.0.done.load(Relaxed) as f64 / total as f64).min(1.0))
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
        const STRETCH: usize = 4096;
        let (mut all, count) = (Vec::new(), items.size_hint().0);
        all.try_reserve_exact(count)
            .map_err(|_| Error::usage("so many do not fit in memory; give a smaller `--length`"))?;
        self.start(count as u64);
        loop {
            let before = all.len();
            all.extend(items.by_ref().take(STRETCH));
            self.advance((all.len() - before) as u64)?;
            if all.len() < before + STRETCH {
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

//! Whether the system would grant some memory. Rust ends the process when an allocation fails, so
//! large work asks first. This is shared with the crate `hurstkit`, and is no public interface.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Less than this is taken for granted, since asking costs two calls of the system.
pub const LEAST_ASKED: usize = 8 << 20;
/// This much must be left over, for the small allocations that follow and for the stacks and
/// arenas of threads that are yet to start.
const HEADROOM: usize = 160 << 20;

/// The budgets of the work in progress, which it may not have drawn yet.
static CLAIMED: AtomicUsize = AtomicUsize::new(0);
/// What buffers have grown by since the headroom was last found.
static GROWN: AtomicUsize = AtomicUsize::new(0);

/// Keeps other threads from counting on the same memory, until it is dropped.
pub(crate) struct Claim(usize);

impl Claim {
    pub fn new(bytes: usize) -> Option<Self> {
        if bytes < LEAST_ASKED {
            return Some(Self(0));
        }
        let of_others = CLAIMED.fetch_add(bytes, Relaxed);
        let claim = Self(bytes);
        can_spare(bytes.saturating_add(of_others)).then_some(claim)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.0 > 0 {
            CLAIMED.fetch_sub(self.0, Relaxed);
        }
    }
}

/// Whether `bytes` more can be had now. No page is touched, so the answer is quick.
pub fn has_room(bytes: usize) -> bool {
    bytes < LEAST_ASKED || can_spare(bytes.saturating_add(CLAIMED.load(Relaxed)))
}

/// Whether there is still room for other work, now that a buffer has grown by `bytes`. Many small
/// buffers count as one large one.
pub fn has_room_after(bytes: usize) -> bool {
    if GROWN.fetch_add(bytes, Relaxed) + bytes < LEAST_ASKED {
        return true;
    }
    let has_room = can_spare(CLAIMED.load(Relaxed));
    if has_room {
        GROWN.store(0, Relaxed);
    }
    has_room
}

fn can_spare(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = trial
        .try_reserve_exact(bytes.saturating_add(HEADROOM))
        .is_ok();
    // The compiler may drop an allocation that nothing uses.
    std::hint::black_box(&mut trial);
    is_granted
}

/// The start of every message about a lack of memory.
pub fn shortage(work: &str, bytes: usize) -> String {
    let amount = match bytes.div_ceil(1_000_000) {
        megabytes @ ..1000 => format!("{megabytes} MB"),
        ..1_000_000 => format!("{:.1} GB", bytes as f64 / 1e9),
        _ => format!("{:.1} TB", bytes as f64 / 1e12),
    };
    format!("{work} needs at least {amount} more, which passes the system's limit on memory")
}

/// The most that the search for a calendar takes: a scaled copy, its cells, and two fits of them.
pub(crate) fn for_calendar(length: usize) -> usize {
    length.saturating_mul(128)
}

/// The most that `methods` take together on a series of this length, beside the series itself.
pub fn for_estimates(length: usize, methods: &[crate::Method]) -> usize {
    /// The running total and a centred copy take 8 bytes a value each, and the spectrum 10.
    const SHARED: usize = 26;
    /// A mended copy with its own spectrum, and two tapered periodograms.
    const OF_AUTO: usize = 26;
    if methods.contains(&crate::Method::Auto) {
        length.saturating_mul(SHARED + OF_AUTO)
    } else {
        length.saturating_mul(SHARED)
    }
}

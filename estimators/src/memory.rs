//! Whether the system would grant some memory. Rust ends the process when an allocation fails, so
//! large work asks first.

/// Less than this is taken for granted, since asking costs two calls of the system.
const LEAST_ASKED: usize = 8 << 20;
/// This much must be left over, for the small allocations that follow and for the stacks and
/// arenas of threads that are yet to start.
const HEADROOM: usize = 160 << 20;

/// Whether `bytes` more can be had now. No page is touched, so the answer is quick.
pub fn has_room(bytes: usize) -> bool {
    if bytes < LEAST_ASKED {
        return true;
    }
    can_allocate(bytes.saturating_add(HEADROOM))
}

/// Whether there is still room for ordinary work, after `bytes` were taken.
pub fn has_headroom_after(bytes: usize) -> bool {
    bytes < LEAST_ASKED || can_allocate(HEADROOM)
}

fn can_allocate(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = trial.try_reserve_exact(bytes).is_ok();
    // The compiler may drop an allocation that nothing uses.
    std::hint::black_box(&mut trial);
    is_granted
}

/// The start of every message about a lack of memory.
pub fn shortage(work: &str, bytes: usize) -> String {
    let megabytes = bytes.div_ceil(1_000_000);
    let amount = match megabytes {
        ..1000 => format!("{megabytes} MB"),
        _ => format!("{:.1} GB", bytes as f64 / 1e9),
    };
    format!("{work} needs {amount} of memory, which is past the limit that the system sets")
}

//! Work buffers that each thread reuses, since fresh pages cost more than a pass over them.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

const MOST_BUFFERS: usize = 12;
/// Longer buffers go back to the system.
const LONGEST_KEPT: usize = 1 << 21;
/// From here on a buffer asks for huge pages, which are four times as quick to get.
const MAPPED_FROM: usize = 1 << 19;

thread_local! {
    static SPARE: RefCell<Vec<Memory>> = const { RefCell::new(Vec::new()) };
}

enum Memory {
    Heap(Vec<f64>),
    Mapped(MmapMut),
}

impl Memory {
    fn new(length: usize) -> Self {
        let Some(Ok(pages)) = (length >= MAPPED_FROM).then(|| MmapMut::map_anon(8 * length)) else {
            return Self::Heap(vec![0.0; length]);
        };
        // It is only a hint, and plain pages serve too.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        Self::Mapped(pages)
    }

    #[inline]
    fn values(&self) -> &[f64] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped(pages) => bytemuck::cast_slice(pages),
        }
    }
}

/// A buffer that returns to its thread's pool when dropped.
pub(crate) struct Scratch {
    memory: Memory,
    length: usize,
}

impl Scratch {
    /// The contents are arbitrary, so the caller writes each value before reading it.
    pub fn new(length: usize) -> Self {
        let spare = SPARE.with_borrow_mut(|spare| {
            let fits = |memory: &Memory| (length..=2 * length).contains(&memory.values().len());
            spare.iter().rposition(fits).map(|at| spare.remove(at))
        });
        Self {
            memory: spare.unwrap_or_else(|| Memory::new(length)),
            length,
        }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let memory = std::mem::replace(&mut self.memory, Memory::Heap(Vec::new()));
        if (1..=LONGEST_KEPT).contains(&memory.values().len()) {
            // The pool is already gone while a thread ends; the buffer is then simply freed.
            let _ = SPARE.try_with(|spare| {
                let mut spare = spare.borrow_mut();
                if spare.len() == MOST_BUFFERS {
                    spare.remove(0);
                }
                spare.push(memory);
            });
        }
    }
}

impl Deref for Scratch {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.memory.values()[..self.length]
    }
}

impl DerefMut for Scratch {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        match &mut self.memory {
            Memory::Heap(values) => &mut values[..self.length],
            Memory::Mapped(pages) => &mut bytemuck::cast_slice_mut(pages)[..self.length],
        }
    }
}

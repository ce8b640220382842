//! Work buffers that each thread reuses, since fresh pages cost more than a pass over them.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

/// A thread keeps this many; the oldest makes way for the next.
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
        if length >= MAPPED_FROM
            && let Ok(pages) = MmapMut::map_anon(length * size_of::<f64>())
        {
            // It is only a hint, and plain pages serve too.
            #[cfg(target_os = "linux")]
            let _ = pages.advise(memmap2::Advice::HugePage);
            return Self::Mapped(pages);
        }
        Self::Heap(vec![0.0; length])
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
        let memory = match SPARE.with_borrow_mut(|spare| take_fitting(spare, length)) {
            Some(memory) => memory,
            None => Memory::new(length),
        };
        Self { memory, length }
    }
}

/// The newest spare buffer that holds `length` values and wastes at most as many.
fn take_fitting(spare: &mut Vec<Memory>, length: usize) -> Option<Memory> {
    let fitting = length..=2 * length;
    let at = spare
        .iter()
        .rposition(|memory| fitting.contains(&memory.values().len()))?;
    Some(spare.remove(at))
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let memory = std::mem::replace(&mut self.memory, Memory::Heap(Vec::new()));
        if !(1..=LONGEST_KEPT).contains(&memory.values().len()) {
            return;
        }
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

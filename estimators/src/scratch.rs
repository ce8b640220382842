//! Work buffers that each thread reuses, since fresh pages cost more than a pass over them.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

const MOST_BUFFERS: usize = 8;
/// Longer buffers go back to the system: a thread holds on to 128 MB at the most.
const LONGEST_KEPT: usize = 1 << 21;

thread_local! {
    static SPARE: RefCell<Vec<Vec<f64>>> = const { RefCell::new(Vec::new()) };
}

/// A buffer that returns to its thread's pool when dropped.
pub(crate) struct Scratch(Vec<f64>);

impl Scratch {
    /// The contents are arbitrary, so the caller writes each value before reading it.
    pub fn new(length: usize) -> Self {
        let spare = SPARE.with_borrow_mut(|spare| {
            let fits = |buffer: &Vec<f64>| (length..=2 * length).contains(&buffer.capacity());
            spare.iter().rposition(fits).map(|at| spare.remove(at))
        });
        match spare {
            Some(mut buffer) => {
                buffer.resize(length, 0.0);
                Self(buffer)
            }
            None => Self(vec![0.0; length]),
        }
    }

    pub fn copy_of(values: &[f64]) -> Self {
        let mut copy = Self::new(values.len());
        copy.copy_from_slice(values);
        copy
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let buffer = std::mem::take(&mut self.0);
        if (1..=LONGEST_KEPT).contains(&buffer.capacity()) {
            // The pool is already gone while a thread ends; the buffer is then simply freed.
            let _ = SPARE.try_with(|spare| {
                let mut spare = spare.borrow_mut();
                if spare.len() == MOST_BUFFERS {
                    spare.remove(0);
                }
                spare.push(buffer);
            });
        }
    }
}

impl Deref for Scratch {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl DerefMut for Scratch {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }
}

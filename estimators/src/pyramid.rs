//! All octaves of a series in one pass over it, through buffers that stay in the cache.
//!
//! Level 0 is the series, and each level is half as long as the one before. The default fits of the
//! block methods sum pairs to get the next level, and the wavelet method filters.

use multiversion::multiversion;

use crate::Series;
use crate::scratch::Scratch;

/// A level works once it holds this many values.
const PIECE: usize = 1024;

/// A stretch of one level.
pub(crate) struct Piece<'a> {
    /// 0 for the series itself.
    pub level: usize,
    pub values: &'a [f64],
    /// How many of the values are its own. The others come again in the next piece.
    pub own: usize,
}

/// Gives `step` every piece of each of `levels` levels.
///
/// `step` writes one value of the next level for each two of its own, and returns how many it
/// wrote. It may look `overlap` values ahead, until the level ends.
pub(crate) fn descend(
    series: &Series,
    levels: usize,
    overlap: usize,
    mut step: impl FnMut(Piece, &mut [f64]) -> usize,
) {
    // Each level has this much of the buffer, and `held` counts the values that wait there.
    let room = (2 * PIECE).min(series.len());
    let mut buffer = Scratch::new(room * (levels + 1));
    let mut held = vec![0; levels + 1];
    for start in (0..series.len()).step_by(PIECE) {
        let count = PIECE.min(series.len() - start);
        let is_last = start + count == series.len();
        series.centre(start, &mut buffer[held[0]..held[0] + count]);
        held[0] += count;
        for level in 0..levels {
            let waiting = held[level];
            if waiting < PIECE && !is_last {
                break;
            }
            let (values, coarser) = buffer[level * room..].split_at_mut(room);
            // A piece ends between two pairs.
            let own = if is_last {
                waiting
            } else {
                (waiting - overlap) / 2 * 2
            };
            let piece = Piece {
                level,
                values: &values[..waiting],
                own,
            };
            held[level + 1] += step(piece, &mut coarser[held[level + 1]..room]);
            values.copy_within(own..waiting, 0);
            held[level] -= own;
        }
        // Nothing reads what the last level writes.
        held[levels] = 0;
    }
}

impl Piece<'_> {
    /// The step whose level k holds the sums of blocks of 2^k values.
    pub fn add_pairs(&self, sums: &mut [f64]) -> usize {
        add_pairs(&self.values[..self.own], sums);
        self.own / 2
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_pairs(values: &[f64], sums: &mut [f64]) {
    let (pairs, _) = values.as_chunks::<2>();
    for (sum, [a, b]) in sums.iter_mut().zip(pairs) {
        *sum = a + b;
    }
}

//! All octaves of a series in one pass over it, through buffers that stay in the cache.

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
    /// The values from here on come again in the next piece.
    pub own: usize,
}

/// Gives `step` every piece of each of `levels` levels. It writes one value of the next level for each two of its
/// own, and returns how many. It may look `overlap` values ahead, until the level ends.
pub(crate) fn descend(
    series: &Series,
    levels: usize,
    overlap: usize,
    mut step: impl FnMut(Piece, &mut [f64]) -> usize,
) {
    let room = (2 * PIECE).min(series.len());
    let (mut buffers, mut held) = (Scratch::new(room * (levels + 1)), vec![0; levels + 1]);
    for start in (0..series.len()).step_by(PIECE) {
        let count = PIECE.min(series.len() - start);
        let is_last = start + count == series.len();
        series.centre(start, &mut buffers[held[0]..held[0] + count]);
        held[0] += count;
        for level in 0..levels {
            if held[level] < PIECE && !is_last {
                break;
            }
            let (values, coarser) = buffers[level * room..].split_at_mut(room);
            let own = if is_last {
                held[level]
            } else {
                (held[level] - overlap) & !1
            };
            held[level + 1] += step(
                Piece {
                    level,
                    values: &values[..held[level]],
                    own,
                },
                &mut coarser[held[level + 1]..room],
            );
            values.copy_within(own..held[level], 0);
            held[level] -= own;
        }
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
    sums.iter_mut()
        .zip(values.as_chunks::<2>().0)
        .for_each(|(sum, [a, b])| *sum = a + b);
}

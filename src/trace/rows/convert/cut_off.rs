//! Notices a text that was cut off inside its last time, which then reads as a far earlier one.

use super::Complaint;
use crate::trace::formats::Chunk;
use crate::trace::rows::NO_TIME;
use crate::units::SECOND;

/// A file of no more lines than this shows too little of how far its times may go back.
const FEW_LINES: u64 = 100;
/// A cut time goes back more than this many times as far as any other, and as a second.
const FALL_RATIO: i64 = 4;

pub(super) struct CutOffWatch {
    previous: i64,
    /// The furthest that the time has gone back so far.
    longest_fall: i64,
}

impl CutOffWatch {
    pub fn new() -> Self {
        Self {
            previous: NO_TIME,
            longest_fall: 0,
        }
    }

    /// Follows the times of each chunk, and complains of the last one if it looks cut.
    pub fn check(&mut self, chunk: &Chunk, times: &[i64]) -> Option<Complaint> {
        let (&last, earlier) = times.split_last()?;
        for &time in earlier {
            self.advance(time);
        }
        let usual_fall = self.longest_fall.max(SECOND);
        let last_fall = self.advance(last);
        let row = earlier.len();
        let is_cut = chunk.is_open_ended
            && chunk.places[row] > FEW_LINES
            && last_fall / FALL_RATIO > usual_fall;
        if !is_cut {
            return None;
        }
        let message = "the file ends in this line, and its time goes back as no other does, so it \
                       looks cut off; remove the line, or end it";
        Some(Complaint::new(row, message))
    }

    /// Moves on to `time`, and returns how far back that is.
    #[inline]
    fn advance(&mut self, time: i64) -> i64 {
        let fall = if self.previous == NO_TIME || time == NO_TIME {
            0
        } else {
            self.previous.saturating_sub(time)
        };
        self.previous = time;
        self.longest_fall = self.longest_fall.max(fall);
        fall
    }
}

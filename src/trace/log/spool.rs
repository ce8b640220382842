//! Packets in order, to be played many times. A long tape lies in a temporary file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::random::Rng;
use crate::{Error, Progress, Result};

/// A tape keeps this many packets in memory, which is 8 MB.
const HELD: usize = 1 << 19;
/// And reads this many at a time.
const RUN: usize = 1 << 14;
/// Each pile of a shuffle is an open file.
const MOST_PILES: u64 = 200;

/// A packet: the nanoseconds until the next one, and the bits of its size.
pub(crate) type Record = [u64; 2];

pub(crate) struct PacketSpool {
    /// The first packets, and their number.
    file: Option<(Mutex<File>, u64)>,
    rest: Vec<Record>,
    most_held: usize,
}

fn failure(cause: std::io::Error) -> Error {
    Error::io(
        "keep the packets in a temporary file, in the folder that TMPDIR names",
        &cause,
    )
}

impl Default for PacketSpool {
    fn default() -> Self {
        Self::holding(HELD)
    }
}

impl PacketSpool {
    fn holding(most_held: usize) -> Self {
        Self {
            file: None,
            rest: Vec::new(),
            most_held,
        }
    }

    pub fn len(&self) -> u64 {
        self.file.as_ref().map_or(0, |file| file.1) + self.rest.len() as u64
    }

    #[inline]
    pub fn push(&mut self, record: Record) -> Result<()> {
        if self.rest.len() >= self.most_held {
            self.spill().map_err(failure)?;
        }
        self.rest.push(record);
        Ok(())
    }

    #[cold]
    fn spill(&mut self) -> std::io::Result<()> {
        let (file, count) = self.file.take().map_or_else(
            || tempfile::tempfile().map(|file| (Mutex::new(file), 0)),
            Ok,
        )?;
        file.lock()
            .unwrap_or_else(PoisonError::into_inner)
            .write_all(bytemuck::cast_slice(&self.rest))?;
        self.file = Some((file, count + self.rest.len() as u64));
        self.rest.clear();
        Ok(())
    }

    /// Gives the packets to `sink` in runs. Several threads may play at once.
    pub fn play(
        &self,
        progress: &Progress,
        mut sink: impl FnMut(&[Record]) -> Result<()>,
    ) -> Result<()> {
        if let Some((file, count)) = &self.file {
            let mut buffer = vec![[0; 2]; RUN];
            for start in (0..*count).step_by(RUN) {
                let run = &mut buffer[..(count - start).min(RUN as u64) as usize];
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(start * size_of::<Record>() as u64))
                    .and_then(|_| file.read_exact(bytemuck::cast_slice_mut(run)))
                    .map_err(failure)?;
                drop(file);
                progress.advance(0).and_then(|()| sink(run))?;
            }
        }
        self.rest
            .chunks(RUN)
            .try_for_each(|run| progress.advance(0).and_then(|()| sink(run)))
    }

    pub fn load(&self, progress: &Progress) -> Result<Vec<Record>> {
        let mut all = Vec::with_capacity(self.len() as usize);
        let take = |run: &[Record]| {
            all.extend_from_slice(run);
            Ok(())
        };
        self.play(progress, take).map(|()| all)
    }

    /// Every order is as likely as any other: the packets are dealt to random piles, and each pile is
    /// shuffled in memory (Rao 1961).
    pub fn shuffled(&self, rng: &mut Rng, progress: &Progress) -> Result<Self> {
        let count = self
            .len()
            .div_ceil(self.most_held as u64)
            .clamp(1, MOST_PILES) as usize;
        let mut piles =
            Vec::from_iter((0..count).map(|_| Self::holding(self.most_held.div_ceil(count))));
        self.play(progress, |run| {
            run.iter()
                .try_for_each(|&record| piles[rng.random_range(0..count)].push(record))
        })?;
        let mut shuffled = Self::holding(self.most_held);
        for pile in piles {
            let mut records = pile.load(progress)?;
            records.shuffle(rng);
            records
                .into_iter()
                .try_for_each(|record| shuffled.push(record))?;
        }
        Ok(shuffled)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In a random order, about half of the neighbours rise.
    #[test]
    fn a_tape_on_disk_plays_back_and_shuffles_every_packet() {
        let (mut tape, progress) = (PacketSpool::holding(1000), Progress::new());
        let records = Vec::from_iter((0..50_001).map(|at| [at, 7 * at]));
        records
            .iter()
            .for_each(|&record| tape.push(record).unwrap());
        assert_eq!(tape.load(&progress).unwrap(), records);
        let mut shuffled = tape
            .shuffled(&mut crate::random::stream(1, 0), &progress)
            .unwrap()
            .load(&progress)
            .unwrap();
        assert!(
            shuffled
                .windows(2)
                .filter(|pair| pair[0] < pair[1])
                .count()
                .abs_diff(25_000)
                < 300
        );
        shuffled.sort_unstable();
        assert_eq!(shuffled, records);
    }
}

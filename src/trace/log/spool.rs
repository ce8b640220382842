//! Packets in order, to be played many times. A long spool lies in a temporary file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use bytemuck::{Pod, Zeroable};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::random::Rng;
use crate::{Error, Progress, Result};

/// A spool keeps this many packets in memory, which is 8 MB.
const MOST_HELD: usize = 1 << 19;
/// And plays this many at a time, which stay in the cache.
const RUN: usize = 1 << 14;
/// Each pile of a shuffle is an open file, and macOS allows 256 of those.
const MOST_PILES: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SpooledPacket {
    /// Nanoseconds until the next packet.
    pub gap: u64,
    /// Bytes; 0 if the trace has no sizes.
    pub size: f64,
}

pub(crate) struct PacketSpool {
    /// The first packets, once they are more than memory should hold.
    file: Option<Mutex<File>>,
    in_file: u64,
    /// The packets after those.
    held: Vec<SpooledPacket>,
    most_held: usize,
}

fn failure(cause: io::Error) -> Error {
    let action = "keep the packets in a temporary file, in the folder that TMPDIR names";
    Error::io(action, &cause)
}

impl Default for PacketSpool {
    fn default() -> Self {
        Self::holding(MOST_HELD)
    }
}

impl PacketSpool {
    fn holding(most_held: usize) -> Self {
        Self {
            file: None,
            in_file: 0,
            held: Vec::new(),
            most_held,
        }
    }

    pub fn len(&self) -> u64 {
        self.in_file + self.held.len() as u64
    }

    #[inline]
    pub fn push(&mut self, packet: SpooledPacket) -> Result<()> {
        if self.held.len() >= self.most_held {
            self.spill().map_err(failure)?;
        }
        self.held.push(packet);
        Ok(())
    }

    #[cold]
    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            absent => absent.insert(Mutex::new(tempfile::tempfile()?)),
        };
        let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
        file.write_all(bytemuck::cast_slice(&self.held))?;
        self.in_file += self.held.len() as u64;
        self.held.clear();
        Ok(())
    }

    /// Gives the packets to `sink` in runs. Several threads may play at once.
    pub fn play(
        &self,
        progress: &Progress,
        mut sink: impl FnMut(&[SpooledPacket]) -> Result<()>,
    ) -> Result<()> {
        if let Some(file) = &self.file {
            let mut buffer = vec![SpooledPacket::zeroed(); RUN];
            for start in (0..self.in_file).step_by(RUN) {
                let count = (self.in_file - start).min(RUN as u64) as usize;
                read_at(file, start, &mut buffer[..count]).map_err(failure)?;
                progress.advance(0)?;
                sink(&buffer[..count])?;
            }
        }
        for run in self.held.chunks(RUN) {
            progress.advance(0)?;
            sink(run)?;
        }
        Ok(())
    }

    pub fn load(&self, progress: &Progress) -> Result<Vec<SpooledPacket>> {
        let mut all = Vec::with_capacity(self.len() as usize);
        self.play(progress, |run| {
            all.extend_from_slice(run);
            Ok(())
        })?;
        Ok(all)
    }

    /// Every order is as likely as any other: the packets are dealt to random piles, and each pile
    /// is shuffled in memory (Rao 1961).
    pub fn shuffled(&self, rng: &mut Rng, progress: &Progress) -> Result<Self> {
        let count = self
            .len()
            .div_ceil(self.most_held as u64)
            .clamp(1, MOST_PILES) as usize;
        let mut piles = Vec::new();
        for _ in 0..count {
            piles.push(Self::holding(self.most_held.div_ceil(count)));
        }
        self.play(progress, |run| {
            for &packet in run {
                piles[rng.random_range(0..count)].push(packet)?;
            }
            Ok(())
        })?;
        let mut shuffled = Self::holding(self.most_held);
        for pile in piles {
            let mut packets = pile.load(progress)?;
            packets.shuffle(rng);
            for packet in packets {
                shuffled.push(packet)?;
            }
        }
        Ok(shuffled)
    }
}

/// Fills `packets` with those of the file from the one with the index `first`.
fn read_at(file: &Mutex<File>, first: u64, packets: &mut [SpooledPacket]) -> io::Result<()> {
    let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
    file.seek(SeekFrom::Start(first * size_of::<SpooledPacket>() as u64))?;
    file.read_exact(bytemuck::cast_slice_mut(packets))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In a random order, about half of the neighbours rise.
    #[test]
    fn a_spool_on_disk_plays_back_and_shuffles_every_packet() {
        let progress = Progress::new();
        let mut spool = PacketSpool::holding(1000);
        let mut packets = Vec::new();
        for gap in 0..50_001 {
            let packet = SpooledPacket {
                gap,
                size: 7.0 * gap as f64,
            };
            packets.push(packet);
            spool.push(packet).unwrap();
        }
        assert_eq!(spool.load(&progress).unwrap(), packets);

        let mut rng = crate::random::stream(1, 0);
        let shuffled = spool.shuffled(&mut rng, &progress).unwrap();
        let mut shuffled = shuffled.load(&progress).unwrap();
        let rises = shuffled.array_windows().filter(|[a, b]| a.gap < b.gap);
        assert!(rises.count().abs_diff(25_000) < 300);
        shuffled.sort_unstable_by_key(|packet| packet.gap);
        assert_eq!(shuffled, packets);
    }
}

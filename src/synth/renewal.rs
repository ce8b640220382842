//! Packets whose intervals follow a law.

use crate::law::Law;
use crate::random::{Rng, stream};
use crate::{Error, Result};

/// Draws are made this many at a time.
const RUN: usize = 1024;

/// A model of packets whose intervals follow a law.
///
/// ```
/// use hurstkit::synth::Renewal;
///
/// let model = Renewal::new("lomax:shape=1.5".parse()?);
/// assert_eq!(model.packets(1000, 0)?.count(), 1000);
/// # Ok::<(), hurstkit::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Renewal {
    /// The law of the intervals.
    pub intervals: Law,
    /// Their mean in seconds, unless the law has a scale of its own. The default is 0.001.
    pub mean: f64,
    /// The mean size of a packet in bytes. The default is 1000.
    pub mean_size: f64,
}

/// One generated packet.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Packet {
    /// Seconds from the start.
    pub time: f64,
    /// Bytes.
    pub size: u32,
}

/// The packets of a [`Renewal`], in order of time.
#[derive(Debug)]
pub struct Packets {
    intervals: Law,
    size: u32,
    rng: Rng,
    left: u64,
    /// Intervals that are drawn and not yet used, the next one last.
    drawn: Vec<f64>,
    time: f64,
}

impl Renewal {
    /// A model with the default means.
    pub fn new(intervals: Law) -> Self {
        Self { intervals, mean: 0.001, mean_size: 1000.0 }
    }

    /// The first `count` packets. The first comes one interval after time 0.
    ///
    /// # Errors
    /// A law has no mean to scale by, or a mean is not positive.
    pub fn packets(&self, count: u64, seed: u64) -> Result<Packets> {
        if !(1.0..=1e9).contains(&self.mean_size) {
            return Err(Error::usage("give `--mean-size` from 1 to 1,000,000,000 bytes"));
        }
        let (intervals, size) = (self.intervals.or_mean(self.mean)?, self.mean_size.round() as u32);
        Ok(Packets { intervals, size, rng: stream(seed, 0), left: count, drawn: Vec::new(), time: 0.0 })
    }
}

impl Iterator for Packets {
    type Item = Packet;

    fn next(&mut self) -> Option<Packet> {
        self.left = self.left.checked_sub(1)?;
        if self.drawn.is_empty() {
            self.drawn.resize(RUN, 0.0);
            self.intervals.fill(&mut self.rng, &mut self.drawn);
            self.drawn.reverse();
        }
        self.time += self.drawn.pop()?;
        Some(Packet { time: self.time, size: self.size })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::try_from(self.left).unwrap_or(usize::MAX), usize::try_from(self.left).ok())
    }
}

/// Arrivals in each of `length` bins of width 1.
pub(crate) fn count_arrivals(intervals: &Law, length: usize, rng: &mut Rng) -> Vec<f64> {
    let (mut counts, mut drawn, mut time) = (vec![0_u32; length], [0.0; RUN], 0.0);
    loop {
        intervals.fill(rng, &mut drawn);
        for interval in drawn {
            time += interval;
            match counts.get_mut(time as usize) {
                Some(count) => *count += 1,
                None => return counts.into_iter().map(f64::from).collect(),
            }
        }
    }
}

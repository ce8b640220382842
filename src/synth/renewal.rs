//! Packets whose intervals follow a law.
//!
//! [`Renewal`] is the model that users see. The queue's simulator shares its [`Intervals`].

use std::time::Duration;

use super::{Embedding, Model};
use crate::law::{Draws, Law, Scores};
use crate::random::{Rng, stream};
use crate::{Error, Result, Setting, message};

/// In bytes. It fits the 32 bits that a capture has for a size.
const LARGEST_SIZE: f64 = 1e9;

/// A model of packets whose intervals follow a law.
///
/// ```
/// use hurstkit::law::Law;
/// use hurstkit::synth::Renewal;
///
/// let model = Renewal::new(Law::lomax(1.5)?).mean(0.002).sizes(Law::exp());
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
    /// If set, the intervals keep their law and take the ranks of an fGn of this H, which is made
    /// in memory.
    pub hurst: Option<f64>,
    /// The law of the sizes, which are constant if it is unset. They are rounded, to at least 1
    /// byte and at most 10^9.
    pub sizes: Option<Law>,
    /// The mean size of a packet in bytes, unless that law has a scale of its own. The default is
    /// 1000.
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
    intervals: Intervals,
    sizes: Draws,
    left: u64,
    time: f64,
}

/// Intervals of one law, independent or with long memory.
#[derive(Debug)]
pub(crate) enum Intervals {
    Independent(Draws),
    Ranked(std::vec::IntoIter<f64>),
}

impl Intervals {
    /// With a `hurst`, there are only `count` of them.
    pub fn new(law: &Law, hurst: Option<f64>, count: u64, mut rng: Rng) -> Result<Self> {
        let Some(hurst) = hurst else {
            return Ok(Self::Independent(Draws::new(law.clone(), rng)));
        };
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        let scores = Scores::new(law);
        let mut values = Embedding::new(Model::Fgn, count, hurst)?.draw(count, &mut rng);
        for value in &mut values {
            *value = scores.value(*value);
        }
        Ok(Self::Ranked(values.into_iter()))
    }

    #[inline]
    pub fn draw(&mut self) -> f64 {
        match self {
            Self::Independent(draws) => draws.draw(),
            Self::Ranked(values) => values.next().unwrap_or_default(),
        }
    }
}

impl Renewal {
    /// The mean interval.
    pub const DEFAULT_MEAN: Duration = Duration::from_millis(1);
    /// The mean size of a packet, in bytes.
    pub const DEFAULT_MEAN_SIZE: f64 = 1000.0;

    /// A model with independent intervals, constant sizes and the default means.
    pub fn new(intervals: Law) -> Self {
        Self {
            intervals,
            mean: Self::DEFAULT_MEAN.as_secs_f64(),
            hurst: None,
            sizes: None,
            mean_size: Self::DEFAULT_MEAN_SIZE,
        }
    }

    /// Sets [`mean`](field@Self::mean).
    #[must_use]
    pub fn mean(mut self, mean: f64) -> Self {
        self.mean = mean;
        self
    }

    /// Sets [`hurst`](field@Self::hurst).
    #[must_use]
    pub fn hurst(mut self, hurst: impl Into<Option<f64>>) -> Self {
        self.hurst = hurst.into();
        self
    }

    /// Sets [`sizes`](field@Self::sizes).
    #[must_use]
    pub fn sizes(mut self, sizes: impl Into<Option<Law>>) -> Self {
        self.sizes = sizes.into();
        self
    }

    /// Sets [`mean_size`](field@Self::mean_size).
    #[must_use]
    pub fn mean_size(mut self, mean_size: f64) -> Self {
        self.mean_size = mean_size;
        self
    }

    /// The first `count` packets. The first comes one interval after time 0.
    ///
    /// # Errors
    /// A law has no mean to scale by, or a mean or H is out of range.
    pub fn packets(&self, count: u64, seed: u64) -> Result<Packets> {
        if !(1.0..=LARGEST_SIZE).contains(&self.mean_size) {
            return Err(Error::usage(message!(
                "give {} from 1 to 1,000,000,000 bytes",
                Setting::MeanSize
            )));
        }
        let size_law = self.sizes.clone().unwrap_or_else(Law::det);
        let size_law = size_law.or_mean(self.mean_size)?;
        let interval_law = self.intervals.or_mean(self.mean)?;
        Ok(Packets {
            intervals: Intervals::new(&interval_law, self.hurst, count, stream(seed, 0))?,
            sizes: Draws::new(size_law, stream(seed, 1)),
            left: count,
            time: 0.0,
        })
    }
}

impl Iterator for Packets {
    type Item = Packet;

    fn next(&mut self) -> Option<Packet> {
        self.left = self.left.checked_sub(1)?;
        self.time += self.intervals.draw();
        let size = self.sizes.draw().clamp(1.0, LARGEST_SIZE);
        Some(Packet {
            time: self.time,
            size: (size + 0.5) as u32,
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        super::size_hint(self.left)
    }
}

/// Arrivals in each of `length` bins of width 1.
pub(crate) fn count_arrivals(intervals: &Law, length: usize, rng: &mut Rng) -> Vec<f64> {
    let mut counts = vec![0_u32; length];
    let mut drawn = [0.0; 1024];
    let mut time = 0.0;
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

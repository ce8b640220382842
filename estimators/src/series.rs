//! A checked series, and the work that methods share.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use multiversion::multiversion;
use ndarray::ArrayView1;
use rayon::prelude::*;

use crate::fourier::Spectrum;
use crate::scratch::Scratch;
use crate::{Error, Estimate, Method, Options, Warning, lanes};

/// Below this length, handing work to another thread costs more than it saves.
const THREADED_FROM: usize = 1 << 16;

/// A series that is ready for several methods, which then share its sums and its periodogram.
pub struct Series<'a> {
    raw: Cow<'a, [f64]>,
    /// The first value, and the mean's distance from it in multiples of `unit`.
    origin: f64,
    mean: f64,
    /// A power of two near the largest deviation, so that dividing by it is exact.
    unit: f64,
    walk: OnceLock<Scratch>,
    spectrum: OnceLock<Spectrum>,
}

impl<'a> Series<'a> {
    /// No method takes fewer values than this.
    pub const MIN_LENGTH: usize = 32;

    /// Checks `values`. Takes an array view, a slice or a `&Vec`, and copies only a view that has gaps.
    ///
    /// # Errors
    /// The series is too short, constant or not finite.
    pub fn new(values: impl Into<ArrayView1<'a, f64>>) -> Result<Self, Error> {
        let view: ArrayView1<f64> = values.into();
        Self::from_values(
            view.to_slice()
                .map_or_else(|| view.to_vec().into(), Cow::Borrowed),
        )
    }

    fn from_values(raw: Cow<'a, [f64]>) -> Result<Self, Error> {
        let length = raw.len();
        let first = raw.first().copied().unwrap_or_default();
        let (total, spread) = total_and_spread(&raw, first);
        if !total.is_finite() {
            return Err(match raw.iter().position(|value| !value.is_finite()) {
                Some(index) => Error::NotFinite {
                    index,
                    value: raw[index],
                },
                None => Error::Overflow,
            });
        }
        if length < Self::MIN_LENGTH {
            return Err(Error::TooShort {
                length,
                needed: Self::MIN_LENGTH,
            });
        }
        if spread == 0.0 {
            return Err(Error::Constant {
                length,
                value: first,
            });
        }
        let unit = spread.log2().floor().clamp(-1000.0, 1000.0).exp2();
        let mean = total / length as f64 / unit;
        Ok(Self {
            raw,
            origin: first,
            mean,
            unit,
            walk: OnceLock::new(),
            spectrum: OnceLock::new(),
        })
    }

    /// H by one method.
    ///
    /// # Errors
    /// The scales do not suit the series, or the method finds no variation at them.
    pub fn estimate(&self, method: Method, options: &Options) -> Result<Estimate, Error> {
        let mut estimate = (method.definition().estimate)(self, options)?;
        estimate.warnings.extend(
            Warning::short(self.len())
                .into_iter()
                .chain(Warning::at_bound(method, estimate.h)),
        );
        Ok(estimate)
    }

    /// H by each of `methods`, in their order.
    pub fn estimate_each(
        &self,
        methods: &[Method],
        options: &Options,
    ) -> Vec<Result<Estimate, Error>> {
        self.map(methods, |&method| self.estimate(method, options))
    }

    pub(crate) fn len(&self) -> usize {
        self.raw.len()
    }

    /// Fills `values` with those from `start` on, less the mean and in multiples of the unit. All methods work on these.
    #[inline]
    pub(crate) fn centre(&self, start: usize, values: &mut [f64]) {
        centre(
            &self.raw[start..start + values.len()],
            self.origin,
            self.mean,
            self.unit.recip(),
            values,
        );
    }

    pub(crate) fn centred(&self) -> Scratch {
        let mut values = Scratch::new(self.len());
        self.centre(0, &mut values);
        values
    }

    /// Gives `work` the centred values of `range`, `size` at a time.
    pub(crate) fn in_tiles(
        &self,
        range: Range<usize>,
        size: usize,
        mut work: impl FnMut(usize, &mut [f64]),
    ) {
        let mut buffer = Scratch::new(size.min(range.len()));
        for start in range.clone().step_by(size) {
            let tile = &mut buffer[..size.min(range.end - start)];
            self.centre(start, tile);
            work(start, tile);
        }
    }

    pub(crate) fn unit(&self) -> f64 {
        self.unit
    }

    /// Prefix sums: `walk[i]` is the sum of the first `i` values.
    pub(crate) fn walk(&self) -> &[f64] {
        self.walk.get_or_init(|| {
            let mut walk = Scratch::new(self.len() + 1);
            walk[0] = 0.0;
            self.in_tiles(0..self.len(), 4096, |start, tile| {
                accumulate(tile, walk[start]);
                walk[start + 1..][..tile.len()].copy_from_slice(tile);
            });
            walk
        })
    }

    pub(crate) fn spectrum(&self) -> &Spectrum {
        self.spectrum
            .get_or_init(|| Spectrum::new(self.len(), |start, values| self.centre(start, values)))
    }

    /// `work` on each item, over threads if the series is long enough to repay them.
    pub(crate) fn map<T: Sync, U: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> U + Sync + Send,
    ) -> Vec<U> {
        if self.len() >= THREADED_FROM && rayon::current_num_threads() > 1 {
            items.par_iter().with_max_len(1).map(work).collect()
        } else {
            items.iter().map(work).collect()
        }
    }
}

impl fmt::Debug for Series<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Series")
            .field("length", &self.len())
            .finish_non_exhaustive()
    }
}

/// The sum and the largest size of `raw - origin`. Measuring from a value of the series keeps the
/// digits that a large offset would take.
#[multiversion(targets("x86_64+avx2"))]
fn total_and_spread(raw: &[f64], origin: f64) -> (f64, f64) {
    let (mut total, mut spread) = ([0.0; lanes::LANES], [0.0; lanes::LANES]);
    let mut add = |chunk: &[f64; lanes::LANES]| {
        for lane in 0..lanes::LANES {
            let deviation = chunk[lane] - origin;
            total[lane] += deviation;
            spread[lane] = lanes::larger(spread[lane], deviation.abs());
        }
    };
    // Memory gives four streams faster than one.
    let (chunks, rest) = raw.as_chunks::<{ lanes::LANES }>();
    let quarter = chunks.len() / 4;
    for at in 0..quarter {
        for part in 0..4 {
            add(&chunks[part * quarter + at]);
        }
    }
    let mut last = [origin; lanes::LANES];
    last[..rest.len()].copy_from_slice(rest);
    for chunk in chunks[4 * quarter..].iter().chain([&last]) {
        add(chunk);
    }
    (total.iter().sum(), spread.into_iter().fold(0.0, f64::max))
}

#[multiversion(targets("x86_64+avx2"))]
fn centre(raw: &[f64], origin: f64, mean: f64, factor: f64, centred: &mut [f64]) {
    for (out, &value) in centred.iter_mut().zip(raw) {
        *out = (value - origin) * factor - mean;
    }
}

/// Replaces values by their running total from `total`. Only one addition in four waits for the one before.
pub(crate) fn accumulate(values: &mut [f64], mut total: f64) {
    let (chunks, rest) = values.as_chunks_mut::<4>();
    for chunk in chunks {
        let [a, b, c, d] = *chunk;
        *chunk = [
            total + a,
            total + (a + b),
            total + (a + b + c),
            total + (a + b + c + d),
        ];
        total = chunk[3];
    }
    for value in rest {
        total += *value;
        *value = total;
    }
}

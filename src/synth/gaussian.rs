//! Gaussian series with long memory, exactly, by circulant embedding (Davies and Harte 1987).
//!
//! The covariances are laid around a circle, whose Fourier coefficients are then independent. A
//! draw gives each a normal value and transforms them back.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rand::RngExt;
use rand_distr::StandardNormal;
use realfft::{ComplexToReal, RealFftPlanner};
use rustfft::num_complex::Complex64;

use crate::random::{Rng, stream};
use crate::units::grouped;
use crate::{Error, Result, Setting, memory, message};

/// The buffers for a series of this length already take several gigabytes.
const LONGEST: usize = 1 << 27;
/// The plans of both transforms, the amplitudes and the buffers of a draw, for each value.
const BYTES_PER_VALUE: usize = 96;
/// A longer embedding is not kept for the next call.
const LONGEST_KEPT: usize = 1 << 21;
/// From this lag on, six terms of the series for the covariance of fGn are exact to rounding.
const FIRST_LONG_LAG: f64 = 16.0;

/// Fractional Gaussian noise of mean 0 and variance 1.
///
/// ```
/// let noise = hurstkit::synth::fgn(1009, 0.8, 0)?;
/// assert_eq!(noise.len(), 1009);
/// # Ok::<(), hurstkit::Error>(())
/// ```
///
/// # Errors
/// `hurst` is not between 0 and 1, or `length` is 0 or above 2^27, or memory is short.
pub fn fgn(length: usize, hurst: f64, seed: u64) -> Result<Vec<f64>> {
    let embedding = Embedding::new(Model::Fgn, length, hurst)?;
    Ok(embedding.draw(length, &mut stream(seed, 0)))
}

/// Gaussian FARIMA(0, d, 0) of mean 0 and variance 1, where d = `hurst` − 1/2.
///
/// # Errors
/// As for [`fgn`].
pub fn farima(length: usize, hurst: f64, seed: u64) -> Result<Vec<f64>> {
    let embedding = Embedding::new(Model::Farima, length, hurst)?;
    Ok(embedding.draw(length, &mut stream(seed, 0)))
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Model {
    Fgn,
    Farima,
}

/// The covariances at lags 0 to `last`, by the recursion of Hosking (1981).
fn farima_covariances(last: usize, hurst: f64) -> Vec<f64> {
    let mut covariances = Vec::with_capacity(last + 1);
    let mut covariance = 1.0;
    for lag in 0..=last {
        covariances.push(covariance);
        let lag = lag as f64;
        covariance = covariance * (lag + hurst - 0.5) / (lag + 1.5 - hurst);
    }
    covariances
}

/// The autocovariance of fGn, as a function of the lag.
pub(crate) fn fgn_covariance(hurst: f64) -> impl Fn(f64) -> f64 {
    let power = 2.0 * hurst;
    // The second difference of lag^2H cancels badly at long lags; its series in 1/lag² does not.
    let mut terms = [0.0; 6];
    let mut binomial = 1.0;
    for (index, term) in terms.iter_mut().enumerate() {
        let order = 2.0 * (index + 1) as f64;
        binomial *= (power - order + 2.0) * (power - order + 1.0) / (order * (order - 1.0));
        *term = binomial;
    }
    move |lag: f64| {
        if lag < FIRST_LONG_LAG {
            let before = (lag - 1.0).abs().powf(power);
            let after = (lag + 1.0).powf(power);
            return (after - 2.0 * lag.powf(power) + before) / 2.0;
        }
        let mut series = 0.0;
        for term in terms.iter().rev() {
            series = series / (lag * lag) + term;
        }
        lag.powf(power - 2.0) * series
    }
}

/// The covariances at lags 0 to `last`.
fn fgn_covariances(last: usize, hurst: f64) -> Vec<f64> {
    let covariance = fgn_covariance(hurst);
    (0..=last).map(|lag| covariance(lag as f64)).collect()
}

/// All that an embedding depends on.
#[derive(Clone, Copy, PartialEq)]
struct Circle {
    model: Model,
    hurst: f64,
    /// Half of the number of values around it.
    half: usize,
}

impl Circle {
    /// The covariances, out to the far side and back again.
    fn covariances(self) -> Vec<f64> {
        let mut covariances = match self.model {
            Model::Fgn => fgn_covariances(self.half, self.hurst),
            Model::Farima => farima_covariances(self.half, self.hurst),
        };
        covariances.extend_from_within(1..self.half);
        covariances[self.half + 1..].reverse();
        covariances
    }
}

/// Any longer circle serves, so this is the next length whose transform is quick.
fn quick_length(length: usize) -> usize {
    let length = length.max(16);
    let mut shortest = length.next_power_of_two();
    for odd in [3, 5, 9] {
        shortest = shortest.min(odd * length.div_ceil(odd).next_power_of_two());
    }
    shortest
}

/// A circle of values whose first half has the wanted covariance.
pub(crate) struct Embedding {
    circle: Circle,
    /// The standard deviation of each part of each Fourier coefficient.
    amplitudes: Vec<f64>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    /// The buffers of the last draw. Fresh pages would cost a third of the next.
    spare: Mutex<Option<Buffers>>,
}

struct Buffers {
    coefficients: Vec<Complex64>,
    values: Vec<f64>,
    scratch: Vec<Complex64>,
}

/// The embedding that was made last. A simulation asks for the same one many times over.
static LAST: Mutex<Option<Arc<Embedding>>> = Mutex::new(None);

/// These locks guard only caches, which a panic cannot leave half written.
fn locked<T>(cache: &Mutex<T>) -> MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Embedding {
    /// One that can draw up to `length` values.
    pub fn new(model: Model, length: usize, hurst: f64) -> Result<Arc<Self>> {
        if !(hurst > 0.0 && hurst < 1.0) {
            return Err(Error::usage(message!(
                "H must lie between 0 and 1, and {hurst} does not; try {}",
                Setting::Hurst.to(0.8)
            )));
        }
        if !(1..=LONGEST).contains(&length) {
            return Err(Error::usage(message!(
                "this model is made in memory, so give {} from 1 to {LONGEST}",
                Setting::Length
            )));
        }
        let half = quick_length(length);
        let circle = Circle { model, hurst, half };
        if let Some(last) = locked(&LAST).as_ref()
            && last.circle == circle
        {
            return Ok(Arc::clone(last));
        }
        if let Err(shortage) = memory::check(half.saturating_mul(BYTES_PER_VALUE)) {
            let work = format!("making {} values with long memory", grouped(length));
            let remedy = message!("give a smaller {}", Setting::Length);
            return Err(shortage.error(&work, remedy));
        }
        let embedding = Arc::new(Self::plan(circle));
        *locked(&LAST) = if half <= LONGEST_KEPT {
            Some(Arc::clone(&embedding))
        } else {
            None
        };
        Ok(embedding)
    }

    fn plan(circle: Circle) -> Self {
        let size = 2 * circle.half;
        let mut covariances = circle.covariances();
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(size);
        let mut eigenvalues = forward.make_output_vec();
        forward
            .process(&mut covariances, &mut eigenvalues)
            .expect("the buffers have the plan's own lengths");
        // For these models no eigenvalue is negative, save by rounding (Craigmile 2003).
        let amplitude = |value: &Complex64| (value.re.max(0.0) / (2 * size) as f64).sqrt();
        Self {
            circle,
            amplitudes: eigenvalues.iter().map(amplitude).collect(),
            inverse: planner.plan_fft_inverse(size),
            spare: Mutex::default(),
        }
    }

    pub fn draw(&self, length: usize, rng: &mut Rng) -> Vec<f64> {
        let Buffers {
            mut coefficients,
            mut values,
            mut scratch,
        } = self.take_buffers();
        coefficients.clear();
        coefficients.extend(self.amplitudes.iter().map(|&amplitude| {
            Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal)) * amplitude
        }));
        // The first and the last are real, so one part carries the variance of both.
        for end in [0, coefficients.len() - 1] {
            coefficients[end] = (coefficients[end].re * std::f64::consts::SQRT_2).into();
        }
        self.inverse
            .process_with_scratch(&mut coefficients, &mut values, &mut scratch)
            .expect("the buffers have the plan's own lengths");
        if length > LONGEST_KEPT {
            values.truncate(length);
            values.shrink_to_fit();
            return values;
        }
        let series = values[..length].to_vec();
        *locked(&self.spare) = Some(Buffers {
            coefficients,
            values,
            scratch,
        });
        series
    }

    fn take_buffers(&self) -> Buffers {
        if let Some(buffers) = locked(&self.spare).take() {
            return buffers;
        }
        Buffers {
            coefficients: Vec::new(),
            values: self.inverse.make_output_vec(),
            scratch: self.inverse.make_scratch_vec(),
        }
    }
}

//! Gaussian series with long memory, exactly, by circulant embedding (Davies and Harte 1987).

use std::sync::{Arc, Mutex, PoisonError};

use rand::RngExt;
use rand_distr::StandardNormal;
use realfft::{ComplexToReal, RealFftPlanner};
use rustfft::num_complex::Complex64;

use crate::random::{Rng, stream};
use crate::{Error, Result};

const LONGEST: usize = 1 << 27;
/// A longer embedding is not kept for the next call.
const LONGEST_KEPT: usize = 1 << 21;

/// Fractional Gaussian noise of mean 0 and variance 1.
///
/// ```
/// let noise = hurstkit::synth::fgn(1009, 0.8, 0)?;
/// assert_eq!(noise.len(), 1009);
/// # Ok::<(), hurstkit::Error>(())
/// ```
///
/// # Errors
/// `hurst` is not between 0 and 1, or `length` is 0 or above 2^27.
pub fn fgn(length: usize, hurst: f64, seed: u64) -> Result<Vec<f64>> {
    Ok(Embedding::new(Model::Fgn, length, hurst)?.draw(length, &mut stream(seed, 0)))
}

/// Gaussian FARIMA(0, d, 0) of mean 0 and variance 1, where d = `hurst` − 1/2.
///
/// # Errors
/// As for [`fgn`].
pub fn farima(length: usize, hurst: f64, seed: u64) -> Result<Vec<f64>> {
    Ok(Embedding::new(Model::Farima, length, hurst)?.draw(length, &mut stream(seed, 0)))
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Model {
    Fgn,
    Farima,
}

/// By the recursion of Hosking (1981).
fn farima_covariances(last: usize, hurst: f64) -> Vec<f64> {
    let next = |&(lag, covariance): &(f64, f64)| {
        Some((
            lag + 1.0,
            covariance * (lag + hurst - 0.5) / (lag + 1.5 - hurst),
        ))
    };
    std::iter::successors(Some((0.0, 1.0)), next)
        .take(last + 1)
        .map(|(_, covariance)| covariance)
        .collect()
}

/// The autocovariance of fGn, as a function of the lag.
pub(crate) fn fgn_covariance(hurst: f64) -> impl Fn(f64) -> f64 {
    let power = 2.0 * hurst;
    // The second difference of lag^2H cancels badly at long lags; its series in 1/lag² does not.
    let mut terms = [0.0; 6];
    let mut binomial = 1.0;
    for (order, term) in (2..).step_by(2).map(f64::from).zip(&mut terms) {
        binomial *= (power - order + 2.0) * (power - order + 1.0) / (order * (order - 1.0));
        *term = binomial;
    }
    move |lag: f64| match lag {
        ..16.0 => {
            ((lag + 1.0).powf(power) - 2.0 * lag.powf(power) + (lag - 1.0).abs().powf(power)) / 2.0
        }
        _ => {
            lag.powf(power - 2.0)
                * terms
                    .iter()
                    .rev()
                    .fold(0.0, |sum, term| sum / (lag * lag) + term)
        }
    }
}

fn fgn_covariances(last: usize, hurst: f64) -> Vec<f64> {
    (0..=last)
        .map(|lag| lag as f64)
        .map(fgn_covariance(hurst))
        .collect()
}

/// A circle of values whose first half has the wanted covariance.
pub(crate) struct Embedding {
    key: (Model, usize, f64),
    /// The standard deviation of each part of each Fourier coefficient.
    amplitudes: Vec<f64>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    /// The buffers of the last draw. Fresh pages would cost a third of the next.
    spare: Mutex<Option<Buffers>>,
}

/// The coefficients, the circle and the plan's scratch space.
type Buffers = (Vec<Complex64>, Vec<f64>, Vec<Complex64>);

static LAST: Mutex<Option<Arc<Embedding>>> = Mutex::new(None);

impl Embedding {
    pub fn new(model: Model, length: usize, hurst: f64) -> Result<Arc<Self>> {
        if !(hurst > 0.0 && hurst < 1.0) {
            return Err(Error::usage(format!(
                "H must lie between 0 and 1, and {hurst} does not; try `--hurst 0.8`"
            )));
        }
        if !(1..=LONGEST).contains(&length) {
            return Err(Error::usage(format!(
                "this model is made in memory, so give `--length` from 1 to {LONGEST}"
            )));
        }
        // Any longer circle serves, so take one whose transform is quick.
        let half = [1, 3, 5, 9]
            .map(|odd| odd * length.max(16).div_ceil(odd).next_power_of_two())
            .into_iter()
            .min()
            .unwrap_or(length);
        let last = LAST.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if let Some(last) = last.filter(|last| last.key == (model, half, hurst)) {
            return Ok(last);
        }
        let mut circle = if model == Model::Fgn {
            fgn_covariances(half, hurst)
        } else {
            farima_covariances(half, hurst)
        };
        circle.extend_from_within(1..half);
        circle[half + 1..].reverse();
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(2 * half);
        let mut eigenvalues = forward.make_output_vec();
        forward
            .process(&mut circle, &mut eigenvalues)
            .expect("the buffers have the plan's own lengths");
        // For these models no eigenvalue is negative, save by rounding (Craigmile 2003).
        let amplitudes = eigenvalues
            .iter()
            .map(|value| (value.re.max(0.0) / (4 * half) as f64).sqrt())
            .collect();
        let embedding = Arc::new(Self {
            key: (model, half, hurst),
            amplitudes,
            inverse: planner.plan_fft_inverse(2 * half),
            spare: Mutex::default(),
        });
        *LAST.lock().unwrap_or_else(PoisonError::into_inner) =
            (half <= LONGEST_KEPT).then(|| Arc::clone(&embedding));
        Ok(embedding)
    }

    pub fn draw(&self, length: usize, rng: &mut Rng) -> Vec<f64> {
        let coefficient = |&amplitude: &f64| {
            Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal)) * amplitude
        };
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let known = spare().take();
        let (mut spectrum, mut circle, mut scratch) = known.unwrap_or_else(|| {
            (
                Vec::new(),
                self.inverse.make_output_vec(),
                self.inverse.make_scratch_vec(),
            )
        });
        spectrum.clear();
        spectrum.extend(self.amplitudes.iter().map(coefficient));
        for end in [0, spectrum.len() - 1] {
            spectrum[end] = (spectrum[end].re * std::f64::consts::SQRT_2).into();
        }
        self.inverse
            .process_with_scratch(&mut spectrum, &mut circle, &mut scratch)
            .expect("the buffers have the plan's own lengths");
        if length > LONGEST_KEPT {
            circle.truncate(length);
            circle.shrink_to_fit();
            return circle;
        }
        let values = circle[..length].to_vec();
        *spare() = Some((spectrum, circle, scratch));
        values
    }
}

//! The spectra of traffic that is made of heavy-tailed periods.
//!
//! With periods of shape a, all tend to ω^(a−2) at low frequencies, which is H = (3 − a)/2. But
//! they come to it slowly, so a plain power law reads up to 0.1 too high. Each follows from the
//! characteristic function φ of the periods (Lowen and Teich 2005), in u = ω·τ, where τ is the
//! scale of the law:
//!
//! | traffic | spectrum |
//! |---|---|
//! | flows that start at random (M/G/∞) | Re(1 − φ)/u² |
//! | sources that go on and off | Re((1 − φ)/(1 + φ))/u² |
//! | packets with such gaps | Re((1 + φ)/(1 − φ)) |
//!
//! A fit asks for them thousands of times, so they are tabulated once, in logarithms.

use std::f64::consts::FRAC_PI_2;
use std::sync::OnceLock;

use rustfft::num_complex::Complex64;
use statrs::function::gamma::gamma;

/// The table's H. Its ends stay clear of a = 2 and a = 1, where the series for φ has poles.
pub(super) const LEAST_H: f64 = 0.51;
pub(super) const MOST_H: f64 = 0.99;
const H_STEP: f64 = 0.02;
const ROWS: usize = 25;
/// The table's ln u. Beyond its ends the spectra are straight lines, and are extended as such.
/// The step leaves an error of under 1% at the sharpest bend.
const LEAST_LN_U: f64 = -16.0;
const LN_U_STEP: f64 = 0.125;
const COLUMNS: usize = 168;
/// Below this u the series for φ loses under four digits, and above it the continued fraction
/// needs under `FRACTION_TERMS`.
const SERIES_BELOW: f64 = 8.0;
const FRACTION_TERMS: usize = 24;
/// A sharp least period makes the spectrum ripple. Beyond this u a band holds several ripples, and
/// the table could not follow them, so they are faded out.
const LAST_RIPPLE: f64 = 16.0;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Traffic {
    /// No flow is shorter than τ.
    ParetoFlows,
    /// Flows of any length, as Pareto's less τ.
    LomaxFlows,
    ParetoOnOff,
    ParetoRenewals,
}

/// A power, with the derivatives of it that a fit needs.
#[derive(Clone, Copy, Default)]
pub(super) struct Power {
    pub value: f64,
    pub by_h: f64,
    /// By the logarithm of the time scale.
    pub by_scale: f64,
}

type Row = [f32; COLUMNS];

/// The spectrum of some traffic at one H.
pub(super) struct PeriodSpectrum {
    below: &'static Row,
    above: &'static Row,
    /// How far H lies from the one row to the other.
    share: f64,
}

impl PeriodSpectrum {
    pub fn new(traffic: Traffic, h: f64) -> Self {
        static TABLES: [OnceLock<Vec<Row>>; 4] = [const { OnceLock::new() }; 4];
        let table = TABLES[traffic as usize].get_or_init(|| tabulate(traffic));
        let place = (h - LEAST_H) / H_STEP;
        let row = (place as usize).min(ROWS - 2);
        Self {
            below: &table[row],
            above: &table[row + 1],
            share: place - row as f64,
        }
    }

    #[inline]
    pub fn at(&self, ln_u: f64) -> Power {
        let place = (ln_u - LEAST_LN_U) / LN_U_STEP;
        let column = (place as usize).min(COLUMNS - 2);
        let along = place - column as f64;
        let [(below, below_rise), (above, above_rise)] = [self.below, self.above].map(|row| {
            let rise = f64::from(row[column + 1] - row[column]);
            (f64::from(row[column]) + along * rise, rise)
        });
        let value = (below + self.share * (above - below)).exp();
        let rise = below_rise + self.share * (above_rise - below_rise);
        Power {
            value,
            by_h: value * (above - below) / H_STEP,
            by_scale: value * rise / LN_U_STEP,
        }
    }
}

fn tabulate(traffic: Traffic) -> Vec<Row> {
    static PARETO: OnceLock<Vec<[Complex64; COLUMNS]>> = OnceLock::new();
    let u_at = |column: usize| (LEAST_LN_U + LN_U_STEP * column as f64).exp();
    let pareto = PARETO.get_or_init(|| {
        let mut rows = Vec::with_capacity(ROWS);
        for row in 0..ROWS {
            let law = Pareto::new(3.0 - 2.0 * (LEAST_H + H_STEP * row as f64));
            rows.push(std::array::from_fn(|column| law.complement(u_at(column))));
        }
        rows
    });
    let mut table = vec![[0.0; COLUMNS]; ROWS];
    for column in 0..COLUMNS {
        let argument = Argument::new(u_at(column));
        for row in 0..ROWS {
            table[row][column] = argument.spectrum(traffic, pareto[row][column]).ln() as f32;
        }
    }
    table
}

/// What the spectra need of one u, whatever the shape.
struct Argument {
    u: f64,
    /// e^(−iu), which takes τ off each period.
    shift: Complex64,
    /// The share of the ripples that is faded out.
    faded: f64,
}

impl Argument {
    fn new(u: f64) -> Self {
        Self {
            u,
            shift: Complex64::cis(-u),
            faded: -(-(u / LAST_RIPPLE).powi(4)).exp_m1(),
        }
    }

    /// From 1 − φ of Pareto's law. All is written in 1 − φ, which is tiny at low frequencies.
    fn spectrum(&self, traffic: Traffic, pareto: Complex64) -> f64 {
        let complement = match traffic {
            Traffic::LomaxFlows => {
                let of_shift = Complex64::new(2.0 * (self.u / 2.0).sin().powi(2), -self.shift.im);
                of_shift + self.shift * pareto
            }
            _ => pareto + self.faded * (1.0 - pareto),
        };
        match traffic {
            Traffic::ParetoFlows | Traffic::LomaxFlows => complement.re / self.u.powi(2),
            Traffic::ParetoOnOff => (complement / (2.0 - complement)).re / self.u.powi(2),
            Traffic::ParetoRenewals => 2.0 * complement.re / complement.norm_sqr() - 1.0,
        }
    }
}

/// Pareto's law with a least value of 1, whose φ(u) is a·E_(a+1)(−iu), an exponential integral.
struct Pareto {
    shape: f64,
    /// Γ(1 − a)·(−i)^a, the factor of u^a in 1 − φ.
    leading: Complex64,
}

impl Pareto {
    fn new(shape: f64) -> Self {
        Self {
            shape,
            leading: Complex64::cis(-shape * FRAC_PI_2) * gamma(1.0 - shape),
        }
    }

    /// 1 − φ(u), by the series and the continued fraction of Abramowitz and Stegun (1964), 5.1.
    fn complement(&self, u: f64) -> Complex64 {
        let a = self.shape;
        if u >= SERIES_BELOW {
            let z = Complex64::new(0.0, -u);
            let mut tail = Complex64::ZERO;
            for k in (1..=FRACTION_TERMS).rev() {
                let k = k as f64;
                tail = k * (a + k) / (z + a + 1.0 + 2.0 * k - tail);
            }
            return 1.0 - a * Complex64::cis(u) / (z + a + 1.0 - tail);
        }
        let mut sum = self.leading * u.powf(a);
        let mut term = Complex64::ONE;
        let mut k = 0.0;
        while term.norm_sqr() > (1e-9 * sum.re).powi(2) {
            k += 1.0;
            term *= Complex64::new(0.0, u / k);
            sum += term * (a / (k - a));
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Traffic; 4] = [
        Traffic::ParetoFlows,
        Traffic::LomaxFlows,
        Traffic::ParetoOnOff,
        Traffic::ParetoRenewals,
    ];

    /// The twin is the mean of e^(iux) over a million quantiles of the law.
    #[test]
    fn the_characteristic_function_is_the_plain_mean() {
        const COUNT: u32 = 1_000_000;
        for (shape, u) in [(1.2, 0.05), (1.5, 1.0), (1.9, 7.9), (1.4, 8.1), (1.6, 30.0)] {
            let mut mean = Complex64::ZERO;
            for rank in 0..COUNT {
                let period = ((f64::from(rank) + 0.5) / f64::from(COUNT)).powf(-1.0 / shape);
                mean += Complex64::cis(u * period) / f64::from(COUNT);
            }
            let found = 1.0 - Pareto::new(shape).complement(u);
            assert!(
                (found - mean).norm() < 2e-4,
                "{shape}, {u}: {found}, {mean}"
            );
        }
    }

    /// Far below the table too, the slope is 1 − 2H.
    #[test]
    fn every_spectrum_tends_to_its_power_law() {
        for traffic in ALL {
            for h in [0.71, 0.8] {
                let power = PeriodSpectrum::new(traffic, h).at(-20.0);
                let slope = power.by_scale / power.value;
                assert!(
                    (slope - (1.0 - 2.0 * h)).abs() < 0.005,
                    "{traffic:?}: {slope}"
                );
            }
        }
    }
}

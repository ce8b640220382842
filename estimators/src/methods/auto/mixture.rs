//! All models on all ranges of frequency, weighed by their evidence.
//!
//! Each candidate accounts for the whole spectrum: by its model up to a cut-off, and band by band, at a
//! price for each, above it. So a retreat to lower frequencies competes with a further term, and the
//! interval holds the doubt between them.

use statrs::function::erf::erfc;

use super::model::{Data, Fit, Noise, Short, Terms};
use super::pooled::Band;

const PLAIN: Terms = Terms {
    farima: false,
    noise: Noise::None,
    short: Short::None,
    drift: false,
};
/// Each model with its price, which is minus twice the logarithm of its prior odds against plain fGn.
const MODELS: [(Terms, f64); 12] = [
    (PLAIN, 0.0),
    (
        Terms {
            noise: Noise::White,
            ..PLAIN
        },
        6.0,
    ),
    (
        Terms {
            short: Short::Filter,
            ..PLAIN
        },
        4.0,
    ),
    (
        Terms {
            farima: true,
            ..PLAIN
        },
        6.0,
    ),
    (
        Terms {
            drift: true,
            ..PLAIN
        },
        7.0,
    ),
    (
        Terms {
            noise: Noise::White,
            short: Short::Filter,
            ..PLAIN
        },
        10.0,
    ),
    (
        Terms {
            noise: Noise::White,
            short: Short::Noise,
            ..PLAIN
        },
        10.0,
    ),
    (
        Terms {
            farima: true,
            short: Short::Filter,
            ..PLAIN
        },
        9.0,
    ),
    (
        Terms {
            noise: Noise::White,
            drift: true,
            ..PLAIN
        },
        13.0,
    ),
    (
        Terms {
            short: Short::Filter,
            drift: true,
            ..PLAIN
        },
        11.0,
    ),
    (
        Terms {
            noise: Noise::Paced,
            ..PLAIN
        },
        8.0,
    ),
    (
        Terms {
            noise: Noise::Lacking,
            ..PLAIN
        },
        7.0,
    ),
];
/// Counts nearly always hold white noise, so it costs this much less in a series of few levels.
const DISCOUNT_FOR_COUNTS: f64 = 5.0;
const ROOMY_LENGTH: f64 = 4096.0;
/// Noise over a wandering level is better told as a drift.
const PRICE_OF_HIDDEN_WANDERING: f64 = 6.0;
const PRICE_OF_A_FREE_BAND: f64 = 3.0;
const PRICE_OF_RETREAT: f64 = 4.0;
/// Real spectra ripple about any smooth model, by a tenth or so.
const ROUGHNESS: f64 = 0.01;
const PRICE_OF_ROUGHNESS: f64 = 4.0;
/// A retreat keeps at least this many frequencies, or a quarter of them all.
const FEWEST_FREQUENCIES: usize = 200;
/// A candidate this far behind the best has under a thirtieth of its weight, and is dropped: Occam's window
/// (Madigan and Raftery 1994).
const HOPELESS: f64 = 7.0;

pub(super) struct Candidate {
    pub fit: Fit,
    /// How many of the lowest bands it fits.
    pub bands: usize,
    score: f64,
    weight: f64,
}

/// Candidates, best first, with weights that add up to 1.
pub(super) struct Mixture(Vec<Candidate>);

pub(super) struct Search<'a> {
    pub bands: &'a [Band],
    pub length: usize,
    pub is_discrete: bool,
    pub may_retreat: bool,
}

impl Search<'_> {
    pub fn run(&self) -> Option<Mixture> {
        let (mut found, mut best) = (Vec::<Candidate>::new(), f64::INFINITY);
        let fewest = FEWEST_FREQUENCIES.min(self.bands.last()?.frequencies.end / 4);
        // A short series can hardly tell a further term from a change of H, so each adds mostly noise.
        let caution = (ROOMY_LENGTH / self.length as f64).ln().clamp(0.0, 1.5);
        // Cut-offs lie at powers of two, which are the same frequencies at any width of bin.
        let is_cut = |&count: &usize| {
            let end = self.bands[count - 1].frequencies.end;
            count == self.bands.len()
                || (self.may_retreat && end.is_power_of_two() && end >= fewest && count >= 6)
        };
        for count in (3..=self.bands.len()).rev().filter(is_cut) {
            let free = self.bands.len() - count;
            let retreat = if free > 0 {
                PRICE_OF_RETREAT + PRICE_OF_A_FREE_BAND * free as f64
            } else {
                0.0
            };
            let mut fits_well = false;
            for roughness in [0.0, ROUGHNESS] {
                let data = Data {
                    bands: &self.bands[..count],
                    length: self.length,
                    roughness,
                };
                let mut plain: Option<Fit> = None;
                for (terms, price) in MODELS {
                    let discount = if terms.noise == Noise::White && self.is_discrete {
                        DISCOUNT_FOR_COUNTS
                    } else {
                        0.0
                    };
                    let is_further = terms != PLAIN || free > 0;
                    let price = retreat + price - discount
                        + if is_further { caution } else { 0.0 }
                        + if roughness > 0.0 {
                            PRICE_OF_ROUGHNESS
                        } else {
                            0.0
                        };
                    // A further term can gain little more than the loss that the plain model has in excess.
                    let hope = plain.as_ref().map_or(f64::MIN, |plain| {
                        price + plain.score - (plain.loss - 0.6 * count as f64).max(0.0)
                    });
                    // The terms for counting show only in counts, or in a long series.
                    let is_faint = caution > 0.0
                        && (terms.noise == Noise::Lacking
                            || (terms.noise == Noise::Paced && !self.is_discrete));
                    if hope > best + HOPELESS || (count < 6 && terms != PLAIN) || is_faint {
                        continue;
                    }
                    let Some(fit) = self.fit(terms, data, plain.as_ref(), &found) else {
                        continue;
                    };
                    plain = plain.or(Some(fit.clone()));
                    fits_well |= fit.loss < count as f64 + (2.0 * count as f64).sqrt();
                    let price = price
                        + if terms.noise == Noise::White {
                            PRICE_OF_HIDDEN_WANDERING * (10.0 * (fit.h() - 0.95)).clamp(0.0, 1.0)
                        } else {
                            0.0
                        };
                    best = best.min(fit.score + price);
                    found.push(Candidate {
                        score: fit.score + price,
                        fit,
                        bands: count,
                        weight: 0.0,
                    });
                }
                if fits_well {
                    break;
                }
            }
            let best_here = found
                .iter()
                .filter(|candidate| candidate.bands == count)
                .map(|candidate| candidate.score)
                .fold(f64::MAX, f64::min);
            if fits_well && best_here > best + 4.0 {
                break;
            }
        }
        found.retain(|candidate| candidate.score < best + HOPELESS);
        found.sort_by(|a, b| a.score.total_cmp(&b.score));
        found
            .iter_mut()
            .for_each(|candidate| candidate.weight = ((best - candidate.score) / 2.0).exp());
        let total: f64 = found.iter().map(|candidate| candidate.weight).sum();
        found
            .iter_mut()
            .for_each(|candidate| candidate.weight /= total);
        (!found.is_empty()).then_some(Mixture(found))
    }

    /// A model with short memory can mistake it for long memory and the reverse, so it starts from both.
    fn fit(
        &self,
        terms: Terms,
        data: Data,
        plain: Option<&Fit>,
        found: &[Candidate],
    ) -> Option<Fit> {
        let h = plain.map_or(0.7, Fit::h);
        let first = Fit::new(terms, data, (h, 0.0), None);
        let is_good = first.as_ref().is_some_and(|fit| {
            fit.loss < 2.0 * data.bands.len() as f64 && (terms.short == Short::None || h < 0.95)
        });
        let before = found
            .iter()
            .rev()
            .find(|candidate| candidate.fit.terms == terms)
            .map(|candidate| &candidate.fit);
        let second = (!is_good && terms != PLAIN)
            .then(|| {
                Fit::new(
                    terms,
                    data,
                    if h > 0.8 { (0.55, 1.2) } else { (0.9, 0.0) },
                    before,
                )
            })
            .flatten();
        first
            .into_iter()
            .chain(second)
            .min_by(|a, b| a.score.total_cmp(&b.score))
    }
}

impl Mixture {
    pub fn best(&self) -> &Candidate {
        &self.0[0]
    }

    pub fn mean(&self, quantity: impl Fn(&Candidate) -> f64) -> f64 {
        self.0
            .iter()
            .map(|candidate| candidate.weight * quantity(candidate))
            .sum()
    }

    pub fn chance(&self, holds: impl Fn(&Terms) -> bool) -> f64 {
        self.mean(|candidate| f64::from(holds(&candidate.fit.terms)))
    }

    /// The H that the truth falls short of with this probability, if each fit may be off by a further `slack`.
    pub fn quantile(&self, probability: f64, slack: f64) -> f64 {
        let below = |h: f64| {
            self.mean(|candidate| {
                let beyond =
                    |centre: f64, variance: f64| erfc((centre - h) / (2.0 * variance).sqrt()) / 2.0;
                // A model that has no H below 0.5 puts its doubt in that direction there.
                let floor = if candidate.fit.terms.noise.needs_persistence() {
                    beyond(0.5, 1e-4)
                } else {
                    1.0
                };
                beyond(candidate.fit.h(), candidate.fit.variance + slack * slack).min(floor)
            })
        };
        let (low, high) = (0..24).fold((-3.0, 5.0), |(low, high), _| {
            let middle = f64::midpoint(low, high);
            if below(middle) < probability {
                (middle, high)
            } else {
                (low, middle)
            }
        });
        f64::midpoint(low, high)
    }
}

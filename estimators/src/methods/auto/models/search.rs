//! Tries every model on every range of frequencies that could win.
//!
//! Each candidate accounts for the whole spectrum: by its model up to a cut-off, and band by band,
//! at a price for each, above it. So a retreat to lower frequencies competes with a further term,
//! and the interval holds the doubt between them. Prices are as in `catalogue`.

use super::catalogue::{ALL, BURSTY, Core, Model, Noise, PLAIN, SURVEY};
use super::fit::{Data, Fit, Observation};
use super::mixture::{Candidate, HOPELESS, Mixture};
use super::prior::Reach;
use crate::methods::auto::bursts::Bursts;
use crate::methods::auto::pooled::Band;

/// Counts nearly always hold white noise, so it costs this much less in a series of few levels.
const DISCOUNT_FOR_COUNTS: f64 = 5.0;
/// A shorter series can hardly tell a further term from a change of H, so that each adds mostly
/// noise. Every term costs the logarithm of the shortfall more, up to `MOST_CAUTION`.
const ROOMY_LENGTH: f64 = 4096.0;
const MOST_CAUTION: f64 = 1.5;
/// Noise over a level that wanders is better told as a drift. The price sets in over these H.
const PRICE_OF_HIDDEN_WANDERING: f64 = 6.0;
const WANDERING_FROM: f64 = 0.95;
const WANDERING_TO: f64 = 1.05;
/// A band that fits costs 1 on average. Giving it up costs 2 more, as Akaike prices a parameter.
const PRICE_OF_A_FREE_BAND: f64 = 3.0;
/// The first band given up costs as much as the cheapest further term.
const PRICE_OF_RETREAT: f64 = 4.0;
/// Real spectra ripple about any smooth model, by a tenth or so. That too costs as a term does.
const ROUGHNESS: f64 = 0.01;
const PRICE_OF_ROUGHNESS: f64 = 4.0;
/// A retreat keeps at least this many frequencies, which give H to 0.035, or a quarter of them all.
const FEWEST_FREQUENCIES: usize = 200;
/// Plain fGn has two parameters, and the other models up to five. Each needs a band to spare.
const FEWEST_BANDS: usize = 3;
const FEWEST_BANDS_FOR_TERMS: usize = 6;
/// No model brings the loss much below this for each band, which bounds what a term can gain.
const LEAST_LOSS_PER_BAND: f64 = 0.6;
/// A parameter that the data pin down to half its prior spread costs this much for its freedom.
const LEAST_COST_OF_A_PARAMETER: f64 = 1.5;
/// Periods whose power is lost in the noise above this frequency say nothing of H, and would pass
/// for white noise with any.
const CORE_SHOWS_TO: f64 = 12.0;
/// A knee is sought in the octave above a cut-off.
const BANDS_ABOVE_A_KNEE: usize = 3;
/// The slope there must be steeper by this, its standard error at the lowest cut-off.
const LEAST_BEND: f64 = 0.25;
/// Once a range fits well and is this far behind a wider one, narrower ones only fall further.
const FALLEN_BEHIND: f64 = 4.0;

/// What the models are fitted for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// A curve that follows the spectrum. Plain fGn will do if it fits.
    Survey,
    /// H, with every doubt that the models leave.
    Headline,
}

pub(crate) struct Search<'a> {
    pub goal: Goal,
    pub bands: &'a [Band],
    pub bursts: &'a Bursts,
    pub length: usize,
    pub is_discrete: bool,
    /// False if the user has chosen the scales.
    pub may_retreat: bool,
}

/// The candidates so far.
struct Found {
    candidates: Vec<Candidate>,
    best_score: f64,
}

impl Search<'_> {
    /// `None` if there are too few bands for any fit.
    pub fn run(&self) -> Option<Mixture> {
        let mut observations = Vec::with_capacity(self.bands.len());
        for band in self.bands {
            observations.push(Observation {
                nodes: band.nodes.map(Into::into),
                log: band.log,
                variance: band.variance,
                bursts: self.bursts.at(self.length as f64 / band.middle),
            });
        }
        let mut found = Found {
            candidates: Vec::new(),
            best_score: f64::INFINITY,
        };
        for count in (FEWEST_BANDS..=self.bands.len()).rev() {
            if !self.is_cut_off(count) {
                continue;
            }
            let earlier = found.candidates.len();
            let mut data = Data {
                bands: &observations[..count],
                reach: Reach {
                    length: self.length,
                    top: self.bands[count - 1].frequencies.end as f64,
                },
                roughness: 0.0,
            };
            let mut fits_well = self.try_models(data, &mut found);
            if !fits_well {
                data.roughness = ROUGHNESS;
                fits_well = self.try_models(data, &mut found);
            }
            let is_behind =
                |candidate: &Candidate| candidate.score > found.best_score + FALLEN_BEHIND;
            if fits_well && found.candidates[earlier..].iter().all(is_behind) {
                break;
            }
        }
        Mixture::new(found.candidates)
    }

    /// Cut-offs lie at powers of two, which are the same frequencies at any width of bin.
    fn is_cut_off(&self, count: usize) -> bool {
        if count == self.bands.len() {
            return true;
        }
        let all = self.bands[self.bands.len() - 1].frequencies.end;
        let end = self.bands[count - 1].frequencies.end;
        let keeps_enough =
            end >= FEWEST_FREQUENCIES.min(all / 4) && count >= FEWEST_BANDS_FOR_TERMS;
        self.may_retreat && end.is_power_of_two() && keeps_enough
    }

    /// Fits the models that could win on these data, and says whether any fits within chance.
    fn try_models(&self, data: Data, found: &mut Found) -> bool {
        let count = data.bands.len() as f64;
        let mut plain: Option<Fit> = None;
        let mut fits_well = false;
        let models = match self.goal {
            Goal::Survey => SURVEY,
            Goal::Headline => ALL,
        };
        for model in models {
            let is_enough =
                self.goal == Goal::Survey && plain.as_ref().is_some_and(|plain| plain.loss < count);
            if is_enough || (data.bands.len() < FEWEST_BANDS_FOR_TERMS && *model != PLAIN) {
                break;
            }
            if *model == BURSTY && !self.bursts.are_seen() {
                continue;
            }
            let price = self.price(model, data);
            if let Some(plain) = &plain {
                let most_gain = (plain.loss - LEAST_LOSS_PER_BAND * count).max(0.0);
                let freedom = LEAST_COST_OF_A_PARAMETER * f64::from(model.further_parameters());
                if price + freedom + plain.score - most_gain > found.best_score + HOPELESS {
                    continue;
                }
            }
            let Some(fit) = Fit::new(model, data, plain.as_ref().map_or(0.7, Fit::h)) else {
                continue;
            };
            // The loss of a true model is χ², and this is one deviation above its mean.
            fits_well |= fit.loss < count + (2.0 * count).sqrt();
            if matches!(model.core, Core::Periods(_)) && !fit.shows_its_core(CORE_SHOWS_TO) {
                continue;
            }
            let score = fit.score + price + price_of_wandering(&fit);
            found.best_score = found.best_score.min(score);
            plain.get_or_insert_with(|| fit.clone());
            let mut candidate = Candidate::new(fit, data.bands.len(), self.bands.len(), score);
            candidate.is_below_a_knee = self.falls_away_above(&candidate);
            found.candidates.push(candidate);
        }
        fits_well
    }

    /// Whether the octave above a power law's cut-off falls more steeply than the law.
    fn falls_away_above(&self, candidate: &Candidate) -> bool {
        if !candidate.has_retreated || !matches!(candidate.fit.model.core, Core::Fgn | Core::Farima)
        {
            return false;
        }
        let last = &self.bands[candidate.bands - 1];
        let beyond = &self.bands[(candidate.bands + BANDS_ABOVE_A_KNEE).min(self.bands.len()) - 1];
        let slope = (beyond.log - last.log) / (beyond.middle / last.middle).ln();
        slope < 1.0 - 2.0 * candidate.fit.h() - LEAST_BEND
    }

    fn price(&self, model: &Model, data: Data) -> f64 {
        let mut price = model.price;
        let free_bands = self.bands.len() - data.bands.len();
        if free_bands > 0 {
            price += PRICE_OF_RETREAT + PRICE_OF_A_FREE_BAND * free_bands as f64;
        }
        if data.roughness > 0.0 {
            price += PRICE_OF_ROUGHNESS;
        }
        if self.is_discrete && is_noisy_fgn(model) {
            price -= DISCOUNT_FOR_COUNTS;
        }
        if *model != PLAIN || free_bands > 0 {
            price += (ROOMY_LENGTH / self.length as f64)
                .ln()
                .clamp(0.0, MOST_CAUTION);
        }
        price
    }
}

fn is_noisy_fgn(model: &Model) -> bool {
    model.core == Core::Fgn && matches!(model.noise, Noise::White | Noise::Correlated)
}

fn price_of_wandering(fit: &Fit) -> f64 {
    if !is_noisy_fgn(fit.model) {
        return 0.0;
    }
    let share = (fit.h() - WANDERING_FROM) / (WANDERING_TO - WANDERING_FROM);
    PRICE_OF_HIDDEN_WANDERING * share.clamp(0.0, 1.0)
}

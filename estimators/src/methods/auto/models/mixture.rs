//! The fits that the data leave standing, weighed by their evidence, and H as they give it together.

use statrs::function::erf::erfc;

use super::catalogue::{Core, Model};
use super::fit::Fit;
use crate::ModelShare;

/// A candidate this far behind the best has under a thirtieth of its weight, and is dropped: Occam's
/// window (Madigan and Raftery 1994).
pub(super) const HOPELESS: f64 = 7.0;
/// A model that has no H below 0.5 puts its doubt in that direction within this of 0.5.
const WIDTH_OF_THE_FLOOR: f64 = 0.01;
/// Real periods follow neither Pareto's law nor Lomax's, and come in several populations. On other
/// laws with the same tail these models are off by up to 0.1, of which their own error holds half.
const SLACK_OF_THE_LAW: f64 = 0.035;
/// What made a fit give up the short periods still has a flank below its cut-off. A resonance
/// leaves about this much.
const SLACK_OF_A_RETREAT: f64 = 0.02;
/// Below a knee, heavy-tailed traffic has not reached its limit, and a power law reads 0.05 to 0.13
/// high; below that of a filter it reads true. So the interval's middle is lowered by half of
/// that, and the other half is added to its error.
const SLOW_APPROACH: f64 = 0.045;
/// H is given as 0.5 once the odds for short memories are twenty to one. At lower odds they are
/// often a heavy-tailed trace that lacks its longest periods by chance.
const RIVALS_PREVAIL: f64 = 0.95;
/// A rival whose spectrum is flat over fewer frequencies than this has not shown that the memory
/// ends, only that it may: their slope gives H to no better than 0.11.
const LEAST_PLATEAU: f64 = 40.0;
/// No interval reaches beyond these, and so many halvings find its end to six digits.
const FAR_ENDS: (f64, f64) = (-3.0, 5.0);
const HALVINGS: usize = 24;

pub(crate) struct Candidate {
    pub fit: Fit,
    /// How many of the lowest bands it fits.
    pub bands: usize,
    /// There are bands above those.
    pub has_retreated: bool,
    /// It is a plain power law, and the spectrum falls away above its bands.
    pub(super) is_below_a_knee: bool,
    /// The fit's own, with all its prices.
    pub(super) score: f64,
    weight: f64,
}

impl Candidate {
    pub(super) fn new(fit: Fit, bands: usize, all_bands: usize, score: f64) -> Self {
        Self {
            fit,
            bands,
            has_retreated: bands < all_bands,
            is_below_a_knee: false,
            score,
            weight: 0.0,
        }
    }

    /// What the slow approach to the limit may add to the fit's H. It comes from above, to 0.5 at
    /// the least.
    fn excess(&self) -> f64 {
        if self.is_below_a_knee {
            (self.fit.h() - 0.5).clamp(0.0, SLOW_APPROACH)
        } else {
            0.0
        }
    }

    fn ends_the_memory(&self) -> bool {
        self.fit.model.is_rival() && self.fit.plateau() >= LEAST_PLATEAU
    }

    /// The chance that H lies below `h`, if the fit may be off by a further `slack`.
    fn chance_below(&self, h: f64, slack: f64) -> f64 {
        let below = |centre: f64, variance: f64| erfc((centre - h) / (2.0 * variance).sqrt()) / 2.0;
        let floor = below(0.5, WIDTH_OF_THE_FLOOR.powi(2));
        let mut variance = self.fit.variance + slack * slack;
        if self.has_retreated {
            variance += self.excess().max(SLACK_OF_A_RETREAT).powi(2);
        }
        match self.fit.model.core {
            Core::Exponential if self.ends_the_memory() => return floor,
            // As from a local Whittle fit to the flat half of the plateau, 1/(4m) for m frequencies.
            Core::Exponential => variance = 0.5 / self.fit.plateau(),
            Core::Periods(_) => {
                variance += SLACK_OF_THE_LAW.powi(2);
                // Periods of finite mean and infinite variance have no H beyond 0.5 and 1.
                let up_to = |end: f64| erfc((self.fit.h() - end) / (2.0 * variance).sqrt());
                let least = 0.5 - 2.0 * WIDTH_OF_THE_FLOOR;
                return (up_to(h.clamp(least, 1.0)) - up_to(least)) / (up_to(1.0) - up_to(least));
            }
            Core::Fgn | Core::Farima => {}
        }
        let own = below(self.fit.h() - self.excess(), variance);
        if self.fit.model.needs_persistence() {
            own.min(floor)
        } else {
            own
        }
    }
}

/// Candidates, best first, with weights that add up to 1.
pub(crate) struct Mixture(Vec<Candidate>);

impl Mixture {
    pub(super) fn new(mut candidates: Vec<Candidate>) -> Option<Self> {
        candidates.sort_by(|a, b| a.score.total_cmp(&b.score));
        let best = candidates.first()?.score;
        candidates.retain(|candidate| candidate.score < best + HOPELESS);
        let mut total = 0.0;
        for candidate in &mut candidates {
            candidate.weight = ((best - candidate.score) / 2.0).exp();
            total += candidate.weight;
        }
        for candidate in &mut candidates {
            candidate.weight /= total;
        }
        (!candidates.is_empty()).then_some(Self(candidates))
    }

    pub fn best(&self) -> &Candidate {
        &self.0[0]
    }

    /// By the short memories if they prevail, and else by the rest. A mean of the two would be an H
    /// that no model gives.
    pub fn h(&self) -> f64 {
        let rivals = self.chance(Model::is_rival);
        let is_ended =
            self.mean(|candidate| f64::from(candidate.ends_the_memory())) > RIVALS_PREVAIL;
        if is_ended || self.best_of(|model| !model.is_rival()).is_none() {
            return 0.5;
        }
        let all = self.mean(|candidate| candidate.fit.h());
        (all - 0.5 * rivals) / (1.0 - rivals)
    }

    fn mean(&self, quantity: impl Fn(&Candidate) -> f64) -> f64 {
        self.0
            .iter()
            .map(|candidate| candidate.weight * quantity(candidate))
            .sum()
    }

    /// The weight of the models of which this holds.
    pub fn chance(&self, holds: impl Fn(&Model) -> bool) -> f64 {
        self.mean(|candidate| f64::from(holds(candidate.fit.model)))
    }

    /// The best fit of those models.
    pub fn best_of(&self, holds: impl Fn(&Model) -> bool) -> Option<&Fit> {
        self.0
            .iter()
            .map(|candidate| &candidate.fit)
            .find(|fit| holds(fit.model))
    }

    /// The chance that H lies below `h`, if each fit may be off by a further `slack`.
    pub fn chance_below(&self, h: f64, slack: f64) -> f64 {
        self.mean(|candidate| candidate.chance_below(h, slack))
    }

    /// The H that the truth falls short of with this probability, if each fit may be off by a
    /// further `slack`.
    pub fn quantile(&self, probability: f64, slack: f64) -> f64 {
        let (mut low, mut high) = FAR_ENDS;
        for _ in 0..HALVINGS {
            let middle = f64::midpoint(low, high);
            if self.chance_below(middle, slack) < probability {
                low = middle;
            } else {
                high = middle;
            }
        }
        f64::midpoint(low, high)
    }

    /// Each model's weight and H over all its ranges of frequency, heaviest first.
    pub fn shares(&self) -> Vec<ModelShare> {
        let mut shares: Vec<ModelShare> = Vec::new();
        for candidate in &self.0 {
            let name = candidate.fit.model.name;
            let weight = candidate.weight;
            let h = candidate.fit.h();
            match shares.iter_mut().find(|share| share.name == name) {
                Some(share) => {
                    share.weight += weight;
                    share.h += (h - share.h) * weight / share.weight;
                }
                None => shares.push(ModelShare {
                    name: name.to_owned(),
                    weight,
                    h,
                }),
            }
        }
        shares.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        shares
    }
}

//! The models of the spectrum, each with its price.
//!
//! A price is minus twice the logarithm of the prior odds against plain fGn, so 2 more makes a
//! model e times less likely. It is paid beside the cost of the model's parameters, which `fit`
//! works out.
//!
//! Prices are choices, made by trial on generated traffic. They trade two errors: a cheap model
//! widens the interval on plain fGn, where it fits about as well by chance, and a dear one misses
//! the traffic that it is for. A common term costs 4 to 6, and two terms about their sum. A model
//! that would change what a user is told costs 8, just beyond Occam's window, so that it counts
//! only where it fits better than fGn. Three short memories cost less, since their six parameters
//! already cost much, and renewals more, since they can pass for fGn with noise.

use super::periods::Traffic;

/// The part of a model that sets H.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Core {
    Fgn,
    /// FARIMA(0, d, 0), which differs from fGn at short periods.
    Farima,
    /// Traffic made of heavy-tailed periods, which reaches its power law only slowly.
    Periods(Traffic),
    /// A memory that fades exponentially, so that H is 0.5.
    Exponential,
}

/// What is added at short periods.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Noise {
    None,
    /// As counting adds.
    White,
    /// White noise through an AR(1) filter.
    Correlated,
    /// Differenced white noise: a packet of a steady stream falls in one bin or the next.
    Paced,
}

/// What is added at long periods.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Slow {
    None,
    /// Power that falls as 1/λ², as from shifts of level or a wandering mean.
    Drift,
    /// A second, slower exponential memory.
    Memory,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) struct Model {
    pub name: &'static str,
    pub price: f64,
    pub core: Core,
    pub noise: Noise,
    /// The core passes through an AR(1) filter.
    pub is_filtered: bool,
    pub slow: Slow,
    /// It expects its rarest bursts to be missing from many traces, and trusts the lowest
    /// frequencies less.
    pub has_heavy_tail: bool,
}

impl Model {
    const fn new(name: &'static str, price: f64, core: Core) -> Self {
        Self {
            name,
            price,
            core,
            noise: Noise::None,
            is_filtered: false,
            slow: Slow::None,
            has_heavy_tail: matches!(core, Core::Periods(_)),
        }
    }

    const fn noise(self, noise: Noise) -> Self {
        Self { noise, ..self }
    }

    const fn filtered(self) -> Self {
        Self {
            is_filtered: true,
            ..self
        }
    }

    const fn heavy_tailed(self) -> Self {
        Self {
            has_heavy_tail: true,
            ..self
        }
    }

    const fn slow(self, slow: Slow) -> Self {
        Self { slow, ..self }
    }

    /// The parameters that it has beside those of its core.
    pub fn further_parameters(&self) -> u32 {
        let of_noise = match self.noise {
            Noise::None => 0,
            Noise::White | Noise::Paced => 1,
            Noise::Correlated => 2,
        };
        let of_slow = match self.slow {
            Slow::None => 0,
            Slow::Drift => 1,
            Slow::Memory => 2,
        };
        of_noise + of_slow + u32::from(self.is_filtered)
    }

    /// Whether it is made of short memories alone, and so is a rival to long memory.
    pub fn is_rival(&self) -> bool {
        self.core == Core::Exponential
    }

    /// Whether an H below 0.5 is ruled out. Beside a constant it would not be that of the large
    /// scales, and periods of finite mean cannot give it.
    pub fn needs_persistence(&self) -> bool {
        matches!(self.noise, Noise::White | Noise::Correlated)
            || matches!(self.core, Core::Periods(_))
    }
}

pub(crate) const PLAIN: Model = Model::new("fgn", 0.0, Core::Fgn);
/// It is tried only where there are bursts, and they are then about as likely heavy-tailed as not.
pub(crate) const BURSTY: Model = Model::new("fgn+bursts", 0.0, Core::Fgn).heavy_tailed();
const NOISY: Model = Model::new("fgn+noise", 6.0, Core::Fgn).noise(Noise::White);
const SMOOTHED: Model = Model::new("fgn*ar", 4.0, Core::Fgn).filtered();
const DRIFTING: Model = Model::new("fgn+drift", 7.0, Core::Fgn).slow(Slow::Drift);
const BOTH: Model = Model::new("fgn*ar+noise", 10.0, Core::Fgn)
    .filtered()
    .noise(Noise::White);
const NOISY_DRIFTING: Model = Model::new("fgn+noise+drift", 13.0, Core::Fgn)
    .noise(Noise::White)
    .slow(Slow::Drift);
const SMOOTHED_DRIFTING: Model = Model::new("fgn*ar+drift", 11.0, Core::Fgn)
    .filtered()
    .slow(Slow::Drift);

/// Enough to follow any smooth spectrum roughly, for the stages that seek shifts and trends.
pub(crate) const SURVEY: &[Model] = &[
    PLAIN,
    NOISY,
    SMOOTHED,
    DRIFTING,
    BOTH,
    NOISY_DRIFTING,
    SMOOTHED_DRIFTING,
];

/// All that compete for the headline. Plain fGn comes first, since the others start from it.
pub(crate) const ALL: &[Model] = &[
    PLAIN,
    BURSTY,
    NOISY,
    SMOOTHED,
    Model::new("farima", 6.0, Core::Farima),
    DRIFTING,
    Model::new("pareto-flows", 8.0, Core::Periods(Traffic::ParetoFlows)).noise(Noise::White),
    Model::new("lomax-flows", 8.0, Core::Periods(Traffic::LomaxFlows)).noise(Noise::White),
    Model::new("pareto-on-off", 8.0, Core::Periods(Traffic::ParetoOnOff)).noise(Noise::White),
    Model::new(
        "pareto-renewals",
        11.0,
        Core::Periods(Traffic::ParetoRenewals),
    ),
    Model::new("one-short-memory", 8.0, Core::Exponential).noise(Noise::White),
    Model::new("two-short-memories", 8.0, Core::Exponential)
        .noise(Noise::White)
        .slow(Slow::Memory),
    Model::new("three-short-memories", 6.0, Core::Exponential)
        .noise(Noise::Correlated)
        .slow(Slow::Memory),
    BOTH,
    Model::new("fgn+ar", 10.0, Core::Fgn).noise(Noise::Correlated),
    Model::new("farima*ar", 9.0, Core::Farima).filtered(),
    NOISY_DRIFTING,
    SMOOTHED_DRIFTING,
    Model::new("fgn+pacing", 8.0, Core::Fgn).noise(Noise::Paced),
];

//! `auto`: a fit of the spectrum that allows for what real traffic adds to long memory.
//!
//! Outages are bridged, skew is undone and shifts are subtracted in time. Cycles and trends are kept to
//! a few frequencies by a taper, and left out there. Noise, short memory and drift have terms in the
//! models. Short periods that no model fits are given up. `docs/methods.md` has the reasons.

mod lines;
mod marginal;
mod mixture;
mod model;
mod outages;
mod pooled;
mod shifts;
mod spliced;
mod trend;

use std::ops::Range;

use lines::Line;
use marginal::Texture;
use mixture::{Mixture, Search};
use model::{Noise, Short};
use pooled::{Band, Powers};
use shifts::Shift;

use crate::density::Frequency;
use crate::fourier::Spectrum;
use crate::method::Definition;
use crate::scratch::Scratch;
use crate::{
    Error, Estimate, Finding, Method, Options, Point, Series, Verdict, Warning, bands, lanes,
};

pub(crate) const DEFINITION: Definition = Definition {
    name: "auto",
    title: "Auto",
    statistic: "power",
    estimate,
};

/// Large shifts hide smaller ones until they are subtracted.
const SHIFT_ROUNDS: usize = 3;

/// No remedy is exact, so once one is used this much is added to the standard error. Normal scores
/// need more: they are exact only for a function of one Gaussian series, and not for a sum of several.
const SLACK: f64 = 0.004;
const SLACK_OF_SCORES: f64 = 0.01;

/// In cycles over the series.
const SLOWEST_TIMER: f64 = 20.0;

/// The series as far as it has been mended.
struct Mended<'a> {
    series: &'a Series<'a>,
    values: Scratch,
    is_changed: bool,
    spectrum: Option<Spectrum>,
}

impl Mended<'_> {
    fn values(&self) -> &[f64] {
        &self.values
    }

    fn change(&mut self, change: impl FnOnce(&mut [f64])) {
        change(&mut self.values);
        let mean = lanes::mean(&self.values);
        self.values.iter_mut().for_each(|value| *value -= mean);
        (self.is_changed, self.spectrum) = (true, None);
    }

    fn transform(&mut self) {
        self.spectrum = self
            .spectrum
            .take()
            .or_else(|| self.is_changed.then(|| Spectrum::of(&self.values)));
    }

    fn spectrum(&self) -> &Spectrum {
        self.spectrum
            .as_ref()
            .unwrap_or_else(|| self.series.spectrum())
    }
}

/// What every fit of one series shares.
struct Setting {
    length: usize,
    asked: Option<Range<usize>>,
    is_discrete: bool,
    unevenness: f64,
}

struct Fitted {
    bands: Vec<Band>,
    mixture: Mixture,
}

impl Setting {
    fn fit(&self, powers: Powers, asked: Option<Range<usize>>) -> Option<Fitted> {
        let may_retreat = asked.is_none();
        let bands = pooled::pool(
            powers,
            asked.unwrap_or(1..self.length.div_ceil(2)),
            self.length,
            self.unevenness,
        );
        let mixture = Search {
            bands: &bands,
            length: self.length,
            is_discrete: self.is_discrete,
            may_retreat,
        }
        .run()?;
        Some(Fitted { bands, mixture })
    }
}

impl Fitted {
    /// One over the power to expect at each frequency: the model's, or the band's own where that is far higher.
    fn precision<'a>(&'a self, lines: &'a [Line], length: usize) -> impl Fn(usize) -> f64 + 'a {
        let best = self.mixture.best();
        let curve = best.fit.curve(length);
        let level = |(at, band): (usize, &Band)| {
            let fitted = if at < best.bands {
                curve.power(Frequency::new(band.middle, length))
            } else {
                0.0
            };
            fitted.max(band.power / (1.0 + 2.0 * band.variance.sqrt()))
        };
        let levels: Vec<f64> = self.bands.iter().enumerate().map(level).collect();
        move |j| {
            let band = self
                .bands
                .partition_point(|band| band.frequencies.end <= j)
                .min(levels.len() - 1);
            let slope = if band < 2 {
                (self.bands[band].middle / j as f64).powi(2).max(1.0)
            } else {
                1.0
            };
            if is_masked(lines, j) {
                0.0
            } else {
                (levels[band] * slope).recip()
            }
        }
    }
}

fn is_masked(lines: &[Line], j: usize) -> bool {
    let next = lines.partition_point(|line| line.frequency < j as f64);
    lines[next.saturating_sub(2)..lines.len().min(next + 2)]
        .iter()
        .any(|line| line.mask.contains(&j))
}

fn estimate(series: &Series, options: &Options) -> Result<Estimate, Error> {
    let (length, no_variation) = (series.len(), || Error::NoVariation {
        method: Method::Auto,
    });
    let mut mended = Mended {
        series,
        values: series.centred(),
        is_changed: false,
        spectrum: None,
    };
    let outages = outages::find(mended.values());
    if length - outages.iter().map(Range::len).sum::<usize>() < Series::MIN_LENGTH {
        return Err(no_variation());
    }
    let kept = outages::kept(length, &outages);
    if kept.iter().map(Range::len).sum::<usize>() < length {
        return spliced::estimate(series, mended.values(), &kept, &outages, options);
    }
    if !outages.is_empty() {
        mended.change(|values| outages::bridge(values, &outages, None));
    }
    let is_discrete = marginal::is_discrete(mended.values(), &outages);
    let mut texture = Texture::new(mended.values(), &outages);
    let (is_scored, mut is_skewed) = (texture.is_far_from_normal, false);
    if is_scored {
        mended.change(|values| {
            is_skewed = marginal::normalise(values, &outages);
            outages::bridge(values, &outages, None);
        });
        texture = Texture::new(mended.values(), &outages);
    }
    if !outages.is_empty() {
        mended.transform();
        let strongest = lines::fundamentals(&lines::find(&lines::tapered(mended.spectrum())))
            .first()
            .copied();
        if let Some(frequency) = strongest {
            mended.change(|values| {
                outages::bridge(values, &outages, Some(length as f64 / frequency))
            });
        }
    }
    let setting = Setting {
        length,
        asked: bands::asked(Method::Auto, length, options)?,
        is_discrete,
        unevenness: texture.unevenness,
    };

    let (mut shifts, mut round): (Vec<Shift>, usize) = (Vec::new(), 0);
    let (power, lines, low, survey) = loop {
        mended.transform();
        let power = lines::tapered(mended.spectrum());
        let mut lines = lines::find(&power);
        if lines.is_empty() && is_scored && outages.is_empty() {
            // Normal scores flatten a timer's spikes, so its lines show better without them.
            lines = lines::find(&lines::tapered(series.spectrum()));
            lines.retain(|line| line.frequency > SLOWEST_TIMER);
        }
        let survey = setting
            .fit(Powers::Tapered(&power, &lines), None)
            .ok_or_else(no_variation)?;
        let count = (1 << mended.spectrum().highest().ilog2()).min(shifts::MOST_FREQUENCIES);
        let low = lines::without_leakage(mended.spectrum(), &lines, count);
        let new = if round < SHIFT_ROUNDS {
            shifts::find(
                mended.values(),
                &low,
                survey.precision(&lines, length),
                &texture,
            )
        } else {
            Vec::new()
        };
        if new.is_empty() || shifts.len() + new.len() > 2 * shifts::MOST_SHIFTS {
            break (power, lines, low, survey);
        }
        mended.change(|values| {
            new.iter().for_each(|shift| {
                values[shift.at..]
                    .iter_mut()
                    .for_each(|value| *value -= shift.size)
            })
        });
        shifts.extend(new);
        round += 1;
    };
    let is_wandering = survey.mixture.mean(|candidate| candidate.fit.h()) > 1.05;
    let steady = survey.mixture.best().fit.curve(length).without_drift();
    let trend = if is_wandering {
        0.0
    } else {
        trend::evidence(
            &low,
            length,
            |at| steady.power(at),
            |j| !is_masked(&lines, j),
        )
    };
    // What is left of a shift or a bridge also looks like a slight trend.
    let has_trend = trend
        > if shifts.is_empty() && outages.is_empty() {
            1.0
        } else {
            5.0
        };

    // The taper costs half the data, so a series that needs none is fitted again without it.
    let needs_taper = trend > 1.0 || is_wandering || !lines.is_empty();
    let fitted = match (needs_taper, setting.asked.clone()) {
        (true, None) => Some(survey),
        (true, asked) => setting.fit(Powers::Tapered(&power, &lines), asked),
        (false, asked) => setting.fit(Powers::Plain(mended.spectrum()), asked),
    };
    let too_narrow = || Error::ScalesOutOfRange {
        method: Method::Auto,
        smallest: 2,
        largest: length,
        length,
    };
    let fitted = fitted.ok_or_else(|| {
        if setting.asked.is_some() {
            too_narrow()
        } else {
            no_variation()
        }
    })?;

    let mut findings: Vec<Finding> = outages
        .iter()
        .map(|outage| Finding::Outage {
            start: outage.start,
            length: outage.len(),
        })
        .collect();
    shifts.sort_by_key(|shift| shift.at);
    shifts.dedup_by(|b, a| b.at - a.at <= length / 200);
    findings.extend(
        shifts
            .iter()
            .map(|shift| Finding::LevelShift { at: shift.at }),
    );
    findings.extend(
        lines::fundamentals(&lines)
            .into_iter()
            .map(|frequency| Finding::Periodic {
                period: length as f64 / frequency,
            }),
    );
    let best = fitted.mixture.best();
    let likely = |holds: fn(&model::Terms) -> bool| fitted.mixture.chance(holds) > 0.75;
    let below = length as f64 / (fitted.bands[best.bands - 1].frequencies.end - 1) as f64;
    let flags = [
        (
            has_trend || (!is_wandering && likely(|terms| terms.drift)),
            Finding::Trend,
        ),
        (is_skewed, Finding::Skew),
        (
            likely(|terms| terms.noise == Noise::White && terms.short != Short::Noise),
            Finding::WhiteNoise,
        ),
        (
            likely(|terms| {
                terms.short != Short::None || matches!(terms.noise, Noise::Paced | Noise::Lacking)
            }),
            Finding::ShortMemory,
        ),
        (
            best.bands < fitted.bands.len(),
            Finding::SmallScales { below },
        ),
    ];
    findings.extend(
        flags
            .into_iter()
            .filter_map(|(holds, finding)| holds.then_some(finding)),
    );
    Ok(conclude(
        &fitted,
        findings,
        if is_scored { 1.0 } else { series.unit() },
        length,
    ))
}

fn conclude(
    Fitted { bands, mixture }: &Fitted,
    findings: Vec<Finding>,
    unit: f64,
    length: usize,
) -> Estimate {
    let (best, h) = (mixture.best(), mixture.mean(|candidate| candidate.fit.h()));
    let curve = best.fit.curve(length);
    let point = |(at, band): (usize, &Band)| Point {
        scale: length as f64 / band.middle,
        value: band.power * unit * unit,
        fitted: band
            .nodes
            .iter()
            .map(|&node| curve.power(node))
            .sum::<f64>()
            / 2.0
            * unit
            * unit,
        used: at < best.bands,
    };
    let used = bands[0].frequencies.start..bands[best.bands - 1].frequencies.end;
    let estimate = Estimate::new(
        Method::Auto,
        h,
        2.0 * h - 1.0,
        bands.iter().enumerate().rev().map(point).collect(),
    )
    .over(&used, length);
    let slack = if findings.contains(&Finding::Skew) {
        SLACK_OF_SCORES
    } else if findings.is_empty() {
        0.0
    } else {
        SLACK
    };
    let (low, high) = (
        mixture.quantile(0.025, slack).min(h),
        mixture.quantile(0.975, slack).max(h),
    );
    let warnings = Warning::of_findings(&findings, |_| None);
    // A cycle whose timing wavers adds a hump, and the flank of that looks like anti-persistence.
    let may_be_flank = best.bands < bands.len()
        && findings
            .iter()
            .any(|finding| matches!(finding, Finding::Periodic { .. }));
    let verdict = Some(match Verdict::of(h, low, high, length) {
        Verdict::AntiPersistent if may_be_flank => Verdict::Inconclusive,
        verdict => verdict,
    });
    Estimate {
        se: Some((high - low) / 3.92),
        ci_low: Some(low),
        ci_high: Some(high),
        verdict,
        findings,
        warnings,
        ..estimate
    }
}

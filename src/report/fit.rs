//! A fit as text and as a figure.

use std::fmt;

use super::plot::{Axis, Colour, Figure, Mark, Panel};
use super::text::{Grid, fixed, interval, paragraph};
use crate::curve::Mapping;
use crate::fit::{Criterion, Fit, LawFit, Model, Quantity};
use crate::units::{grouped, listed, rough_duration, significant};

const LAWS_DRAWN: usize = 3;
const BARS: usize = 48;

fn percent(share: Option<f64>) -> String {
    share.map_or("-".to_owned(), |share| {
        format!("{:.*}%", usize::from(share < 0.1), 100.0 * share)
    })
}

impl LawFit {
    fn shown_parameters(&self) -> String {
        Vec::from_iter(
            self.parameters
                .iter()
                .map(|&(key, value)| format!("{key}={}", significant(value, 4))),
        )
        .join(",")
    }
}

impl Fit {
    pub(super) fn headline(&self) -> String {
        let (best, rule) = (
            &self.fits[0],
            if self.choose == Criterion::Delay {
                "the delay in a queue"
            } else {
                "penalised likelihood"
            },
        );
        format!(
            "Best law for the {}, by {rule}: {}:{}",
            self.of,
            best.law,
            best.shown_parameters()
        )
    }

    fn summary(&self) -> String {
        let sample = &self.sample;
        let mean = match self.of {
            Quantity::Intervals => rough_duration(sample.mean),
            Quantity::Sizes => significant(sample.mean, 4) + " bytes",
            _ => significant(sample.mean, 4),
        };
        let shape = sample
            .skewness
            .zip(sample.kurtosis)
            .map(|(skewness, kurtosis)| {
                format!(", skewness {skewness:.2}, excess kurtosis {kurtosis:.1}")
            });
        format!(
            "{} {}: mean {mean}, CV {:.2}{}",
            grouped(sample.count),
            self.of,
            sample.cv,
            shape.unwrap_or_default()
        )
    }

    pub(super) fn memory(&self) -> String {
        let hurst = &self.hurst;
        let mut text = match hurst.tail_index {
            Some(index) => {
                let (range, count) = (
                    interval(hurst.tail_ci_low, hurst.tail_ci_high, 2),
                    grouped(hurst.tail_count.unwrap_or(0)),
                );
                format!(
                    "The tail index is {index:.2} (95% interval {range}, from the {count} largest values)."
                )
            }
            None => "The sample shows no power-law tail.".to_owned(),
        };
        let mapped = [
            (Mapping::Power, hurst.power),
            (Mapping::Linear, hurst.linear),
            (Mapping::Weibull, hurst.weibull),
        ];
        let of = |mapping| {
            if mapping == Mapping::Weibull {
                " of the Weibull shape"
            } else {
                ""
            }
        };
        let predicted = Vec::from_iter(mapped.iter().filter_map(|&(mapping, h)| {
            Some(format!("{:.2} by {}{}", h?, mapping.formula(), of(mapping)))
        }));
        if hurst.tail_index.is_some() && hurst.power.is_none() && self.of == Quantity::Intervals {
            text += " That lies outside both Pareto mappings, which hold from 1 to 2.";
        }
        if !predicted.is_empty() {
            text += &format!(" The mappings predict an H of {}.", listed(predicted));
        }
        if let (Some(measured), Some(shuffled)) = (hurst.measured, hurst.shuffled) {
            let range = interval(hurst.measured_ci_low, hurst.measured_ci_high, 2);
            text += &format!(
                " The trace has H = {measured:.2} ({range}), and {shuffled:.2} once it is shuffled."
            );
        }
        if hurst.in_order {
            text += &format!(
                " So the memory is in the order of the packets, and no law of independent {} will carry it.",
                self.of
            );
        }
        text
    }

    /// The histogram and the tail, each with the best laws, as an SVG picture.
    pub fn to_svg(&self) -> String {
        Figure::new(
            format!("Laws for the {} of {}", self.of, self.input.title()),
            self.summary(),
            self.panels().into(),
        )
        .to_svg()
    }

    pub(super) fn panels(&self) -> [Panel; 2] {
        let (sample, count) = (&self.values, self.sample.count as f64);
        let name = match self.of {
            Quantity::Intervals => "interval (s)",
            Quantity::Sizes => "size (bytes)",
            _ => "value in a bin",
        };
        let positive = sample
            .steps
            .iter()
            .map(|step| step.0)
            .find(|&value| value > 0.0)
            .unwrap_or(1.0);
        let low = sample.steps[sample.step_at(0.002)].0.max(positive);
        // Values over many powers of ten are shown by their logarithm, with the share in each bar.
        let is_wide = self.of == Quantity::Intervals && sample.largest() > 30.0 * low;
        let high = if is_wide {
            sample.largest()
        } else {
            sample.steps[sample.step_at(0.998)].0
        };
        let tick = self.sample.resolution.unwrap_or(0.0);
        let mut edges: Vec<f64> = match (is_wide, tick) {
            (true, _) => (0..=BARS)
                .map(|at| low * (high / low).powf(at as f64 / BARS as f64))
                .collect(),
            _ => {
                let width = ((high - sample.smallest()) / BARS as f64)
                    .max(tick)
                    .max(high * 1e-9);
                let width = if tick > 0.0 {
                    (width / tick).ceil() * tick
                } else {
                    width
                };
                (0..=BARS + 1)
                    .map(|at| sample.smallest() - tick.max(width * 1e-6) + width * at as f64)
                    .take_while(|&edge| edge < high + width)
                    .collect()
            }
        };
        // A bar holds whole ticks, or neighbours would hold uneven numbers of them.
        edges
            .iter_mut()
            .filter(|_| tick > 0.0)
            .for_each(|edge| *edge = (*edge / tick).round() * tick);
        edges.dedup();
        let half = tick / 2.0;
        let seen = |edge: f64| {
            sample
                .steps
                .partition_point(|step| step.0 <= edge + half)
                .checked_sub(1)
                .map_or(0.0, |at| sample.steps[at].1 as f64 / count)
        };
        let width = |pair: &[f64]| {
            if is_wide {
                ((pair[1] + half) / (pair[0] + half)).log10()
            } else {
                pair[1] - pair[0]
            }
        };
        let bars = edges.windows(2).map(|pair| {
            [
                (pair[0] + half, 0.0),
                (
                    pair[1] + half,
                    (seen(pair[1]) - seen(pair[0])) / width(pair),
                ),
            ]
        });
        let (x, y) = if is_wide {
            (Axis::log(name), "share per power of ten")
        } else {
            (Axis::linear(name), "density")
        };
        let mut histogram = Panel::new("Histogram", x, Axis::linear(y))
            .with(Mark::boxes(bars, Colour::GREY, 0.4).label("measured"));

        let start = sample.steps[sample.step_at(0.1)].0.max(positive);
        let places = Vec::from_iter(
            (0..=120).map(|at| start * (sample.largest() / start).powf(f64::from(at) / 120.0)),
        );
        let mut steps = Vec::from_iter(places.iter().map(|&place| {
            sample
                .steps
                .partition_point(|step| step.0 <= place)
                .saturating_sub(1)
        }));
        steps.dedup();
        let beyond = steps
            .iter()
            .map(|&at| (sample.steps[at].0, 1.0 - sample.steps[at].1 as f64 / count))
            .filter(|point| point.1 > 0.0);
        let mut tail = Panel::new("Tail", Axis::log(name), Axis::log("share of larger values"))
            .with(Mark::rings(beyond, Colour::GREY).label("measured"));

        let mut drawn: Vec<&str> = Vec::new();
        for (fit, model) in self
            .fits
            .iter()
            .filter_map(|fit| Some((fit, fit.model.as_ref()?)))
        {
            if drawn.len() == LAWS_DRAWN || drawn.contains(&fit.law) {
                continue;
            }
            let up_to = |value: f64| {
                if value < 0.0 {
                    crate::law::Tails::from_lower(0.0)
                } else {
                    Model::around(model, sample, value)[1]
                }
            };
            let middle = |pair: &[f64]| {
                if is_wide {
                    ((pair[0] + half) * (pair[1] + half)).sqrt()
                } else {
                    pair[0].midpoint(pair[1]) + half
                }
            };
            let density = edges.windows(2).map(|pair| {
                (
                    middle(pair),
                    up_to(pair[1]).since(up_to(pair[0])) / width(pair),
                )
            });
            let above = places
                .iter()
                .map(|&place| (place, up_to(place).upper))
                .filter(|point| point.1 > 0.3 / count);
            histogram = histogram.with(Mark::nth_line(density, drawn.len()).label(fit.law));
            tail = tail.with(Mark::nth_line(above, drawn.len()).label(fit.law));
            drawn.push(fit.law);
        }
        [histogram, tail]
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n\n{}.", self.headline(), self.summary())?;
        paragraph(f, &self.memory())?;
        let mut grid = Grid::new(&[
            "law",
            "by",
            "KS",
            "p",
            "chi2",
            "dof",
            "p",
            "delay",
            "CV",
            "parameters",
        ]);
        for fit in &self.fits {
            let lead = [fit.law.to_owned(), fit.by.to_string()].into_iter();
            let dof = fit.chi2_dof.map_or("-".to_owned(), |dof| dof.to_string());
            let figures = [
                fixed(fit.ks, 4),
                fixed(fit.ks_p, 3),
                fixed(fit.chi2, 0),
                dof,
                fixed(fit.chi2_p, 3),
                percent(fit.delay_error),
                percent(fit.cv_error),
                fit.shown_parameters(),
            ];
            grid.push(fit.error.as_ref().map_or_else(
                || lead.clone().chain(figures).collect(),
                |error| {
                    lead.clone()
                        .chain([format!("not fitted: {error}")])
                        .collect()
                },
            ));
        }
        writeln!(f, "\n{grid}")?;
        paragraph(
            f,
            "Best first. `delay` and `CV` are the largest errors in the mean and the CV of a queue's delay, over loads 0.1 to 0.9, \
             against the measured values in a random order. The p-values are optimistic, as the parameters come from the same \
             data and the values may depend on each other. A million packets reject every law, so the KS distance matters more.",
        )?;
        self.input
            .path
            .as_ref()
            .map_or(Ok(()), |_| paragraph(f, &self.input.sentence()))
    }
}

//! The series as far as `auto` has mended it in time, with its spectrum.
//!
//! Outages are bridged and skew is undone when it is made. `survey` subtracts the shifts later.

use std::cell::OnceCell;
use std::ops::Range;

use super::bursts::Bursts;
use super::marginal::{self, Texture};
use super::models::{Goal, Mixture, Search};
use super::pooled::{self, Band, Powers};
use super::shifts::Shift;
use super::{lines, outages};
use crate::fourier::Spectrum;
use crate::scratch::Scratch;
use crate::{Series, lanes};

pub(super) struct Mended<'a> {
    pub series: &'a Series<'a>,
    values: Scratch,
    /// `None` while the values are the series' own, whose spectrum other methods share.
    spectrum: Option<OnceCell<Spectrum>>,
    pub outages: Vec<Range<usize>>,
    pub texture: Texture,
    is_discrete: bool,
    /// The values have been replaced by their normal scores.
    pub is_scored: bool,
    /// That was far from a change of unit.
    pub was_skewed: bool,
}

/// Some models, fitted to the pooled spectrum.
pub(super) struct Fitted {
    pub bands: Vec<Band>,
    pub mixture: Mixture,
    pub has_bursts: bool,
}

impl<'a> Mended<'a> {
    /// `values` are the centred ones of `series`.
    pub fn new(series: &'a Series<'a>, mut values: Scratch, outages: Vec<Range<usize>>) -> Self {
        let has_outages = !outages.is_empty();
        if has_outages {
            outages::bridge(&mut values, &outages, None);
        }
        let mut mended = Self {
            series,
            spectrum: None,
            texture: Texture::new(&values, &outages),
            is_discrete: marginal::is_discrete(&values, &outages),
            is_scored: false,
            was_skewed: false,
            values,
            outages,
        };
        if mended.texture.is_far_from_normal {
            mended.take_normal_scores();
        }
        if has_outages {
            mended.note_change();
            mended.carry_cycle_over_outages();
        }
        mended
    }

    fn take_normal_scores(&mut self) {
        self.is_scored = true;
        self.was_skewed = marginal::normalise(&mut self.values, &self.outages);
        outages::bridge(&mut self.values, &self.outages, None);
        self.note_change();
        self.texture = Texture::new(&self.values, &self.outages);
    }

    fn carry_cycle_over_outages(&mut self) {
        let lines = lines::find(&lines::tapered(self.spectrum()));
        if let Some(frequency) = lines::fundamentals(&lines).first() {
            let period = self.len() as f64 / frequency;
            outages::bridge(&mut self.values, &self.outages, Some(period));
            self.note_change();
        }
    }

    pub fn subtract(&mut self, shifts: &[Shift]) {
        for shift in shifts {
            for value in &mut self.values[shift.at..] {
                *value -= shift.size;
            }
        }
        self.note_change();
    }

    /// Centres the values again, and forgets their spectrum.
    fn note_change(&mut self) {
        let mean = lanes::mean(&self.values);
        for value in self.values.iter_mut() {
            *value -= mean;
        }
        self.spectrum = Some(OnceCell::new());
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn spectrum(&self) -> &Spectrum {
        match &self.spectrum {
            Some(own) => own.get_or_init(|| Spectrum::of(&self.values)),
            None => self.series.spectrum(),
        }
    }

    /// The unit of the values, in that of the series.
    pub fn unit(&self) -> f64 {
        if self.is_scored {
            1.0
        } else {
            self.series.unit()
        }
    }

    /// Fits the models to the frequencies that are `asked` for, or else to those that each chooses.
    pub fn fit(&self, goal: Goal, powers: Powers, asked: Option<Range<usize>>) -> Option<Fitted> {
        let length = self.len();
        let may_retreat = asked.is_none();
        let frequencies = asked.unwrap_or(1..length.div_ceil(2));
        let bands = pooled::pool(powers, frequencies, length, self.texture.unevenness);
        // To the survey, the shifts that it seeks would look like bursts.
        let bursts = match goal {
            Goal::Survey => Bursts::default(),
            Goal::Headline => Bursts::new(&self.values),
        };
        let search = Search {
            goal,
            bands: &bands,
            bursts: &bursts,
            length,
            is_discrete: self.is_discrete,
            may_retreat,
        };
        let mixture = search.run()?;
        Some(Fitted {
            bands,
            mixture,
            has_bursts: bursts.are_seen(),
        })
    }
}

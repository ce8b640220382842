//! Random values of a law, for the generators and the queue's simulator.

use super::Law;
use crate::random::Rng;

/// So many draws share the cost of one dynamic call, and still fit in the nearest cache.
const RUN: usize = 512;

/// The draws of a [`Law`], made a few hundred at a time.
#[derive(Debug)]
pub struct Draws {
    law: Law,
    rng: Rng,
    drawn: Vec<f64>,
    used: usize,
}

impl Draws {
    pub(crate) fn new(law: Law, rng: Rng) -> Self {
        Self {
            law,
            rng,
            drawn: vec![0.0; RUN],
            used: RUN,
        }
    }

    #[inline]
    pub(crate) fn draw(&mut self) -> f64 {
        if self.used >= self.drawn.len() {
            self.law.fill(&mut self.rng, &mut self.drawn);
            self.used = 0;
        }
        self.used += 1;
        self.drawn[self.used - 1]
    }
}

impl Iterator for Draws {
    type Item = f64;

    #[inline]
    fn next(&mut self) -> Option<f64> {
        Some(self.draw())
    }
}

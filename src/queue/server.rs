//! One server that takes packets in their order, by the recursion of Lindley (1952).
//!
//! `simulate` and `replay` offer it their packets, and read its tally.

use std::collections::VecDeque;

use super::tally::Tally;

/// A packet that leaves at the very moment of an arrival frees its place, whatever the rounding.
const ROUNDING_ALLOWANCE: f64 = 1.0 + 1e-13;

pub(super) struct Server {
    pub tally: Tally,
    /// The work that the next arrival finds.
    backlog: f64,
    capacity: Option<usize>,
    /// When each packet in the system leaves, if their number is limited.
    departures: VecDeque<f64>,
    /// The clock of those. It starts anew with each busy period, which keeps its digits.
    now: f64,
}

impl Server {
    pub fn new(capacity: Option<u64>) -> Self {
        let capacity = capacity.map(|capacity| usize::try_from(capacity).unwrap_or(usize::MAX));
        Self {
            tally: Tally::new(),
            backlog: 0.0,
            capacity,
            departures: VecDeque::new(),
            now: 0.0,
        }
    }

    /// A packet that needs `service` arrives, and the next one comes `gap` later.
    #[inline]
    pub fn offer(&mut self, service: f64, gap: f64) {
        if self.try_admit(service, gap) {
            self.tally.serve(self.backlog, service);
            self.backlog += service;
        } else {
            self.tally.sums.lost += 1.0;
        }
        self.backlog = (self.backlog - gap).max(0.0);
        let sums = &mut self.tally.sums;
        sums.offered += 1.0;
        sums.work += service;
        sums.time += gap;
    }

    /// Gives the packet a place if there is one, and moves the clock on to the next arrival.
    #[inline]
    fn try_admit(&mut self, service: f64, gap: f64) -> bool {
        let Some(capacity) = self.capacity else {
            return true;
        };
        while let Some(&departure) = self.departures.front()
            && departure <= self.now * ROUNDING_ALLOWANCE
        {
            self.departures.pop_front();
        }
        if self.departures.is_empty() {
            self.now = 0.0;
        }
        let has_room = self.departures.len() < capacity;
        if has_room {
            let start = self.departures.back().copied().unwrap_or(0.0);
            self.departures.push_back(start + service);
        }
        self.now += gap;
        has_room
    }
}

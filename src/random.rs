//! Seeded randomness that does not depend on the number of threads.
//!
//! Each part of some work draws from a [`stream`] of its own, whichever thread runs it.

use rand::{Rng as _, SeedableRng};

/// A named algorithm, so that a seed gives the same numbers on every machine.
pub(crate) type Rng = rand::rngs::Xoshiro256PlusPlus;

/// The generator for one part of some work, such as one replicate. Different parts are independent.
pub(crate) fn stream(seed: u64, part: u64) -> Rng {
    let base = Rng::seed_from_u64(seed).next_u64();
    Rng::seed_from_u64(base ^ Rng::seed_from_u64(!part).next_u64())
}

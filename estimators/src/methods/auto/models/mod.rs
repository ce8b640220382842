//! The last stage but one: every model of the spectrum is fitted, and weighed by its evidence.
//!
//! `catalogue` lists the models, `curve` gives the spectrum of one, and `prior` says what is
//! expected of its parameters. `fit` fits one, `search` tries them all, and `mixture` pools them.

mod catalogue;
mod curve;
mod fit;
mod mixture;
mod periods;
mod prior;
mod search;
#[cfg(test)]
mod tests;

pub(super) use catalogue::{Core, Model, Noise, Slow};
pub(super) use mixture::Mixture;
pub(super) use search::{Goal, Search};

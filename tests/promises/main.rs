//! Programs written against the whole Rust API of each release. The test is that they compile.
//!
//! An error here means that a change would break users: put the item back, and deprecate it or
//! hide it from the docs if it should not be used. `docs/promises.md` says more.

#![cfg(feature = "polars")]
#![allow(deprecated, non_snake_case, unused, clippy::all)]

#[path = "0.1.0/api.rs"]
mod v0_1_0;

//! One method a file. Each exports a `DEFINITION`, which the list in `method.rs` names.
//!
//! A new method is a file here and a line in that list. `blocks` holds what the block methods
//! share, and `rs_octaves` the fast path of `rs`.

pub(crate) mod absmom;
pub(crate) mod aggvar;
pub(crate) mod auto;
mod blocks;
pub(crate) mod dfa;
pub(crate) mod higuchi;
pub(crate) mod local_whittle;
pub(crate) mod periodogram;
pub(crate) mod rs;
mod rs_octaves;
pub(crate) mod wavelet;
pub(crate) mod whittle;

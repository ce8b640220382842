//! One method a file. Each exports a `DEFINITION`, which the list in `method.rs` names.

pub(crate) mod absmom;
pub(crate) mod aggvar;
mod blocks;
pub(crate) mod periodogram;
pub(crate) mod rs;

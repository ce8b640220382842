//! Traffic of known properties. The same seed gives the same traffic.

mod gaussian;
mod renewal;

pub use gaussian::fgn;
pub(crate) use renewal::count_arrivals;
pub use renewal::{Packet, Packets, Renewal};

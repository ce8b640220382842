//! Traffic of known properties. The same seed gives the same traffic.

mod gaussian;
mod onoff;
mod renewal;

pub(crate) use gaussian::{Embedding, Model, fgn_covariance};
pub use gaussian::{farima, fgn};
pub use onoff::{OnOff, Values};
pub(crate) use renewal::{Intervals, count_arrivals};
pub use renewal::{Packet, Packets, Renewal};

fn size_hint(left: u64) -> (usize, Option<usize>) {
    (
        usize::try_from(left).unwrap_or(usize::MAX),
        usize::try_from(left).ok(),
    )
}

//! The fBm/D/1 queue: work arrives as ρt + √(aρ)·B_H(t), and leaves at the rate 1 (Norros 1994).

use rand::RngExt;
use rand_distr::Exp1;

use super::QueueOptions;
use super::norros::backlog;
use super::tally::Tally;
use crate::Result;
use crate::random::stream;
use crate::synth::{Embedding, Model};

/// a. With 1, as for Poisson arrivals, H = 0.5 gives the mean wait of M/D/1.
pub(super) const VARIANCE_COEFFICIENT: f64 = 1.0;

/// The length of the busy periods that carry the mean, over that of a typical one.
fn stretch(h: f64) -> f64 {
    (h / (1.0 - h).sqrt()).powf((1.0 - h).recip())
}

/// The step over the length of a typical busy period: between the two lengths, so that a run resolves both.
fn relative_step(h: f64) -> f64 {
    stretch(h).sqrt() / 128.0
}

/// Whether all the runs hold too few of the long busy periods, which are rare.
pub(super) fn is_too_short(options: &QueueOptions) -> bool {
    let steps = options.length as f64 * options.reps as f64;
    options.hurst.is_some_and(|h| {
        steps * relative_step(h) <= 5000.0 * stretch(h) || stretch(h).is_infinite()
    })
}

pub(super) fn replication(
    load: f64,
    capacity: Option<u64>,
    rep: u64,
    options: &QueueOptions,
) -> Result<Tally> {
    let (h, length) = (
        options.hurst.unwrap_or(0.5),
        usize::try_from(options.length).unwrap_or(usize::MAX / 2),
    );
    let (spread, drift) = ((VARIANCE_COEFFICIENT * load).sqrt(), load - 1.0);
    let room = capacity.map_or(f64::INFINITY, |capacity| (capacity - 1) as f64);
    let unlimited = if load < 1.0 {
        backlog(load, h) / -drift * relative_step(h)
    } else {
        f64::INFINITY
    };
    // A step must also be small beside the buffer.
    let stride = room.max(1.0) / 16.0;
    let step = unlimited
        .min(stride / drift.abs())
        .min((stride / spread).powf(h.recip()))
        .clamp(1e-100, 1e100);
    let deviation = spread * step.powf(h);
    // Within a step the path is taken as a Brownian bridge that strays as far from the straight line as fBm does.
    let roughness = 2.0 * deviation * deviation * ((2.0 - 2.0 * h).exp2() - 1.0);

    let (mut rng, warm_up) = (stream(options.seed, rep), length / 10);
    let noise = Embedding::new(Model::Fgn, length + warm_up, h)?.draw(length + warm_up, &mut rng);
    let (mut tally, mut work) = (Tally::new(), 0.0_f64);
    for part in [&noise[..warm_up], &noise[warm_up..]] {
        options.read.progress.advance(0)?;
        tally = Tally::new();
        for &noise in part {
            let change = drift * step + deviation * noise;
            let reach = (change * change + roughness * rng.sample::<f64, _>(Exp1)).sqrt();
            // The path's highest point spills over the buffer, and its lowest is lifted to 0.
            let lost = (work + (change + reach) / 2.0 - room).max(0.0);
            work = (work + change - lost).max((change + reach) / 2.0).min(room);
            tally.serve(work, 1.0);
            let sums = &mut tally.sums;
            (sums.offered, sums.lost) = (sums.offered + load * step, sums.lost + lost);
            (sums.work, sums.time) = (sums.work + change + step, sums.time + step);
        }
    }
    Ok(tally)
}

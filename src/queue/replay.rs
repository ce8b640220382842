//! The methods `replay` and `shuffled`: a trace's own packets through a `Server`, from empty.

use super::problem::Problem;
use super::server::Server;
use super::tally::Tally;
use super::{QueueMethod, QueueRow};
use crate::Result;
use crate::law::Draws;
use crate::random::stream;
use crate::trace::PacketLog;

pub(super) fn row(problem: &Problem, blank: QueueRow) -> Result<QueueRow> {
    let Some(log) = problem.source.log() else {
        return Ok(blank);
    };
    let buffer = problem.options.buffer();
    if buffer.is_overloaded_at(blank.load) {
        return Ok(blank.overloaded());
    }
    let run = |capacity| play(problem, log, &blank, capacity);
    let (capacity, tally) = buffer.run(run, Tally::blocking)?;
    let mut row = tally.fill(capacity, blank);
    if let Some(target) = problem.options.blocking
        && target * tally.sums.offered < 1.0
    {
        let text = "the trace has too few packets to show so small a loss, so this is the buffer \
                    that loses none of them; other traffic of its kind may need more";
        row.remark("few-losses", text);
    }
    Ok(row)
}

/// Offers every packet once, at the load and in the order that the row is for.
fn play(
    problem: &Problem,
    log: &PacketLog,
    row: &QueueRow,
    capacity: Option<u64>,
) -> Result<Tally> {
    let options = problem.options;
    let spool = match &problem.shuffled {
        Some(shuffled) if row.method == QueueMethod::Shuffled => shuffled,
        _ => &log.spool,
    };
    let service_nanos = row.load * log.mean_gap_nanos();
    // On a link of a given rate, a packet's size is its service.
    let mean_size = if options.rates.is_empty() {
        None
    } else {
        log.mean_size()
    };
    let mut services = Draws::new(problem.service.clone(), stream(options.seed, 1));
    let mut server = Server::new(capacity);
    spool.play(&options.read.progress, |packets| {
        for packet in packets {
            let service = match mean_size {
                Some(mean_size) => packet.size / mean_size,
                None => services.draw(),
            };
            server.offer(service, packet.gap as f64 / service_nanos);
        }
        Ok(())
    })?;
    Ok(server.tally)
}

//! A trace's own packets through the queue, from empty.

use super::server::Server;
use super::setting::Setting;
use super::tally::with_buffer;
use super::{QueueMethod, QueueRow};
use crate::Result;
use crate::law::Draws;
use crate::random::stream;

pub(super) fn row(setting: &Setting, row: QueueRow) -> Result<QueueRow> {
    let (options, Some(log)) = (setting.options, setting.source.log()) else {
        return Ok(row);
    };
    if let Some(row) = options.blocking.and_then(|target| row.overloaded(target)) {
        return Ok(row);
    }
    let tape = setting
        .shuffled
        .as_ref()
        .filter(|_| row.method == QueueMethod::Shuffled)
        .unwrap_or(&log.tape);
    let (service_nanos, mean_size) = (
        row.load * log.mean_gap_nanos(),
        log.mean_size().filter(|_| !options.rates.is_empty()),
    );
    let run = |capacity| {
        let (mut server, mut services) = (
            Server::new(capacity),
            Draws::new(setting.service.clone(), stream(options.seed, 1)),
        );
        let play = |packets: &[[u64; 2]]| {
            for &[gap, size] in packets {
                let service =
                    mean_size.map_or_else(|| services.draw(), |mean| f64::from_bits(size) / mean);
                server.offer(service, gap as f64 / service_nanos);
            }
            Ok(())
        };
        tape.play(&options.read.progress, play)
            .map(|()| (server.tally, ()))
    };
    let (capacity, tally, ()) = with_buffer(options.buffer(), run)?;
    let row = tally.fill(capacity, row);
    let message = "the trace has too few packets to show so small a loss, so this is the buffer that loses none of them; \
                   other traffic of its kind may need more";
    let is_short = options
        .blocking
        .is_some_and(|target| target * tally.sums.offered < 1.0);
    Ok(if is_short {
        row.remarking("few-losses", message)
    } else {
        row
    })
}

//! `hurstkit generate`

use std::time::Duration;

use hurstkit::law::Law;
use hurstkit::report::{to_json, write_packets, write_values};
use hurstkit::synth::{self, Renewal};
use hurstkit::{Progress, Result, parse_duration};
use serde_json::json;

use crate::console::{print, watch};
use crate::flags::Writing;

/// Generate traffic of known properties
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hurstkit generate fgn --hurst 0.8 --length 65536 -o noise.csv")]
pub struct Args {
    #[command(subcommand)]
    model: Model,
    /// Fixes the randomness
    #[arg(long, value_name = "N", default_value_t = 0, global = true)]
    seed: u64,
    #[command(flatten)]
    writing: Writing,
    /// Print one JSON document, with an array for each column; with -o, only what was written
    #[arg(long, global = true)]
    json: bool,
}

#[derive(clap::Subcommand)]
enum Model {
    /// Fractional Gaussian noise of variance 1, as the column `value`
    #[command(after_help = "Example:\n  hurstkit generate fgn --hurst 0.8 --length 65536 -o noise.csv")]
    Fgn(Gaussian),
    /// Packets whose intervals follow a law, as the columns `time` and `size`, or as a .pcap
    #[command(
        after_help = "Example:\n  hurstkit generate renewal --law lomax:shape=1.5 --length 100000 -o packets.pcap"
    )]
    Renewal(RenewalFlags),
}

#[derive(clap::Args)]
struct Gaussian {
    /// H, between 0 and 1
    #[arg(long, value_name = "H")]
    hurst: f64,
    /// The number of values
    #[arg(long, value_name = "N")]
    length: usize,
}

#[derive(clap::Args)]
struct RenewalFlags {
    /// The law of the intervals: exp, pareto:shape=1.5 or lomax:shape=1.5
    #[arg(long)]
    law: Law,
    /// The number of packets
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    length: u64,
    /// The mean interval, unless the law has scale=
    #[arg(long, value_name = "DURATION", default_value = "1ms", value_parser = parse_duration)]
    mean: Duration,
    /// The mean size of a packet
    #[arg(long, value_name = "BYTES", default_value_t = 1000.0)]
    mean_size: f64,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (writer, progress) = (self.writing.open(&[])?, Progress::new());
        let inline = self.json && !self.writing.is_file();
        let values = |values: Vec<f64>, writer| {
            if inline { Ok(json!({ "value": values })) } else { write_values(&values, writer).map(|()| json!({})) }
        };
        let (name, length, mut document) = match self.model {
            Model::Fgn(Gaussian { hurst, length }) => {
                ("fgn", length as u64, values(synth::fgn(length, hurst, self.seed)?, writer)?)
            }
            Model::Renewal(flags) => {
                let mut model = Renewal::new(flags.law);
                (model.mean, model.mean_size) = (flags.mean.as_secs_f64(), flags.mean_size);
                let packets = model.packets(flags.length, self.seed)?;
                let document = if inline {
                    let (time, size): (Vec<f64>, Vec<u32>) = packets.map(|packet| (packet.time, packet.size)).unzip();
                    json!({ "time": time, "size": size })
                } else if self.writing.is_file() {
                    watch("generating", &progress, || write_packets(packets, writer, &progress)).map(|()| json!({}))?
                } else {
                    write_packets(packets, writer, &progress).map(|()| json!({}))?
                };
                ("renewal", flags.length, document)
            }
        };
        (document["model"], document["length"], document["seed"]) = (json!(name), json!(length), json!(self.seed));
        if self.json { print(to_json(&document) + "\n") } else { Ok(()) }
    }
}

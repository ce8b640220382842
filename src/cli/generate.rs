//! `hurstkit generate`

use std::time::Duration;

use hurstkit::law::Law;
use hurstkit::report::{to_json, write_packets, write_values};
use hurstkit::synth::{self, OnOff, Renewal};
use hurstkit::{Progress, Result, parse_duration};
use serde_json::json;

use crate::console::{print, watch};
use crate::flags::{LAWS, Writing};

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
    #[command(
        after_help = "Example:\n  hurstkit generate fgn --hurst 0.8 --length 65536 -o noise.csv"
    )]
    Fgn(Gaussian),
    /// FARIMA(0, H - 1/2, 0) of variance 1, as the column `value`
    #[command(
        after_help = "Example:\n  hurstkit generate farima --hurst 0.8 --length 65536 -o noise.csv"
    )]
    Farima(Gaussian),
    /// The time that sources spend switched on in each bin, as the column `value`
    #[command(after_help = format!("Example:\n  hurstkit generate onoff --shape 1.4 --sources 100 --length 65536 -o load.csv\n\n{LAWS}"))]
    Onoff(OnOffFlags),
    /// Packets whose intervals follow a law, as the columns `time` and `size`, or as a .pcap
    #[command(
        after_help = format!("Example:\n  hurstkit generate renewal --law lomax:shape=1.5 --length 100000 -o packets.pcap\n\n{LAWS}")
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
    /// The law of the intervals
    #[arg(long)]
    law: Law,
    /// The number of packets
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    length: u64,
    /// The mean interval, unless the law has scale=
    #[arg(long, value_name = "DURATION", default_value = "1ms", value_parser = parse_duration)]
    mean: Duration,
    /// Give the intervals long memory of this H, and keep their law
    #[arg(long, value_name = "H")]
    hurst: Option<f64>,
    /// The law of the packet sizes [default: det]
    #[arg(long, value_name = "LAW")]
    sizes: Option<Law>,
    /// The mean size of a packet, unless that law has scale=
    #[arg(long, value_name = "BYTES", default_value_t = 1000.0)]
    mean_size: f64,
}

#[derive(clap::Args)]
struct OnOffFlags {
    /// The Pareto shape of the periods on and off; H tends to (3 - A)/2
    #[arg(long, value_name = "A", required_unless_present_all = ["on", "off"])]
    shape: Option<f64>,
    /// The law of the periods on, in place of that
    #[arg(long, value_name = "LAW")]
    on: Option<Law>,
    /// The law of the periods off
    #[arg(long, value_name = "LAW")]
    off: Option<Law>,
    /// The mean period on, unless its law has scale=
    #[arg(long, value_name = "BINS", default_value_t = 1.0)]
    mean_on: f64,
    /// The mean period off, likewise
    #[arg(long, value_name = "BINS", default_value_t = 1.0)]
    mean_off: f64,
    /// The number of sources
    #[arg(long, value_name = "K", default_value_t = OnOff::DEFAULT_SOURCES)]
    sources: usize,
    /// The number of bins
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    length: u64,
}

impl OnOffFlags {
    fn model(self) -> Result<OnOff> {
        let or_pareto = |law: Option<Law>| {
            law.map_or_else(
                || format!("pareto:shape={}", self.shape.unwrap_or_default()).parse(),
                Ok,
            )
        };
        let mut model = OnOff::new(or_pareto(self.on)?, or_pareto(self.off)?, self.sources);
        (model.mean_on, model.mean_off) = (self.mean_on, self.mean_off);
        Ok(model)
    }
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (writer, progress) = (self.writing.open(&[])?, Progress::new());
        let (inline, seed) = (self.json && !self.writing.is_file(), self.seed);
        // A bar would be mixed into rows that go to the terminal.
        let written = |write: Box<dyn FnOnce() -> Result<()> + '_>| {
            if self.writing.is_file() {
                watch("generating", &progress, write)
            } else {
                write()
            }
            .map(|()| json!({}))
        };
        let values = |values: &mut dyn Iterator<Item = f64>, writer| {
            if inline {
                Ok(json!({ "value": Vec::from_iter(values) }))
            } else {
                written(Box::new(|| write_values(values, writer, &progress)))
            }
        };
        let (name, length, mut document) = match self.model {
            Model::Fgn(Gaussian { hurst, length }) => (
                "fgn",
                length as u64,
                values(&mut synth::fgn(length, hurst, seed)?.into_iter(), writer)?,
            ),
            Model::Farima(Gaussian { hurst, length }) => (
                "farima",
                length as u64,
                values(&mut synth::farima(length, hurst, seed)?.into_iter(), writer)?,
            ),
            Model::Onoff(flags @ OnOffFlags { length, .. }) => (
                "onoff",
                length,
                values(&mut flags.model()?.values(length, seed)?, writer)?,
            ),
            Model::Renewal(flags) => {
                let mut model = Renewal::new(flags.law);
                (model.mean, model.hurst) = (flags.mean.as_secs_f64(), flags.hurst);
                (model.sizes, model.mean_size) = (flags.sizes, flags.mean_size);
                let packets = model.packets(flags.length, seed)?;
                let document = if inline {
                    let (time, size): (Vec<f64>, Vec<u32>) =
                        packets.map(|packet| (packet.time, packet.size)).unzip();
                    json!({ "time": time, "size": size })
                } else {
                    written(Box::new(|| write_packets(packets, writer, &progress)))?
                };
                ("renewal", flags.length, document)
            }
        };
        (document["model"], document["length"], document["seed"]) =
            (json!(name), json!(length), json!(seed));
        if self.json {
            print(to_json(&document) + "\n")
        } else {
            Ok(())
        }
    }
}

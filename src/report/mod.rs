//! Results as text, JSON, SVG, HTML and tables: the only place that formats them.
//!
//! Every result displays as text for a reader, and [`to_json`] gives the same for a program.

mod analysis;
mod batch;
mod curve;
mod fit;
mod input;
mod output;
mod page;
mod plot;
mod queue;
mod reproduction;
mod text;

pub use output::{Column, OutputFile, Table, TableWriter, write_bins, write_packets, write_values};
use serde::Serialize;

/// A result as the JSON document that `--json` prints.
pub fn to_json(result: &impl Serialize) -> String {
    serde_json::to_string(result)
        .unwrap_or_else(|cause| serde_json::json!({ "error": cause.to_string() }).to_string())
}

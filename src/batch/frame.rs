//! The polars adapter: a dataframe in, a dataframe out.

use polars::prelude::DataFrame;

use super::run::Run;
use super::{BatchOptions, table};
use crate::trace::formats::columnar::Columnar;
use crate::{Error, Result};

/// H of every series in a dataframe, as one with the columns of
/// [`Batch::to_table`](super::Batch::to_table). Key columns keep their types, and a null key is a
/// group of its own.
///
/// ```
/// use hurstkit::batch::{self, BatchOptions};
/// use hurstkit::polars::df;
/// use hurstkit::{Method, synth::fgn};
///
/// let links = df!(
///     "link" => [["a"; 4096], ["b"; 4096]].concat(),
///     "bytes" => [fgn(4096, 0.6, 1)?, fgn(4096, 0.9, 2)?].concat(),
/// )?;
/// let options = BatchOptions::new().by(["link"]).methods([Method::Rs]);
/// let found = batch::frame(&links, &options)?;
/// let h = found.column("h")?.f64()?;
/// assert!(h.get(0) < Some(0.75) && Some(0.75) < h.get(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The options are wrong, or name a column that is not there.
pub fn frame(frame: &DataFrame, options: &BatchOptions) -> Result<DataFrame> {
    let run = Run::new(options)?;
    let read = run.read_options(&options.read.progress);
    let table = Box::new(Columnar::from_frame(frame, &read.progress));
    let batch = table::estimate(&run, table, None, &read)?;
    batch.to_table().to_frame().map_err(|cause| {
        Error::data(format!(
            "the keys cannot keep their types ({cause}); cast them to text"
        ))
    })
}

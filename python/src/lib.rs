//! The native module of the Python package. It converts arguments and results, and leaves the rest to the library.

mod arguments;
mod results;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use hurstkit::batch::{self, BatchOptions};
    use hurstkit::curve::CurveOptions;
    use hurstkit::fit::FitOptions;
    use hurstkit::queue::{QueueOptions, parse_rate};
    use hurstkit::reproduce::ReproduceOptions;
    use hurstkit::synth::{self, OnOff, Renewal};
    use hurstkit::{Method, Progress, parse_duration, trace};
    use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
    use pyo3::prelude::*;
    use pyo3::types::PyList;

    use crate::arguments::{Given, Source};
    #[pymodule_export]
    use crate::results::Held;
    use crate::results::columns_of;
    use crate::work::{briefly, or_raise, watched};

    type Floats<'py> = Bound<'py, PyArray1<f64>>;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn estimate(
        py: Python,
        values: PyReadonlyArray1<f64>,
        given: Given,
    ) -> PyResult<(Held, [Option<f64>; 4])> {
        let (values, method) = (
            values.as_array(),
            given.parsed("method")?.unwrap_or(Method::Auto),
        );
        let options = given.fitting()?;
        let found = briefly(py, values.len(), || {
            Ok(hurstkit::estimate(values, method, &options)?)
        })?;
        let figures = [Some(found.h), found.se, found.ci_low, found.ci_high];
        Ok((Held::plain(found), figures))
    }

    #[pyfunction]
    fn analyze(py: Python, source: Source, given: Given) -> PyResult<Held> {
        let (read, options) = (given.reading()?, given.fitting()?);
        let methods = given.all_parsed("method")?.unwrap_or(Method::ALL.to_vec());
        let page = given.page(source.1.as_deref())?;
        let work = || match page {
            None => hurstkit::analyze(&trace::read(source.0, &read)?, &methods, &options),
            Some((file, call)) => {
                let study = hurstkit::study(source.0, &read, &methods, &options)?;
                file.finish(study.to_html(&call).as_bytes())
                    .map(|()| study.analysis)
            }
        };
        Ok(Held::drawn(
            watched(py, &read.progress, work)?,
            hurstkit::Analysis::to_svg,
        ))
    }

    #[pyfunction]
    fn reproduce(py: Python, given: Given) -> PyResult<Held> {
        let (mut options, page) = (ReproduceOptions::default(), given.page(None)?);
        (options.papers, options.seed) = (
            Vec::from_iter(given.parsed("paper")?),
            given.get("seed")?.unwrap_or_default(),
        );
        let found = watched(py, &options.progress, || hurstkit::reproduce::run(&options))?;
        or_raise(
            py,
            page.map_or(Ok(()), |(file, call)| {
                file.finish(found.to_html(&call).as_bytes())
            }),
        )?;
        Ok(Held::written(found))
    }

    #[pyfunction]
    fn info(py: Python, source: Source, given: Given) -> PyResult<Held> {
        let read = given.reading()?;
        watched(py, &read.progress, || trace::describe(source.0, &read)).map(Held::written)
    }

    #[pyfunction]
    fn read<'py>(
        py: Python<'py>,
        source: Source,
        given: Given,
    ) -> PyResult<(Bound<'py, PyList>, Held)> {
        let read = given.reading()?;
        let found = watched(py, &read.progress, || trace::read(source.0, &read))?;
        Ok((
            columns_of(py, &found.to_table())?,
            Held::plain(found.warnings),
        ))
    }

    /// The table, and the batch that it was made of.
    #[pyfunction]
    #[pyo3(name = "batch")]
    fn batch_of<'py>(
        source: Bound<'py, PyAny>,
        given: Given,
    ) -> PyResult<(Bound<'py, PyList>, Held)> {
        let (py, mut options) = (source.py(), BatchOptions::default());
        options.methods = given.all_parsed("method")?.unwrap_or(options.methods);
        (options.estimate, options.read, options.threads) =
            (given.fitting()?, given.reading()?, given.get("threads")?);
        (options.by, options.columns) = (
            given.get("by")?.unwrap_or_default(),
            given.get("columns")?.unwrap_or_default(),
        );
        (options.window, options.step) = (given.parsed("window")?, given.parsed("step")?);
        options.guessed_kind = given.parsed("guessed_kind")?;
        let progress = options.read.progress.clone();
        let found = if let Ok(arrays) = source.extract::<Vec<PyReadonlyArray1<f64>>>() {
            let slices = arrays
                .iter()
                .map(|array| array.as_slice())
                .collect::<Result<Vec<_>, _>>()?;
            watched(py, &progress, || batch::slices(&slices, &options))?
        } else if let Ok(paths) = source.extract::<Vec<std::path::PathBuf>>() {
            // Files are read on plain threads, which would turn to the pool that a fork leaves dead.
            let work = || {
                options
                    .threads
                    .get_or_insert_with(rayon::current_num_threads);
                batch::files(&paths, &options)
            };
            watched(py, &progress, work)?
        } else {
            let columns = crate::arguments::columns(&source)?;
            watched(py, &progress, || batch::columns(columns, &options))?
        };
        Ok((columns_of(py, &found.to_table())?, Held::plain(found)))
    }

    #[pyfunction]
    fn gaussian<'py>(
        py: Python<'py>,
        is_fgn: bool,
        length: usize,
        hurst: f64,
        seed: u64,
    ) -> PyResult<Floats<'py>> {
        let model = if is_fgn { synth::fgn } else { synth::farima };
        Ok(briefly(py, length, || model(length, hurst, seed))?.into_pyarray(py))
    }

    #[pyfunction]
    fn onoff<'py>(py: Python<'py>, length: u64, seed: u64, given: Given) -> PyResult<Floats<'py>> {
        let sources = given.get("sources")?.unwrap_or(OnOff::DEFAULT_SOURCES);
        let mut model = OnOff::new(given.needed("on")?, given.needed("off")?, sources);
        model.mean_on = given.get("mean_on")?.unwrap_or(model.mean_on);
        model.mean_off = given.get("mean_off")?.unwrap_or(model.mean_off);
        let progress = Progress::new();
        Ok(watched(py, &progress, || {
            progress.collect(model.values(length, seed)?)
        })?
        .into_pyarray(py))
    }

    #[pyfunction]
    fn renewal<'py>(
        py: Python<'py>,
        length: u64,
        seed: u64,
        given: Given,
    ) -> PyResult<(Floats<'py>, Bound<'py, PyArray1<i64>>)> {
        let mut model = Renewal::new(given.needed("law")?);
        model.mean = given
            .with("mean", parse_duration)?
            .map_or(model.mean, |mean| mean.as_secs_f64());
        (model.hurst, model.sizes) = (given.get("hurst")?, given.parsed("sizes")?);
        model.mean_size = given.get("mean_size")?.unwrap_or(model.mean_size);
        let progress = Progress::new();
        let packets = watched(py, &progress, || {
            progress.collect(model.packets(length, seed)?)
        })?;
        let (times, sizes): (Vec<_>, Vec<_>) = packets
            .iter()
            .map(|packet| (packet.time, i64::from(packet.size)))
            .unzip();
        Ok((times.into_pyarray(py), sizes.into_pyarray(py)))
    }

    #[pyfunction]
    fn curve(py: Python, given: Given) -> PyResult<Held> {
        let mut options = CurveOptions::default();
        options.law = given.parsed("law")?.unwrap_or(options.law);
        options.methods = given.all_parsed("method")?.unwrap_or(options.methods);
        (options.shapes, options.cv) = (
            given.get("shapes")?.unwrap_or_default(),
            given.get("cv")?.unwrap_or_default(),
        );
        options.length = given.get("length")?.unwrap_or(options.length);
        options.per_bin = given.get("per_bin")?.unwrap_or(options.per_bin);
        options.reps = given.get("reps")?.unwrap_or(options.reps);
        options.seed = given.get("seed")?.unwrap_or(options.seed);
        let found = watched(py, &options.progress, || hurstkit::curve::measure(&options))?;
        Ok(Held::drawn(found, hurstkit::curve::Curve::to_svg))
    }

    #[pyfunction]
    fn fit(source: Bound<PyAny>, given: Given) -> PyResult<Held> {
        let (py, mut options) = (source.py(), FitOptions::default());
        options.of = given.parsed("of")?.unwrap_or(options.of);
        options.choose = given.parsed("choose")?.unwrap_or(options.choose);
        options.seed = given.get("seed")?.unwrap_or(options.seed);
        (options.service, options.read) = (given.parsed("service")?, given.reading()?);
        let found = if let Ok(sample) = source.extract::<PyReadonlyArray1<f64>>() {
            let sample = sample.as_slice()?;
            watched(py, &options.read.progress, || {
                hurstkit::fit::sample(sample, &options)
            })?
        } else {
            let Source(data, _) = source.extract()?;
            watched(py, &options.read.progress, || {
                hurstkit::fit::trace(data, &options)
            })?
        };
        Ok(Held::drawn(found, hurstkit::fit::Fit::to_svg))
    }

    #[pyfunction]
    fn queue(py: Python, trace: Option<Source>, given: Given) -> PyResult<Held> {
        let mut options = QueueOptions::default();
        let rates: Vec<String> = given.get("rate")?.unwrap_or_default();
        options.rates = or_raise(py, rates.iter().map(|rate| parse_rate(rate)).collect())?;
        (options.loads, options.methods) = (
            given.get("load")?.unwrap_or_default(),
            given.all_parsed("method")?.unwrap_or_default(),
        );
        (options.arrivals, options.service) = (given.parsed("arrivals")?, given.parsed("service")?);
        (options.trace, options.read, options.hurst) = (
            trace.map(|source| source.0),
            given.reading()?,
            given.get("hurst")?,
        );
        (options.capacity, options.blocking) = (given.get("capacity")?, given.get("blocking")?);
        options.mapping = given.parsed("mapping")?;
        options.distribution = given.get("distribution")?.unwrap_or_default();
        options.length = given.get("length")?.unwrap_or(options.length);
        options.reps = given.get("reps")?.unwrap_or(options.reps);
        options.seed = given.get("seed")?.unwrap_or(options.seed);
        let found = watched(py, &options.read.progress, || {
            hurstkit::queue::solve(&options)
        })?;
        Ok(Held::drawn(found, hurstkit::queue::Queue::to_svg))
    }
}

//! Uses every public item of 0.1.0. Recorded by machine, and never edited.

mod hurstkit_Analysis {
    fn its_parts(it: hurstkit::Analysis) {
        let _: hurstkit::trace::Input = it.input;
        let _: Vec<hurstkit::Warning> = it.warnings;
        let _: Option<f64> = it.h;
        let _: Option<f64> = it.ci_low;
        let _: Option<f64> = it.ci_high;
        let _: Option<hurstkit::Verdict> = it.verdict;
        let _: Vec<hurstkit::Finding> = it.findings;
        let _: Vec<hurstkit::Outcome> = it.estimates;
    }
    fn estimate<'this>(
        this: &'this hurstkit::Analysis,
        method: hurstkit::Method,
    ) -> Option<&'this hurstkit::Estimate> {
        hurstkit::Analysis::estimate(this, method)
    }
    fn to_svg(this: &hurstkit::Analysis) -> String {
        hurstkit::Analysis::to_svg(this)
    }
    fn its_traits(
        it: hurstkit::Analysis,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_Error {
    fn new(kind: hurstkit::ErrorKind, message: impl Into<String>) -> hurstkit::Error {
        hurstkit::Error::new(kind, message)
    }
    fn kind(this: &hurstkit::Error) -> hurstkit::ErrorKind {
        hurstkit::Error::kind(this)
    }
    fn at(this: hurstkit::Error, place: impl std::fmt::Display) -> hurstkit::Error {
        hurstkit::Error::at(this, place)
    }
    fn its_traits(
        it: hurstkit::Error,
    ) -> impl Clone
    + From<hurstkit::EstimateError>
    + PartialEq
    + Send
    + Sync
    + Unpin
    + std::error::Error
    + std::fmt::Debug
    + std::fmt::Display
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_ErrorKind {
    fn its_parts(it: hurstkit::ErrorKind) {
        match it {
            hurstkit::ErrorKind::Data => {}
            hurstkit::ErrorKind::Io => {}
            hurstkit::ErrorKind::Usage => {}
            hurstkit::ErrorKind::Cancelled => {}
            _ => {}
        }
    }
    fn its_traits(
        it: hurstkit::ErrorKind,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_Estimate {
    use hurstkit::Estimate as _;
}

mod hurstkit_EstimateError {
    use hurstkit::EstimateError as _;
}

mod hurstkit_Finding {
    use hurstkit::Finding as _;
}

mod hurstkit_Method {
    use hurstkit::Method as _;
}

mod hurstkit_Options {
    use hurstkit::Options as _;
}

mod hurstkit_Outcome {
    fn its_parts(it: hurstkit::Outcome) {
        let _: hurstkit::Method = it.method;
        let _: hurstkit::Result<hurstkit::Estimate> = it.result;
    }
    fn its_traits(
        it: hurstkit::Outcome,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_Point {
    use hurstkit::Point as _;
}

mod hurstkit_Progress {
    fn new() -> hurstkit::Progress {
        hurstkit::Progress::new()
    }
    fn fraction(this: &hurstkit::Progress) -> Option<f64> {
        hurstkit::Progress::fraction(this)
    }
    fn cancel(this: &hurstkit::Progress) {
        hurstkit::Progress::cancel(this)
    }
    fn collect<T>(
        this: &hurstkit::Progress,
        items: impl Iterator<Item = T>,
    ) -> hurstkit::Result<Vec<T>> {
        hurstkit::Progress::collect(this, items)
    }
    fn its_traits(
        it: hurstkit::Progress,
    ) -> impl Clone
    + Default
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_Result {
    fn stands_for<T, E>(it: hurstkit::Result<T, E>) -> std::result::Result<T, E> {
        it
    }
}

mod hurstkit_Scales {
    use hurstkit::Scales as _;
}

mod hurstkit_Series {
    use hurstkit::Series as _;
}

mod hurstkit_Study {
    fn its_parts(it: hurstkit::Study) {
        let _: hurstkit::Analysis = it.analysis;
    }
    fn to_html(this: &hurstkit::Study, command: &str) -> String {
        hurstkit::Study::to_html(this, command)
    }
    fn its_traits(it: hurstkit::Study) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug {
        it
    }
}

mod hurstkit_Verdict {
    use hurstkit::Verdict as _;
}

mod hurstkit_Warning {
    use hurstkit::Warning as _;
}

mod hurstkit_analyze {
    fn analyze(
        trace: &hurstkit::trace::Trace,
        methods: &[hurstkit::Method],
        options: &hurstkit::Options,
    ) -> hurstkit::Result<hurstkit::Analysis> {
        hurstkit::analyze(trace, methods, options)
    }
}

mod hurstkit_batch_Batch {
    fn its_parts(it: hurstkit::batch::Batch) {
        let _: Vec<String> = it.by;
        let _: Vec<hurstkit::batch::Row> = it.rows;
    }
    fn failures<'this>(
        this: &'this hurstkit::batch::Batch,
    ) -> impl Iterator<Item = &'this hurstkit::batch::Row> {
        hurstkit::batch::Batch::failures(this)
    }
    fn to_table(this: &hurstkit::batch::Batch) -> hurstkit::report::Table {
        hurstkit::batch::Batch::to_table(this)
    }
    fn to_svg(this: &hurstkit::batch::Batch) -> String {
        hurstkit::batch::Batch::to_svg(this)
    }
    fn its_traits(
        it: hurstkit::batch::Batch,
    ) -> impl Clone + Default + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug {
        it
    }
}

mod hurstkit_batch_BatchOptions {
    fn its_parts(it: hurstkit::batch::BatchOptions) {
        let _: Vec<hurstkit::Method> = it.methods;
        let _: hurstkit::Options = it.estimate;
        let _: hurstkit::trace::ReadOptions = it.read;
        let _: Vec<String> = it.by;
        let _: Vec<String> = it.columns;
        let _: Option<hurstkit::batch::Span> = it.window;
        let _: Option<hurstkit::batch::Span> = it.step;
        let _: Option<usize> = it.threads;
        let _: Option<hurstkit::trace::Kind> = it.guessed_kind;
    }
    fn its_traits(
        it: hurstkit::batch::BatchOptions,
    ) -> impl Clone
    + Default
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_batch_Key {
    fn its_parts(it: hurstkit::batch::Key) {
        match it {
            hurstkit::batch::Key::Null => {}
            hurstkit::batch::Key::Integer(field0) => {
                let _: i64 = field0;
            }
            hurstkit::batch::Key::Float(field0) => {
                let _: f64 = field0;
            }
            hurstkit::batch::Key::Text(field0) => {
                let _: String = field0;
            }
            _ => {}
        }
    }
    fn its_traits(
        it: hurstkit::batch::Key,
    ) -> impl Clone
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_batch_Origin {
    fn its_parts(it: hurstkit::batch::Origin) {
        let _: Option<String> = it.file;
        let _: Vec<hurstkit::batch::Key> = it.keys;
        let _: Option<String> = it.column;
        let _: Option<hurstkit::trace::Kind> = it.kind;
        let _: Option<String> = it.time_column;
        let _: Option<f64> = it.bin_s;
    }
    fn its_traits(
        it: hurstkit::batch::Origin,
    ) -> impl Clone
    + Default
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_batch_Row {
    fn its_parts(it: hurstkit::batch::Row) {
        let _: std::sync::Arc<hurstkit::batch::Origin> = it.origin;
        let _: usize = it.window_start;
        let _: Option<usize> = it.length;
        let _: hurstkit::Method = it.method;
        let _: Option<f64> = it.h;
        let _: Option<f64> = it.se;
        let _: Option<f64> = it.ci_low;
        let _: Option<f64> = it.ci_high;
        let _: Option<hurstkit::Verdict> = it.verdict;
        let _: Vec<&'static str> = it.warnings;
        let _: Option<String> = it.error;
    }
    fn its_traits(
        it: hurstkit::batch::Row,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_batch_Span {
    fn its_parts(it: hurstkit::batch::Span) {
        match it {
            hurstkit::batch::Span::Bins(field0) => {
                let _: usize = field0;
            }
            hurstkit::batch::Span::Duration(field0) => {
                let _: std::time::Duration = field0;
            }
            _ => {}
        }
    }
    fn its_traits(
        it: hurstkit::batch::Span,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_batch_columns {
    fn columns(
        columns: hurstkit::trace::Columns,
        options: &hurstkit::batch::BatchOptions,
    ) -> hurstkit::Result<hurstkit::batch::Batch> {
        hurstkit::batch::columns(columns, options)
    }
}

mod hurstkit_batch_files {
    fn files<P: AsRef<std::path::Path> + Sync>(
        paths: &[P],
        options: &hurstkit::batch::BatchOptions,
    ) -> hurstkit::Result<hurstkit::batch::Batch> {
        hurstkit::batch::files(paths, options)
    }
}

mod hurstkit_batch_frame {
    fn frame(
        frame: &hurstkit::polars::prelude::DataFrame,
        options: &hurstkit::batch::BatchOptions,
    ) -> hurstkit::Result<hurstkit::polars::prelude::DataFrame> {
        hurstkit::batch::frame(frame, options)
    }
}

mod hurstkit_batch_slices {
    fn slices<S: AsRef<[f64]> + Sync>(
        series: &[S],
        options: &hurstkit::batch::BatchOptions,
    ) -> hurstkit::Result<hurstkit::batch::Batch> {
        hurstkit::batch::slices(series, options)
    }
}

mod hurstkit_curve_Curve {
    fn its_parts(it: hurstkit::curve::Curve) {
        let _: hurstkit::curve::Traffic = it.law;
        let _: usize = it.length;
        let _: f64 = it.per_bin;
        let _: usize = it.reps;
        let _: bool = it.by_cv;
        let _: u64 = it.seed;
        let _: Vec<hurstkit::curve::CurvePoint> = it.points;
        let _: Vec<hurstkit::curve::CurveFit> = it.fits;
        let _: Vec<hurstkit::Warning> = it.warnings;
    }
    fn to_svg(this: &hurstkit::curve::Curve) -> String {
        hurstkit::curve::Curve::to_svg(this)
    }
    fn its_traits(
        it: hurstkit::curve::Curve,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_curve_CurveFit {
    fn its_parts(it: hurstkit::curve::CurveFit) {
        let _: hurstkit::Method = it.method;
        let _: f64 = it.exponent;
        let _: Option<f64> = it.ci_low;
        let _: Option<f64> = it.ci_high;
        let _: f64 = it.rmse_power;
        let _: f64 = it.rmse_linear;
    }
    fn its_traits(
        it: hurstkit::curve::CurveFit,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_curve_CurveOptions {
    fn its_parts(it: hurstkit::curve::CurveOptions) {
        let _: hurstkit::curve::Traffic = it.law;
        let _: Vec<f64> = it.shapes;
        let _: Vec<f64> = it.cv;
        let _: usize = it.length;
        let _: f64 = it.per_bin;
        let _: usize = it.reps;
        let _: Vec<hurstkit::Method> = it.methods;
        let _: u64 = it.seed;
        let _: hurstkit::Progress = it.progress;
    }
    fn its_traits(
        it: hurstkit::curve::CurveOptions,
    ) -> impl Clone
    + Default
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_curve_CurvePoint {
    fn its_parts(it: hurstkit::curve::CurvePoint) {
        let _: f64 = it.shape;
        let _: Option<f64> = it.cv;
        let _: hurstkit::Method = it.method;
        let _: f64 = it.h;
        let _: Option<f64> = it.se;
        let _: Option<f64> = it.power;
        let _: Option<f64> = it.linear;
        let _: Option<f64> = it.weibull;
    }
    fn its_traits(
        it: hurstkit::curve::CurvePoint,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_curve_Mapping {
    fn its_parts(it: hurstkit::curve::Mapping) {
        match it {
            hurstkit::curve::Mapping::Power => {}
            hurstkit::curve::Mapping::Linear => {}
            hurstkit::curve::Mapping::Weibull => {}
            _ => {}
        }
    }
    const _: &[hurstkit::curve::Mapping] = hurstkit::curve::Mapping::ALL;
    fn name(this: hurstkit::curve::Mapping) -> &'static str {
        hurstkit::curve::Mapping::name(this)
    }
    fn hurst(this: hurstkit::curve::Mapping, shape: f64) -> Option<f64> {
        hurstkit::curve::Mapping::hurst(this, shape)
    }
    fn its_traits(
        it: hurstkit::curve::Mapping,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_curve_Traffic {
    fn its_parts(it: hurstkit::curve::Traffic) {
        match it {
            hurstkit::curve::Traffic::Lomax => {}
            hurstkit::curve::Traffic::Pareto => {}
            hurstkit::curve::Traffic::OnOff => {}
            hurstkit::curve::Traffic::Weibull => {}
            hurstkit::curve::Traffic::Gamma => {}
            _ => {}
        }
    }
    const _: &[hurstkit::curve::Traffic] = hurstkit::curve::Traffic::ALL;
    fn name(this: hurstkit::curve::Traffic) -> &'static str {
        hurstkit::curve::Traffic::name(this)
    }
    fn its_traits(
        it: hurstkit::curve::Traffic,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_curve_measure {
    fn measure(
        options: &hurstkit::curve::CurveOptions,
    ) -> hurstkit::Result<hurstkit::curve::Curve> {
        hurstkit::curve::measure(options)
    }
}

mod hurstkit_estimate {
    use hurstkit::estimate as _;
}

mod hurstkit_fit_Criterion {
    fn its_parts(it: hurstkit::fit::Criterion) {
        match it {
            hurstkit::fit::Criterion::Likelihood => {}
            hurstkit::fit::Criterion::Delay => {}
            _ => {}
        }
    }
    const _: &[hurstkit::fit::Criterion] = hurstkit::fit::Criterion::ALL;
    fn name(this: hurstkit::fit::Criterion) -> &'static str {
        hurstkit::fit::Criterion::name(this)
    }
    fn its_traits(
        it: hurstkit::fit::Criterion,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_fit_Estimator {
    fn its_parts(it: hurstkit::fit::Estimator) {
        match it {
            hurstkit::fit::Estimator::Mle => {}
            hurstkit::fit::Estimator::Moments => {}
            _ => {}
        }
    }
    const _: &[hurstkit::fit::Estimator] = hurstkit::fit::Estimator::ALL;
    fn name(this: hurstkit::fit::Estimator) -> &'static str {
        hurstkit::fit::Estimator::name(this)
    }
    fn its_traits(
        it: hurstkit::fit::Estimator,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_fit_Fit {
    fn its_parts(it: hurstkit::fit::Fit) {
        let _: hurstkit::trace::Input = it.input;
        let _: Vec<hurstkit::Warning> = it.warnings;
        let _: hurstkit::fit::Quantity = it.of;
        let _: hurstkit::fit::Summary = it.sample;
        let _: hurstkit::fit::Criterion = it.choose;
        let _: &'static str = it.best;
        let _: Vec<hurstkit::fit::LawFit> = it.fits;
        let _: hurstkit::fit::Memory = it.hurst;
    }
    fn to_svg(this: &hurstkit::fit::Fit) -> String {
        hurstkit::fit::Fit::to_svg(this)
    }
    fn its_traits(
        it: hurstkit::fit::Fit,
    ) -> impl Clone + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug + std::fmt::Display
    {
        it
    }
}

mod hurstkit_fit_FitOptions {
    fn its_parts(it: hurstkit::fit::FitOptions) {
        let _: hurstkit::fit::Quantity = it.of;
        let _: hurstkit::fit::Criterion = it.choose;
        let _: Option<hurstkit::law::Law> = it.service;
        let _: u64 = it.seed;
        let _: hurstkit::trace::ReadOptions = it.read;
    }
    fn its_traits(
        it: hurstkit::fit::FitOptions,
    ) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug {
        it
    }
}

mod hurstkit_fit_LawFit {
    fn its_parts(it: hurstkit::fit::LawFit) {
        let _: &'static str = it.law;
        let _: hurstkit::fit::Estimator = it.by;
        let _: Vec<(&'static str, f64)> = it.parameters;
        let _: Option<hurstkit::law::Law> = it.spec;
        let _: Option<f64> = it.bic;
        let _: Option<f64> = it.ks;
        let _: Option<f64> = it.ks_p;
        let _: Option<f64> = it.chi2;
        let _: Option<usize> = it.chi2_dof;
        let _: Option<f64> = it.chi2_p;
        let _: Option<f64> = it.entropy;
        let _: Option<f64> = it.skewness;
        let _: Option<f64> = it.delay_error;
        let _: Option<f64> = it.cv_error;
        let _: Option<String> = it.error;
    }
    fn its_traits(
        it: hurstkit::fit::LawFit,
    ) -> impl Clone + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug {
        it
    }
}

mod hurstkit_fit_Memory {
    fn its_parts(it: hurstkit::fit::Memory) {
        let _: Option<f64> = it.measured;
        let _: Option<f64> = it.measured_ci_low;
        let _: Option<f64> = it.measured_ci_high;
        let _: Option<f64> = it.shuffled;
        let _: bool = it.in_order;
        let _: Option<f64> = it.tail_index;
        let _: Option<f64> = it.tail_ci_low;
        let _: Option<f64> = it.tail_ci_high;
        let _: Option<usize> = it.tail_count;
        let _: Option<f64> = it.power;
        let _: Option<f64> = it.linear;
        let _: Option<f64> = it.weibull;
    }
    fn its_traits(
        it: hurstkit::fit::Memory,
    ) -> impl Clone
    + Default
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_fit_Quantity {
    fn its_parts(it: hurstkit::fit::Quantity) {
        match it {
            hurstkit::fit::Quantity::Intervals => {}
            hurstkit::fit::Quantity::Sizes => {}
            hurstkit::fit::Quantity::Counts => {}
            _ => {}
        }
    }
    const _: &[hurstkit::fit::Quantity] = hurstkit::fit::Quantity::ALL;
    fn name(this: hurstkit::fit::Quantity) -> &'static str {
        hurstkit::fit::Quantity::name(this)
    }
    fn its_traits(
        it: hurstkit::fit::Quantity,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_fit_Summary {
    fn its_parts(it: hurstkit::fit::Summary) {
        let _: usize = it.count;
        let _: f64 = it.mean;
        let _: f64 = it.cv;
        let _: Option<f64> = it.skewness;
        let _: Option<f64> = it.kurtosis;
        let _: usize = it.zeros;
        let _: Option<f64> = it.resolution;
    }
    fn its_traits(
        it: hurstkit::fit::Summary,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_fit_sample {
    fn sample(
        values: &[f64],
        options: &hurstkit::fit::FitOptions,
    ) -> hurstkit::Result<hurstkit::fit::Fit> {
        hurstkit::fit::sample(values, options)
    }
}

mod hurstkit_fit_trace {
    fn trace(
        data: impl Into<hurstkit::trace::Data>,
        options: &hurstkit::fit::FitOptions,
    ) -> hurstkit::Result<hurstkit::fit::Fit> {
        hurstkit::fit::trace(data, options)
    }
}

mod hurstkit_law_Draws {
    fn its_traits(
        it: hurstkit::law::Draws,
    ) -> impl Iterator<Item = f64> + Send + Sync + Unpin + std::fmt::Debug {
        it
    }
}

mod hurstkit_law_Law {
    fn empirical(sample: &[f64]) -> hurstkit::Result<hurstkit::law::Law> {
        hurstkit::law::Law::empirical(sample)
    }
    fn name(this: &hurstkit::law::Law) -> &'static str {
        hurstkit::law::Law::name(this)
    }
    fn parameters(this: &hurstkit::law::Law) -> Vec<(&'static str, f64)> {
        hurstkit::law::Law::parameters(this)
    }
    fn moment(this: &hurstkit::law::Law, order: u32) -> f64 {
        hurstkit::law::Law::moment(this, order)
    }
    fn mean(this: &hurstkit::law::Law) -> f64 {
        hurstkit::law::Law::mean(this)
    }
    fn cv(this: &hurstkit::law::Law) -> f64 {
        hurstkit::law::Law::cv(this)
    }
    fn skewness(this: &hurstkit::law::Law) -> Option<f64> {
        hurstkit::law::Law::skewness(this)
    }
    fn kurtosis(this: &hurstkit::law::Law) -> Option<f64> {
        hurstkit::law::Law::kurtosis(this)
    }
    fn density(this: &hurstkit::law::Law, x: f64) -> f64 {
        hurstkit::law::Law::density(this, x)
    }
    fn cdf(this: &hurstkit::law::Law, x: f64) -> f64 {
        hurstkit::law::Law::cdf(this, x)
    }
    fn quantile(this: &hurstkit::law::Law, probability: f64) -> Option<f64> {
        hurstkit::law::Law::quantile(this, probability)
    }
    fn entropy(this: &hurstkit::law::Law) -> f64 {
        hurstkit::law::Law::entropy(this)
    }
    fn laplace(this: &hurstkit::law::Law, s: f64) -> Option<f64> {
        hurstkit::law::Law::laplace(this, s)
    }
    fn draws(this: &hurstkit::law::Law, seed: u64) -> hurstkit::law::Draws {
        hurstkit::law::Law::draws(this, seed)
    }
    fn with_mean(this: &hurstkit::law::Law, mean: f64) -> hurstkit::Result<hurstkit::law::Law> {
        hurstkit::law::Law::with_mean(this, mean)
    }
    fn its_traits(
        it: hurstkit::law::Law,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_ndarray {
    use hurstkit::ndarray as _;
}

mod hurstkit_parse_duration {
    fn parse_duration(text: &str) -> hurstkit::Result<std::time::Duration> {
        hurstkit::parse_duration(text)
    }
}

mod hurstkit_polars {
    use hurstkit::polars as _;
}

mod hurstkit_queue_Distribution {
    fn its_parts(it: hurstkit::queue::Distribution) {
        let _: Vec<f64> = it.in_system;
        let _: f64 = it.beyond;
        let _: Vec<f64> = it.on_arrival;
        let _: Vec<hurstkit::queue::WaitQuantile> = it.wait;
    }
    fn its_traits(
        it: hurstkit::queue::Distribution,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_queue_Queue {
    fn its_parts(it: hurstkit::queue::Queue) {
        let _: Option<hurstkit::trace::Input> = it.input;
        let _: Vec<hurstkit::Warning> = it.warnings;
        let _: Option<hurstkit::law::Law> = it.arrivals;
        let _: Option<hurstkit::law::Law> = it.service;
        let _: Option<f64> = it.variance_coefficient;
        let _: Option<f64> = it.target_blocking;
        let _: Vec<hurstkit::queue::QueueRow> = it.results;
    }
    fn to_svg(this: &hurstkit::queue::Queue) -> String {
        hurstkit::queue::Queue::to_svg(this)
    }
    fn its_traits(
        it: hurstkit::queue::Queue,
    ) -> impl Clone + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug + std::fmt::Display
    {
        it
    }
}

mod hurstkit_queue_QueueMethod {
    fn its_parts(it: hurstkit::queue::QueueMethod) {
        match it {
            hurstkit::queue::QueueMethod::Exact => {}
            hurstkit::queue::QueueMethod::Simulate => {}
            hurstkit::queue::QueueMethod::Norros => {}
            hurstkit::queue::QueueMethod::NormalLaplace => {}
            hurstkit::queue::QueueMethod::Replay => {}
            hurstkit::queue::QueueMethod::Shuffled => {}
            _ => {}
        }
    }
    const _: &[hurstkit::queue::QueueMethod] = hurstkit::queue::QueueMethod::ALL;
    fn name(this: hurstkit::queue::QueueMethod) -> &'static str {
        hurstkit::queue::QueueMethod::name(this)
    }
    fn its_traits(
        it: hurstkit::queue::QueueMethod,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_queue_QueueOptions {
    fn its_parts(it: hurstkit::queue::QueueOptions) {
        let _: Vec<f64> = it.loads;
        let _: Vec<f64> = it.rates;
        let _: Option<hurstkit::law::Law> = it.arrivals;
        let _: Option<hurstkit::trace::Data> = it.trace;
        let _: Option<f64> = it.hurst;
        let _: Option<hurstkit::law::Law> = it.service;
        let _: Vec<hurstkit::queue::QueueMethod> = it.methods;
        let _: Option<hurstkit::curve::Mapping> = it.mapping;
        let _: Option<u64> = it.capacity;
        let _: Option<f64> = it.blocking;
        let _: bool = it.distribution;
        let _: u64 = it.length;
        let _: usize = it.reps;
        let _: u64 = it.seed;
        let _: hurstkit::trace::ReadOptions = it.read;
    }
    fn its_traits(
        it: hurstkit::queue::QueueOptions,
    ) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug {
        it
    }
}

mod hurstkit_queue_QueueRow {
    fn its_parts(it: hurstkit::queue::QueueRow) {
        let _: f64 = it.load;
        let _: hurstkit::queue::QueueMethod = it.method;
        let _: Option<f64> = it.in_system;
        let _: Option<f64> = it.in_queue;
        let _: Option<f64> = it.delay;
        let _: Option<f64> = it.wait;
        let _: Option<f64> = it.delay_cv;
        let _: Option<f64> = it.delay_p99;
        let _: Option<f64> = it.xi;
        let _: Option<u64> = it.capacity;
        let _: Option<f64> = it.blocking;
        let _: Option<f64> = it.ci_low;
        let _: Option<f64> = it.ci_high;
        let _: Option<f64> = it.rate;
        let _: Option<f64> = it.delay_s;
        let _: Option<f64> = it.delay_p99_s;
        let _: Option<f64> = it.measured_load;
        let _: Option<f64> = it.hurst;
        let _: Option<f64> = it.exact_error;
        let _: Option<String> = it.note;
        let _: Option<hurstkit::queue::Distribution> = it.distribution;
    }
    fn its_traits(
        it: hurstkit::queue::QueueRow,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_queue_WaitQuantile {
    fn its_parts(it: hurstkit::queue::WaitQuantile) {
        let _: f64 = it.probability;
        let _: f64 = it.wait;
    }
    fn its_traits(
        it: hurstkit::queue::WaitQuantile,
    ) -> impl Clone
    + Copy
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_queue_parse_rate {
    fn parse_rate(text: &str) -> hurstkit::Result<f64> {
        hurstkit::queue::parse_rate(text)
    }
}

mod hurstkit_queue_solve {
    fn solve(options: &hurstkit::queue::QueueOptions) -> hurstkit::Result<hurstkit::queue::Queue> {
        hurstkit::queue::solve(options)
    }
}

mod hurstkit_report_Column {
    fn its_parts(it: hurstkit::report::Column) {
        match it {
            hurstkit::report::Column::Floats(field0) => {
                let _: Vec<f64> = field0;
            }
            hurstkit::report::Column::Integers(field0) => {
                let _: Vec<Option<i64>> = field0;
            }
            hurstkit::report::Column::Text(field0) => {
                let _: Vec<Option<String>> = field0;
            }
            _ => {}
        }
    }
    fn its_traits(
        it: hurstkit::report::Column,
    ) -> impl Clone
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_report_OutputFile {
    fn create(
        path: &std::path::Path,
        inputs: &[&std::path::Path],
    ) -> hurstkit::Result<hurstkit::report::OutputFile> {
        hurstkit::report::OutputFile::create(path, inputs)
    }
    fn finish(this: hurstkit::report::OutputFile, content: &[u8]) -> hurstkit::Result<()> {
        hurstkit::report::OutputFile::finish(this, content)
    }
    fn its_traits(
        it: hurstkit::report::OutputFile,
    ) -> impl Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe
    {
        it
    }
}

mod hurstkit_report_Table {
    fn columns<'this>(
        this: &'this hurstkit::report::Table,
    ) -> impl Iterator<Item = (&'this str, &'this hurstkit::report::Column)> {
        hurstkit::report::Table::columns(this)
    }
    fn height(this: &hurstkit::report::Table) -> usize {
        hurstkit::report::Table::height(this)
    }
    fn its_traits(
        it: hurstkit::report::Table,
    ) -> impl Clone + Default + Send + Sync + Unpin + serde::Serialize + std::fmt::Debug {
        it
    }
}

mod hurstkit_report_TableWriter {
    fn csv(sink: impl std::io::Write + Send + 'static) -> hurstkit::report::TableWriter {
        hurstkit::report::TableWriter::csv(sink)
    }
    fn create(
        path: &std::path::Path,
        inputs: &[&std::path::Path],
    ) -> hurstkit::Result<hurstkit::report::TableWriter> {
        hurstkit::report::TableWriter::create(path, inputs)
    }
    fn format(this: &hurstkit::report::TableWriter) -> hurstkit::trace::Format {
        hurstkit::report::TableWriter::format(this)
    }
    fn write(
        this: &mut hurstkit::report::TableWriter,
        table: &hurstkit::report::Table,
    ) -> hurstkit::Result<()> {
        hurstkit::report::TableWriter::write(this, table)
    }
    fn finish(this: hurstkit::report::TableWriter) -> hurstkit::Result<()> {
        hurstkit::report::TableWriter::finish(this)
    }
    fn its_traits(it: hurstkit::report::TableWriter) -> impl Send + Unpin {
        it
    }
}

mod hurstkit_report_to_json {
    fn to_json(result: &impl serde::Serialize) -> String {
        hurstkit::report::to_json(result)
    }
}

mod hurstkit_report_write_bins {
    fn write_bins(
        trace: &hurstkit::trace::Trace,
        writer: hurstkit::report::TableWriter,
    ) -> hurstkit::Result<()> {
        hurstkit::report::write_bins(trace, writer)
    }
}

mod hurstkit_report_write_packets {
    fn write_packets(
        packets: impl Iterator<Item = hurstkit::synth::Packet>,
        writer: hurstkit::report::TableWriter,
        progress: &hurstkit::Progress,
    ) -> hurstkit::Result<()> {
        hurstkit::report::write_packets(packets, writer, progress)
    }
}

mod hurstkit_report_write_values {
    fn write_values(
        values: impl Iterator<Item = f64>,
        writer: hurstkit::report::TableWriter,
        progress: &hurstkit::Progress,
    ) -> hurstkit::Result<()> {
        hurstkit::report::write_values(values, writer, progress)
    }
}

mod hurstkit_reproduce_Check {
    fn its_parts(it: hurstkit::reproduce::Check) {
        let _: String = it.case;
        let _: Option<f64> = it.printed;
        let _: Option<f64> = it.computed;
        let _: Option<f64> = it.low;
        let _: Option<f64> = it.high;
        let _: Option<bool> = it.holds;
    }
    fn its_traits(
        it: hurstkit::reproduce::Check,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_reproduce_Claim {
    fn its_parts(it: hurstkit::reproduce::Claim) {
        let _: &'static str = it.id;
        let _: String = it.statement;
        let _: hurstkit::reproduce::Judgement = it.judgement;
        let _: &'static str = it.method;
        let _: Vec<hurstkit::reproduce::Check> = it.checks;
    }
    fn its_traits(
        it: hurstkit::reproduce::Claim,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_reproduce_Judgement {
    fn its_parts(it: hurstkit::reproduce::Judgement) {
        match it {
            hurstkit::reproduce::Judgement::Holds => {}
            hurstkit::reproduce::Judgement::HoldsInPart => {}
            hurstkit::reproduce::Judgement::DoesNotHold => {}
            hurstkit::reproduce::Judgement::CannotBeRecomputed => {}
            _ => {}
        }
    }
    const _: &[hurstkit::reproduce::Judgement] = hurstkit::reproduce::Judgement::ALL;
    fn name(this: hurstkit::reproduce::Judgement) -> &'static str {
        hurstkit::reproduce::Judgement::name(this)
    }
    fn its_traits(
        it: hurstkit::reproduce::Judgement,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_reproduce_Paper {
    fn its_parts(it: hurstkit::reproduce::Paper) {
        match it {
            hurstkit::reproduce::Paper::Lozhkovskyi => {}
            hurstkit::reproduce::Paper::Samouylov => {}
            hurstkit::reproduce::Paper::Maharramov => {}
            hurstkit::reproduce::Paper::Popoola => {}
            _ => {}
        }
    }
    const _: &[hurstkit::reproduce::Paper] = hurstkit::reproduce::Paper::ALL;
    fn name(this: hurstkit::reproduce::Paper) -> &'static str {
        hurstkit::reproduce::Paper::name(this)
    }
    fn its_traits(
        it: hurstkit::reproduce::Paper,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_reproduce_ReproduceOptions {
    fn its_parts(it: hurstkit::reproduce::ReproduceOptions) {
        let _: Vec<hurstkit::reproduce::Paper> = it.papers;
        let _: u64 = it.seed;
        let _: hurstkit::Progress = it.progress;
    }
    fn its_traits(
        it: hurstkit::reproduce::ReproduceOptions,
    ) -> impl Clone
    + Default
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_reproduce_Reproduction {
    fn its_parts(it: hurstkit::reproduce::Reproduction) {
        let _: u64 = it.seed;
        let _: Vec<hurstkit::reproduce::Review> = it.papers;
        let _: Vec<hurstkit::Warning> = it.warnings;
    }
    fn to_html(this: &hurstkit::reproduce::Reproduction, command: &str) -> String {
        hurstkit::reproduce::Reproduction::to_html(this, command)
    }
    fn its_traits(
        it: hurstkit::reproduce::Reproduction,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_reproduce_Review {
    fn its_parts(it: hurstkit::reproduce::Review) {
        let _: hurstkit::reproduce::Paper = it.paper;
        let _: String = it.citation;
        let _: Vec<hurstkit::reproduce::Claim> = it.claims;
    }
    fn its_traits(
        it: hurstkit::reproduce::Review,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_reproduce_run {
    fn run(
        options: &hurstkit::reproduce::ReproduceOptions,
    ) -> hurstkit::Result<hurstkit::reproduce::Reproduction> {
        hurstkit::reproduce::run(options)
    }
}

mod hurstkit_study {
    fn study(
        data: impl Into<hurstkit::trace::Data>,
        read: &hurstkit::trace::ReadOptions,
        methods: &[hurstkit::Method],
        options: &hurstkit::Options,
    ) -> hurstkit::Result<hurstkit::Study> {
        hurstkit::study(data, read, methods, options)
    }
}

mod hurstkit_synth_OnOff {
    fn its_parts(it: hurstkit::synth::OnOff) {
        let _: hurstkit::law::Law = it.on;
        let _: hurstkit::law::Law = it.off;
        let _: usize = it.sources;
        let _: f64 = it.mean_on;
        let _: f64 = it.mean_off;
    }
    const _: usize = hurstkit::synth::OnOff::DEFAULT_SOURCES;
    fn new(
        on: hurstkit::law::Law,
        off: hurstkit::law::Law,
        sources: usize,
    ) -> hurstkit::synth::OnOff {
        hurstkit::synth::OnOff::new(on, off, sources)
    }
    fn values(
        this: &hurstkit::synth::OnOff,
        length: u64,
        seed: u64,
    ) -> hurstkit::Result<hurstkit::synth::Values> {
        hurstkit::synth::OnOff::values(this, length, seed)
    }
    fn its_traits(
        it: hurstkit::synth::OnOff,
    ) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug {
        it
    }
}

mod hurstkit_synth_Packet {
    fn its_parts(it: hurstkit::synth::Packet) {
        let _: f64 = it.time;
        let _: u32 = it.size;
    }
    fn its_traits(
        it: hurstkit::synth::Packet,
    ) -> impl Clone
    + Copy
    + PartialEq
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_synth_Packets {
    fn its_traits(
        it: hurstkit::synth::Packets,
    ) -> impl Iterator<Item = hurstkit::synth::Packet> + Send + Sync + Unpin + std::fmt::Debug {
        it
    }
}

mod hurstkit_synth_Renewal {
    fn its_parts(it: hurstkit::synth::Renewal) {
        let _: hurstkit::law::Law = it.intervals;
        let _: f64 = it.mean;
        let _: Option<f64> = it.hurst;
        let _: Option<hurstkit::law::Law> = it.sizes;
        let _: f64 = it.mean_size;
    }
    fn new(intervals: hurstkit::law::Law) -> hurstkit::synth::Renewal {
        hurstkit::synth::Renewal::new(intervals)
    }
    fn packets(
        this: &hurstkit::synth::Renewal,
        count: u64,
        seed: u64,
    ) -> hurstkit::Result<hurstkit::synth::Packets> {
        hurstkit::synth::Renewal::packets(this, count, seed)
    }
    fn its_traits(
        it: hurstkit::synth::Renewal,
    ) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug {
        it
    }
}

mod hurstkit_synth_Values {
    fn its_traits(
        it: hurstkit::synth::Values,
    ) -> impl Iterator<Item = f64> + Send + Sync + Unpin + std::fmt::Debug {
        it
    }
}

mod hurstkit_synth_farima {
    fn farima(length: usize, hurst: f64, seed: u64) -> hurstkit::Result<Vec<f64>> {
        hurstkit::synth::farima(length, hurst, seed)
    }
}

mod hurstkit_synth_fgn {
    fn fgn(length: usize, hurst: f64, seed: u64) -> hurstkit::Result<Vec<f64>> {
        hurstkit::synth::fgn(length, hurst, seed)
    }
}

mod hurstkit_trace_Columns {
    fn new() -> hurstkit::trace::Columns {
        hurstkit::trace::Columns::new()
    }
    fn push_floats(
        this: &mut hurstkit::trace::Columns,
        name: &str,
        values: Vec<f64>,
    ) -> hurstkit::Result<()> {
        hurstkit::trace::Columns::push_floats(this, name, values)
    }
    fn push_integers(
        this: &mut hurstkit::trace::Columns,
        name: &str,
        values: impl IntoIterator<Item = Option<i64>>,
    ) -> hurstkit::Result<()> {
        hurstkit::trace::Columns::push_integers(this, name, values)
    }
    fn push_times(
        this: &mut hurstkit::trace::Columns,
        name: &str,
        nanos: impl IntoIterator<Item = Option<i64>>,
        temporal: hurstkit::trace::Temporal,
    ) -> hurstkit::Result<()> {
        hurstkit::trace::Columns::push_times(this, name, nanos, temporal)
    }
    fn push_text(
        this: &mut hurstkit::trace::Columns,
        name: &str,
        cells: impl IntoIterator<Item = Option<impl AsRef<str>>>,
    ) -> hurstkit::Result<()> {
        hurstkit::trace::Columns::push_text(this, name, cells)
    }
    fn set_row_numbers(
        this: &mut hurstkit::trace::Columns,
        numbers: Vec<u64>,
    ) -> hurstkit::Result<()> {
        hurstkit::trace::Columns::set_row_numbers(this, numbers)
    }
    fn set_file(
        this: &mut hurstkit::trace::Columns,
        path: impl Into<std::path::PathBuf>,
        format: hurstkit::trace::Format,
    ) {
        hurstkit::trace::Columns::set_file(this, path, format)
    }
    fn its_traits(
        it: hurstkit::trace::Columns,
    ) -> impl Clone
    + Default
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
    fn its_traits1(it: hurstkit::trace::Data) -> impl From<hurstkit::trace::Columns> {
        it
    }
}

mod hurstkit_trace_Data {
    fn its_traits(
        it: hurstkit::trace::Data,
    ) -> impl Clone
    + From<hurstkit::trace::Columns>
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
    fn its_traits1<P: AsRef<std::path::Path>>(it: hurstkit::trace::Data) -> impl From<P> {
        it
    }
}

mod hurstkit_trace_DateOrder {
    fn its_parts(it: hurstkit::trace::DateOrder) {
        match it {
            hurstkit::trace::DateOrder::DayFirst => {}
            hurstkit::trace::DateOrder::MonthFirst => {}
            _ => {}
        }
    }
    const _: &[hurstkit::trace::DateOrder] = hurstkit::trace::DateOrder::ALL;
    fn name(this: hurstkit::trace::DateOrder) -> &'static str {
        hurstkit::trace::DateOrder::name(this)
    }
    fn its_traits(
        it: hurstkit::trace::DateOrder,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_trace_Decimal {
    fn its_parts(it: hurstkit::trace::Decimal) {
        match it {
            hurstkit::trace::Decimal::Point => {}
            hurstkit::trace::Decimal::Comma => {}
            _ => {}
        }
    }
    const _: &[hurstkit::trace::Decimal] = hurstkit::trace::Decimal::ALL;
    fn name(this: hurstkit::trace::Decimal) -> &'static str {
        hurstkit::trace::Decimal::name(this)
    }
    fn its_traits(
        it: hurstkit::trace::Decimal,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_trace_Description {
    fn its_parts(it: hurstkit::trace::Description) {
        let _: hurstkit::trace::Input = it.input;
        let _: Vec<hurstkit::Warning> = it.warnings;
    }
    fn its_traits(
        it: hurstkit::trace::Description,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_trace_Format {
    fn its_parts(it: hurstkit::trace::Format) {
        match it {
            hurstkit::trace::Format::Pcap => {}
            hurstkit::trace::Format::Pcapng => {}
            hurstkit::trace::Format::Csv => {}
            hurstkit::trace::Format::Tsv => {}
            hurstkit::trace::Format::Text => {}
            hurstkit::trace::Format::JsonLines => {}
            hurstkit::trace::Format::Json => {}
            hurstkit::trace::Format::Xlsx => {}
            hurstkit::trace::Format::Parquet => {}
            hurstkit::trace::Format::Arrow => {}
            hurstkit::trace::Format::Memory => {}
            _ => {}
        }
    }
    const _: &[hurstkit::trace::Format] = hurstkit::trace::Format::ALL;
    fn name(this: hurstkit::trace::Format) -> &'static str {
        hurstkit::trace::Format::name(this)
    }
    fn its_traits(
        it: hurstkit::trace::Format,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_trace_Input {
    fn its_parts(it: hurstkit::trace::Input) {
        let _: Option<String> = it.path;
        let _: hurstkit::trace::Format = it.format;
        let _: Option<&'static str> = it.compression;
        let _: hurstkit::trace::Kind = it.kind;
        let _: bool = it.kind_guessed;
        let _: Option<String> = it.column;
        let _: Option<String> = it.time_column;
        let _: Option<String> = it.time_unit;
        let _: Option<u64> = it.events;
        let _: Option<u64> = it.bytes;
        let _: Option<u64> = it.untimed_events;
        let _: Option<String> = it.start;
        let _: Option<f64> = it.duration_s;
        let _: Option<f64> = it.bin_s;
        let _: Option<hurstkit::trace::Measure> = it.measure;
        let _: Option<usize> = it.length;
    }
    fn its_traits(
        it: hurstkit::trace::Input,
    ) -> impl Clone
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_trace_Kind {
    fn its_parts(it: hurstkit::trace::Kind) {
        match it {
            hurstkit::trace::Kind::Series => {}
            hurstkit::trace::Kind::Cumulative => {}
            hurstkit::trace::Kind::Events => {}
            hurstkit::trace::Kind::Intervals => {}
            _ => {}
        }
    }
    const _: &[hurstkit::trace::Kind] = hurstkit::trace::Kind::ALL;
    fn name(this: hurstkit::trace::Kind) -> &'static str {
        hurstkit::trace::Kind::name(this)
    }
    fn its_traits(
        it: hurstkit::trace::Kind,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_trace_Measure {
    fn its_parts(it: hurstkit::trace::Measure) {
        match it {
            hurstkit::trace::Measure::Packets => {}
            hurstkit::trace::Measure::Bytes => {}
            _ => {}
        }
    }
    const _: &[hurstkit::trace::Measure] = hurstkit::trace::Measure::ALL;
    fn name(this: hurstkit::trace::Measure) -> &'static str {
        hurstkit::trace::Measure::name(this)
    }
    fn its_traits(
        it: hurstkit::trace::Measure,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_trace_Missing {
    fn its_parts(it: hurstkit::trace::Missing) {
        match it {
            hurstkit::trace::Missing::Error => {}
            hurstkit::trace::Missing::Drop => {}
            hurstkit::trace::Missing::Zero => {}
            hurstkit::trace::Missing::Interpolate => {}
            _ => {}
        }
    }
    const _: &[hurstkit::trace::Missing] = hurstkit::trace::Missing::ALL;
    fn name(this: hurstkit::trace::Missing) -> &'static str {
        hurstkit::trace::Missing::name(this)
    }
    fn its_traits(
        it: hurstkit::trace::Missing,
    ) -> impl Clone
    + Copy
    + Default
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_trace_Moment {
    fn its_traits(
        it: hurstkit::trace::Moment,
    ) -> impl Clone
    + Copy
    + Eq
    + From<std::time::Duration>
    + PartialEq
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_trace_ReadOptions {
    fn its_parts(it: hurstkit::trace::ReadOptions) {
        let _: Option<hurstkit::trace::Kind> = it.kind;
        let _: Option<String> = it.column;
        let _: Option<String> = it.time;
        let _: Option<String> = it.size;
        let _: Option<hurstkit::trace::TimeUnit> = it.time_unit;
        let _: Option<hurstkit::trace::DateOrder> = it.date_order;
        let _: Option<hurstkit::trace::Decimal> = it.decimal;
        let _: Option<String> = it.sheet;
        let _: Option<std::time::Duration> = it.bin;
        let _: Option<hurstkit::trace::Moment> = it.from;
        let _: Option<hurstkit::trace::Moment> = it.to;
        let _: Option<hurstkit::trace::Measure> = it.measure;
        let _: hurstkit::trace::Missing = it.missing;
        let _: hurstkit::Progress = it.progress;
    }
    fn its_traits(
        it: hurstkit::trace::ReadOptions,
    ) -> impl Clone
    + Default
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_trace_Temporal {
    fn its_parts(it: hurstkit::trace::Temporal) {
        match it {
            hurstkit::trace::Temporal::Utc => {}
            hurstkit::trace::Temporal::Local => {}
            hurstkit::trace::Temporal::Date => {}
            hurstkit::trace::Temporal::TimeOfDay => {}
            hurstkit::trace::Temporal::Duration => {}
            _ => {}
        }
    }
    fn its_traits(
        it: hurstkit::trace::Temporal,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_trace_TimeUnit {
    fn its_parts(it: hurstkit::trace::TimeUnit) {
        match it {
            hurstkit::trace::TimeUnit::Seconds => {}
            hurstkit::trace::TimeUnit::Milliseconds => {}
            hurstkit::trace::TimeUnit::Microseconds => {}
            hurstkit::trace::TimeUnit::Nanoseconds => {}
            _ => {}
        }
    }
    const _: &[hurstkit::trace::TimeUnit] = hurstkit::trace::TimeUnit::ALL;
    fn name(this: hurstkit::trace::TimeUnit) -> &'static str {
        hurstkit::trace::TimeUnit::name(this)
    }
    fn its_traits(
        it: hurstkit::trace::TimeUnit,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::Error> {
        it
    }
}

mod hurstkit_trace_Trace {
    fn its_parts(it: hurstkit::trace::Trace) {
        let _: hurstkit::trace::Input = it.input;
        let _: Vec<hurstkit::Warning> = it.warnings;
    }
    fn to_table(this: &hurstkit::trace::Trace) -> hurstkit::report::Table {
        hurstkit::trace::Trace::to_table(this)
    }
    fn values<'this>(this: &'this hurstkit::trace::Trace) -> &'this [f64] {
        hurstkit::trace::Trace::values(this)
    }
    fn packets<'this>(this: &'this hurstkit::trace::Trace) -> Option<&'this [f64]> {
        hurstkit::trace::Trace::packets(this)
    }
    fn bytes<'this>(this: &'this hurstkit::trace::Trace) -> Option<&'this [f64]> {
        hurstkit::trace::Trace::bytes(this)
    }
    fn its_traits(
        it: hurstkit::trace::Trace,
    ) -> impl Clone
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_trace_describe {
    fn describe(
        data: impl Into<hurstkit::trace::Data>,
        options: &hurstkit::trace::ReadOptions,
    ) -> hurstkit::Result<hurstkit::trace::Description> {
        hurstkit::trace::describe(data, options)
    }
}

mod hurstkit_trace_read {
    fn read(
        data: impl Into<hurstkit::trace::Data>,
        options: &hurstkit::trace::ReadOptions,
    ) -> hurstkit::Result<hurstkit::trace::Trace> {
        hurstkit::trace::read(data, options)
    }
}

mod hurstkit_estimators_Error {
    fn is_also(it: hurstkit_estimators::Error) -> hurstkit::EstimateError {
        it
    }
    fn its_parts(it: hurstkit_estimators::Error) {
        match it {
            hurstkit_estimators::Error::TooShort { length, needed, .. } => {
                let _: usize = length;
                let _: usize = needed;
            }
            hurstkit_estimators::Error::Constant { length, value, .. } => {
                let _: usize = length;
                let _: f64 = value;
            }
            hurstkit_estimators::Error::NotFinite { index, value, .. } => {
                let _: usize = index;
                let _: f64 = value;
            }
            hurstkit_estimators::Error::Overflow => {}
            hurstkit_estimators::Error::BadScales(field0) => {
                let _: String = field0;
            }
            hurstkit_estimators::Error::ScalesOutOfRange {
                method,
                smallest,
                largest,
                length,
                ..
            } => {
                let _: hurstkit::Method = method;
                let _: usize = smallest;
                let _: usize = largest;
                let _: usize = length;
            }
            hurstkit_estimators::Error::ScalesNotOctaves { largest, .. } => {
                let _: usize = largest;
            }
            hurstkit_estimators::Error::NoVariation { method, .. } => {
                let _: hurstkit::Method = method;
            }
            hurstkit_estimators::Error::UnknownMethod { name, .. } => {
                let _: String = name;
            }
            _ => {}
        }
    }
    fn its_traits(
        it: hurstkit::EstimateError,
    ) -> impl Clone
    + PartialEq
    + Send
    + Sync
    + Unpin
    + std::error::Error
    + std::fmt::Debug
    + std::fmt::Display
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_estimators_Estimate {
    fn is_also(it: hurstkit_estimators::Estimate) -> hurstkit::Estimate {
        it
    }
    fn its_parts(it: hurstkit_estimators::Estimate) {
        let _: hurstkit::Method = it.method;
        let _: f64 = it.h;
        let _: Option<f64> = it.se;
        let _: Option<f64> = it.ci_low;
        let _: Option<f64> = it.ci_high;
        let _: f64 = it.slope;
        let _: f64 = it.scale_min;
        let _: f64 = it.scale_max;
        let _: Vec<hurstkit::Point> = it.points;
        let _: Option<hurstkit::Verdict> = it.verdict;
        let _: Vec<hurstkit::Finding> = it.findings;
        let _: Vec<hurstkit::Warning> = it.warnings;
    }
    fn its_traits(
        it: hurstkit::Estimate,
    ) -> impl Clone
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_estimators_Finding {
    fn is_also(it: hurstkit_estimators::Finding) -> hurstkit::Finding {
        it
    }
    fn its_parts(it: hurstkit_estimators::Finding) {
        match it {
            hurstkit_estimators::Finding::Periodic { period, .. } => {
                let _: f64 = period;
            }
            hurstkit_estimators::Finding::Trend => {}
            hurstkit_estimators::Finding::LevelShift { at, .. } => {
                let _: usize = at;
            }
            hurstkit_estimators::Finding::Outage { start, length, .. } => {
                let _: usize = start;
                let _: usize = length;
            }
            hurstkit_estimators::Finding::Skew => {}
            hurstkit_estimators::Finding::WhiteNoise => {}
            hurstkit_estimators::Finding::ShortMemory => {}
            hurstkit_estimators::Finding::SmallScales { below, .. } => {
                let _: f64 = below;
            }
            _ => {}
        }
    }
    fn its_traits(
        it: hurstkit::Finding,
    ) -> impl Clone
    + Copy
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_estimators_Method {
    fn is_also(it: hurstkit_estimators::Method) -> hurstkit::Method {
        it
    }
    fn its_parts(it: hurstkit_estimators::Method) {
        match it {
            hurstkit_estimators::Method::Auto => {}
            hurstkit_estimators::Method::Rs => {}
            hurstkit_estimators::Method::AggVar => {}
            hurstkit_estimators::Method::AbsMom => {}
            hurstkit_estimators::Method::Periodogram => {}
            hurstkit_estimators::Method::Whittle => {}
            hurstkit_estimators::Method::LocalWhittle => {}
            hurstkit_estimators::Method::Wavelet => {}
            hurstkit_estimators::Method::Dfa => {}
            hurstkit_estimators::Method::Higuchi => {}
            _ => {}
        }
    }
    const _: &[hurstkit::Method] = hurstkit_estimators::Method::ALL;
    const _: &[hurstkit::Method] = hurstkit_estimators::Method::CLASSICAL;
    fn name(this: hurstkit::Method) -> &'static str {
        hurstkit_estimators::Method::name(this)
    }
    fn title(this: hurstkit::Method) -> &'static str {
        hurstkit_estimators::Method::title(this)
    }
    fn statistic(this: hurstkit::Method) -> &'static str {
        hurstkit_estimators::Method::statistic(this)
    }
    fn its_traits(
        it: hurstkit::Method,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::EstimateError> {
        it
    }
}

mod hurstkit_estimators_Options {
    fn is_also(it: hurstkit_estimators::Options) -> hurstkit::Options {
        it
    }
    fn new() -> hurstkit::Options {
        hurstkit_estimators::Options::new()
    }
    fn textbook(this: hurstkit::Options, textbook: bool) -> hurstkit::Options {
        hurstkit_estimators::Options::textbook(this, textbook)
    }
    fn scales(this: hurstkit::Options, scales: hurstkit::Scales) -> hurstkit::Options {
        hurstkit_estimators::Options::scales(this, scales)
    }
    fn its_traits(
        it: hurstkit::Options,
    ) -> impl Clone
    + Default
    + PartialEq
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_estimators_Point {
    fn is_also(it: hurstkit_estimators::Point) -> hurstkit::Point {
        it
    }
    fn its_parts(it: hurstkit_estimators::Point) {
        let _: f64 = it.scale;
        let _: f64 = it.value;
        let _: f64 = it.fitted;
        let _: bool = it.used;
    }
    fn its_traits(
        it: hurstkit::Point,
    ) -> impl Clone
    + Copy
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_estimators_Scales {
    fn is_also(it: hurstkit_estimators::Scales) -> hurstkit::Scales {
        it
    }
    fn list(
        scales: impl IntoIterator<Item = usize>,
    ) -> std::result::Result<hurstkit::Scales, hurstkit::EstimateError> {
        hurstkit_estimators::Scales::list(scales)
    }
    fn range(
        smallest: usize,
        largest: usize,
    ) -> std::result::Result<hurstkit::Scales, hurstkit::EstimateError> {
        hurstkit_estimators::Scales::range(smallest, largest)
    }
    fn its_traits(
        it: hurstkit::Scales,
    ) -> impl Clone
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe
    + std::str::FromStr<Err = hurstkit::EstimateError> {
        it
    }
}

mod hurstkit_estimators_Series {
    fn is_also<'a>(it: hurstkit_estimators::Series<'a>) -> hurstkit::Series<'a> {
        it
    }
    const _: usize = hurstkit_estimators::Series::MIN_LENGTH;
    fn new<'a>(
        values: impl Into<hurstkit::ndarray::ArrayView1<'a, f64>>,
    ) -> std::result::Result<hurstkit::Series<'a>, hurstkit::EstimateError> {
        hurstkit_estimators::Series::new(values)
    }
    fn estimate<'a>(
        this: &hurstkit::Series<'a>,
        method: hurstkit::Method,
        options: &hurstkit::Options,
    ) -> std::result::Result<hurstkit::Estimate, hurstkit::EstimateError> {
        hurstkit_estimators::Series::estimate(this, method, options)
    }
    fn estimate_each<'a>(
        this: &hurstkit::Series<'a>,
        methods: &[hurstkit::Method],
        options: &hurstkit::Options,
    ) -> Vec<std::result::Result<hurstkit::Estimate, hurstkit::EstimateError>> {
        hurstkit_estimators::Series::estimate_each(this, methods, options)
    }
    fn its_traits<'a>(
        it: hurstkit::Series<'a>,
    ) -> impl Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {
        it
    }
    fn its_traits1(it: hurstkit::Series<'_>) -> impl std::fmt::Debug {
        it
    }
}

mod hurstkit_estimators_Verdict {
    fn is_also(it: hurstkit_estimators::Verdict) -> hurstkit::Verdict {
        it
    }
    fn its_parts(it: hurstkit_estimators::Verdict) {
        match it {
            hurstkit_estimators::Verdict::LongMemory => {}
            hurstkit_estimators::Verdict::ShortMemory => {}
            hurstkit_estimators::Verdict::AntiPersistent => {}
            hurstkit_estimators::Verdict::NonStationary => {}
            hurstkit_estimators::Verdict::Inconclusive => {}
            _ => {}
        }
    }
    fn name(this: hurstkit::Verdict) -> &'static str {
        hurstkit_estimators::Verdict::name(this)
    }
    fn its_traits(
        it: hurstkit::Verdict,
    ) -> impl Clone
    + Copy
    + Eq
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::fmt::Display
    + std::hash::Hash
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_estimators_Warning {
    fn is_also(it: hurstkit_estimators::Warning) -> hurstkit::Warning {
        it
    }
    fn its_parts(it: hurstkit_estimators::Warning) {
        let _: &'static str = it.code;
        let _: String = it.message;
    }
    fn of_findings(
        findings: &[hurstkit::Finding],
        in_time: impl Fn(f64) -> Option<String>,
    ) -> Vec<hurstkit::Warning> {
        hurstkit_estimators::Warning::of_findings(findings, in_time)
    }
    fn new(code: &'static str, message: impl Into<String>) -> hurstkit::Warning {
        hurstkit_estimators::Warning::new(code, message)
    }
    fn its_traits(
        it: hurstkit::Warning,
    ) -> impl Clone
    + PartialEq
    + Send
    + Sync
    + Unpin
    + serde::Serialize
    + std::fmt::Debug
    + std::panic::RefUnwindSafe
    + std::panic::UnwindSafe {
        it
    }
}

mod hurstkit_estimators_estimate {
    fn estimate<'a>(
        values: impl Into<hurstkit::ndarray::ArrayView1<'a, f64>>,
        method: hurstkit::Method,
        options: &hurstkit::Options,
    ) -> std::result::Result<hurstkit::Estimate, hurstkit::EstimateError> {
        hurstkit_estimators::estimate(values, method, options)
    }
}

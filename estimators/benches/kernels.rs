//! Each method on 2^20 values and one thread, beside its plain twin on the same scales.
//!
//! `cargo bench -p hurstkit-estimators`

#[path = "../tests/plain/mod.rs"]
mod plain;

use divan::Bencher;
use hurstkit_estimators::{Method, Options, estimate};

const LENGTH: usize = 1 << 20;
const TWINNED: &[Method] = &[Method::Rs, Method::AggVar, Method::AbsMom];

fn main() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()
        .expect("no pool exists yet");
    divan::main();
}

#[divan::bench(args = Method::ALL, sample_count = 20)]
fn textbook(bencher: Bencher, method: Method) {
    let noise = plain::white_noise(LENGTH, 0);
    bencher.bench(|| estimate(&noise, method, &Options::new().textbook(true)));
}

#[divan::bench(args = Method::ALL, consts = [1024, LENGTH - 3, LENGTH], sample_count = 20)]
fn default<const N: usize>(bencher: Bencher, method: Method) {
    let noise = plain::white_noise(N, 0);
    bencher.bench(|| estimate(&noise, method, &Options::new()));
}

#[divan::bench(args = TWINNED, sample_count = 20)]
fn plain_twin(bencher: Bencher, method: Method) {
    let noise = plain::white_noise(LENGTH, 0);
    let points = estimate(&noise, method, &Options::new().textbook(true))
        .expect("noise has an H")
        .points;
    let twin = match method {
        Method::Rs => plain::rs,
        Method::AggVar => plain::aggvar,
        _ => plain::absmom,
    };
    bencher.bench(|| {
        points
            .iter()
            .map(|point| twin(&noise, point.scale as usize))
            .sum::<f64>()
    });
}

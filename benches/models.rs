//! The generators and the queue's simulator, on one thread.
//!
//! `cargo bench --bench models`

use divan::Bencher;
use divan::counter::ItemsCount;
use hurstkit::law::Law;
use hurstkit::queue::{self, QueueMethod, QueueOptions};

fn main() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()
        .expect("no pool exists yet");
    divan::main();
}

#[divan::bench(args = ["pareto:shape=1.5", "exp", "lognormal:cv=2"], sample_count = 3)]
fn draws(bencher: Bencher, law: &str) {
    const COUNT: usize = 100_000_000;
    let law: Law = law.parse().expect("it is a law");
    bencher
        .counter(ItemsCount::new(COUNT))
        .bench(|| law.draws(0).take(COUNT).sum::<f64>());
}

#[divan::bench(args = [None, Some(20)], sample_count = 3)]
fn m_m_1(bencher: Bencher, capacity: Option<u64>) {
    let mut options = QueueOptions::default();
    options.arrivals = Some(Law::exp());
    options.service = Some(Law::exp());
    options.loads = vec![0.8];
    options.methods = vec![QueueMethod::Simulate];
    options.capacity = capacity;
    bencher
        .counter(ItemsCount::new(options.length * options.reps as u64))
        .bench(|| queue::solve(&options));
}

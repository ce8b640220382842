//! Each fast kernel against its plain twin in `plain/`, over many lengths and kinds of series.

mod plain;

use hurstkit_estimators::{Method, Options, Scales, estimate};

/// Noise, sparse counts with many constant blocks, and a quiet stretch far from the mean.
fn samples(length: usize) -> [Vec<f64>; 3] {
    let noise = plain::white_noise(length, length as u64);
    let sparse = noise
        .iter()
        .enumerate()
        .map(|(at, &x)| f64::from(x > 1.0 || at % 31 == 1))
        .collect();
    let quiet = noise
        .iter()
        .enumerate()
        .map(|(at, x)| if at < length / 2 { 1e3 + x } else { 1e-3 * x })
        .collect();
    [noise, sparse, quiet]
}

fn assert_agrees(method: Method, smallest: usize, twin: fn(&[f64], f64) -> f64, longest: usize) {
    for length in (64..200)
        .chain([1000, 1024, 4099, 70_001])
        .filter(|&length| length <= longest)
    {
        for values in samples(length) {
            let options = Options::new().scales(Scales::range(smallest, length / 3).unwrap());
            // The default fits take octaves, for which the kernels have faster paths. Those of two methods pool their points.
            let is_pooled = matches!(method, Method::Higuchi | Method::Periodogram);
            let fits = [
                Some(options.textbook(true)),
                (!is_pooled).then(Options::new),
            ];
            for point in fits
                .iter()
                .flatten()
                .flat_map(|options| estimate(&values, method, options).unwrap().points)
            {
                let expected = twin(&values, point.scale);
                assert!(
                    (point.value - expected).abs() <= 1e-7 * expected + 1e-12,
                    "{method}, length {length}, scale {}: {} against {expected}",
                    point.scale,
                    point.value
                );
            }
        }
    }
}

#[test]
fn rs() {
    assert_agrees(
        Method::Rs,
        2,
        |values, size| plain::rs(values, size as usize),
        usize::MAX,
    );
}

#[test]
fn aggvar() {
    assert_agrees(
        Method::AggVar,
        1,
        |values, size| plain::aggvar(values, size as usize),
        usize::MAX,
    );
}

#[test]
fn absmom() {
    assert_agrees(
        Method::AbsMom,
        1,
        |values, size| plain::absmom(values, size as usize),
        usize::MAX,
    );
}

#[test]
fn periodogram() {
    assert_agrees(Method::Periodogram, 2, plain::power, 1024);
}

#[test]
fn dfa() {
    assert_agrees(
        Method::Dfa,
        4,
        |values, size| plain::dfa(values, size as usize),
        usize::MAX,
    );
}

#[test]
fn higuchi() {
    assert_agrees(
        Method::Higuchi,
        1,
        |values, size| plain::higuchi(values, size as usize),
        usize::MAX,
    );
}

#[test]
fn wavelet() {
    assert_agrees(
        Method::Wavelet,
        2,
        |values, size| plain::wavelet(values, size as usize),
        usize::MAX,
    );
}

/// Given scales take the general kernel, which `higuchi` above has judged at a stride of 1.
#[test]
fn higuchi_by_octave() {
    for length in [32, 33, 100, 1023, 1031, 70_001] {
        for values in samples(length) {
            let found = estimate(&values, Method::Higuchi, &Options::new())
                .unwrap()
                .points;
            let scales = Scales::list(found.iter().map(|point| point.scale as usize)).unwrap();
            let expected = estimate(&values, Method::Higuchi, &Options::new().scales(scales))
                .unwrap()
                .points;
            assert!(
                found
                    .iter()
                    .zip(expected)
                    .all(|(a, b)| (a.value / b.value - 1.0).abs() < 1e-9),
                "{length}"
            );
        }
    }
}

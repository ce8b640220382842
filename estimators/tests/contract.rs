//! What every method promises. Expected values are invariances of H, or the input itself.

mod plain;

use hurstkit_estimators::{Error, Estimate, Method, Options, Scales, Series, estimate};
use ndarray::{Array1, s};

fn every_fit() -> Vec<(Method, Options)> {
    let mut fits = Vec::new();
    for &method in Method::ALL {
        fits.push((method, Options::new()));
        fits.push((method, Options::new().textbook(true)));
    }
    fits
}

fn is_finite(found: &Estimate) -> bool {
    let mut numbers = vec![found.h];
    numbers.extend(found.ci_low);
    numbers.extend(found.ci_high);
    for point in &found.points {
        numbers.extend([point.value, point.fitted]);
    }
    numbers.into_iter().all(f64::is_finite)
}

#[test]
fn an_offset_or_a_unit_does_not_move_h() {
    let noise = plain::white_noise(5000, 1);
    for (method, options) in every_fit() {
        let expected = estimate(&noise, method, &options).unwrap().h;
        for (offset, factor) in [
            (1e9, 1.0),
            (0.0, 1e-12),
            (0.0, 1e150),
            (0.0, 1e-300),
            (5.0, -3.0),
        ] {
            let moved: Vec<f64> = noise.iter().map(|value| offset + factor * value).collect();
            let h = estimate(&moved, method, &options).unwrap().h;
            assert!(
                (h - expected).abs() < 1e-6,
                "{method} {offset} {factor}: {h} against {expected}"
            );
        }
    }
}

#[test]
fn threads_do_not_change_a_result() {
    let noise = plain::white_noise(100_000, 2);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            Series::new(&noise)
                .unwrap()
                .estimate_each(Method::ALL, &Options::new())
        })
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_strided_view_reads_as_its_copy() {
    let noise = Array1::from(plain::white_noise(2000, 3));
    let view = noise.slice(s![..;2]);
    let options = Options::new();
    assert_eq!(
        estimate(view, Method::Rs, &options),
        estimate(&view.to_vec(), Method::Rs, &options)
    );
}

#[test]
fn bad_series_say_what_and_where() {
    let message = |values: &[f64]| Series::new(values).unwrap_err().to_string();
    assert!(message(&[]).contains("too short: it has 0 values"));
    assert!(message(&[1.0, 2.0, 3.0]).contains("too short: it has 3 values"));
    assert!(message(&[0.1; 100]).contains("constant: all 100 values are 0.1"));
    for (index, bad) in [(0, f64::NAN), (57, f64::INFINITY), (99, f64::NEG_INFINITY)] {
        let mut noise = plain::white_noise(100, 4);
        noise[index] = bad;
        assert!(message(&noise).contains(&format!("index {index} is {bad}")));
    }
    assert_eq!(
        Series::new(&[f64::MAX, f64::MIN].repeat(50)).unwrap_err(),
        Error::Overflow
    );
}

#[test]
fn degenerate_series_give_a_finite_h_or_an_error() {
    for length in [32, 33, 60, 64, 100, 1024] {
        let shapes: [&dyn Fn(usize) -> f64; 6] = [
            &|at| (at % 2) as f64,
            &|at| f64::from(at == 0),
            &|at| f64::from(at == length - 1),
            &|at| f64::from(at >= length / 2),
            &|at| at as f64,
            &|at| (std::f64::consts::TAU * at as f64 / 8.0).sin(),
        ];
        for (shape, make) in shapes.iter().enumerate() {
            let values: Vec<f64> = (0..length).map(make).collect();
            for (method, options) in every_fit() {
                if let Ok(found) = estimate(&values, method, &options) {
                    assert!(
                        is_finite(&found),
                        "{method}, shape {shape}, length {length}"
                    );
                }
            }
        }
    }
}

#[test]
fn an_alternating_series_has_no_variance_at_even_scales() {
    let values = [0.0, 1.0].repeat(512);
    let options = Options::new()
        .textbook(true)
        .scales("2,4,8".parse().unwrap());
    assert!(matches!(
        estimate(&values, Method::AggVar, &options),
        Err(Error::NoVariation { .. })
    ));
}

#[test]
fn scales_are_checked() {
    for bad in ["", "8", "8,8", "0,4", "64..8", "a..b", "1.5,3"] {
        assert!(
            matches!(bad.parse::<Scales>(), Err(Error::BadScales(_))),
            "{bad}"
        );
    }
    let noise = plain::white_noise(1000, 5);
    let fit = |scales: &str| {
        estimate(
            &noise,
            Method::AggVar,
            &Options::new().scales(scales.parse().unwrap()),
        )
    };
    let listed = fit("32, 8,16").unwrap();
    let used: Vec<f64> = listed
        .points
        .iter()
        .filter(|point| point.used)
        .map(|point| point.scale)
        .collect();
    assert_eq!(used, [8.0, 16.0, 32.0]);
    assert_eq!(fit("8..4096").unwrap().scale_max, 500.0);
    assert!(
        fit("8,4096")
            .unwrap_err()
            .to_string()
            .contains("from 1 to 500")
    );
}

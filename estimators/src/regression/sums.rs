//! Long sums of smooth terms, in a time that grows with the logarithm of their length.

/// The terms at each end that are added one by one.
const EXACT: usize = 8;
/// Gauss's rule of four points on −1 to 1: each positive node, with its weight.
const GAUSS: [(f64, f64); 2] = [
    (0.339_981_043_584_856, 0.652_145_154_862_546),
    (0.861_136_311_594_053, 0.347_854_845_137_454),
];

/// Σ `term(i)` for i below `count`, where `term` is smooth but for its two ends.
/// The middle is an integral by Gauss's rule, on panels that double in width away from each end.
pub(crate) fn smooth_sum(count: usize, term: impl Fn(f64) -> f64) -> f64 {
    if count <= 4 * EXACT {
        return (0..count).map(|at| term(at as f64)).sum();
    }
    let last = (count - 1) as f64;
    let from_both_ends = |at: f64| term(at) + term(last - at);
    let mut total = 0.0;
    for at in 0..EXACT {
        total += from_both_ends(at as f64);
    }
    // Euler and Maclaurin's correction to the midpoint rule.
    let edge = EXACT as f64;
    total += (from_both_ends(edge) - from_both_ends(edge - 1.0)) / 24.0;

    let mut from = edge - 0.5;
    while from < last / 2.0 {
        let to = (2.0 * from).min(last / 2.0);
        total += integral(from, to, from_both_ends);
        from = to;
    }
    total
}

fn integral(from: f64, to: f64, function: impl Fn(f64) -> f64) -> f64 {
    let middle = (from + to) / 2.0;
    let half = (to - from) / 2.0;
    let mut sum = 0.0;
    for (node, weight) in GAUSS {
        sum += weight * (function(middle - half * node) + function(middle + half * node));
    }
    half * sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_plain_sum() {
        for count in [5, 33, 1000, 100_000] {
            let term = |at: f64| (at + 1.0).powf(-0.6) + (count as f64 - at).sqrt();
            let plain: f64 = (0..count).map(|at| term(at as f64)).sum();
            assert!((smooth_sum(count, term) / plain - 1.0).abs() < 1e-6);
        }
    }
}

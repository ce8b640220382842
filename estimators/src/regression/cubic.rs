//! Lagrange's cubic through four evenly spaced nodes. The tables over H are read with it.

/// The weights of the four nodes around a place.
pub(super) struct Cubic {
    /// The first of the four.
    first: usize,
    for_value: [f64; 4],
    for_slope: [f64; 4],
}

impl Cubic {
    /// At `place` among the nodes 0 to `last`.
    pub fn new(place: f64, last: usize) -> Self {
        let first = ((place - 1.0).max(0.0) as usize).min(last - 3);
        // The distances from the four nodes.
        let a = place - first as f64;
        let b = a - 1.0;
        let c = a - 2.0;
        let d = a - 3.0;
        Self {
            first,
            for_value: [
                -b * c * d / 6.0,
                a * c * d / 2.0,
                -a * b * d / 2.0,
                a * b * c / 6.0,
            ],
            for_slope: [
                -product_slope(b, c, d) / 6.0,
                product_slope(a, c, d) / 2.0,
                -product_slope(a, b, d) / 2.0,
                product_slope(a, b, c) / 6.0,
            ],
        }
    }

    /// The four nodes whose values it needs.
    pub fn nodes(&self) -> [usize; 4] {
        [self.first, self.first + 1, self.first + 2, self.first + 3]
    }

    /// From the values at its nodes.
    pub fn value(&self, values: [f64; 4]) -> f64 {
        weighted_sum(self.for_value, values)
    }

    /// The derivative by the place, from the values at its nodes.
    pub fn slope(&self, values: [f64; 4]) -> f64 {
        weighted_sum(self.for_slope, values)
    }
}

/// The derivative of xyz, as all three grow alike.
fn product_slope(x: f64, y: f64, z: f64) -> f64 {
    x * y + y * z + x * z
}

fn weighted_sum(weights: [f64; 4], values: [f64; 4]) -> f64 {
    weights[0] * values[0]
        + weights[1] * values[1]
        + weights[2] * values[2]
        + weights[3] * values[3]
}

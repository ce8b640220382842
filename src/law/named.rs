//! Laws from their names and parameters.
//!
//! [`FORMS`] lists every way to give a law, with the range of its parameters. The constructors, the
//! parser in `spec.rs` and `fit` all come through it, so they accept and refuse the same laws.

use std::ops::RangeInclusive;

use super::Law;
use super::atoms::Atoms;
use super::beta::Beta;
use super::gamma::Gamma;
use super::hyperexp::Hyperexp;
use super::lognormal::Lognormal;
use super::pareto::Pareto;
use super::spec::spec_text;
use super::uniform::Uniform;
use super::weibull::Weibull;
use crate::error::quoted;
use crate::{Error, Result};

/// One way to give a law.
struct Form {
    name: &'static str,
    /// The name of each parameter, with a value to show in an error.
    example: &'static [(&'static str, f64)],
    make: Make,
}

/// How a form makes its law. In the range, the law's functions keep their accuracy.
enum Make {
    Fixed(fn() -> Law),
    FromOne(fn(f64) -> Law, RangeInclusive<f64>),
    FromTwo(fn(f64, f64) -> Law, RangeInclusive<f64>),
}

const CV_RANGE: RangeInclusive<f64> = 0.001..=100.0;

const FORMS: &[Form] = &[
    Form {
        name: "exp",
        example: &[],
        make: Make::Fixed(Law::exp),
    },
    Form {
        name: "det",
        example: &[],
        make: Make::Fixed(Law::det),
    },
    Form {
        name: "uniform",
        example: &[],
        make: Make::Fixed(Law::uniform),
    },
    Form {
        name: "pareto",
        example: &[("shape", 1.5)],
        make: Make::FromOne(pareto, 0.01..=1e6),
    },
    Form {
        name: "pareto",
        example: &[("cv", 2.0)],
        make: Make::FromOne(pareto_of_cv, CV_RANGE),
    },
    Form {
        name: "lomax",
        example: &[("shape", 1.5)],
        make: Make::FromOne(lomax, 0.01..=1e6),
    },
    Form {
        name: "lomax",
        example: &[("cv", 2.0)],
        make: Make::FromOne(lomax_of_cv, 1.00001..=100.0),
    },
    Form {
        name: "weibull",
        example: &[("shape", 0.8)],
        make: Make::FromOne(weibull, 0.03..=1e4),
    },
    Form {
        name: "weibull",
        example: &[("cv", 2.0)],
        make: Make::FromOne(weibull_of_cv, CV_RANGE),
    },
    Form {
        name: "gamma",
        example: &[("shape", 0.25)],
        make: Make::FromOne(gamma, 1e-4..=1e6),
    },
    Form {
        name: "gamma",
        example: &[("cv", 2.0)],
        make: Make::FromOne(gamma_of_cv, CV_RANGE),
    },
    Form {
        name: "lognormal",
        example: &[("shape", 1.2)],
        make: Make::FromOne(lognormal, 1e-6..=12.0),
    },
    Form {
        name: "lognormal",
        example: &[("cv", 2.0)],
        make: Make::FromOne(lognormal_of_cv, CV_RANGE),
    },
    Form {
        name: "hyperexp",
        example: &[("cv", 2.0)],
        make: Make::FromOne(hyperexp, 1.0..=1e4),
    },
    Form {
        name: "beta",
        example: &[("u", 0.05), ("v", 0.2)],
        make: Make::FromTwo(beta, 1e-4..=1e4),
    },
];

/// Constructors. Each law has no scale of its own until [`with_scale`](Self::with_scale) or
/// [`with_mean`](Self::with_mean) gives it one.
impl Law {
    /// The exponential law.
    pub fn exp() -> Self {
        Self::new(Weibull { shape: None })
    }

    /// A constant.
    pub fn det() -> Self {
        Self::new(Atoms::new("det", &[1.0]))
    }

    /// The uniform law from 0 to the scale.
    pub fn uniform() -> Self {
        Self::new(Uniform)
    }

    /// The Pareto law: P(X > x) = x^−`shape` from 1 on.
    ///
    /// # Errors
    /// `shape` is not from 0.01 to 10^6.
    pub fn pareto(shape: f64) -> Result<Self> {
        Self::checked("pareto", &[("shape", shape)])
    }

    /// The Lomax law: P(X > x) = (1 + x)^−`shape`.
    ///
    /// # Errors
    /// `shape` is not from 0.01 to 10^6.
    pub fn lomax(shape: f64) -> Result<Self> {
        Self::checked("lomax", &[("shape", shape)])
    }

    /// The Weibull law: P(X > x) = exp(−x^`shape`).
    ///
    /// # Errors
    /// `shape` is not from 0.03 to 10^4.
    pub fn weibull(shape: f64) -> Result<Self> {
        Self::checked("weibull", &[("shape", shape)])
    }

    /// The gamma law, whose CV is 1/√`shape`.
    ///
    /// # Errors
    /// `shape` is not from 10^−4 to 10^6.
    pub fn gamma(shape: f64) -> Result<Self> {
        Self::checked("gamma", &[("shape", shape)])
    }

    /// The lognormal law whose logarithm has the standard deviation `shape`.
    ///
    /// # Errors
    /// `shape` is not from 10^−6 to 12.
    pub fn lognormal(shape: f64) -> Result<Self> {
        Self::checked("lognormal", &[("shape", shape)])
    }

    /// The hyperexponential law of two phases with balanced means.
    ///
    /// # Errors
    /// `cv` is not from 1 to 10^4.
    pub fn hyperexp(cv: f64) -> Result<Self> {
        Self::checked("hyperexp", &[("cv", cv)])
    }

    /// The beta law, whose density goes as x^(`u` − 1) (1 − x)^(`v` − 1).
    ///
    /// # Errors
    /// `u` or `v` is not from 10^−4 to 10^4.
    pub fn beta(u: f64, v: f64) -> Result<Self> {
        Self::checked("beta", &[("u", u), ("v", v)])
    }

    /// As [`named`](Self::named), with the error that the same law would get as text.
    pub(crate) fn checked(name: &str, given: &[(&str, f64)]) -> Result<Self> {
        Self::named(name, given).map_err(|cause| {
            let text = spec_text(name, given, f64::to_string);
            not_a_law(&text, name, &cause)
        })
    }

    /// The law of this name with these parameters; the error is the rule that they break.
    pub(crate) fn named(name: &str, given: &[(&str, f64)]) -> Result<Self, String> {
        let scale = value_of("scale", given);
        if let Some(scale) = scale
            && !(scale > 0.0 && scale.is_finite())
        {
            return Err("scale must be a positive number".to_owned());
        }
        if !is_known(name) {
            return Err("the name is unknown".to_owned());
        }
        let shape_count = given.len() - usize::from(scale.is_some());
        for form in FORMS {
            if form.name != name || form.example.len() != shape_count {
                continue;
            }
            if let Some(values) = form.values(given) {
                let law = form.law(&values)?;
                return Ok(Self { scale, ..law });
            }
        }
        Err("those are not its parameters".to_owned())
    }
}

impl Form {
    /// The values of its parameters, in their order, if all are given.
    fn values(&self, given: &[(&str, f64)]) -> Option<Vec<f64>> {
        let keys = self.example.iter();
        keys.map(|(key, _)| value_of(key, given)).collect()
    }

    fn law(&self, values: &[f64]) -> Result<Law, String> {
        match &self.make {
            Make::Fixed(make) => Ok(make()),
            Make::FromOne(make, range) => {
                self.check(values, range)?;
                Ok(make(values[0]))
            }
            Make::FromTwo(make, range) => {
                self.check(values, range)?;
                Ok(make(values[0], values[1]))
            }
        }
    }

    fn check(&self, values: &[f64], range: &RangeInclusive<f64>) -> Result<(), String> {
        for ((key, _), value) in self.example.iter().zip(values) {
            if !range.contains(value) {
                let low = range.start();
                let high = range.end();
                return Err(format!("{key} must lie between {low} and {high}"));
            }
        }
        Ok(())
    }
}

fn is_known(name: &str) -> bool {
    FORMS.iter().any(|form| form.name == name)
}

fn value_of(key: &str, given: &[(&str, f64)]) -> Option<f64> {
    let &(_, value) = given.iter().find(|(name, _)| *name == key)?;
    Some(value)
}

/// The error for the spec `text`. It shows the forms of the law `name`, or else those of every law.
pub(super) fn not_a_law(text: &str, name: &str, cause: &str) -> Error {
    let shows_all = !is_known(name);
    let mut examples = Vec::new();
    for form in FORMS {
        if shows_all || form.name == name {
            examples.push(spec_text(form.name, form.example, f64::to_string));
        }
    }
    let examples = examples.join(if shows_all { "  " } else { " or " });
    let text = quoted(text);
    Error::usage(format!(
        "{text} is not a law: {cause}; write one such as {examples}"
    ))
}

// What follows takes parameters that are known to be in range.

fn pareto(shape: f64) -> Law {
    Law::new(Pareto {
        shape,
        from_zero: false,
    })
}

fn pareto_of_cv(cv: f64) -> Law {
    pareto(1.0 + cv.recip().hypot(1.0))
}

fn lomax(shape: f64) -> Law {
    Law::new(Pareto {
        shape,
        from_zero: true,
    })
}

fn lomax_of_cv(cv: f64) -> Law {
    lomax(2.0 / (1.0 - cv.powi(-2)))
}

fn weibull(shape: f64) -> Law {
    Law::new(Weibull { shape: Some(shape) })
}

fn weibull_of_cv(cv: f64) -> Law {
    weibull(Weibull::shape_of_cv(cv))
}

fn gamma(shape: f64) -> Law {
    Law::new(Gamma::new(shape))
}

fn gamma_of_cv(cv: f64) -> Law {
    gamma(cv.powi(-2))
}

fn lognormal(sigma: f64) -> Law {
    Law::new(Lognormal { sigma })
}

fn lognormal_of_cv(cv: f64) -> Law {
    lognormal((cv * cv).ln_1p().sqrt())
}

fn hyperexp(cv: f64) -> Law {
    Law::new(Hyperexp::new(cv))
}

fn beta(u: f64, v: f64) -> Law {
    Law::new(Beta::new(u, v))
}

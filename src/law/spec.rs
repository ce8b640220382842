//! Laws as text: `name:key=value,key=value`.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Law;
use super::atoms::Atoms;
use super::beta::Beta;
use super::gamma::Gamma;
use super::hyperexp::Hyperexp;
use super::lognormal::Lognormal;
use super::pareto::Pareto;
use super::uniform::Uniform;
use super::weibull::Weibull;
use crate::error::quoted;
use crate::units::significant;
use crate::{Error, Result};

/// One way to write a law.
struct Form {
    /// It shows the name and the keys.
    example: &'static str,
    /// Each value must lie in this range, in which the law's functions keep their accuracy.
    range: (f64, f64),
    /// From the values, in the order of the keys.
    make: fn(&[f64]) -> Law,
}

const fn form(example: &'static str, range: (f64, f64), make: fn(&[f64]) -> Law) -> Form {
    Form {
        example,
        range,
        make,
    }
}

const NONE: (f64, f64) = (0.0, 0.0);
const CV: (f64, f64) = (0.001, 100.0);
const FORMS: &[Form] = &[
    form("exp", NONE, |_| Law::new(Weibull(None))),
    form("det", NONE, |_| Law::new(Atoms::new("det", &[1.0]))),
    form("uniform", NONE, |_| Law::new(Uniform)),
    form("pareto:shape=1.5", (0.01, 1e6), |p| {
        Law::new(Pareto {
            shape: p[0],
            from_zero: false,
        })
    }),
    form("pareto:cv=2", CV, |p| {
        Law::new(Pareto {
            shape: 1.0 + p[0].recip().hypot(1.0),
            from_zero: false,
        })
    }),
    form("lomax:shape=1.5", (0.01, 1e6), |p| {
        Law::new(Pareto {
            shape: p[0],
            from_zero: true,
        })
    }),
    form("lomax:cv=2", (1.00001, 100.0), |p| {
        Law::new(Pareto {
            shape: 2.0 / (1.0 - p[0].powi(-2)),
            from_zero: true,
        })
    }),
    form("weibull:shape=0.8", (0.03, 1e4), |p| {
        Law::new(Weibull(Some(p[0])))
    }),
    form("weibull:cv=2", CV, |p| {
        Law::new(Weibull(Some(Weibull::shape_of_cv(p[0]))))
    }),
    form("gamma:shape=0.25", (1e-4, 1e6), |p| {
        Law::new(Gamma::new(p[0]))
    }),
    form("gamma:cv=2", CV, |p| Law::new(Gamma::new(p[0].powi(-2)))),
    form("lognormal:shape=1.2", (1e-6, 12.0), |p| {
        Law::new(Lognormal { sigma: p[0] })
    }),
    form("lognormal:cv=2", CV, |p| {
        Law::new(Lognormal {
            sigma: (p[0] * p[0]).ln_1p().sqrt(),
        })
    }),
    form("hyperexp:cv=2", (1.0, 1e4), |p| {
        Law::new(Hyperexp::new(p[0]))
    }),
    form("beta:u=0.05,v=0.2", (1e-4, 1e4), |p| {
        Law::new(Beta::new(p[0], p[1]))
    }),
];

impl Form {
    fn name(&self) -> &'static str {
        self.example.split(':').next().unwrap_or_default()
    }

    fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.example
            .split([':', ','])
            .filter_map(|part| Some(part.split_once('=')?.0))
    }
}

impl Law {
    /// The law of this name with these parameters; the error is the rule that they break.
    pub(crate) fn named(name: &str, given: &[(&str, f64)]) -> Result<Self, String> {
        let value = |key: &str| {
            given
                .iter()
                .find(|(name, _)| *name == key)
                .map(|&(_, value)| value)
        };
        let scale = value("scale");
        if scale.is_some_and(|scale| !(scale > 0.0 && scale.is_finite())) {
            return Err("scale must be a positive number".to_owned());
        }
        let values = |form: &Form| {
            form.keys()
                .map(value)
                .collect::<Option<Vec<f64>>>()
                .filter(|values| values.len() + usize::from(scale.is_some()) == given.len())
        };
        let mut forms = FORMS.iter().filter(|form| form.name() == name).peekable();
        forms.peek().ok_or("the name is unknown")?;
        let (form, values) = forms
            .find_map(|form| Some((form, values(form)?)))
            .ok_or("those are not its parameters")?;
        let (low, high) = form.range;
        match form
            .keys()
            .zip(&values)
            .find(|(_, value)| !(low..=high).contains(value))
        {
            Some((key, _)) => Err(format!("{key} must lie between {low} and {high}")),
            None => Ok(Self {
                scale,
                ..(form.make)(&values)
            }),
        }
    }
}

impl FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.to_lowercase().replace(' ', "");
        let (name, settings) = lower.split_once(':').unwrap_or((&lower, ""));
        let setting = |setting: &'_ str| {
            let (key, value) = setting
                .split_once('=')
                .ok_or("each parameter needs a name and a value")?;
            Ok((
                key.to_owned(),
                value
                    .parse::<f64>()
                    .map_err(|_| format!("{key} must be a number"))?,
            ))
        };
        let given = settings
            .split(',')
            .filter(|setting| !setting.is_empty())
            .map(setting)
            .collect::<Result<Vec<_>, String>>();
        let law = given.and_then(|given| {
            Self::named(
                name,
                &Vec::from_iter(given.iter().map(|(key, value)| (key.as_str(), *value))),
            )
        });
        law.map_err(|cause| {
            let is_known = FORMS.iter().any(|form| form.name() == name);
            let examples = Vec::from_iter(
                FORMS
                    .iter()
                    .filter(|form| !is_known || form.name() == name)
                    .map(|form| form.example),
            );
            Error::usage(format!(
                "{} is not a law: {cause}; write one such as {}",
                quoted(text),
                examples.join(if is_known { " or " } else { "  " })
            ))
        })
    }
}

impl Law {
    fn written(&self, number: fn(f64) -> String) -> String {
        let settings = Vec::from_iter(
            self.parameters()
                .iter()
                .map(|&(key, value)| format!("{key}={}", number(value))),
        );
        format!(
            "{}{}{}",
            self.name(),
            if settings.is_empty() { "" } else { ":" },
            settings.join(",")
        )
    }

    /// To four digits, for a reader.
    pub(crate) fn rounded(&self) -> String {
        self.written(|value| significant(value, 4))
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(|value| value.to_string()))
    }
}

impl Serialize for Law {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// An empirical law is written without its values, so it cannot be read back.
impl<'de> Deserialize<'de> for Law {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(serde::de::Error::custom)
    }
}

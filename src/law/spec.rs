//! Laws as text: `name:key=value,key=value`.

use std::fmt;
use std::str::FromStr;

use super::Law;
use super::exponential::Exponential;
use super::pareto::Pareto;
use crate::error::quoted;
use crate::{Error, Result};

/// One way to write a law.
struct Form {
    name: &'static str,
    keys: &'static [&'static str],
    example: &'static str,
    /// From positive values in the order of `keys`; the error is the rule that they break.
    make: fn(&[f64]) -> Result<Law, &'static str>,
}

const FORMS: &[Form] = &[
    Form { name: "exp", keys: &[], example: "exp", make: |_| Ok(Law::new(Exponential)) },
    Form {
        name: "pareto",
        keys: &["shape"],
        example: "pareto:shape=1.5",
        make: |p| Ok(Law::new(Pareto { shape: p[0], from_zero: false })),
    },
    Form {
        name: "lomax",
        keys: &["shape"],
        example: "lomax:shape=1.5",
        make: |p| Ok(Law::new(Pareto { shape: p[0], from_zero: true })),
    },
];

impl FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.to_lowercase().replace(' ', "");
        let (name, settings) = lower.split_once(':').unwrap_or((&lower, ""));
        let forms = || FORMS.iter().filter(|form| form.name == name);
        let bad = |cause: &str| {
            let all = forms().next().is_none();
            let examples: Vec<&str> =
                FORMS.iter().filter(|form| all || form.name == name).map(|form| form.example).collect();
            Error::usage(format!("{} is not a law: {cause}; write one such as {}", quoted(text), examples.join(" or ")))
        };
        if forms().next().is_none() {
            return Err(bad("the name is unknown"));
        }
        let mut given = Vec::new();
        for setting in settings.split(',').filter(|setting| !setting.is_empty()) {
            let (key, value) = setting.split_once('=').ok_or_else(|| bad("each parameter needs a name and a value"))?;
            let value = value.parse::<f64>().ok().filter(|value| *value > 0.0 && value.is_finite());
            given.push((key, value.ok_or_else(|| bad(&format!("{key} must be a positive number")))?));
        }
        let value = |key: &str| given.iter().find(|(name, _)| *name == key).map(|&(_, value)| value);
        let scale = value("scale");
        let fits = |form: &Form| {
            let values: Vec<f64> = form.keys.iter().map(|key| value(key)).collect::<Option<_>>()?;
            (values.len() + usize::from(scale.is_some()) == given.len()).then(|| (form.make)(&values))
        };
        let law = forms().find_map(fits).ok_or_else(|| bad("those are not its parameters"))?.map_err(bad)?;
        Ok(Self { scale, ..law })
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        let settings = self.family.shape().into_iter().chain(self.scale.map(|scale| ("scale", scale)));
        settings
            .enumerate()
            .try_for_each(|(at, (key, value))| write!(f, "{}{key}={value}", if at == 0 { ':' } else { ',' }))
    }
}

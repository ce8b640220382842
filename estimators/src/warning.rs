//! Things that a user should know about a result.

use serde::Serialize;

use crate::{Message, Method, Remedy, Spelling};

/// Below this length even the best interval is wider than 0.15.
const SHORT: usize = 256;

/// Something that a user should know about a result.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for programs, such as `trend` or `out-of-order`.
    pub code: &'static str,
    /// What was seen, what it does to the result, and what to try. The wording may change.
    pub message: String,
    /// The same without the name of `method`, and with its remedies as values.
    #[serde(skip)]
    text: Message,
    #[serde(skip)]
    method: Option<Method>,
}

impl Warning {
    /// A warning with this code and message.
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self::saying(code, message.into())
    }

    /// A warning whose message may name remedies.
    pub fn saying(code: &'static str, text: impl Into<Message>) -> Self {
        let text = text.into();
        Self {
            code,
            message: text.to_string(),
            text,
            method: None,
        }
    }

    /// The message without the name of [`method`](Self::method), and with its remedies as values.
    pub fn text(&self) -> &Message {
        &self.text
    }

    /// The one method that it is about, if it is not about the series itself.
    pub fn method(&self) -> Option<Method> {
        self.method
    }

    /// Writes `message` again, with its remedies as `spelling` writes them.
    pub fn respell(&mut self, spelling: Spelling) {
        let text = self.text.spell(spelling);
        self.message = match self.method {
            Some(method) => format!("{method}: {text}"),
            None => text,
        };
    }

    fn about(mut self, method: Method) -> Self {
        self.method = Some(method);
        self.respell(Remedy::as_flag);
        self
    }

    pub(crate) fn short(length: usize) -> Option<Self> {
        let message = || {
            format!(
                "{length} values are few: H is uncertain, and a trend or short memory cannot be told from long memory. \
             Use a longer trace or narrower bins; a few thousand values give H to about 0.02"
            )
        };
        (length < SHORT).then(|| Self::new("short", message()))
    }

    pub(crate) fn at_bound(method: Method, h: f64) -> Option<Self> {
        let cause = match h {
            0.995.. => {
                "at or above 1, where a stationary series ends. A strong trend or cycle does that, and so do levels or a \
                        running total in place of increments; for those, give `--kind cumulative`"
            }
            ..=0.005 => {
                "at or below 0, where fGn ends. A series that was differenced once too often does that, and so does a \
                         strong fast cycle; try the series before differencing, or wider bins"
            }
            _ => return None,
        };
        Some(Self::new("at-bound", format!("H is {cause}")).about(method))
    }

    pub(crate) fn misfit(method: Method) -> Self {
        let message = String::from(
            "the points stray from the curve of fGn by more than chance, so the interval is widened and may still \
             miss; `auto` allows for the usual causes",
        );
        Self::new("misfit", message).about(method)
    }
}

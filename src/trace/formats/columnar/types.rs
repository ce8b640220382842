//! What becomes of each of Arrow's types. polars is shown only those that it can decode.
//!
//! An extension type is read as the type that stores it. A column with no single number, time or
//! text in a cell is left unread, so that it stops only a reading that needs it.

use std::sync::Arc;

use polars::prelude::{ArrowDataType, ArrowField, ArrowSchema, DataType, Field, TimeUnit};

use crate::error::quoted;
use crate::units::{DAY, HOUR, MINUTE, SECOND};
use crate::{Error, Warning};

/// The digits of the widest decimal that polars holds.
const MOST_DIGITS: usize = 38;
/// The last days of pandas' weeks. Counted so, the first of them starts on 22 December 1969.
const WEEK_ENDS: [&str; 7] = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];
const FIRST_WEEK_START: i64 = -10 * DAY;

pub(super) struct Column {
    pub name: String,
    pub content: Content,
}

pub(super) enum Content {
    Plain(DataType),
    /// pandas' periods, which are stored by their numbers.
    Periods(Periods),
    /// Decimals of more than [`MOST_DIGITS`], which are left unread though they may be the values.
    WideDecimals,
    /// What the cells are, in the plural.
    Unread(&'static str),
}

/// Period `n` starts `origin + n * length` nanoseconds after 1970.
#[derive(Clone, Copy)]
pub(super) struct Periods {
    pub origin: i64,
    pub length: i64,
}

const NESTED: Content = Content::Unread("lists or records");

impl Column {
    pub fn of_frame(field: &Field) -> Self {
        let content = if field.dtype.is_nested() {
            NESTED
        } else {
            Content::Plain(field.dtype.clone())
        };
        Self {
            name: field.name.to_string(),
            content,
        }
    }

    /// The columns of a file. Its schema loses the extension types.
    pub fn of_file(schema: &mut ArrowSchema) -> Vec<Self> {
        let mut columns = Vec::new();
        for field in schema.iter_values_mut() {
            columns.push(Self {
                name: field.name.to_string(),
                content: simplify(field),
            });
        }
        columns
    }

    pub fn is_read(&self) -> bool {
        matches!(self.content, Content::Plain(_) | Content::Periods(_))
    }

    /// The type that a key of this column has in a result.
    pub fn data_type(&self) -> Option<DataType> {
        match &self.content {
            // Bytes are spelt out as text.
            Content::Plain(DataType::Binary) => None,
            Content::Plain(data_type) => Some(data_type.clone()),
            Content::Periods(_) => Some(DataType::Datetime(TimeUnit::Nanoseconds, None)),
            Content::WideDecimals | Content::Unread(_) => None,
        }
    }

    /// The error for a reading that needs this column, if it is left unread.
    pub fn refusal(&self) -> Option<Error> {
        let what = match self.content {
            Content::Plain(_) | Content::Periods(_) => return None,
            Content::WideDecimals => "decimals of more than 38 digits",
            Content::Unread(what) => what,
        };
        Some(Error::data(format!(
            "column {} holds {what}, which are not read here; \
             write it as numbers, times or text",
            quoted(&self.name)
        )))
    }

    /// Numbers must not be passed over in silence.
    pub fn warning(&self) -> Option<Warning> {
        match self.content {
            Content::WideDecimals => Some(Warning::new("guess", self.refusal()?.to_string())),
            _ => None,
        }
    }
}

/// Gives `field` the type that stores it, and says what it holds.
fn simplify(field: &mut ArrowField) -> Content {
    let stored = match &mut field.dtype {
        ArrowDataType::Dictionary(_, values, _) => &mut **values,
        other => other,
    };
    let mut period_settings = None;
    if let ArrowDataType::Extension(extension) = stored {
        if extension.name == "pandas.period" {
            period_settings = extension.metadata.clone();
        }
        *stored = extension.inner.clone();
        if let Some(metadata) = &mut field.metadata {
            Arc::make_mut(metadata).retain(|key, _| !key.starts_with("ARROW:extension"));
        }
    }
    if let Some(settings) = period_settings {
        return match Periods::parse(&settings) {
            Some(periods) => Content::Periods(periods),
            None => Content::Unread("periods of uneven length"),
        };
    }
    match stored {
        ArrowDataType::Interval(_) => Content::Unread("calendar intervals"),
        ArrowDataType::Decimal256(digits, _) if *digits > MOST_DIGITS => Content::WideDecimals,
        ArrowDataType::Union(_) | ArrowDataType::Map(..) => NESTED,
        other if other.is_nested() => NESTED,
        _ => Content::Plain(DataType::from_arrow_field(field)),
    }
}

impl Periods {
    /// From settings such as `{"freq": "5min"}`. `None` for months, years and business days.
    fn parse(settings: &str) -> Option<Self> {
        let settings: serde_json::Value = serde_json::from_str(settings).ok()?;
        // Periods of five minutes are still numbered in minutes.
        let unit = settings["freq"]
            .as_str()?
            .trim_start_matches(char::is_numeric);
        if let Some(last_day) = unit.strip_prefix("W-") {
            let shift = WEEK_ENDS.iter().position(|&day| day == last_day)?;
            return Some(Self {
                origin: FIRST_WEEK_START + shift as i64 * DAY,
                length: 7 * DAY,
            });
        }
        // The capitals are the names before pandas 2.2.
        let length = match unit {
            "D" => DAY,
            "h" | "H" => HOUR,
            "min" | "T" => MINUTE,
            "s" | "S" => SECOND,
            "ms" | "L" => 1_000_000,
            "us" | "U" => 1000,
            "ns" | "N" => 1,
            _ => return None,
        };
        Some(Self { origin: 0, length })
    }
}

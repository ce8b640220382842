//! What `auto` finds in a series beside long memory.

use serde::Serialize;

use crate::Warning;

/// Something that `auto` found and allowed for. Places and periods are in bins, counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Finding {
    /// A cycle or a timer. Its frequencies are left out.
    #[non_exhaustive]
    Periodic {
        /// Its period.
        period: f64,
    },
    /// A trend or a slow drift. The slowest frequencies are left out or given a term of their own.
    Trend,
    /// A sudden, lasting change of level. It is subtracted.
    #[non_exhaustive]
    LevelShift {
        /// The first bin at the new level.
        at: usize,
    },
    /// A stretch in which the value never changes. It is bridged, or cut out if it is very long or lies at an end.
    #[non_exhaustive]
    Outage {
        /// Its first bin.
        start: usize,
        /// Its bins.
        length: usize,
    },
    /// Skewed or spiky values. They are replaced by their normal scores, which keeps H.
    Skew,
    /// White noise, such as counting adds. It has a term of its own.
    WhiteNoise,
    /// Short memory. It has a term of its own.
    ShortMemory,
    /// Short periods that follow no model here. They are left out.
    #[non_exhaustive]
    SmallScales {
        /// The shortest period fitted.
        below: f64,
    },
}

/// Places beyond this many are counted, not listed.
const MOST_LISTED: usize = 4;

impl Warning {
    /// Not for users. A warning for each kind of finding that would mislead other methods. `in_time` may give a number
    /// of bins in other words, such as `2.5 min`.
    #[doc(hidden)]
    pub fn of_findings(findings: &[Finding], in_time: impl Fn(f64) -> Option<String>) -> Vec<Self> {
        let aside = |bins: f64, after: &str| {
            in_time(bins).map_or(String::new(), |time| format!(" ({time}{after})"))
        };
        let place = |at: usize| format!("bin {at}{}", aside(at as f64, " from the start"));
        let (mut cycles, mut trends, mut shifts, mut outages) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for finding in findings {
            match *finding {
                Finding::Periodic { period } => cycles.push(format!(
                    "{period:.*} bins{}",
                    usize::from(period < 100.0),
                    aside(period, "")
                )),
                Finding::Trend => trends.push("a trend or a slow drift".to_owned()),
                Finding::LevelShift { at } => shifts.push(place(at)),
                Finding::Outage { start, length } => outages.push(format!(
                    "{length} bins{} from {}",
                    aside(length as f64, ""),
                    place(start)
                )),
                _ => {}
            }
        }
        let kinds = [
            (
                "periodic",
                "the series repeats every",
                cycles,
                "A cycle raises H at scales below its period and lowers it above; `auto` leaves its frequencies out",
                "fit other methods with `--scales` well away from the period",
            ),
            (
                "trend",
                "the level has",
                trends,
                "That looks like long memory and raises H; `auto` sets it aside",
                "keep a steadier stretch with `--from` and `--to`",
            ),
            (
                "level-shift",
                "the level shifts at",
                shifts,
                "That looks like long memory and raises H; `auto` subtracts it",
                "measure each side with `--from` and `--to`",
            ),
            (
                "outage",
                "the series stands still for",
                outages,
                "That looks like long memory and raises H; `auto` sets it aside",
                "keep a stretch without it with `--from` and `--to`",
            ),
        ];
        let warning = |(code, lead, seen, effect, advice): (_, _, Vec<String>, _, _)| {
            let more = seen
                .len()
                .checked_sub(MOST_LISTED + 1)
                .map_or(String::new(), |more| format!(", and {} more", more + 1));
            let seen = seen[..seen.len().min(MOST_LISTED)].join(", and ");
            Self::new(
                code,
                format!(
                    "{lead} {seen}{more}. {effect}, and the other methods do not. To check, {advice}"
                ),
            )
        };
        kinds
            .into_iter()
            .filter(|kind| !kind.2.is_empty())
            .map(warning)
            .collect()
    }
}

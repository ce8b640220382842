//! Whether timed rows are a series or packets, where their columns leave that open.
//!
//! It is the one guess that `schema` cannot make, since it needs the times themselves. Their pace
//! is weighed against what the values suggest. Where the two leave both readings open, the user is
//! asked: the H of a poller's clock is as confident a number as that of its traffic.

use super::polls::{Pace, Timeline, change_of_step, is_in_order};
use super::{HeldRows, RowContext, RowSource, Rows};
use crate::trace::Kind;
use crate::trace::io::{GO_ON, Pass, STOP};
use crate::trace::schema::{Plan, Suggestion};
use crate::units::SECOND;
use crate::{Error, Result, Setting, message};

/// Scripts and monitors poll no faster than this, and paced packets come no slower.
const FASTEST_USUAL_POLL: i64 = SECOND / 2;
/// No poller at all is faster than this.
const FASTEST_POLL: i64 = SECOND / 200;

/// The kind of some rows, or `None` if it is in doubt.
pub(crate) fn of_rows(rows: Rows, context: &RowContext, suggestion: Suggestion) -> Option<Kind> {
    decide(pace_of(rows, context), suggestion)
}

fn pace_of(rows: Rows, context: &RowContext) -> Pace {
    let timeline = Timeline::new(rows, context);
    let rows = timeline.rows.rows();
    let pace = Pace::of(rows.times);
    if pace.is_steady() || change_of_step(rows, 0, context).is_none() {
        return pace;
    }
    // Polls whose step changes are still polls, and are refused as such.
    let duration = rows.times[rows.times.len() - 1] - rows.times[0];
    Pace::Steady(duration / rows.times.len() as i64)
}

fn decide(pace: Pace, suggestion: Suggestion) -> Option<Kind> {
    use Suggestion::{Amounts, Levels, Nothing, PacketSizes, SmallAmounts};
    // Shaped traffic may be as steady as polls, but is faster.
    let events_if_faster = |step: i64, limit: i64| (step < limit).then_some(Kind::Events);
    match (pace, suggestion) {
        (Pace::Grid(_), _) => Some(Kind::Series),
        (Pace::NearGrid { step, is_rounded }, _) if is_rounded || step >= SECOND => {
            Some(Kind::Series)
        }
        (Pace::NearGrid { step, .. } | Pace::Steady(step), PacketSizes) => {
            events_if_faster(step, FASTEST_USUAL_POLL)
        }
        (Pace::NearGrid { step, .. } | Pace::Steady(step), SmallAmounts) => {
            events_if_faster(step, FASTEST_POLL)
        }
        (Pace::NearGrid { .. } | Pace::Steady(_), Amounts | Levels | Nothing) => Some(Kind::Series),
        (Pace::Doubtful(_), PacketSizes) => Some(Kind::Events),
        (Pace::Doubtful(step), SmallAmounts) => events_if_faster(step, FASTEST_USUAL_POLL),
        (Pace::Doubtful(step), Amounts | Nothing) => events_if_faster(step, FASTEST_POLL),
        (Pace::Doubtful(_) | Pace::Unknown, Levels) => Some(Kind::Series),
        (Pace::Unsteady, Levels) => None,
        (Pace::Unsteady | Pace::Unknown, _) => Some(Kind::Events),
    }
}

/// The question for rows whose kind is in doubt.
pub(crate) fn question(suggestion: Suggestion) -> Error {
    let doubt = match suggestion {
        Suggestion::Levels => {
            "the values look like a poller's, yet the rows come at no steady pace"
        }
        Suggestion::PacketSizes | Suggestion::SmallAmounts => {
            "the rows come as steadily as polls, yet their values could be the sizes of packets"
        }
        Suggestion::Amounts | Suggestion::Nothing => {
            "the rows come more steadily than packets do, and less so than polls"
        }
    };
    Error::data(message!(
        "{doubt}; give {} if each row is one value of a series, or {} if each is a packet",
        Setting::Kind.to(Kind::Series),
        Setting::Kind.to(Kind::Events)
    ))
}

/// Whether the first rows of a table already show that it holds packets.
pub(crate) fn start_as_packets(rows: Rows, context: &RowContext, suggestion: Suggestion) -> bool {
    let speak_for_all = is_in_order(rows.times) || suggestion == Suggestion::PacketSizes;
    speak_for_all && of_rows(rows, context, suggestion) == Some(Kind::Events)
}

/// A source that starts as packets is not read to its end, so that those are still streamed.
pub(crate) fn of_source(
    source: &mut dyn RowSource,
    context: &RowContext,
    plan: &Plan,
) -> Result<Kind> {
    let mut held = HeldRows::default();
    source.scan(Pass::Peek, &mut |rows| {
        held.extend(rows);
        STOP
    })?;
    if start_as_packets(held.rows(), context, plan.suggestion) {
        return Ok(Kind::Events);
    }
    held.clear();
    source.scan(Pass::Whole, &mut |rows| {
        held.extend(rows);
        GO_ON
    })?;
    of_rows(held.rows(), context, plan.suggestion).ok_or_else(|| question(plan.suggestion))
}

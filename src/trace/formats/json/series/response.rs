//! What the answer to a query says about itself: that it failed, or that it holds no range.

use crate::error::quoted;
use crate::trace::formats::json::value::{Children, Value};
use crate::{Error, Result, Warning};

/// The types of a Prometheus result that hold one moment.
const INSTANT_TYPES: [&str; 3] = ["vector", "scalar", "string"];
/// A server's own words are cut after this many characters.
const LONGEST_CAUSE: usize = 300;
/// So many results of one request are looked at. More are the records of a table.
const MOST_RESULTS: usize = 32;

/// Refuses an answer that says why it has no points. Beside points, a failure is a warning.
pub(super) fn check(mut roots: Children, has_points: bool) -> Result<Vec<Warning>> {
    let (Some(only), None) = (roots.next(), roots.next()) else {
        return Ok(Vec::new());
    };
    let root = only.value;
    let causes = failures(root);
    if has_points {
        return Ok(causes.iter().map(|cause| partial(cause)).collect());
    }
    if let Some(cause) = causes.first() {
        return Err(Error::data(format!(
            "the JSON is the answer to a query that failed, with {cause}; mend the query, and \
             save its answer again"
        )));
    }
    let data = root.member("data").unwrap_or(root);
    let result_type = data.member("resultType").map(Value::text);
    let result_type = result_type.unwrap_or_default();
    if INSTANT_TYPES.contains(&&*result_type) || is_instant_vector(root) {
        return Err(Error::data(
            "the JSON is the answer to an instant query, with one value for each series; \
             ask Prometheus for a range, at /api/v1/query_range",
        ));
    }
    if result_type == "matrix" {
        return Err(Error::data(
            "the range result holds no series of plain values; check the query and its range \
             of time",
        ));
    }
    Ok(Vec::new())
}

fn partial(cause: &str) -> Warning {
    let message = format!("the answer may be incomplete, since it reports {cause}");
    Warning::new("missing", message)
}

/// The errors that a server reports, for the request or for one of its queries, in quotes.
fn failures(root: Value) -> Vec<String> {
    let mut reports = vec![root];
    if let Some(results) = root.member("results")
        && !results.has_at_least(MOST_RESULTS)
    {
        reports.extend(results.items());
    }
    let mut causes = Vec::new();
    for report in reports {
        if let Some(error) = report.member("error") {
            causes.push(error.member("message").unwrap_or(error));
        }
    }
    // Prometheus warns so when a part of its storage did not answer.
    if root.member("status").is_some() {
        causes.extend(root.member("warnings").and_then(Value::first));
    }
    causes.retain(|cause| cause.is_string() && !cause.text().is_empty());
    causes.into_iter().map(in_quotes).collect()
}

fn in_quotes(cause: Value) -> String {
    let text = cause.text();
    if text.chars().count() > LONGEST_CAUSE {
        return quoted(&text);
    }
    format!("{text:?}")
}

/// Whether it is the bare list `[{"metric": {…}, "value": [time, "5"]}, …]`, as promtool prints it.
fn is_instant_vector(root: Value) -> bool {
    let Some(first) = root.first() else {
        return false;
    };
    first.member("metric").is_some_and(Value::is_object)
        && first.member("value").is_some_and(Value::is_array)
}

//! `auto` on what is left of a series once its longest outages are cut out.
//!
//! The stretches that are kept are joined and estimated as a series of their own. The result is
//! then put back into the places of the whole.

use std::ops::Range;

use crate::{Error, Estimate, Finding, Method, Options, Series, Warning};

/// `values` are the centred ones of `series`. The findings keep their places in the whole.
pub(super) fn estimate(
    series: &Series,
    values: &[f64],
    kept: &[Range<usize>],
    outages: &[Range<usize>],
    options: &Options,
) -> Result<Estimate, Error> {
    let mut joined = Vec::new();
    for stretch in kept {
        joined.extend(
            values[stretch.clone()]
                .iter()
                .map(|value| value * series.unit()),
        );
    }
    let Ok(part) = Series::new(&joined) else {
        return Err(Error::NoVariation {
            method: Method::Auto,
        });
    };
    let mut found = super::estimate(&part, options)?;
    restore_places(&mut found.findings, kept);
    add_cut_outages(&mut found.findings, kept, outages);
    found.warnings = Warning::of_findings(&found.findings, |_| None);
    // A series that was short before the cut has that warning already.
    if Warning::short(series.len()).is_none() {
        found.warnings.extend(Warning::short(joined.len()));
    }
    Ok(found)
}

fn restore_places(findings: &mut [Finding], kept: &[Range<usize>]) {
    for finding in findings {
        if let Finding::Outage { start: place, .. } | Finding::LevelShift { at: place } = finding {
            *place = kept.iter().cloned().flatten().nth(*place).unwrap_or(*place);
        }
    }
}

/// Leaves all the outages first, in order of time, and the other findings in their own order.
fn add_cut_outages(findings: &mut Vec<Finding>, kept: &[Range<usize>], outages: &[Range<usize>]) {
    for outage in outages {
        if !kept.iter().any(|stretch| stretch.contains(&outage.start)) {
            findings.push(Finding::Outage {
                start: outage.start,
                length: outage.len(),
            });
        }
    }
    findings.sort_by_key(|finding| match finding {
        Finding::Outage { start, .. } => *start,
        _ => usize::MAX,
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planted::{add, white};

    fn auto(values: &[f64]) -> Result<Estimate, Error> {
        super::super::estimate(&Series::new(values)?, &Options::default())
    }

    fn after_idling(bins: usize, traffic: &[f64]) -> Vec<f64> {
        [&vec![0.0; bins], traffic].concat()
    }

    /// The twin is the same traffic with no outage before it, in its own unit or as normal scores.
    #[test]
    fn a_cut_outage_changes_neither_h_nor_the_powers() {
        let shapes: [fn(f64) -> f64; 2] = [|z| 5e4 + 1e3 * z, |z| 1e3 * z.exp()];
        for shape in shapes {
            let traffic: Vec<f64> = white(1024, 1).into_iter().map(shape).collect();
            let twin = auto(&traffic).unwrap();
            let found = auto(&after_idling(300, &traffic)).unwrap();
            assert!((found.h - twin.h).abs() < 1e-6);
            assert!((found.points[0].value / twin.points[0].value - 1.0).abs() < 1e-6);
            assert!((found.points[0].fitted / twin.points[0].fitted - 1.0).abs() < 1e-6);
        }
    }

    #[test]
    fn findings_keep_their_places_in_the_whole() {
        let mut values = white(4000, 2);
        add(&mut values, |time| 8.0 * f64::from(time >= 3000.0));
        values[500..2100].fill(0.0);
        values[2400..2420].fill(0.0);
        let expected = [
            Finding::Outage {
                start: 500,
                length: 1600,
            },
            Finding::Outage {
                start: 2400,
                length: 20,
            },
            Finding::LevelShift { at: 3000 },
        ];
        assert_eq!(auto(&values).unwrap().findings[..3], expected);
    }

    #[test]
    fn a_series_that_only_the_cut_makes_short_is_warned_of() {
        for (idle, is_warned) in [(400, true), (50, false)] {
            let found = auto(&after_idling(idle, &white(100, 3))).unwrap();
            let mut codes = found.warnings.iter().map(|warning| warning.code);
            assert_eq!(codes.any(|code| code == "short"), is_warned);
        }
    }

    #[test]
    fn too_little_left_after_the_cut_is_no_variation() {
        // 32 values are live, but the first is a stub.
        let mut values = white(500, 4);
        values[1..469].fill(0.0);
        assert!(matches!(auto(&values), Err(Error::NoVariation { .. })));
    }
}

//! `auto` on what is left of a series once its longest outages are cut out.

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
    let joined = Vec::from_iter(
        kept.iter()
            .flat_map(|stretch| &values[stretch.clone()])
            .copied(),
    );
    let part = Series::new(&joined).map_err(|_| Error::NoVariation {
        method: Method::Auto,
    })?;
    let mut found = super::estimate(&part, options)?;
    for finding in &mut found.findings {
        if let Finding::Outage { start: place, .. } | Finding::LevelShift { at: place } = finding {
            *place = kept.iter().cloned().flatten().nth(*place).unwrap_or(*place);
        }
    }
    let cut = outages
        .iter()
        .filter(|outage| !kept.iter().any(|stretch| stretch.contains(&outage.start)));
    found.findings.extend(cut.map(|outage| Finding::Outage {
        start: outage.start,
        length: outage.len(),
    }));
    found.findings.sort_by_key(|finding| {
        if let Finding::Outage { start, .. } = finding {
            *start
        } else {
            usize::MAX
        }
    });
    let factor = if found.findings.contains(&Finding::Skew) {
        1.0
    } else {
        series.unit().powi(2)
    };
    found.points.iter_mut().for_each(|point| {
        (point.value, point.fitted) = (point.value * factor, point.fitted * factor)
    });
    let short = Warning::short(joined.len()).filter(|_| Warning::short(series.len()).is_none());
    Ok(Estimate {
        warnings: Warning::of_findings(&found.findings, |_| None)
            .into_iter()
            .chain(short)
            .collect(),
        ..found
    })
}

//! A batch as a table and as a figure.

use std::sync::Arc;

use ndarray::Array1;
use ndarray_stats::HistogramExt;
use ndarray_stats::histogram::{Bins, Edges, Grid};

use super::plot::{Axis, Colour, Figure, Mark, Panel};
use super::{Column, Table};
use crate::Method;
use crate::batch::{Batch, Key, Origin, Row};
use crate::units::{counted, span_of};

/// With more series than these, a figure shows their distribution.
const MOST_LINES: usize = 6;
const MOST_NAMES: usize = 40;
const OWN_COLUMNS: [&str; 12] = [
    "file",
    "column",
    "window_start",
    "length",
    "method",
    "h",
    "se",
    "ci_low",
    "ci_high",
    "verdict",
    "warnings",
    "error",
];

impl Batch {
    /// The columns `file`, the keys, `column`, `window_start`, `length`, `method`, `h`, `se`, `ci_low`, `ci_high`,
    /// `verdict`, `warnings` and `error`. A key that has one of those names gets `key_` before it.
    pub fn to_table(&self) -> Table {
        let text = |cell: &dyn Fn(&Row) -> Option<String>| {
            Column::Text(self.rows.iter().map(cell).collect())
        };
        let whole = |cell: fn(&Row) -> Option<usize>| {
            Column::Integers(
                self.rows
                    .iter()
                    .map(|row| cell(row).map(|count| count as i64))
                    .collect(),
            )
        };
        let float = |cell: fn(&Row) -> Option<f64>| {
            Column::Floats(
                self.rows
                    .iter()
                    .map(|row| cell(row).unwrap_or(f64::NAN))
                    .collect(),
            )
        };
        let mut table = Table::new().with("file", text(&|row| row.origin.file.clone()));
        for (at, key) in self.by.iter().enumerate() {
            let mut name = key.clone();
            while OWN_COLUMNS.contains(&name.as_str())
                || table.columns().any(|(taken, _)| taken == name)
            {
                name.insert_str(0, "key_");
            }
            #[cfg(feature = "polars")]
            table.types.extend(
                self.key_types
                    .get(at)
                    .cloned()
                    .flatten()
                    .filter(|kind| !kind.is_nested())
                    .map(|kind| (name.clone(), kind)),
            );
            table = table.with(
                &name,
                key_column(self.rows.iter().map(|row| &row.origin.keys[at])),
            );
        }
        let own = [
            text(&|row| row.origin.column.clone()),
            whole(|row| Some(row.window_start)),
            whole(|row| row.length),
            text(&|row| Some(row.method.to_string())),
            float(|row| row.h),
            float(|row| row.se),
            float(|row| row.ci_low),
            float(|row| row.ci_high),
            text(&|row| row.verdict.map(|verdict| verdict.to_string())),
            text(&|row| (!row.warnings.is_empty()).then(|| row.warnings.join(";"))),
            text(&|row| row.error.clone()),
        ];
        OWN_COLUMNS[1..]
            .iter()
            .zip(own)
            .fold(table, |table, (name, column)| table.with(name, column))
    }

    /// As an SVG picture: H against time for windows; else H by series, or its histogram if there are many.
    pub fn to_svg(&self) -> String {
        let mut methods: Vec<Method> = Vec::new();
        self.rows
            .iter()
            .for_each(|row| methods.extend((!methods.contains(&row.method)).then_some(row.method)));
        let series: Vec<&[Row]> = self
            .rows
            .chunk_by(|a, b| Arc::ptr_eq(&a.origin, &b.origin))
            .collect();
        let names = names(&series);
        let failed = Some(self.failures().count())
            .filter(|&count| count > 0)
            .map_or(String::new(), |count| {
                format!("; no H in {}", counted(count, "row"))
            });
        let Some(window) = self.rows.iter().find(|row| row.window_start > 0) else {
            let panel = |&method: &Method| {
                if series.len() <= MOST_NAMES {
                    by_name(&series, &names, method)
                } else {
                    histogram(&self.rows, method)
                }
            };
            let subtitle = if series.len() <= MOST_NAMES {
                "bars are 95% intervals"
            } else {
                "one value for each series"
            };
            let figure = Figure::new(
                format!("H of {} series", series.len()),
                format!("{subtitle}{failed}"),
                methods.iter().map(panel).collect(),
            );
            return if series.len() <= MOST_NAMES {
                figure.stacked(760, 130 + 20 * series.len() as u32)
            } else {
                figure
            }
            .to_svg();
        };
        let time = Timing::new(&series);
        let mut panels = Vec::new();
        if series.len() == 1 {
            let traffic = self
                .preview
                .iter()
                .map(|&(bin, mean)| (time.at(&window.origin, bin), mean));
            let label = format!(
                "{} per bin",
                window.origin.column.as_deref().unwrap_or("value")
            );
            panels.push(
                Panel::new("Traffic", time.axis(), Axis::linear(label))
                    .with(Mark::line(traffic, Colour::BLACK)),
            );
        }
        let span = self
            .preview
            .first()
            .zip(self.preview.last())
            .filter(|_| series.len() == 1);
        let axis = span.map_or(time.axis(), |(first, last)| {
            time.axis().including(
                time.at(&window.origin, first.0),
                time.at(&window.origin, last.0),
            )
        });
        panels.extend(
            methods
                .iter()
                .map(|&method| rolling(&series, &names, method, &time, axis.clone())),
        );
        let size = |bins: usize| span_of(bins, window.origin.bin_s);
        let subtitle = format!(
            "windows of {}, {} apart, each drawn at its middle{failed}",
            size(window.length.unwrap_or(0)),
            size(window.window_start)
        );
        let title = if series.len() == 1 {
            format!("Rolling H of {}", names[0])
        } else {
            format!("Rolling H of {} series", series.len())
        };
        Figure::new(title, subtitle, panels)
            .stacked(900, 280)
            .to_svg()
    }
}

fn key_column<'a>(keys: impl Iterator<Item = &'a Key> + Clone) -> Column {
    let all = |test: fn(&Key) -> bool| {
        keys.clone().any(test) && keys.clone().all(|key| test(key) || *key == Key::Null)
    };
    if all(|key| matches!(key, Key::Integer(_))) {
        Column::Integers(
            keys.map(|key| {
                if let Key::Integer(value) = key {
                    Some(*value)
                } else {
                    None
                }
            })
            .collect(),
        )
    } else if all(|key| matches!(key, Key::Float(_))) {
        Column::Floats(
            keys.map(|key| {
                if let Key::Float(value) = key {
                    *value
                } else {
                    f64::NAN
                }
            })
            .collect(),
        )
    } else {
        Column::Text(
            keys.map(|key| (*key != Key::Null).then(|| key.to_string()))
                .collect(),
        )
    }
}

/// For each series, the parts of its origin that tell it from the others.
fn names(series: &[&[Row]]) -> Vec<String> {
    let parts = |rows: &&[Row]| {
        let Origin {
            file, keys, column, ..
        } = &*rows[0].origin;
        let file = file
            .as_deref()
            .map(|file| file.rsplit(['/', '\\']).next().unwrap_or(file).to_owned());
        Vec::from_iter(
            [file.unwrap_or_default()]
                .into_iter()
                .chain(keys.iter().map(Key::to_string))
                .chain([column.clone().unwrap_or_default()]),
        )
    };
    let all: Vec<Vec<String>> = series.iter().take(MOST_NAMES).map(parts).collect();
    let tells = |at: usize| {
        all.iter().any(|parts| {
            !parts[at].is_empty()
                && all
                    .iter()
                    .any(|other| !other[at].is_empty() && other[at] != parts[at])
        })
    };
    let name = |parts: &Vec<String>| {
        let shown =
            (0..parts.len()).filter(|&at| !parts[at].is_empty() && (all.len() == 1 || tells(at)));
        Vec::from_iter(shown.map(|at| parts[at].as_str())).join(", ")
    };
    all.iter().map(name).collect()
}

fn by_name(series: &[&[Row]], names: &[String], method: Method) -> Panel {
    let rows = || {
        series.iter().enumerate().filter_map(|(at, rows)| {
            Some((at as f64, rows.iter().find(|row| row.method == method)?))
        })
    };
    Panel::new(
        method.title(),
        Axis::linear("H").including(0.5, 1.0),
        Axis::names(names.to_vec()),
    )
    .with(Mark::level_bars(
        rows().filter_map(|(y, row)| Some((y, row.ci_low?, row.ci_high?))),
        Colour::BLUE,
    ))
    .with(Mark::dots(
        rows().filter_map(|(y, row)| Some((row.h?, y))),
        Colour::BLUE,
    ))
}

fn histogram(rows: &[Row], method: Method) -> Panel {
    // In fiftieths of H, since the edges of a histogram must be ordered.
    let steps: Array1<i64> = rows
        .iter()
        .filter(|row| row.method == method)
        .filter_map(|row| Some((row.h?.clamp(-1.0, 2.0) * 50.0).floor() as i64))
        .collect();
    let grid = Grid::from(vec![Bins::new(Edges::from(Vec::from_iter(-50..=101)))]);
    let histogram = steps.insert_axis(ndarray::Axis(1)).histogram(grid);
    let counts = histogram.counts();
    let bar = |(step, &count): (i32, &usize)| {
        (count > 0).then(|| {
            [
                ((f64::from(step) + 0.05) / 50.0, 0.0),
                ((f64::from(step) + 0.95) / 50.0, count as f64),
            ]
        })
    };
    Panel::new(
        method.title(),
        Axis::linear("H").including(0.5, 1.0),
        Axis::linear("series"),
    )
    .with(Mark::boxes(
        (-50..).zip(&counts).filter_map(bar),
        Colour::BLUE,
        0.85,
    ))
}

/// The time axis that some series share.
pub(super) enum Timing {
    Bins,
    /// In this unit, of this many seconds.
    SinceStart(&'static str, f64),
    Dates,
}

impl Timing {
    fn new(series: &[&[Row]]) -> Self {
        let read = || {
            series
                .iter()
                .filter_map(|rows| rows.last())
                .filter(|row| row.length.is_some())
        };
        let seconds =
            read().map(|row| Some(row.origin.bin_s? * (row.window_start + row.length?) as f64));
        let longest = seconds
            .collect::<Option<Vec<f64>>>()
            .map(|all| all.into_iter().fold(0.0, f64::max));
        Self::of(longest, read().all(|row| row.origin.start_s.is_some()))
    }

    pub fn of(duration_s: Option<f64>, is_dated: bool) -> Self {
        match duration_s {
            None => Self::Bins,
            Some(20.0..) if is_dated => Self::Dates,
            Some(250_000.0..) => Self::SinceStart("days", 86_400.0),
            Some(10_000.0..) => Self::SinceStart("hours", 3600.0),
            Some(300.0..) => Self::SinceStart("minutes", 60.0),
            Some(_) => Self::SinceStart("seconds", 1.0),
        }
    }

    pub fn axis(&self) -> Axis {
        match self {
            Self::Bins => Axis::linear("bin"),
            Self::SinceStart(unit, _) => Axis::linear(format!("{unit} from the start")),
            Self::Dates => Axis::dates("time"),
        }
    }

    pub fn place(&self, start_s: Option<f64>, bin_s: Option<f64>, bin: f64) -> f64 {
        match (self, bin * bin_s.unwrap_or(1.0)) {
            (Self::Bins, _) => bin,
            (Self::SinceStart(_, unit), seconds) => seconds / unit,
            (Self::Dates, seconds) => start_s.unwrap_or(0.0) + seconds,
        }
    }

    fn at(&self, origin: &Origin, bin: f64) -> f64 {
        self.place(origin.start_s, origin.bin_s, bin)
    }
}

pub(super) fn rolling(
    series: &[&[Row]],
    names: &[String],
    method: Method,
    time: &Timing,
    axis: Axis,
) -> Panel {
    let middle = |row: &Row| {
        time.at(
            &row.origin,
            row.window_start as f64 + row.length.unwrap_or(0) as f64 / 2.0,
        )
    };
    let own = |at: usize| series[at].iter().filter(move |row| row.method == method);
    let line = |at| own(at).map(|row| (middle(row), row.h.unwrap_or(f64::NAN)));
    let panel = Panel::new(
        format!("H by {method}"),
        axis,
        Axis::linear("H").including(0.45, 1.0),
    );
    let ends = (0..series.len())
        .flat_map(line)
        .map(|point| point.0)
        .fold([f64::NAN; 2], |[low, high], x| [low.min(x), high.max(x)]);
    let memoryless =
        Mark::dotted(ends.map(|x| (x, 0.5)), Colour::GREY).label("0.5: no long memory");
    let panel = match series.len() {
        1 => {
            let band = own(0).map(|row| {
                (
                    middle(row),
                    row.ci_low.unwrap_or(f64::NAN),
                    row.ci_high.unwrap_or(f64::NAN),
                )
            });
            panel
                .with(Mark::line(line(0), Colour::BLUE).label("H"))
                .with(Mark::band(band, Colour::BLUE, 0.2).label("95% interval"))
        }
        ..=MOST_LINES => (0..series.len()).fold(panel, |panel, at| {
            panel.with(Mark::nth_line(line(at), at).label(&names[at]))
        }),
        _ => {
            let mut points: Vec<(f64, f64)> = (0..series.len())
                .flat_map(line)
                .filter(|point| !point.1.is_nan())
                .collect();
            let slot = |x: f64| ((x - ends[0]) / (ends[1] - ends[0]) * 200.0) as usize;
            points.sort_by(|a, b| slot(a.0).cmp(&slot(b.0)).then(a.1.total_cmp(&b.1)));
            let slots = || {
                points
                    .chunk_by(|a, b| slot(a.0) == slot(b.0))
                    .map(|run| [1, 5, 9].map(|tenths| run[(run.len() - 1) * tenths / 10]))
            };
            panel
                .with(
                    Mark::line(slots().map(|[_, median, _]| median), Colour::BLUE).label("median"),
                )
                .with(
                    Mark::band(
                        slots().map(|[low, median, high]| (median.0, low.1, high.1)),
                        Colour::BLUE,
                        0.2,
                    )
                    .label("middle 80% of the series"),
                )
        }
    };
    panel.with(memoryless)
}

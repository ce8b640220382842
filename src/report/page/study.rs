//! The report of one trace.

use super::{Page, traffic};
use crate::report::analysis::method_panel;
use crate::report::batch::{Timing, rolling};
use crate::report::plot::{Axis, Colour, Mark, Panel};
use crate::report::text::{Grid, interval};
use crate::synth::fgn_covariance;
use crate::units::span_of;
use crate::{Method, Study};

impl Study {
    /// One HTML page that loads nothing from outside. It shows `command` as the way to make it again.
    pub fn to_html(&self, command: &str) -> String {
        let (analysis, input) = (&self.analysis, &self.analysis.input);
        let mut page = Page::new(&format!("The Hurst exponent of {}", input.title()));
        page.lead(&self.answer());
        for text in analysis.explanation() {
            page.paragraph(&text);
        }
        for warning in &analysis.warnings {
            page.warning(warning);
        }

        let time = Timing::of(input.duration_s, self.start_s().is_some());
        page.heading("The traffic").paragraph(
            "The whole trace, and then ever shorter stretches about its peak. Traffic with long memory stays bursty when it \
             is averaged; traffic without it turns smooth.",
        );
        page.panels(traffic::panels(self, &time));

        page.heading("All methods").table(&analysis.grid());
        page.panels(
            analysis
                .intervals_panel()
                .into_iter()
                .chain(analysis.successes().map(method_panel)),
        );

        page.heading("Spectrum and autocorrelation").paragraph(
            "Long memory is power that keeps rising with the period, and correlation that fades slowly. A spike in the \
             spectrum is a cycle. Both are of the trace as it is, with any trend or outage in it.",
        );
        page.panels(self.second_order_panels());

        page.heading("Rolling H");
        match self.rolling.rows.first().and_then(|row| row.length) {
            Some(window) => {
                let size = span_of(window, input.bin_s);
                page.paragraph(&format!(
                    "H in windows of {size}, each drawn at its middle. A window sees only the scales within it."
                ));
                page.panels([rolling(
                    &[&self.rolling.rows],
                    &[],
                    Method::Auto,
                    &time,
                    time.axis(),
                )])
            }
            None => page.paragraph("The series is too short to cut into windows."),
        };
        self.add_packets(&mut page);

        let mut facts = Grid::new(&["what", "as read"]);
        input
            .facts()
            .into_iter()
            .for_each(|(label, fact)| facts.push(vec![label.to_owned(), fact]));
        page.heading("What was read").table(&facts);
        page.finish(command)
    }

    fn answer(&self) -> String {
        let analysis = &self.analysis;
        match (
            analysis.h.zip(analysis.verdict),
            analysis.successes().next(),
        ) {
            (Some((h, verdict)), _) => {
                let range = interval(analysis.ci_low, analysis.ci_high, 3);
                format!(
                    "H is {h:.3}, with a 95% interval of {range}, and the verdict is {verdict}."
                )
            }
            (None, first) => {
                let found = first.map_or(String::new(), |first| {
                    format!("H is {:.3} by {}. ", first.h, first.method)
                });
                found + "There is no verdict, as that comes from the method auto."
            }
        }
    }

    fn add_packets(&self, page: &mut Page) {
        if let Some(fit) = &self.fit {
            page.heading("The intervals between packets");
            match fit {
                Ok(fit) => page
                    .paragraph(&format!("{}. {}", fit.headline(), fit.memory()))
                    .panels(fit.panels()),
                Err(error) => page.paragraph(&format!("No law was fitted: {error}.")),
            };
        }
        if let Some(queue) = &self.queue {
            let setting = "The packets pass one server with constant service, as they came and shuffled. Delay is wait plus service, in service times.";
            page.heading("What it means for a queue")
                .paragraph(&format!(
                    "{setting} {}",
                    queue.cost_of_memory().unwrap_or_default()
                ));
            for warning in queue
                .warnings
                .iter()
                .filter(|warning| !self.analysis.warnings.contains(warning))
            {
                page.warning(warning);
            }
            page.panels(queue.panels()).table(&queue.grid());
        }
    }

    fn second_order_panels(&self) -> [Panel; 2] {
        let (spectrum, correlations) =
            (&self.second_order.spectrum, &self.second_order.correlations);
        let (label, unit) = self
            .analysis
            .input
            .bin_s
            .map_or(("bins", 1.0), |bin| ("s", bin));
        let power = Panel::new(
            "Spectrum",
            Axis::log(format!("period ({label})")),
            Axis::log("power"),
        )
        .with(
            Mark::line(
                spectrum.iter().map(|cell| (cell.period * unit, cell.peak)),
                Colour::GREY,
            )
            .label("highest"),
        )
        .with(
            Mark::line(
                spectrum.iter().map(|cell| (cell.period * unit, cell.mean)),
                Colour::BLUE,
            )
            .label("mean"),
        );
        let of_fgn = self
            .analysis
            .h
            .filter(|h| (0.0..1.0).contains(h))
            .map(fgn_covariance);
        let of_fgn = |&(lag, _): &(f64, f64)| Some((lag * unit, of_fgn.as_ref()?(lag)));
        let correlation = Panel::new(
            "Autocorrelation",
            Axis::log(format!("lag ({label})")),
            Axis::linear("correlation").including(0.0, 0.1),
        )
        .with(
            Mark::line(
                correlations.iter().map(|&(lag, value)| (lag * unit, value)),
                Colour::BLUE,
            )
            .label("measured"),
        )
        .with(
            Mark::dashed(correlations.iter().filter_map(of_fgn), Colour::ORANGE)
                .label("fGn of this H"),
        );
        [power, correlation]
    }
}

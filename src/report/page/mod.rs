//! One HTML page that loads nothing from outside. All text goes in through [`escaped`].

mod study;
mod traffic;

use super::plot::{Figure, Panel};
use super::text::{Grid, escaped};
use crate::Warning;

/// One size for all, which a phone shows whole and a wider screen shows in pairs.
const PANEL: (u32, u32) = (430, 300);

pub(super) struct Page(String);

/// Our own prose, with what stands in backticks as code.
fn prose(text: &str) -> String {
    if !text.matches('`').count().is_multiple_of(2) {
        return escaped(text);
    }
    let part = |(at, part): (usize, &str)| {
        if at % 2 == 0 {
            escaped(part)
        } else {
            format!("<code>{}</code>", escaped(part))
        }
    };
    text.split('`').enumerate().map(part).collect()
}

impl Page {
    pub fn new(title: &str) -> Self {
        let (title, style) = (escaped(title), include_str!("style.css"));
        // The empty icon keeps a browser from asking a server for one.
        Self(format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<link rel=\"icon\" href=\"data:,\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
        ))
    }

    fn push(&mut self, html: String) -> &mut Self {
        self.0 += &(html + "\n");
        self
    }

    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.push(format!("<h2>{}</h2>", escaped(text)))
    }

    pub fn subheading(&mut self, text: &str) -> &mut Self {
        self.push(format!("<h3>{}</h3>", escaped(text)))
    }

    pub fn lead(&mut self, text: &str) -> &mut Self {
        self.push(format!("<p class=\"lead\">{}</p>", escaped(text)))
    }

    pub fn paragraph(&mut self, text: &str) -> &mut Self {
        self.push(format!("<p>{}</p>", prose(text)))
    }

    pub fn warning(&mut self, warning: &Warning) -> &mut Self {
        self.push(format!(
            "<p class=\"warning\"><b>Warning, {}:</b> {}.</p>",
            warning.code,
            prose(&warning.message)
        ))
    }

    pub fn table(&mut self, grid: &Grid) -> &mut Self {
        let width = grid.rows[0].len();
        let is_numeric: Vec<bool> = (0..width).map(|column| grid.is_numeric(column)).collect();
        let line = |(at, row): (usize, &Vec<String>)| {
            let cell = |(column, text): (usize, &String)| {
                let setting = match width - column {
                    span @ 2.. if column + 1 == row.len() => format!(" colspan=\"{span}\""),
                    _ => if is_numeric[column] {
                        " class=\"number\""
                    } else {
                        ""
                    }
                    .to_owned(),
                };
                let tag = if at == 0 { "th" } else { "td" };
                format!("<{tag}{setting}>{}</{tag}>", escaped(text))
            };
            format!(
                "<tr>{}</tr>\n",
                row.iter().enumerate().map(cell).collect::<String>()
            )
        };
        self.push(format!(
            "<div class=\"table\"><table>\n{}</table></div>",
            grid.rows.iter().enumerate().map(line).collect::<String>()
        ))
    }

    pub fn panels(&mut self, panels: impl IntoIterator<Item = Panel>) -> &mut Self {
        let picture = |panel| {
            let svg = Figure::new("", "", vec![panel])
                .stacked(PANEL.0, PANEL.1)
                .to_svg();
            svg.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1)
        };
        self.push(format!(
            "<div class=\"plots\">{}</div>",
            panels.into_iter().map(picture).collect::<String>()
        ))
    }

    pub fn finish(mut self, command: &str) -> String {
        self.paragraph(concat!(
            "Made by hurstkit ",
            env!("CARGO_PKG_VERSION"),
            ". This makes the page again:"
        ));
        self.push(format!("<pre>{}</pre>\n</body>\n</html>", escaped(command)));
        self.0
    }
}

//! The report as one page that needs no other file and no network.

use crate::report::{Block, Link, MAX_PAGE_ROWS, Report, abridgement};
use waitlab_core::Value;
use waitlab_study::escape::markup;
use waitlab_study::{Format, Table, rounded};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

impl Report {
    /// One page that needs no other file and no network.
    pub fn html(&self) -> String {
        let block = |(block, name): (&Block, String)| match block {
            Block::Prose {
                text,
                heading_level: 0,
            } => format!("<p>{}</p>\n", markup(text)),
            Block::Prose {
                text,
                heading_level,
            } => format!("<h{heading_level}>{}</h{heading_level}>\n", markup(text)),
            Block::Plot(plot) => format!("<figure class=\"plot\">\n{}</figure>\n", plot.svg),
            Block::Table { caption, table } => {
                let caption = caption.as_deref();
                self.anchor(caption, &name) + &figure(table, caption, &name)
            }
            Block::Links(links) => {
                let item = |link: &Link| {
                    let target = self.target_of(link);
                    format!(
                        "<li>{} <a href=\"#{target}\">See the table.</a></li>\n",
                        markup(&link.text)
                    )
                };
                format!(
                    "<ul>\n{}</ul>\n",
                    links.iter().map(item).collect::<String>()
                )
            }
        };
        let title = markup(self.title().unwrap_or("waitlab report"));
        let lead = if self.title().is_none() {
            format!("<h1>{title}</h1>\n")
        } else {
            String::new()
        };
        let body: String = self.named_blocks().map(block).collect();
        let provenance = self
            .provenance()
            .map(|(name, value)| format!("<dt>{name}</dt><dd>{}</dd>\n", markup(&value)))
            .concat();
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<main>
{lead}{body}</main>
<footer><dl>
{provenance}</dl></footer>
<div id="tip" role="status" hidden></div>
<script>
{SCRIPT}</script>
</body>
</html>
"#
        )
    }
}

fn figure(whole: &Table, caption: Option<&str>, name: &str) -> String {
    let table = whole.abridged(MAX_PAGE_ROWS);
    let classes: Vec<&str> = table
        .numeric_columns()
        .iter()
        .map(|&is_numeric| if is_numeric { " class=\"number\"" } else { "" })
        .collect();
    let heading = |(name, class): (&String, &&str)| {
        format!(
            "<th scope=\"col\"{class}><button>{}</button></th>",
            markup(name)
        )
    };
    let cell = |cell: &Value, class: &str| match (rounded(cell), cell) {
        (shown, Value::Number(exact)) if shown != cell.to_string() => {
            format!("<td{class} title=\"{exact:?}\">{shown}</td>")
        }
        (shown, _) => format!("<td{class}>{}</td>", markup(&shown)),
    };
    let head: String = table.names().iter().zip(&classes).map(heading).collect();
    let rows: String = (0..table.len())
        .map(|row| {
            format!(
                "<tr>{}</tr>\n",
                table
                    .cells(row)
                    .zip(&classes)
                    .map(|(value, class)| cell(&value, class))
                    .collect::<String>()
            )
        })
        .collect();
    let caption = caption.map_or(String::new(), |caption| {
        format!("<figcaption>{}</figcaption>\n", markup(caption))
    });
    let csv = percent_encoding::utf8_percent_encode(
        &table.render(Format::Csv),
        percent_encoding::NON_ALPHANUMERIC,
    )
    .to_string();
    let download = |file: &str, label: &str| {
        format!("<a download=\"{file}.csv\" href=\"data:text/csv;charset=utf-8,{csv}\">{label}</a>")
    };
    let foot = match abridgement(whole) {
        Some(note) => format!(
            "{note} All are in <a href=\"{name}.csv\">{name}.csv</a>. {}",
            download(&format!("{name}-abridged"), "Download these rows")
        ),
        None => download(name, "Download CSV"),
    };
    format!(
        "<figure class=\"table\">\n{caption}<div class=\"scroll\" \
         tabindex=\"0\"><table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{rows}</tbody>\n</\
         table></div>\n<p class=\"foot\">{foot}</p>\n</figure>\n"
    )
}

//! The report as one page that needs no other file and no network.

use crate::html_table;
use crate::outline::{Entry, Fold, Named, Outline, address, count_of_cautions};
use crate::report::{Block, Headline, Link, Report, Setting};
use waitlab_study::escape::markup;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

fn block(outline: &Outline, Named { block, name }: &Named) -> String {
    match block {
        Block::Prose {
            text,
            heading_level: 0,
        } => format!("<p>{}</p>\n", markup(text)),
        Block::Prose {
            text,
            heading_level: level,
        } => {
            format!("<h{level} id=\"{name}\">{}</h{level}>\n", markup(text))
        }
        Block::Plot(plot) => {
            let name = markup(name);
            // A fifth larger than it is drawn, which matches its letters to the page's.
            let most = (1.2 * plot.width).round();
            format!(
                "<figure class=\"plot\" id=\"{name}\" style=\"max-width: \
                 {most}px\">\n{}</figure>\n",
                plot.svg
            )
        }
        Block::Table { caption, table } => html_table::figure(table, caption.as_deref(), name),
        Block::Links(links) => {
            let item = |link: &Link| {
                let target = outline.target_of(link);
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
        Block::Fold(_) => String::new(),
    }
}

fn blocks(outline: &Outline, blocks: &[Named]) -> String {
    blocks.iter().map(|named| block(outline, named)).collect()
}

/// Nothing, if there is nothing inside.
fn wrapped(start: &str, inside: String, end: &str) -> String {
    match inside.is_empty() {
        true => inside,
        false => format!("{start}\n{inside}{end}\n"),
    }
}

fn summary(report: &Report) -> String {
    let headline = |Headline { label, value, note }: &Headline| {
        let [label, value, note] = [label, value, note].map(|text| markup(text));
        let note = wrapped("<dd class=\"note\">", note, "</dd>");
        format!("<div><dt>{label}</dt><dd class=\"value\">{value}</dd>{note}</div>\n")
    };
    let paragraph = |text: &String| format!("<p>{}</p>\n", markup(text));
    let headlines = report.headlines.iter().map(headline).collect();
    let recommendations = report.recommendations.iter().map(paragraph).collect();
    let mut inside = wrapped("<dl class=\"headlines\">", headlines, "</dl>")
        + &wrapped(
            "<div class=\"recommendation\"><strong>Recommendation</strong>",
            recommendations,
            "</div>",
        );
    if !report.cautions.is_empty() {
        let count = count_of_cautions(report);
        inside += &format!(
            "<p class=\"doubts\"><a href=\"#cautions\">Read the {count}</a> before relying on \
             this.</p>\n"
        );
    }
    wrapped(
        "<section class=\"summary\" aria-label=\"Summary\">",
        inside,
        "</section>",
    )
}

fn contents(outline: &Outline) -> String {
    let item = |entry: &Entry| {
        let class = if entry.is_inner {
            " class=\"inner\""
        } else {
            ""
        };
        format!(
            "<li{class}><a href=\"#{}\">{}</a></li>\n",
            address(entry.target),
            markup(entry.text)
        )
    };
    let items = outline.contents().iter().map(item).collect();
    wrapped(
        "<nav aria-label=\"Contents\"><strong>Contents</strong><ul>",
        items,
        "</ul></nav>",
    )
}

fn folded(title: &str, name: &str, inside: String) -> String {
    let start = format!(
        "<details id=\"{name}\"><summary>{}</summary>",
        markup(title)
    );
    wrapped(&start, inside, "</details>")
}

fn folds(report: &Report, outline: &Outline) -> String {
    let caution = |text: &String| format!("<li>{}</li>\n", markup(text));
    let cautions = wrapped(
        "<ul>",
        report.cautions.iter().map(caution).collect(),
        "</ul>",
    );
    let setting = |Setting { name, value, help }: &Setting| {
        let [name, value, help] = [name, value, help].map(|text| markup(text));
        format!("<dt>{name}</dt><dd><b>{value}</b> <span>{help}</span></dd>\n")
    };
    let settings = wrapped(
        "<dl>",
        report.settings.iter().map(setting).collect(),
        "</dl>",
    );
    let fold = |fold: &Fold| folded(fold.title, &fold.name, blocks(outline, &fold.blocks));
    let all = folded(&count_of_cautions(report), "cautions", cautions)
        + &outline.folds.iter().map(fold).collect::<String>()
        + &folded("Settings", "settings", settings);
    wrapped("<div class=\"folds\">", all, "</div>")
}

impl Report {
    /// One page that needs no other file and no network.
    pub fn html(&self) -> String {
        let outline = Outline::new(self);
        let title = markup(outline.title.unwrap_or("waitlab report"));
        let parts = [
            summary(self),
            contents(&outline),
            blocks(&outline, &outline.evidence),
            folds(self, &outline),
        ];
        let body = parts.concat();
        let provenance = self
            .provenance()
            .into_iter()
            .map(|(name, value)| format!("<dt>{name}</dt><dd>{}</dd>\n", markup(&value)))
            .collect::<String>();
        let link = |name: &String| format!("<a href=\"{}\">{}</a>\n", address(name), markup(name));
        let saved = wrapped(
            "<dt>Saved</dt><dd>",
            self.attachments.keys().map(link).collect(),
            "</dd>",
        );
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<main>
<h1>{title}</h1>
{body}</main>
<footer><dl>
{saved}{provenance}</dl></footer>
<div id="tip" role="status" hidden></div>
<script>
{SCRIPT}</script>
</body>
</html>
"#
        )
    }
}

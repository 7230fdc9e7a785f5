//! The report as Markdown.

use crate::outline::{Entry, Named, Outline, address, count_of_cautions, page_rows};
use crate::reading::readable_text;
use crate::report::{Block, Headline, Link, Report, Setting};
use waitlab_study::Table;
use waitlab_study::escape::{markdown, markup};

/// A list of items that are Markdown already, or nothing if there are none.
fn list(items: impl Iterator<Item = String>) -> String {
    let lines: String = items.map(|item| format!("- {item}\n")).collect();
    if lines.is_empty() {
        lines
    } else {
        lines + "\n"
    }
}

fn table(whole: &Table, caption: Option<&str>, name: &str) -> String {
    let caption = caption.map_or(String::new(), |caption| {
        format!("**{}**\n\n", markdown(caption))
    });
    let (shown, abridgement) = page_rows(whole);
    let note = abridgement.map_or(String::new(), |note| note + " ");
    format!(
        "{caption}{}\n{note}[CSV]({name}.csv)\n\n",
        readable_text(&shown).markdown()
    )
}

struct Writer<'a> {
    outline: &'a Outline<'a>,
    targets: Vec<&'a str>,
}

impl Writer<'_> {
    fn anchor(&self, name: &str) -> String {
        match !name.is_empty() && self.targets.contains(&name) {
            true => format!("<a id=\"{}\"></a>\n\n", markup(name)),
            false => String::new(),
        }
    }

    fn block(&self, Named { block, name }: &Named) -> String {
        let link = |link: &Link| {
            format!(
                "{} [See the table.](#{})",
                markdown(&link.text),
                self.outline.target_of(link)
            )
        };
        let text = match block {
            Block::Prose {
                text,
                heading_level: 0,
            } => format!("{}\n\n", markdown(text)),
            Block::Prose {
                text,
                heading_level,
            } => {
                format!("{} {}\n\n", "#".repeat(*heading_level), markdown(text))
            }
            Block::Plot(plot) => format!("![{}]({}.svg)\n\n", markdown(&plot.title), address(name)),
            Block::Links(links) => list(links.iter().map(link)),
            Block::Table {
                caption,
                table: rows,
            } => table(rows, caption.as_deref(), name),
            Block::Fold(_) => String::new(),
        };
        self.anchor(name) + &text
    }

    fn blocks(&self, blocks: &[Named]) -> String {
        blocks.iter().map(|named| self.block(named)).collect()
    }

    fn contents(&self) -> String {
        let line = |entry: &Entry| {
            let indent = if entry.is_inner { "  " } else { "" };
            format!(
                "{indent}- [{}](#{})\n",
                markdown(entry.text),
                address(entry.target)
            )
        };
        let lines: String = self.outline.contents().iter().map(line).collect();
        if lines.is_empty() {
            lines
        } else {
            format!("**Contents**\n\n{lines}\n")
        }
    }
}

fn folded(title: &str, inside: String) -> String {
    match inside.is_empty() {
        true => inside,
        false => format!(
            "<details><summary>{}</summary>\n\n{inside}</details>\n\n",
            markup(title)
        ),
    }
}

impl Headline {
    /// As one line of Markdown.
    pub fn markdown(&self) -> String {
        let [label, value, note] =
            [&self.label, &self.value, &self.note].map(|text| markdown(text));
        format!("{label}: **{value}** {note}").trim_end().into()
    }
}

impl Report {
    /// Markdown that links to the report's other files.
    pub fn markdown(&self) -> String {
        let outline = Outline::new(self);
        let writer = Writer {
            outline: &outline,
            targets: outline.targets(),
        };
        let mut page = outline
            .title
            .map_or(String::new(), |title| format!("# {}\n\n", markdown(title)));
        page += &list(self.headlines.iter().map(Headline::markdown));
        for text in &self.recommendations {
            page += &format!("> {}\n\n", markdown(text));
        }
        page += &writer.contents();
        page += &writer.blocks(&outline.evidence);
        page += &folded(
            &count_of_cautions(self),
            list(self.cautions.iter().map(|text| markdown(text))),
        );
        for fold in &outline.folds {
            page += &writer.anchor(&fold.name);
            page += &folded(fold.title, writer.blocks(&fold.blocks));
        }
        let setting = |Setting { name, value, help }: &Setting| {
            markdown(&format!("{name} = {value}: {help}"))
        };
        page += &folded("Settings", list(self.settings.iter().map(setting)));
        page += "---\n\n";
        for (name, value) in self.provenance() {
            page += &format!("- {name}: {}\n", markdown(&value));
        }
        page
    }
}

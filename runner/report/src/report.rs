//! What a report holds.

use crate::plot::Plot;
use std::collections::{BTreeMap, BTreeSet};
use waitlab_core::{Record, Value};
use waitlab_study::{Result, Table, bad_input};

/// A longer table shows only its first and last rows in the page. Its CSV file is whole.
pub const MAX_PAGE_ROWS: usize = 500;

/// One part of a report.
pub enum Block {
    /// Words.
    Prose {
        /// Plain text.
        text: String,
        /// 0 for a paragraph, 1 for the title, and 2 or more for a heading.
        heading_level: usize,
    },
    /// A table.
    Table {
        /// What stands above it, and names its file.
        caption: Option<String>,
        /// Its rows.
        table: Table,
    },
    /// A plot.
    Plot(Plot),
    /// A list of sentences, each leading to a table.
    Links(Vec<Link>),
}

/// A sentence that leads to a table of the same report.
pub struct Link {
    /// Plain text.
    pub text: String,
    /// The table's caption.
    pub caption: String,
}

/// Prose, tables and plots, and what is needed to make them again.
#[derive(Default)]
pub struct Report {
    /// Its parts, in order.
    pub blocks: Vec<Block>,
    /// The scripts that made it.
    pub scripts: Vec<String>,
    /// Their arguments.
    pub args: Record,
    /// The seeds of its simulations.
    pub seeds: BTreeSet<u64>,
    pub(crate) attachments: BTreeMap<String, String>,
}

impl Report {
    /// Adds a file of the caller's own. A name cannot lead out of the report's folder, since it
    /// cannot hold a folder.
    pub fn attach(&mut self, name: &str, contents: String) -> Result<()> {
        if !is_plain_name(name) {
            return Err(bad_input!(
                "cannot save {name:?}: a report has only its own folder, ",
                "so give a plain file name such as \"plan.csv\""
            ));
        }
        let is_numbered = |kind: &str| {
            name.strip_prefix(kind)
                .is_some_and(|rest| rest.starts_with(|letter: char| letter.is_ascii_digit()))
        };
        if ["report.html", "report.md"].contains(&name.to_lowercase().as_str())
            || is_numbered("table-")
            || is_numbered("plot-")
        {
            return Err(bad_input!(
                "cannot save {name}: the report itself uses such names; choose another"
            ));
        }
        match self.attachments.insert(name.into(), contents) {
            Some(_) => Err(bad_input!("cannot save {name} twice; choose another name")),
            None => Ok(()),
        }
    }

    /// Adds another report as a chapter: its headings go one level down.
    pub fn add_chapter(&mut self, chapter: Self) {
        self.blocks
            .extend(chapter.blocks.into_iter().map(|block| match block {
                Block::Prose {
                    text,
                    heading_level: level @ 1..,
                } => Block::Prose {
                    text,
                    heading_level: level + 1,
                },
                other => other,
            }));
        self.scripts.extend(chapter.scripts);
        self.seeds.extend(chapter.seeds);
        self.attachments.extend(chapter.attachments);
    }

    pub(crate) fn title(&self) -> Option<&str> {
        self.blocks.iter().find_map(|block| match block {
            Block::Prose {
                text,
                heading_level: 1,
            } => Some(text.as_str()),
            _ => None,
        })
    }

    /// What is needed to make the same report again.
    pub(crate) fn provenance(&self) -> [(&'static str, String); 4] {
        let or_none = |text: String, none: &str| if text.is_empty() { none.into() } else { text };
        let seeds = Value::from(self.seeds.iter().copied().collect::<Vec<_>>()).brief();
        let arguments: Vec<String> = self
            .args
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        [
            (
                "Version",
                concat!("waitlab ", env!("CARGO_PKG_VERSION")).into(),
            ),
            ("Script", self.scripts.join(", ")),
            ("Arguments", or_none(arguments.join(" "), "none")),
            (
                "Seed",
                or_none(
                    seeds.trim_matches(['[', ']']).into(),
                    "none; nothing was simulated",
                ),
            ),
        ]
    }

    /// The name of the table that a link leads to, or nothing if there is none.
    pub(crate) fn target_of(&self, link: &Link) -> String {
        let is_it = |block: &Block| match block {
            Block::Table { caption, .. } => caption.as_ref() == Some(&link.caption),
            _ => false,
        };
        let found = self.named_blocks().find(|(block, _)| is_it(block));
        found.map(|(_, name)| name).unwrap_or_default()
    }

    /// What goes before the table with that caption and name, if a link leads to it.
    pub(crate) fn anchor(&self, caption: Option<&str>, name: &str) -> String {
        let leads_there = |links: &[Link]| {
            links
                .iter()
                .any(|link| Some(link.caption.as_str()) == caption)
        };
        let is_linked = |block: &Block| matches!(block, Block::Links(links) if leads_there(links));
        match self.blocks.iter().any(is_linked) {
            true => format!("<a id=\"{name}\"></a>\n\n"),
            false => String::new(),
        }
    }

    /// Each block with the name of its file, less the ending: `table-2-cost-of-waiting`.
    pub(crate) fn named_blocks(&self) -> impl Iterator<Item = (&Block, String)> {
        let mut counts = [0, 0];
        self.blocks.iter().map(move |block| {
            let (kind, count, caption) = match block {
                Block::Prose { .. } | Block::Links(_) => return (block, String::new()),
                Block::Table { caption, .. } => {
                    ("table", &mut counts[0], caption.as_deref().unwrap_or(""))
                }
                Block::Plot(plot) => ("plot", &mut counts[1], plot.title.as_str()),
            };
            *count += 1;
            let words = caption
                .split(|letter: char| !letter.is_ascii_alphanumeric())
                .filter(|word| (1..30).contains(&word.len()));
            (
                block,
                format!(
                    "{kind}-{count}{}",
                    words
                        .take(5)
                        .map(|word| format!("-{}", word.to_lowercase()))
                        .collect::<String>()
                ),
            )
        })
    }
}

/// What to say under a table that the page does not hold whole.
pub fn abridgement(table: &Table) -> Option<String> {
    (table.len() > MAX_PAGE_ROWS).then(|| {
        format!(
            "Abridged: the first and last {} of {} rows.",
            MAX_PAGE_ROWS / 2,
            table.len()
        )
    })
}

/// Whether it can name a file in a report's folder, and no other file.
pub fn is_plain_name(name: &str) -> bool {
    (1..=200).contains(&name.len())
        && !name.starts_with('.')
        && !name.contains(|letter: char| letter.is_control() || "/\\:".contains(letter))
}

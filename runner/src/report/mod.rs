//! Reports: what a script shows, as files that depend on nothing but its inputs.

mod folder;
mod html;
mod markdown;
pub mod plot;

use crate::failure::{Result, bad_input};
use crate::table::Table;
use crate::table::format::Format;
use plot::Plot;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use waitlab_core::{Record, Value};

/// A longer table shows only its first and last rows in the page. Its CSV file is whole.
const MAX_PAGE_ROWS: usize = 500;

pub enum Block {
    /// A paragraph at level 0, the title at 1, a heading at 2.
    Prose {
        text: String,
        heading_level: usize,
    },
    Table {
        caption: Option<String>,
        table: Table,
    },
    Plot(Plot),
}

#[derive(Default)]
pub struct Report {
    pub blocks: Vec<Block>,
    pub scripts: Vec<String>,
    pub args: Record,
    pub seeds: BTreeSet<u64>,
    attachments: BTreeMap<String, String>,
}

impl Report {
    /// Adds a file of the script's own. A name cannot lead out of the report's folder, since it cannot hold a folder.
    pub fn attach(&mut self, name: &str, contents: String) -> Result<()> {
        if !folder::is_plain_name(name) {
            return Err(bad_input!(
                "cannot save {name:?}: a script writes only inside --out, so give a plain file name such as \"plan.csv\""
            ));
        }
        let is_numbered = |kind: &str| {
            name.strip_prefix(kind).is_some_and(|rest| rest.starts_with(|letter: char| letter.is_ascii_digit()))
        };
        if ["report.html", "report.md"].contains(&name.to_lowercase().as_str())
            || is_numbered("table-")
            || is_numbered("plot-")
        {
            return Err(bad_input!("cannot save {name}: the report itself uses such names; choose another"));
        }
        match self.attachments.insert(name.into(), contents) {
            Some(_) => Err(bad_input!("cannot save {name} twice; choose another name")),
            None => Ok(()),
        }
    }

    /// Adds another report as a chapter: its headings go one level down.
    pub fn add_chapter(&mut self, chapter: Self) {
        self.blocks.extend(chapter.blocks.into_iter().map(|block| match block {
            Block::Prose { text, heading_level: level @ 1.. } => Block::Prose { text, heading_level: level + 1 },
            other => other,
        }));
        self.scripts.extend(chapter.scripts);
        self.seeds.extend(chapter.seeds);
        self.attachments.extend(chapter.attachments);
    }

    fn title(&self) -> Option<&str> {
        self.blocks.iter().find_map(|block| match block {
            Block::Prose { text, heading_level: 1 } => Some(text.as_str()),
            _ => None,
        })
    }

    /// What is needed to make the same report again.
    fn provenance(&self) -> [(&'static str, String); 4] {
        let or_none = |text: String, none: &str| if text.is_empty() { none.into() } else { text };
        let seeds = Value::from(self.seeds.iter().copied().collect::<Vec<_>>()).brief();
        let arguments: Vec<String> = self.args.iter().map(|(name, value)| format!("{name}={value}")).collect();
        [
            ("Version", format!("waitlab {}", crate::VERSION)),
            ("Script", self.scripts.join(", ")),
            ("Arguments", or_none(arguments.join(" "), "none")),
            ("Seed", or_none(seeds.trim_matches(['[', ']']).into(), "none; nothing was simulated")),
        ]
    }

    /// Each block with the name of its file, less the ending: `table-2-cost-of-waiting`.
    fn named_blocks(&self) -> impl Iterator<Item = (&Block, String)> {
        let mut counts = [0, 0];
        self.blocks.iter().map(move |block| {
            let (kind, count, caption) = match block {
                Block::Prose { .. } => return (block, String::new()),
                Block::Table { caption, .. } => ("table", &mut counts[0], caption.as_deref().unwrap_or("")),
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
                    words.take(5).map(|word| format!("-{}", word.to_lowercase())).collect::<String>()
                ),
            )
        })
    }

    /// Writes the page, its Markdown twin, and a file for each table and plot.
    pub fn write(&self, out: &Path, with_latex: bool) -> Result<()> {
        let mut draft = folder::Draft::new(out)?;
        for (block, name) in self.named_blocks() {
            match block {
                Block::Table { table, .. } => {
                    draft.add(&format!("{name}.csv"), &table.render(Format::Csv))?;
                    if with_latex {
                        draft.add(&format!("{name}.tex"), &table.latex())?;
                    }
                }
                Block::Plot(plot) => draft.add(&format!("{name}.svg"), &plot.svg)?,
                Block::Prose { .. } => {}
            }
        }
        self.attachments.iter().try_for_each(|(name, contents)| draft.add(name, contents))?;
        draft.add("report.md", &markdown::page(self))?;
        draft.add("report.html", &html::page(self))?;
        draft.publish()?;
        crate::terminal::remark(&format!("wrote {}", out.join("report.html").display()));
        Ok(())
    }
}

/// What to say under a table that the page does not hold whole.
fn abridgement(table: &Table) -> Option<String> {
    (table.len() > MAX_PAGE_ROWS)
        .then(|| format!("Abridged: the first and last {} of {} rows.", MAX_PAGE_ROWS / 2, table.len()))
}

//! What a report holds.

use crate::plot::Plot;
use std::collections::{BTreeMap, BTreeSet};
use waitlab_core::{Record, Value};
use waitlab_study::{Result, Table, bad_input};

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
    /// The title of a part that is folded away at the end. It lasts until the next heading.
    Fold(String),
}

/// A figure that stands large at the top of a report.
pub struct Headline {
    /// What it is.
    pub label: String,
    /// The figure, with its unit.
    pub value: String,
    /// A few words below it, or none.
    pub note: String,
}

/// One of the settings of the script that made a report.
pub struct Setting {
    /// Its name.
    pub name: String,
    /// The value that was used.
    pub value: String,
    /// What it means.
    pub help: String,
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
    /// The few figures that it opens with.
    pub headlines: Vec<Headline>,
    /// What to do, which follows those.
    pub recommendations: Vec<String>,
    /// Reasons for doubt, which are folded away at the end.
    pub cautions: Vec<String>,
    /// What the script could be told, which is folded away too.
    pub settings: Vec<Setting>,
    /// Its other parts, in order.
    pub blocks: Vec<Block>,
    /// The words of the command that made it, if no script did.
    pub command: Vec<String>,
    /// The scripts that made it.
    pub scripts: Vec<String>,
    /// Their arguments.
    pub args: Record,
    /// The seeds of its simulations.
    pub seeds: BTreeSet<u64>,
    pub(crate) attachments: BTreeMap<String, Vec<u8>>,
}

impl Report {
    /// Adds a file of the caller's own. A name cannot lead out of the report's folder, since it
    /// cannot hold a folder.
    pub fn attach(&mut self, name: &str, contents: impl Into<Vec<u8>>) -> Result<()> {
        self.check_free(name)?;
        self.attachments.insert(name.into(), contents.into());
        Ok(())
    }

    /// Adds a plot, unless a file that it names is taken.
    pub fn add_plot(&mut self, plot: Plot) -> Result<()> {
        for name in plot.own_files() {
            self.check_free(&name)?;
        }
        self.blocks.push(Block::Plot(plot));
        Ok(())
    }

    pub(crate) fn plots(&self) -> impl Iterator<Item = &Plot> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Plot(plot) => Some(plot),
            _ => None,
        })
    }

    fn check_free(&self, name: &str) -> Result<()> {
        if !is_plain_name(name) {
            return Err(bad_input!(
                "cannot save {name:?}: a report has only its own folder, ",
                "so give a plain file name such as \"plan.csv\""
            ));
        }
        let is_numbered = |kind: &str| {
            name.to_lowercase()
                .strip_prefix(kind)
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
        // Many disks do not tell capitals apart.
        let mut taken = self
            .attachments
            .keys()
            .cloned()
            .chain(self.plots().flat_map(Plot::own_files));
        match taken.any(|other| other.to_lowercase() == name.to_lowercase()) {
            true => Err(bad_input!("cannot save {name} twice; choose another name")),
            false => Ok(()),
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
        self.headlines.extend(chapter.headlines);
        self.recommendations.extend(chapter.recommendations);
        self.cautions.extend(chapter.cautions);
        self.settings.extend(chapter.settings);
        self.scripts.extend(chapter.scripts);
        self.seeds.extend(chapter.seeds);
        self.attachments.extend(chapter.attachments);
    }

    /// What is needed to make the same report again.
    pub(crate) fn provenance(&self) -> Vec<(&'static str, String)> {
        let version = (
            "Version",
            concat!("waitlab ", env!("CARGO_PKG_VERSION")).into(),
        );
        if !self.command.is_empty() {
            return vec![version, ("Command", self.command.join(" "))];
        }
        let or_none = |text: String, none: &str| if text.is_empty() { none.into() } else { text };
        let seeds = Value::from(self.seeds.iter().copied().collect::<Vec<_>>()).brief();
        let arguments: Vec<String> = self
            .args
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        vec![
            version,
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

    /// Each block with the name of its file, less the ending: `table-2-cost-of-waiting`. A heading
    /// has such a name too, for links to it.
    pub(crate) fn named_blocks(&self) -> impl Iterator<Item = (&Block, String)> {
        let mut counts = BTreeMap::new();
        self.blocks.iter().map(move |block| {
            let (kind, caption) = match block {
                Block::Prose {
                    heading_level: 0, ..
                }
                | Block::Links(_) => return (block, String::new()),
                Block::Prose { text, .. } | Block::Fold(text) => ("part", text.as_str()),
                Block::Table { caption, .. } => ("table", caption.as_deref().unwrap_or("")),
                Block::Plot(plot) => ("plot", plot.subject.as_str()),
            };
            let count: &mut usize = counts.entry(kind).or_default();
            *count += 1;
            if let Block::Plot(Plot {
                file: Some(name), ..
            }) = block
            {
                return (block, name.clone());
            }
            let words = caption
                .split(|letter: char| !letter.is_ascii_alphanumeric())
                .filter(|word| (1..30).contains(&word.len()));
            let words: String = words.take(5).map(|word| format!("-{word}")).collect();
            (block, format!("{kind}-{count}{}", words.to_lowercase()))
        })
    }
}

/// Whether it can name a file in a report's folder, and no other file.
pub fn is_plain_name(name: &str) -> bool {
    (1..=200).contains(&name.len())
        && !name.starts_with('.')
        && !name.contains(|letter: char| letter.is_control() || "/\\:".contains(letter))
}

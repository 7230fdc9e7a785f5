//! The order in which a report is read: the answer, the evidence, and then what is folded away.

use crate::report::{Block, Link, Report};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use waitlab_study::Table;

/// A day's minutes. A longer table shows only its ends in the page, and is whole in its CSV file.
const MAX_WHOLE_ROWS: usize = 1440;
const ABRIDGED_ROWS: usize = 500;
/// A report with so many headings, or twice as many tables and plots, lists them.
const LONG: usize = 3;
const IN_ADDRESS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

/// A block, and the name of its file or its anchor.
pub struct Named<'a> {
    pub block: &'a Block,
    pub name: String,
}

pub struct Fold<'a> {
    pub title: &'a str,
    pub name: String,
    pub blocks: Vec<Named<'a>>,
}

/// A line of the contents.
pub struct Entry<'a> {
    pub text: &'a str,
    pub target: &'a str,
    pub is_inner: bool,
}

pub struct Outline<'a> {
    pub title: Option<&'a str>,
    pub evidence: Vec<Named<'a>>,
    pub folds: Vec<Fold<'a>>,
}

impl Named<'_> {
    fn caption(&self) -> Option<&str> {
        match self.block {
            Block::Table { caption, .. } => caption.as_deref(),
            Block::Plot(plot) => Some(&plot.title),
            _ => None,
        }
    }
}

impl<'a> Outline<'a> {
    pub fn new(report: &'a Report) -> Self {
        let mut outline = Self {
            title: None,
            evidence: Vec::new(),
            folds: Vec::new(),
        };
        let mut is_folded = false;
        for (block, name) in report.named_blocks() {
            is_folded &= !matches!(
                block,
                Block::Prose {
                    heading_level: 1..,
                    ..
                }
            );
            match (block, outline.folds.last_mut().filter(|_| is_folded)) {
                (
                    Block::Prose {
                        text,
                        heading_level: 1,
                    },
                    _,
                ) if outline.title.is_none() => {
                    outline.title = Some(text);
                }
                (Block::Fold(title), _) => {
                    is_folded = true;
                    outline.folds.push(Fold {
                        title,
                        name,
                        blocks: Vec::new(),
                    });
                }
                (_, Some(fold)) => fold.blocks.push(Named { block, name }),
                (_, None) => outline.evidence.push(Named { block, name }),
            }
        }
        outline
    }

    /// Empty unless the report is long.
    pub fn contents(&self) -> Vec<Entry<'_>> {
        let mut headings = Vec::new();
        let mut captions = Vec::new();
        for named in &self.evidence {
            let entry = |text, is_inner| Entry {
                text,
                target: &named.name,
                is_inner,
            };
            match named.block {
                Block::Prose {
                    text,
                    heading_level: level @ 1..=3,
                } => headings.push(entry(text, *level == 3)),
                _ => captions.extend(named.caption().map(|text| entry(text, false))),
            }
        }
        let mut entries = match (headings.len() >= LONG, captions.len() >= 2 * LONG) {
            (true, _) => headings,
            (false, true) => captions,
            (false, false) => return Vec::new(),
        };
        entries.extend(self.folds.iter().map(|fold| Entry {
            text: fold.title,
            target: &fold.name,
            is_inner: false,
        }));
        entries
    }

    fn all(&self) -> impl Iterator<Item = &Named<'a>> {
        let folded = self.folds.iter().flat_map(|fold| &fold.blocks);
        self.evidence.iter().chain(folded)
    }

    /// The name of the table that a link leads to, or nothing if there is none.
    pub fn target_of(&self, link: &Link) -> &str {
        let found = self
            .all()
            .find(|named| named.caption() == Some(&link.caption));
        found.map_or("", |named| &named.name)
    }

    /// The names that the contents or a link lead to.
    pub fn targets(&self) -> Vec<&str> {
        let mut targets: Vec<&str> = self.contents().iter().map(|entry| entry.target).collect();
        for named in self.all() {
            if let Block::Links(links) = named.block {
                targets.extend(links.iter().map(|link| self.target_of(link)));
            }
        }
        targets
    }
}

/// A name as it is written in a link.
pub fn address(name: &str) -> String {
    utf8_percent_encode(name, IN_ADDRESS).to_string()
}

/// The rows that a page holds, and what to say below them if they are not all.
pub fn page_rows(table: &Table) -> (Table, Option<String>) {
    let rows = table.len();
    if rows <= MAX_WHOLE_ROWS {
        return (table.clone(), None);
    }
    let note = format!(
        "Abridged: the first and last {} of {rows} rows.",
        ABRIDGED_ROWS / 2
    );
    (table.abridged(ABRIDGED_ROWS), Some(note))
}

/// Such as "3 cautions".
pub fn count_of_cautions(report: &Report) -> String {
    match report.cautions.len() {
        1 => "1 caution".into(),
        count => format!("{count} cautions"),
    }
}

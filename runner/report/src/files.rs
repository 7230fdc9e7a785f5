//! A report as the files of one folder.

use crate::reading::readable_text;
use crate::report::{Block, Report};
use std::iter::once_with;
use waitlab_study::{Format, Result};

/// One of a report's files.
pub struct File {
    /// A plain name, with no folder.
    pub name: String,
    /// Its bytes.
    pub contents: Vec<u8>,
    /// Whether the caller attached it. Any other is a part of the page.
    pub is_attached: bool,
}

/// The files that are made only on request.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    /// Each table as LaTeX.
    pub latex: bool,
    /// Each plot as PDF.
    pub pdf: bool,
}

fn part(name: String, contents: impl Into<Vec<u8>>) -> Result<File> {
    Ok(File {
        name,
        contents: contents.into(),
        is_attached: false,
    })
}

fn files_of(block: &Block, stem: &str, extras: Extras) -> Vec<Result<File>> {
    let mut files = Vec::new();
    match block {
        Block::Table { table, .. } => {
            files.push(part(format!("{stem}.csv"), table.render(Format::Csv)));
            if extras.latex {
                files.push(part(format!("{stem}.tex"), readable_text(table).latex()));
            }
        }
        Block::Plot(plot) => {
            files.push(part(format!("{stem}.svg"), plot.svg.as_str()));
            if extras.pdf || plot.wants_pdf {
                let name = format!("{stem}.pdf");
                let made = plot.pdf().map_err(|error| error.within(&name));
                files.push(made.and_then(|pdf| part(name, pdf)));
            }
        }
        Block::Prose { .. } | Block::Links(_) | Block::Fold(_) => {}
    }
    files
}

impl Report {
    /// A file for each table, plot and attachment, and then `report.md` and `report.html`. Each is
    /// made as it is taken.
    pub fn files(&self, extras: Extras) -> impl Iterator<Item = Result<File>> {
        let attached = self.attachments.iter().map(|(name, contents)| {
            Ok(File {
                name: name.clone(),
                contents: contents.clone(),
                is_attached: true,
            })
        });
        self.named_blocks()
            .flat_map(move |(block, stem)| files_of(block, &stem, extras))
            .chain(attached)
            .chain(once_with(|| part("report.md".into(), self.markdown())))
            .chain(once_with(|| part("report.html".into(), self.html())))
    }
}

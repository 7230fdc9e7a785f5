//! A report as the files of one folder.

use crate::report::{Block, Report};
use std::iter::once_with;
use waitlab_study::Format;

/// One of a report's files.
pub struct File {
    /// A plain name, with no folder.
    pub name: String,
    /// Its text.
    pub contents: String,
}

fn files_of(block: &Block, stem: &str, with_latex: bool) -> Vec<File> {
    let file = |ending: &str, contents| File {
        name: format!("{stem}.{ending}"),
        contents,
    };
    match block {
        Block::Table { table, .. } => {
            let latex = with_latex.then(|| file("tex", table.latex()));
            [file("csv", table.render(Format::Csv))]
                .into_iter()
                .chain(latex)
                .collect()
        }
        Block::Plot(plot) => vec![file("svg", plot.svg.clone())],
        Block::Prose { .. } | Block::Links(_) => Vec::new(),
    }
}

impl Report {
    /// A file for each table, plot and attachment, and then `report.md` and `report.html`. Each is
    /// made as it is taken.
    pub fn files(&self, with_latex: bool) -> impl Iterator<Item = File> {
        let file = |name: &str, contents| File {
            name: name.into(),
            contents,
        };
        self.named_blocks()
            .flat_map(move |(block, stem)| files_of(block, &stem, with_latex))
            .chain(
                self.attachments
                    .iter()
                    .map(move |(name, contents)| file(name, contents.clone())),
            )
            .chain(once_with(move || file("report.md", self.markdown())))
            .chain(once_with(move || file("report.html", self.html())))
    }
}

//! A table drawn as its options ask.

use super::options::{PlotKind, PlotOptions};
use super::{heat, histogram, pdf, xy};
use waitlab_study::{Error, Result, Table};

/// A finished plot.
pub struct Plot {
    /// What it shows, in words.
    pub title: String,
    /// The whole picture.
    pub svg: String,
    pub(crate) width: f64,
    /// What its file is named after, if it has no name of its own.
    pub(crate) subject: String,
    /// Its own name, without an ending.
    pub(crate) file: Option<String>,
    pub(crate) wants_pdf: bool,
}

/// A title from what each column is called.
fn title_of(options: &PlotOptions, call: impl Fn(&String) -> String) -> String {
    let x = options.x_label.clone().unwrap_or_else(|| call(&options.x));
    let ys: Vec<String> = options.y_names().iter().map(&call).collect();
    let y = options.y_label.clone().unwrap_or(ys.join(", "));
    match &options.value {
        Some(value) => format!("{} by {x} and {y}", call(value)),
        None if options.kind == PlotKind::Histogram => format!("Histogram of {x}"),
        None => format!("{y} against {x}"),
    }
}

/// A file's name without its ending, and whether that was `.pdf`.
fn split_ending(file: &str) -> Result<(&str, bool)> {
    let (stem, ending) = file.rsplit_once('.').unwrap_or((file, "svg"));
    match ending.to_lowercase().as_str() {
        "svg" => Ok((stem, false)),
        "pdf" => Ok((stem, true)),
        "png" | "jpg" | "jpeg" | "eps" | "html" | "tex" | "csv" => Err(Error::bad_option(
            "file",
            file,
            "a plot is saved as .svg or .pdf",
        )),
        _ => Ok((file, false)),
    }
}

impl Plot {
    /// Draws a table's columns.
    pub fn draw(table: &Table, options: &PlotOptions) -> Result<Self> {
        options.check()?;
        let label = |name: &String| {
            table
                .style(name)
                .map_or(name.clone(), |style| style.label_for(name))
        };
        let described = title_of(options, label);
        let shown = options.title.as_ref().unwrap_or(&described);
        let picture = match (&options.value, options.kind) {
            (Some(value), _) => heat::draw(table, options, value, shown)?,
            (_, PlotKind::Histogram) => histogram::draw(table, options, shown)?,
            _ => xy::draw(table, options, shown, None)?,
        };
        let file = options.file.as_deref().map(split_ending).transpose()?;
        Ok(Self {
            title: if shown.is_empty() { &described } else { shown }.clone(),
            svg: picture.svg,
            width: picture.width,
            subject: options
                .title
                .clone()
                .unwrap_or_else(|| title_of(options, String::clone)),
            file: file.map(|(stem, _)| stem.into()),
            wants_pdf: file.is_some_and(|(_, is_pdf)| is_pdf),
        })
    }

    /// The picture as one page of PDF, of its own size.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        pdf::convert(&self.svg)
    }

    /// The files that may bear its own name.
    pub(crate) fn own_files(&self) -> Vec<String> {
        let with_endings = |name| ["svg", "pdf"].map(|ending| format!("{name}.{ending}"));
        self.file.iter().flat_map(with_endings).collect()
    }
}

//! Cells that are already text, laid out for a terminal, as Markdown or as LaTeX.

use super::escape;
use comfy_table::{CellAlignment, presets};
use textwrap::core::display_width;

/// The spaces between two columns.
const GAP: usize = 2;
/// Sentences are not wrapped to less than this, while columns can go on to another panel.
const NARROWEST_TEXT: usize = 20;

/// One column of a [`TextTable`].
#[derive(Clone, Debug)]
pub struct TextColumn {
    /// What stands above it.
    pub heading: String,
    /// Its cells.
    pub cells: Vec<String>,
    /// Whether it is set flush right.
    pub is_numeric: bool,
    /// Whether each panel of a wide table repeats it. If none is, the first is.
    pub is_key: bool,
}

/// Columns of text, of equal length.
#[derive(Clone, Debug)]
pub struct TextTable(pub Vec<TextColumn>);

/// A column, and the width that it has been given.
#[derive(Clone, Copy)]
struct Fitted<'a> {
    column: &'a TextColumn,
    width: usize,
    /// The width at which nothing wraps.
    natural: usize,
}

fn widest<'a>(texts: impl Iterator<Item = &'a str>) -> usize {
    texts.map(display_width).max().unwrap_or(0)
}

impl<'a> Fitted<'a> {
    /// As narrow as it can be read, with no number or word broken.
    fn narrow(column: &'a TextColumn) -> Self {
        let cells = || column.cells.iter().map(String::as_str);
        let longest = widest(cells());
        let least = match column.is_numeric {
            true => longest,
            false => {
                widest(cells().flat_map(str::split_whitespace)).max(longest.min(NARROWEST_TEXT))
            }
        };
        Self {
            column,
            width: least.max(widest(column.heading.split_whitespace())),
            natural: longest.max(display_width(&column.heading)),
        }
    }

    fn lines(&self, text: &str) -> Vec<String> {
        let text = escape::printable(text);
        if display_width(&text) <= self.width {
            return vec![text];
        }
        let options =
            textwrap::Options::new(self.width).word_splitter(textwrap::WordSplitter::NoHyphenation);
        textwrap::wrap(&text, options)
            .into_iter()
            .map(String::from)
            .collect()
    }
}

fn total_width(panel: &[Fitted]) -> usize {
    let spaced: usize = panel.iter().map(|each| each.width + GAP).sum();
    spaced.saturating_sub(GAP)
}

/// Gives any spare room to the columns that wrap, the most cramped first, or takes what is lacking
/// from the widest column of words.
fn fit(panel: &mut [Fitted], width: usize) {
    while total_width(panel) < width {
        let cramped = panel.iter_mut().filter(|each| each.width < each.natural);
        match cramped.max_by_key(|each| 1000 * each.natural / each.width.max(1)) {
            Some(column) => column.width += 1,
            None => return,
        }
    }
    while total_width(panel) > width {
        let breakable = panel
            .iter_mut()
            .filter(|each| !each.column.is_numeric && each.width > 8);
        match breakable.max_by_key(|each| each.width) {
            Some(column) => column.width -= 1,
            None => return,
        }
    }
}

fn draw(panel: &[Fitted], rows: usize) -> String {
    let headings: Vec<Vec<String>> = panel
        .iter()
        .map(|each| each.lines(&each.column.heading))
        .collect();
    let height = headings.iter().map(Vec::len).max().unwrap_or(0);
    let lowered = |lines: &Vec<String>| "\n".repeat(height - lines.len()) + &lines.join("\n");
    let mut grid = comfy_table::Table::new();
    grid.load_style(presets::NOTHING)
        .set_header(headings.iter().map(lowered));
    for row in 0..rows {
        grid.add_row(
            panel
                .iter()
                .map(|each| each.lines(&each.column.cells[row]).join("\n")),
        );
    }
    for (place, (column, fitted)) in grid.column_iter_mut().zip(panel).enumerate() {
        column.set_padding((if place == 0 { 0 } else { GAP as u16 }, 0));
        if fitted.column.is_numeric {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    grid.trim_fmt() + "\n"
}

impl TextTable {
    fn rows(&self) -> usize {
        self.0.first().map_or(0, |column| column.cells.len())
    }

    /// Aligned columns within that many characters. Words wrap, and the columns that still do not
    /// fit follow in further panels.
    pub fn aligned(&self, width: Option<usize>) -> String {
        let mut columns: Vec<Fitted> = self.0.iter().map(Fitted::narrow).collect();
        let Some(width) = width else {
            columns.iter_mut().for_each(|each| each.width = usize::MAX);
            return draw(&columns, self.rows());
        };
        let drawn = panels(&columns, width).into_iter().map(|mut panel| {
            fit(&mut panel, width);
            draw(&panel, self.rows())
        });
        drawn.collect::<Vec<_>>().join("\n")
    }

    /// The headings, and then each row.
    fn lines(&self, escape: fn(&str) -> String, separator: &str) -> Vec<String> {
        let line = |row: usize| {
            let cell = |column: &TextColumn| match row {
                0 => escape(&column.heading),
                _ => escape(&column.cells[row - 1]),
            };
            self.0.iter().map(cell).collect::<Vec<_>>().join(separator)
        };
        (0..=self.rows()).map(line).collect()
    }

    /// A Markdown table.
    pub fn markdown(&self) -> String {
        let rule = |column: &TextColumn| if column.is_numeric { "--:|" } else { "---|" };
        let lines = self.lines(escape::markdown, " | ");
        let mut lines: Vec<String> = lines.iter().map(|line| format!("| {line} |\n")).collect();
        lines.insert(
            1,
            format!("|{}\n", self.0.iter().map(rule).collect::<String>()),
        );
        lines.concat()
    }

    /// A `tabular` that needs no package.
    pub fn latex(&self) -> String {
        let letter = |column: &TextColumn| if column.is_numeric { 'r' } else { 'l' };
        let alignment: String = self.0.iter().map(letter).collect();
        let lines = self.lines(escape::latex, " & ");
        let mut lines: Vec<String> = lines.iter().map(|line| format!("{line} \\\\\n")).collect();
        lines.insert(1, "\\hline\n".into());
        let body = lines.concat();
        format!("\\begin{{tabular}}{{{alignment}}}\n\\hline\n{body}\\hline\n\\end{{tabular}}\n")
    }
}

/// As many columns at a time as fit, each time with the keys that have gone before.
fn panels<'a>(columns: &[Fitted<'a>], width: usize) -> Vec<Vec<Fitted<'a>>> {
    let has_keys = columns.iter().any(|each| each.column.is_key);
    let mut keys = Vec::new();
    let mut panels = Vec::new();
    let mut panel = Vec::new();
    for (place, &column) in columns.iter().enumerate() {
        let fits_after = |others: &[Fitted]| total_width(others) + GAP + column.width <= width;
        // Words can be broken to fit beside the keys, and numbers cannot.
        let must_stay = panel.len() == keys.len() && !column.column.is_numeric;
        if !panel.is_empty() && !fits_after(&panel) && !must_stay {
            panels.push(std::mem::replace(&mut panel, keys.clone()));
            while column.column.is_numeric && !fits_after(&panel) && panel.pop().is_some() {}
        }
        panel.push(column);
        let is_key = column.column.is_key || (place == 0 && !has_keys);
        if is_key && total_width(&keys) + column.width <= 2 * width / 3 {
            keys.push(column);
        }
    }
    panels.push(panel);
    panels
}

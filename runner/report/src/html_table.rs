//! A table in the page.

use crate::outline::page_rows;
use crate::reading::{Readable, ReadableColumn};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use waitlab_core::Value;
use waitlab_study::escape::markup;
use waitlab_study::{Format, Table};

/// A column with a longer text than this wraps.
const LONGEST_UNWRAPPED: usize = 30;

fn class_of(column: &ReadableColumn, is_key: bool) -> String {
    let text = &column.text;
    let is_long = |cell: &String| cell.chars().count() > LONGEST_UNWRAPPED;
    let classes = [
        ("number", text.is_numeric),
        ("prose", !text.is_numeric && text.cells.iter().any(is_long)),
        ("key", is_key),
    ];
    let held: Vec<&str> = classes
        .iter()
        .filter(|(_, is_held)| *is_held)
        .map(|(class, _)| *class)
        .collect();
    match held.is_empty() {
        true => String::new(),
        false => format!(" class=\"{}\"", held.join(" ")),
    }
}

/// The exact value shows on hover, and is what the column sorts by.
fn cell(column: &ReadableColumn, class: &str, row: usize) -> String {
    let shown = &column.text.cells[row];
    let exact = match &column.values[row] {
        Value::Text(_) if shown.trim().parse::<f64>().is_ok() => shown.clone(),
        other => other.to_string(),
    };
    match exact == *shown {
        true => format!("<td{class}>{}</td>", markup(shown)),
        false => format!(
            "<td{class} title=\"{}\">{}</td>",
            markup(&exact),
            markup(shown)
        ),
    }
}

fn rows_and_head(table: &Table) -> String {
    let columns = Readable::new(table).0;
    let has_keys = columns.iter().any(|column| column.text.is_key);
    let mut head = String::new();
    let mut rows = vec![String::new(); table.len()];
    for (place, column) in columns.iter().enumerate() {
        let class = class_of(column, column.text.is_key || (place == 0 && !has_keys));
        let name = markup(column.name);
        let label = markup(&column.text.heading);
        head += &format!("<th scope=\"col\"{class} title=\"{name}\"><button>{label}</button></th>");
        for (row, text) in rows.iter_mut().enumerate() {
            *text += &cell(column, &class, row);
        }
    }
    let rows: String = rows.iter().map(|row| format!("<tr>{row}</tr>\n")).collect();
    format!("<table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table>")
}

/// With its caption, and a link that downloads it. `name` is that of its CSV file.
pub fn figure(whole: &Table, caption: Option<&str>, name: &str) -> String {
    let (table, abridgement) = page_rows(whole);
    let caption = caption.map_or(String::new(), |caption| {
        format!("<figcaption>{}</figcaption>\n", markup(caption))
    });
    let csv = table.render(Format::Csv);
    let csv = utf8_percent_encode(&csv, NON_ALPHANUMERIC);
    let download = |file: &str, label: &str| {
        format!("<a download=\"{file}.csv\" href=\"data:text/csv;charset=utf-8,{csv}\">{label}</a>")
    };
    let (class, foot) = match abridgement {
        Some(note) => {
            let link = download(&format!("{name}-abridged"), "Download these rows");
            (
                "scroll long",
                format!("{note} All are in <a href=\"{name}.csv\">{name}.csv</a>. {link}"),
            )
        }
        None => ("scroll", download(name, "Download CSV")),
    };
    let table = rows_and_head(&table);
    format!(
        "<figure class=\"table\" id=\"{name}\">\n{caption}\
         <div class=\"{class}\" tabindex=\"0\">{table}</div>\n\
         <p class=\"foot\">{foot}</p>\n</figure>\n"
    )
}

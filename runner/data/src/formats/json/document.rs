//! Finding the table inside one JSON object.

use serde_json::{Map, Value};
use waitlab_study::{Message, Result, message, option};

/// Rows, and the dotted path at which they were found.
struct Found {
    path: String,
    rows: Vec<Value>,
}

/// A column's cells: a list of plain values, or an object keyed by row numbers as pandas writes.
fn as_column(value: &Value) -> Option<Vec<&Value>> {
    let cells: Vec<&Value> = match value {
        Value::Array(items) => items.iter().collect(),
        Value::Object(items) if items.keys().all(|key| key.parse::<u64>().is_ok()) => {
            items.values().collect()
        }
        _ => return None,
    };
    (!cells.is_empty() && !cells.iter().any(|cell| cell.is_object() || cell.is_array()))
        .then_some(cells)
}

/// The rows that an object's longest columns make together.
fn from_columns(object: &Map<String, Value>) -> Option<Vec<Value>> {
    let columns: Vec<_> = object
        .iter()
        .filter_map(|(name, value)| Some((name, as_column(value)?)))
        .collect();
    let length = columns.iter().map(|(_, cells)| cells.len()).max()?;
    let longest = || columns.iter().filter(|(_, cells)| cells.len() == length);
    let row = |index: usize| {
        longest()
            .map(|(name, cells)| (*name, cells[index].clone()))
            .collect()
    };
    Some((0..length).map(row).collect())
}

/// A row that is a list takes its names from a `columns` beside it.
fn named(row: &Value, names: Option<&Vec<Value>>) -> Value {
    let name = |name: &Value| name.as_str().map_or(name.to_string(), String::from);
    match (row.as_array(), names) {
        (Some(cells), Some(names)) if cells.len() == names.len() => {
            names.iter().map(name).zip(cells.clone()).collect()
        }
        _ => row.clone(),
    }
}

fn search(object: &Map<String, Value>, path: &str, found: &mut Vec<Found>) {
    let names = object.get("columns").and_then(Value::as_array);
    for (name, value) in object {
        let path = if path.is_empty() {
            name.clone()
        } else {
            format!("{path}.{name}")
        };
        match value {
            _ if as_column(value).is_some() => {}
            Value::Object(inner) => search(inner, &path, found),
            Value::Array(items) if !items.is_empty() => {
                let rows = items.iter().map(|row| named(row, names)).collect();
                found.push(Found { path, rows });
            }
            _ => {}
        }
    }
    if let Some(rows) = from_columns(object).filter(|_| names.is_none()) {
        let path = if path.is_empty() { "." } else { path }.into();
        found.push(Found { path, rows });
    }
}

/// The rows at that path, or else the most that any path has. With none, the object is one row.
pub fn rows_in(
    document: Value,
    path: Option<&str>,
    notes: &mut Vec<Message>,
) -> Result<Vec<Value>> {
    let mut found = Vec::new();
    if let Some(object) = document.as_object() {
        search(object, "", &mut found);
    }
    found.sort_by_key(|table| std::cmp::Reverse(table.rows.len()));
    let paths: Vec<&str> = found.iter().map(|table| table.path.as_str()).collect();
    let place = match (path, &paths[..]) {
        (Some(path), _) => paths
            .iter()
            .position(|known| *known == path)
            .ok_or_else(|| {
                waitlab_core::Error::unknown("list of rows", path, paths.iter().copied())
            })?,
        (None, []) => return Ok(vec![document]),
        (None, [_]) => 0,
        (None, [first, others @ ..]) => {
            let others = others[..others.len().min(5)].join(", ");
            notes.push(message!(
                "the rows were taken from `{first}`, the longest list; ",
                option("sheet"),
                " chooses another, such as {others}"
            ));
            0
        }
    };
    Ok(found.swap_remove(place).rows)
}

//! Histograms, as filled steps of a table of counts.

use super::axis::numbers;
use super::canvas::Picture;
use super::options::PlotOptions;
use super::series::groups;
use super::xy;
use waitlab_core::{Record, Value};
use waitlab_study::{Bins, Quantity, Result, Sorted, Style, Table, bad_input};

/// No table's own column is called so.
const COUNT: &str = "\0count";
const MAX_BINS: usize = 500;

fn edges(all: &Sorted, options: &PlotOptions) -> Result<Vec<f64>> {
    let bins = options
        .bins
        .map(Bins::Count)
        .or(options.bin_width.map(Bins::Width));
    match all.edges(&bins.unwrap_or_default())? {
        edges if edges.len() > MAX_BINS + 1 => {
            Err(bad_input!("a plot shows at most {MAX_BINS} bins"))
        }
        // Equal values still need a bar of some width.
        edges if edges[0] == edges[1] => {
            Ok(vec![edges[0], edges[0] + (edges[0].abs() / 10.0).max(1.0)])
        }
        edges => Ok(edges),
    }
}

pub fn draw(table: &Table, options: &PlotOptions, title: &str) -> Result<Picture> {
    let x = &options.x;
    let values = numbers(table, x)?;
    let sorted = |rows: &[usize]| Sorted::new(rows.iter().filter_map(|&row| values[row]).collect());
    let groups = groups(table, options)?;
    let edges = edges(
        &sorted(&groups.concat()).map_err(|error| error.within(x))?,
        options,
    )?;
    let mut bins = Vec::new();
    for rows in &groups {
        let Ok(group) = sorted(rows) else { continue };
        let mut lead = Record::new();
        if let Some(by) = options.by.as_ref().filter(|by| *by != x) {
            lead.set_named(by, table.column(by)?[rows[0]].clone());
        }
        for (&from, count) in edges.iter().zip(group.counts(&edges)) {
            let count = Some(count).filter(|count| *count > 0 || !options.log_y);
            bins.push(lead.clone().with(x.clone(), from).with(COUNT, count));
        }
    }
    let style_of = |name: &str| match name {
        COUNT => Some(Style::new("Count", Quantity::Plain)),
        _ => table.style(name).ok().cloned(),
    };
    let options = PlotOptions {
        y: Value::from(COUNT),
        ..options.clone()
    };
    xy::draw(
        &Table::from_records(bins).styled(style_of),
        &options,
        title,
        Some(edges[1] - edges[0]),
    )
}

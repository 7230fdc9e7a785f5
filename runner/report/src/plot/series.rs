//! A table's columns as series of points.

use super::axis::{Axis, numbers};
use super::options::{PlotKind, PlotOptions};
use crate::reading::distinct_texts;
use std::collections::HashMap;
use std::slice::from_ref;
use waitlab_core::Value;
use waitlab_study::{Quantity, Result, Table, bad_input};

const MAX_SERIES: usize = 35;

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    /// Where its step ends.
    pub until: f64,
    /// `None` is a gap: an unstable point, or one that the axis cannot show.
    pub y: Option<f64>,
    /// The height of the series that it stands on.
    pub base: f64,
    pub band: Option<[f64; 2]>,
}

impl Point {
    pub fn top(&self) -> Option<f64> {
        self.y.map(|y| self.base + y)
    }
}

pub struct Series {
    pub name: String,
    /// The label of its column.
    pub measure: String,
    pub kind: PlotKind,
    pub points: Vec<Point>,
}

pub struct Data {
    pub series: Vec<Series>,
    /// The labels of the x axis, if it is made of slots.
    pub categories: Option<Vec<String>>,
    pub footnotes: Vec<String>,
}

/// The distinct values of a column in order of first appearance, and each row's place among them.
pub fn categories(cells: &[Value]) -> (Vec<&Value>, Vec<usize>) {
    let mut distinct = Vec::new();
    let mut places = HashMap::new();
    let place = |cell| {
        *places.entry(Value::to_string(cell)).or_insert_with(|| {
            distinct.push(cell);
            distinct.len() - 1
        })
    };
    let slots = cells.iter().map(place).collect();
    (distinct, slots)
}

fn bands(
    table: &Table,
    options: &PlotOptions,
    name: &str,
    ys: &[Option<f64>],
) -> Result<Vec<Option<[f64; 2]>>> {
    let is_first = options.y_names()[0] == name;
    let half_widths = match options.band.items() {
        [Value::Text(low), Value::Text(high)] if is_first => {
            return Ok(numbers(table, low)?
                .into_iter()
                .zip(numbers(table, high)?)
                .map(|(low, high)| Some([low?, high?]))
                .collect());
        }
        [Value::Text(column)] if is_first => numbers(table, column)?,
        [Value::Bool(false)] => return Ok(vec![None; ys.len()]),
        [Value::Empty | Value::Bool(true) | Value::Text(_)] | [Value::Text(_), Value::Text(_)] => {
            let automatic = table
                .half_width_of(name)
                .and_then(|column| numbers(table, column).ok());
            automatic.unwrap_or(vec![None; ys.len()])
        }
        _ => {
            return Err(bad_input!(format!(
                "band = {}: give a column of half-widths, [low, high] columns, or false",
                options.band.brief()
            )));
        }
    };
    let [least, most] = match table.style(name)?.quantity {
        Quantity::Share => [0.0, 1.0],
        Quantity::Time(_) | Quantity::Rate(_) => [0.0, f64::INFINITY],
        _ => [f64::NEG_INFINITY, f64::INFINITY],
    };
    // No wait is below 0, however wide its interval. A difference between two may be.
    let is_bounded = ys.iter().flatten().all(|y| (least..=most).contains(y));
    let bounded = |end: f64| {
        if is_bounded {
            end.clamp(least, most)
        } else {
            end
        }
    };
    let band =
        |(y, half): (&Option<f64>, Option<f64>)| Some([(*y)? - half?, (*y)? + half?].map(bounded));
    Ok(ys.iter().zip(half_widths).map(band).collect())
}

/// The rows for each value of `by`, or all of them.
pub fn groups(table: &Table, options: &PlotOptions) -> Result<Vec<Vec<usize>>> {
    let groups = match &options.by {
        Some(by) => table.groups(from_ref(by))?,
        None => vec![(0..table.len()).collect()],
    };
    match groups.len() * options.y_names().len().max(1) {
        ..=MAX_SERIES => Ok(groups),
        count => Err(bad_input!(
            "{count} series cannot be told apart, and the limit is {MAX_SERIES}; filter the \
             table, or use a heat map"
        )),
    }
}

/// What the legend calls each group, if the rows are grouped.
fn group_names(table: &Table, options: &PlotOptions, groups: &[Vec<usize>]) -> Result<Vec<String>> {
    let Some(by) = &options.by else {
        return Ok(Vec::new());
    };
    let cells = table.column(by)?;
    let style = table.style(by)?;
    let keys: Vec<&Value> = groups.iter().map(|rows| &cells[rows[0]]).collect();
    let (texts, scaling) = distinct_texts(&keys, style);
    let unit = scaling
        .unit
        .map_or(String::new(), |unit| format!(" {unit}"));
    let name = |(key, text): (&&Value, String)| match key {
        Value::Text(_) => text,
        _ => format!("{} = {text}{unit}", style.label_for(by)),
    };
    Ok(keys.iter().zip(texts).map(name).collect())
}

/// Each row's place on the x axis, and the labels of its slots if it has any.
struct Places {
    xs: Vec<Option<f64>>,
    labels: Option<Vec<String>>,
}

fn places(table: &Table, options: &PlotOptions, axis: &mut Axis) -> Result<Places> {
    let name = &options.x;
    let cells = table.column(name)?;
    let has_text = cells.iter().any(|cell| cell.as_text().is_some());
    let measured = match &axis.moments {
        _ if options.kind == PlotKind::Bars => None,
        Some(moments) => Some(moments.seconds.clone()).filter(|_| !options.log_x),
        None => numbers(table, name).ok().filter(|_| !has_text),
    };
    if let Some(xs) = measured {
        return Ok(Places { xs, labels: None });
    }
    if options.log_x {
        return Err(bad_input!(
            "log_x needs numbers in {name}, and a kind other than bars"
        ));
    }
    let (distinct, slots) = categories(cells);
    let (labels, scaling) = distinct_texts(&distinct, table.style(name)?);
    axis.set_scaling(scaling);
    Ok(Places {
        xs: slots.into_iter().map(|slot| Some(slot as f64)).collect(),
        labels: Some(labels),
    })
}

/// The names in `points`, which must be among those in `y`.
fn dotted(options: &PlotOptions) -> Result<Vec<String>> {
    let names = options.points.items().iter().filter_map(Value::as_text);
    let names: Vec<String> = names.map(String::from).collect();
    match names.iter().find(|name| !options.y_names().contains(name)) {
        Some(stray) => Err(bad_input!(
            "points names {stray}, which is not in y; add it there"
        )),
        None => Ok(names),
    }
}

impl Data {
    /// With each series in order of x.
    pub fn new(table: &Table, options: &PlotOptions, across: &mut Axis) -> Result<Self> {
        let Places { xs, labels } = places(table, options, across)?;
        let names = options.y_names();
        let groups = groups(table, options)?;
        let group_names = group_names(table, options, &groups)?;
        let dotted = dotted(options)?;
        let mut series = Vec::new();
        let mut hidden = 0;
        for name in &names {
            let ys = numbers(table, name)?;
            let bands = bands(table, options, name, &ys)?;
            let measure = table.style(name)?.label_for(name);
            for (index, rows) in groups.iter().enumerate() {
                let point = |&row: &usize| {
                    let x = xs[row].filter(|&x| !options.log_x || x > 0.0);
                    let y = ys[row].filter(|&y| x.is_some() && (!options.log_y || y > 0.0));
                    hidden += usize::from(y.is_none() && ys[row].is_some());
                    Some(Point {
                        x: x?,
                        until: x?,
                        y,
                        base: 0.0,
                        band: y.and(bands[row]),
                    })
                };
                let mut points: Vec<Point> = rows.iter().filter_map(point).collect();
                points.sort_by(|a, b| a.x.total_cmp(&b.x));
                series.push(Series {
                    name: match group_names.get(index) {
                        Some(group) if names.len() > 1 => format!("{measure}, {group}"),
                        group => group.unwrap_or(&measure).clone(),
                    },
                    measure: measure.clone(),
                    kind: if dotted.contains(name) {
                        PlotKind::Points
                    } else {
                        options.kind
                    },
                    points,
                });
            }
        }
        let mut footnotes = Vec::new();
        if hidden > 0 {
            footnotes.push(format!(
                "{hidden} of the points lie where these axes cannot show them."
            ));
        }
        if series
            .iter()
            .flat_map(|each| &each.points)
            .all(|point| point.y.is_none())
        {
            footnotes.push("There is nothing to plot.".into());
        }
        Ok(Self {
            series,
            categories: labels,
            footnotes,
        })
    }
}

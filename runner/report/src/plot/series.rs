//! A table's columns as series of points.

use super::options::{PlotKind, PlotOptions};
use std::collections::HashMap;
use waitlab_core::Value;
use waitlab_study::{Result, Table, bad_input, distinct_labels};

const MAX_SERIES: usize = 35;

/// More points than a plot has pixels across only make the file larger.
const MAX_POINTS: usize = 2000;

#[derive(Clone, Copy)]
pub struct Point {
    pub row: usize,
    pub x: f64,
    /// `None` is a gap: an unstable point, or one that the axis cannot show.
    pub y: Option<f64>,
    pub band: Option<[f64; 2]>,
}

pub struct Series {
    pub name: String,
    pub column: String,
    pub as_points: bool,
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

/// A column's numbers. Anything else but an empty cell is an error.
pub fn numbers(table: &Table, name: &str) -> Result<Vec<Option<f64>>> {
    let number = |cell: &Value| match cell.as_number().or_else(|| cell.as_text()?.parse().ok()) {
        None if *cell != Value::Empty => Err(bad_input!(format!(
            "cannot plot {name}: it holds {}, which is not a number",
            cell.brief()
        ))),
        number => Ok(number.filter(|number: &f64| number.is_finite())),
    };
    table.column(name)?.iter().map(number).collect()
}

fn bands(
    table: &Table,
    options: &PlotOptions,
    name: &str,
    ys: &[Option<f64>],
) -> Result<Vec<Option<[f64; 2]>>> {
    let automatic = format!("{name}_half_width");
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
            numbers(table, &automatic).unwrap_or(vec![None; ys.len()])
        }
        _ => {
            return Err(bad_input!(format!(
                "band = {}: give a column of half-widths, [low, high] columns, or false",
                options.band.brief()
            )));
        }
    };
    Ok(ys
        .iter()
        .zip(half_widths)
        .map(|(y, half)| Some([(*y)? - half?, (*y)? + half?]))
        .collect())
}

impl Data {
    pub fn new(table: &Table, options: &PlotOptions) -> Result<Self> {
        let cells = table.column(&options.x)?;
        let (xs, labels) = match numbers(table, &options.x) {
            Ok(xs)
                if options.kind != PlotKind::Bars
                    && cells.iter().all(|cell| cell.as_text().is_none()) =>
            {
                (xs, None)
            }
            _ if options.log_x => {
                return Err(bad_input!(format!(
                    "log_x needs numbers in {}, and a kind other than bars",
                    options.x
                )));
            }
            _ => {
                let (distinct, slots) = categories(cells);
                (
                    slots.into_iter().map(|slot| Some(slot as f64)).collect(),
                    Some(distinct_labels(&distinct, 6)),
                )
            }
        };
        let names = options.y_names();
        let groups = options
            .by
            .as_ref()
            .map_or(Ok(vec![(0..table.len()).collect()]), |by| {
                table.groups(std::slice::from_ref(by))
            })?;
        if groups.len() * names.len() > MAX_SERIES {
            return Err(bad_input!(format!(
                "{} series cannot be told apart, and the limit is {MAX_SERIES}; filter the table, \
                 or use a heat map",
                groups.len() * names.len()
            )));
        }
        let dotted: Vec<&str> = options
            .points
            .items()
            .iter()
            .filter_map(Value::as_text)
            .collect();
        if let Some(stray) = dotted
            .iter()
            .find(|name| !names.iter().any(|each| each == *name))
        {
            return Err(bad_input!(
                "points names {stray}, which is not in y; add it there"
            ));
        }
        let log_x = options.log_x;
        let mut series = Vec::new();
        let mut hidden = 0;
        let mut thinned = false;
        let keys = options
            .by
            .as_ref()
            .map(|by| table.column(by))
            .transpose()?
            .unwrap_or_default();
        let key_labels = distinct_labels(
            &groups
                .iter()
                .filter_map(|rows| keys.get(*rows.first()?))
                .collect::<Vec<_>>(),
            6,
        );
        for name in &names {
            let ys = numbers(table, name)?;
            let bands = bands(table, options, name, &ys)?;
            for (index, rows) in groups.iter().enumerate() {
                let point = |&row: &usize| {
                    let is_showable = xs[row].is_some_and(|x| !log_x || x > 0.0)
                        && (!options.log_y || ys[row].is_none_or(|y| y > 0.0));
                    hidden += usize::from(!is_showable && ys[row].is_some());
                    let y = ys[row].filter(|_| is_showable);
                    Some(Point {
                        row,
                        x: xs[row].filter(|&x| !log_x || x > 0.0)?,
                        y,
                        band: y.and(bands[row]),
                    })
                };
                let mut points: Vec<Point> = rows.iter().filter_map(point).collect();
                points.sort_by(|a, b| a.x.total_cmp(&b.x));
                thinned |= points.len() > MAX_POINTS;
                let group = options.by.as_ref().map(|by| match &keys[rows[0]] {
                    Value::Text(text) => text.to_string(),
                    _ => format!("{by} = {}", key_labels[index]),
                });
                let label = match group {
                    Some(group) if names.len() > 1 => format!("{name}, {group}"),
                    group => group.unwrap_or(name.clone()),
                };
                let as_points = options.kind == PlotKind::Points || dotted.contains(&name.as_str());
                series.push(Series {
                    name: label,
                    column: name.clone(),
                    as_points,
                    points: thin(points, as_points),
                });
            }
        }
        let mut footnotes = Vec::new();
        footnotes.extend(
            (hidden > 0)
                .then(|| format!("{hidden} of the points lie where these axes cannot show them.")),
        );
        footnotes.extend(thinned.then(|| {
            format!("Thinned to about {MAX_POINTS} points a series, keeping the extremes.")
        }));
        footnotes.extend(
            series
                .iter()
                .all(|each| each.points.iter().all(|point| point.y.is_none()))
                .then(|| "There is nothing to plot.".into()),
        );
        Ok(Self {
            series,
            categories: labels,
            footnotes,
        })
    }
}

/// From each run of points keeps the first, the lowest, the highest and one gap; for a scatter, a
/// sample as well.
fn thin(points: Vec<Point>, is_scatter: bool) -> Vec<Point> {
    if points.len() <= MAX_POINTS {
        return points;
    }
    let (runs, sampled) = if is_scatter {
        (MAX_POINTS / 40, 38)
    } else {
        (MAX_POINTS / 3, 1)
    };
    let keep = |run: &[Point]| {
        let present = (0..run.len()).filter(|&index| run[index].y.is_some());
        let by_height = |a: &usize, b: &usize| {
            run[*a]
                .y
                .unwrap_or(0.0)
                .total_cmp(&run[*b].y.unwrap_or(0.0))
        };
        let special = [
            present.clone().min_by(by_height),
            present.max_by(by_height),
            run.iter().position(|point| point.y.is_none()),
        ];
        let kept: std::collections::BTreeSet<usize> = (0..run.len())
            .step_by(run.len().div_ceil(sampled))
            .chain(special.into_iter().flatten())
            .collect();
        kept.into_iter().map(|index| run[index]).collect::<Vec<_>>()
    };
    points
        .chunks(points.len().div_ceil(runs))
        .flat_map(keep)
        .collect()
}

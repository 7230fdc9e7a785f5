//! Lines, points and bars.

use super::canvas::{Canvas, LETTER, WIDTH};
use super::scale::Scale;
use super::series::{Data, Point, Series};
use super::{Kind, PlotOptions};
use crate::failure::{Result, bad_input};
use crate::table::Table;
use crate::table::format::rounded;
use waitlab_core::{Value, short_number};

/// Okabe and Ito's colour-blind-safe palette, less the yellow that is too faint on white.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

/// Series also differ in dash and marker, for print in grey.
const DASHES: [&str; 6] = ["none", "8 4", "2 3", "9 3 2 3", "14 4", "4 3"];
const MARKERS: [&str; 4] = [
    "m-3.4 0a3.4 3.4 0 1 0 6.8 0a3.4 3.4 0 1 0-6.8 0",
    "m-3-3h6v6h-6z",
    "m0-4l4 7h-8z",
    "m0-4.2l4.2 4.2-4.2 4.2-4.2-4.2z",
];

/// Longer lines get no visible markers.
const MAX_MARKED: usize = 16;

const MAX_BARS: usize = 500;

fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOURS.len()]
}

fn stroke(index: usize) -> String {
    let dash = DASHES[index % DASHES.len()];
    format!(
        "fill=\"none\" stroke=\"{}\" stroke-width=\"2\" stroke-linejoin=\"round\" stroke-dasharray=\"{dash}\"",
        colour(index)
    )
}

fn marker(index: usize, [x, y]: [f64; 2]) -> String {
    format!("d=\"M{x:.1} {y:.1}{}\" fill=\"{}\"", MARKERS[index % MARKERS.len()], colour(index))
}

fn reference_lines(lines: &[Value], is_log: bool) -> Result<Vec<(f64, String)>> {
    let line = |line: &Value| {
        let at = line.items().first().and_then(Value::as_number).filter(|at| !is_log || *at > 0.0);
        let at = at.ok_or_else(|| {
            bad_input!(
                "{} is no reference line; give a number that the axis can show, or [number, label]",
                line.brief()
            )
        })?;
        Ok((at, line.items().get(1).map_or(String::new(), Value::to_string)))
    };
    lines.iter().map(line).collect()
}

pub fn draw(table: &Table, options: &PlotOptions, title: &str) -> Result<String> {
    let Data { series, categories, footnotes } = Data::new(table, options)?;
    let (x_lines, y_lines) =
        (reference_lines(&options.x_lines, options.log_x)?, reference_lines(&options.y_lines, options.log_y)?);
    let (is_bars, points) = (options.kind == Kind::Bars, || series.iter().flat_map(|each| &each.points));
    if is_bars && points().count() > MAX_BARS {
        return Err(bad_input!("there would be more than {MAX_BARS} bars; summarize the table, or draw lines"));
    }
    let is_clash = |pair: &[Point]| pair[0].x == pair[1].x && pair[0].y != pair[1].y;
    if series.iter().any(|each| !each.as_points && each.points.windows(2).any(is_clash)) {
        return Err(bad_input!(
            "several rows of a series have the same {}; add by, summarize, or use kind: \"points\"",
            options.x
        ));
    }
    if categories.is_some() && !x_lines.is_empty() {
        return Err(bad_input!("x_lines needs an x axis of numbers"));
    }
    let across = match &categories {
        Some(labels) => Scale::slots(labels, ((WIDTH - 90.0) / LETTER) as usize),
        None => Scale::covering(
            points().map(|point| point.x).chain(x_lines.iter().map(|line| line.0)),
            options.log_x,
            false,
        ),
    };
    let heights = points()
        .flat_map(|point| point.y.into_iter().chain(point.band.into_iter().flatten()))
        .chain(y_lines.iter().map(|line| line.0));
    let heights: Vec<f64> = heights.filter(|height| !options.log_y || *height > 0.0).collect();
    let floor =
        if options.log_y { heights.iter().copied().reduce(f64::min).map(|least| least / 2.0) } else { Some(0.0) }
            .filter(|_| is_bars);
    let up = Scale::covering(heights.into_iter().chain(floor), options.log_y, true);

    let mut canvas = Canvas::new(title, &options.axis_labels(), across, up, true);
    let xs = table.column(&options.x)?;
    let tip = |each: &Series, point: &Point, y: f64| {
        let band = point
            .band
            .map_or(String::new(), |[low, high]| format!(" ({} to {})", short_number(low, 4), short_number(high, 4)));
        let lines = [
            format!("{}: {}", options.x, rounded(&xs[point.row])),
            format!("{}: {}{band}", each.column, short_number(y, 6)),
        ];
        options.by.iter().map(|_| each.name.clone()).chain(lines).collect::<Vec<_>>()
    };
    for (index, each) in series.iter().enumerate() {
        if !is_bars && !each.as_points {
            draw_line(&mut canvas, each, index);
        }
        for (place, point) in each.points.iter().enumerate() {
            let Some(y) = point.y else { continue };
            let mut x = canvas.x(point.x);
            if is_bars {
                let width = ((canvas.x(0.5) - canvas.x(-0.5)) * 0.8 / series.len() as f64).min(70.0);
                x += width * (index as f64 - (series.len() - 1) as f64 / 2.0);
                let (base, end) = (canvas.y(if options.log_y { f64::MIN_POSITIVE } else { 0.0 }), canvas.y(y));
                let bar = format!(
                    "d=\"M{:.1} {base:.1}V{end:.1}h{:.1}V{base:.1}z\" fill=\"{}\"",
                    x - width * 0.47,
                    width * 0.94,
                    colour(index)
                );
                canvas.mark("path", &bar, &tip(each, point, y));
            } else {
                let is_gap = |place: Option<usize>| {
                    place.and_then(|place| each.points.get(place)).is_none_or(|point| point.y.is_none())
                };
                let is_shown = each.as_points
                    || each.points.len() <= MAX_MARKED
                    || (is_gap(place.checked_sub(1)) && is_gap(Some(place + 1)));
                canvas.mark(
                    "path",
                    &(marker(index, [x, canvas.y(y)]) + if is_shown { "" } else { " opacity=\"0\"" }),
                    &tip(each, point, y),
                );
            }
            if let Some([low, high]) = point.band.filter(|_| is_bars || each.as_points) {
                let (low, high, ink) = (canvas.y(low), canvas.y(high), if is_bars { "#1c2430" } else { colour(index) });
                canvas.add(&format!(
                    "<path d=\"M{:.1} {low:.1}h6m-3 0V{high:.1}m-3 0h6\" stroke=\"{ink}\" fill=\"none\"/>",
                    x - 3.0
                ));
            }
        }
    }
    x_lines.iter().for_each(|(at, label)| canvas.reference_line(*at, true, label));
    y_lines.iter().for_each(|(at, label)| canvas.reference_line(*at, false, label));
    if series.len() > 1 || options.by.is_some() {
        canvas.legend(&series.iter().map(|each| each.name.as_str()).collect::<Vec<_>>(), |index, [x, y]| {
            let (line, dot) = (
                format!("<path d=\"M{:.1} {y:.1}h24\" {}/>", x - 12.0, stroke(index)),
                format!("<path {}/>", marker(index, [x, y])),
            );
            match &series[index] {
                _ if is_bars => {
                    format!("<path d=\"M{:.1} {:.1}h16v12h-16z\" fill=\"{}\"/>", x - 4.0, y - 6.0, colour(index))
                }
                each if each.as_points => dot,
                each if each.points.len() <= MAX_MARKED => [line, dot].concat(),
                _ => line,
            }
        });
    }
    footnotes.iter().for_each(|note| canvas.footnote(note));
    Ok(canvas.finish())
}

/// The band and the line, each broken at the gaps.
fn draw_line(canvas: &mut Canvas, series: &Series, index: usize) {
    let place = |x: f64, y: f64| format!("{:.1} {:.1}", canvas.x(x), canvas.y(y));
    let outline = |run: &[Point]| {
        let edge = |point: &Point, side: usize| point.band.map(|band| place(point.x, band[side]));
        let corners: Vec<String> = run
            .iter()
            .filter_map(|point| edge(point, 0))
            .chain(run.iter().rev().filter_map(|point| edge(point, 1)))
            .collect();
        format!("M{}z", corners.join("L"))
    };
    let band: String =
        series.points.split(|point| point.band.is_none()).filter(|run| !run.is_empty()).map(outline).collect();
    let trace = |run: &[Point]| {
        format!("M{}", run.iter().filter_map(|point| Some(place(point.x, point.y?))).collect::<Vec<_>>().join("L"))
    };
    let line: String =
        series.points.split(|point| point.y.is_none()).filter(|run| !run.is_empty()).map(trace).collect();
    if !band.is_empty() {
        canvas.add(&format!("<path class=\"band\" d=\"{band}\" fill=\"{}\" opacity=\"0.18\"/>", colour(index)));
    }
    canvas.add(&format!("<path class=\"line\" d=\"{line}\" {}/>", stroke(index)));
}

//! Lines, points and bars.

use super::canvas::{Canvas, LETTER, WIDTH};
use super::marks::Marks;
use super::options::{PlotKind, PlotOptions};
use super::scale::Scale;
use super::series::{Data, Point, Series};
use waitlab_core::{Value, short_number};
use waitlab_study::{Result, Table, bad_input, rounded};

const MAX_BARS: usize = 500;

struct ReferenceLine {
    at: f64,
    label: String,
}

fn reference_lines(lines: &[Value], is_log: bool) -> Result<Vec<ReferenceLine>> {
    let line = |line: &Value| {
        let at = line.items().first().and_then(Value::as_number);
        let Some(at) = at.filter(|at| !at.is_nan() && (!is_log || *at > 0.0)) else {
            let remedy = "give a number that the axis can show, or [number, label]";
            return Err(bad_input!(line.brief(), " is no reference line; {remedy}"));
        };
        Ok(ReferenceLine {
            at,
            label: line.items().get(1).map_or(String::new(), Value::to_string),
        })
    };
    lines.iter().map(line).collect()
}

pub fn draw(table: &Table, options: &PlotOptions, title: &str) -> Result<String> {
    let chart = Chart {
        options,
        xs: table.column(&options.x)?,
        data: Data::new(table, options)?,
        x_lines: reference_lines(&options.x_lines, options.log_x)?,
        y_lines: reference_lines(&options.y_lines, options.log_y)?,
    };
    chart.check()?;
    let mut canvas = Canvas::new(
        title,
        &options.axis_labels(),
        chart.across(),
        chart.up(),
        true,
    );
    chart.draw_series(&mut canvas);
    for line in &chart.x_lines {
        canvas.reference_line(line.at, true, &line.label);
    }
    for line in &chart.y_lines {
        canvas.reference_line(line.at, false, &line.label);
    }
    chart.draw_legend(&mut canvas);
    for note in &chart.data.footnotes {
        canvas.footnote(note);
    }
    Ok(canvas.finish())
}

struct Chart<'a> {
    options: &'a PlotOptions,
    xs: &'a [Value],
    data: Data,
    x_lines: Vec<ReferenceLine>,
    y_lines: Vec<ReferenceLine>,
}

impl Chart<'_> {
    fn is_bars(&self) -> bool {
        self.options.kind == PlotKind::Bars
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        self.data.series.iter().flat_map(|series| &series.points)
    }

    /// Refuses what could not be read once drawn.
    fn check(&self) -> Result<()> {
        if self.is_bars() && self.points().count() > MAX_BARS {
            return Err(bad_input!(
                "there would be more than {MAX_BARS} bars; summarize the table, or draw lines"
            ));
        }
        let is_clash = |pair: &[Point]| pair[0].x == pair[1].x && pair[0].y != pair[1].y;
        if self
            .data
            .series
            .iter()
            .any(|series| !series.as_points && series.points.windows(2).any(is_clash))
        {
            let x = &self.options.x;
            return Err(bad_input!(
                "several rows of a series have the same {x}; ",
                "add by, summarize, or use kind: \"points\""
            ));
        }
        if self.data.categories.is_some() && !self.x_lines.is_empty() {
            return Err(bad_input!("x_lines needs an x axis of numbers"));
        }
        Ok(())
    }

    fn across(&self) -> Scale {
        if let Some(labels) = &self.data.categories {
            return Scale::slots(labels, ((WIDTH - 90.0) / LETTER) as usize);
        }
        let lines = self.x_lines.iter().map(|line| line.at);
        Scale::covering(
            self.points().map(|point| point.x).chain(lines),
            self.options.log_x,
            false,
        )
    }

    fn up(&self) -> Scale {
        let is_log = self.options.log_y;
        let mut heights = Vec::new();
        for point in self.points() {
            heights.extend(point.y);
            heights.extend(point.band.into_iter().flatten());
        }
        heights.extend(self.y_lines.iter().map(|line| line.at));
        heights.retain(|height| !is_log || *height > 0.0);
        // Even the shortest bar needs some length.
        if self.is_bars() {
            let least = heights.iter().copied().reduce(f64::min);
            heights.extend(if is_log {
                least.map(|least| least / 2.0)
            } else {
                Some(0.0)
            });
        }
        Scale::covering(heights.into_iter(), is_log, true)
    }

    fn tip(&self, series: &Series, point: &Point, y: f64) -> Vec<String> {
        let band = match point.band {
            Some([low, high]) => {
                format!(" ({} to {})", short_number(low, 4), short_number(high, 4))
            }
            None => String::new(),
        };
        let mut lines = Vec::from_iter(self.options.by.is_some().then(|| series.name.clone()));
        lines.push(format!(
            "{}: {}",
            self.options.x,
            rounded(&self.xs[point.row])
        ));
        lines.push(format!("{}: {}{band}", series.column, short_number(y, 6)));
        lines
    }

    fn draw_series(&self, canvas: &mut Canvas) {
        for (index, series) in self.data.series.iter().enumerate() {
            let marks = Marks { series, index };
            let tip = |point: &Point, y| self.tip(series, point, y);
            if self.is_bars() {
                let floor = if self.options.log_y {
                    f64::MIN_POSITIVE
                } else {
                    0.0
                };
                marks.draw_bars(canvas, self.data.series.len(), floor, &tip);
            } else {
                marks.draw(canvas, &tip);
            }
        }
    }

    fn draw_legend(&self, canvas: &mut Canvas) {
        let all = &self.data.series;
        if all.len() > 1 || self.options.by.is_some() {
            let names: Vec<&str> = all.iter().map(|series| series.name.as_str()).collect();
            canvas.legend(&names, |index, at| {
                Marks {
                    series: &all[index],
                    index,
                }
                .key(at, self.is_bars())
            });
        }
    }
}

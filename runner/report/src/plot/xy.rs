//! Plots of one or more columns against another.

use super::axis::Axis;
use super::canvas::{Canvas, Picture};
use super::layout::{Frame, LETTER, Layout, ReferenceLine, SAMPLE_WIDTH};
use super::marks::Marks;
use super::options::{PlotKind, PlotOptions};
use super::scale::{Ends, Extent, Scale};
use super::series::{Data, Point, Series};
use waitlab_core::Value;
use waitlab_study::{Result, Table, bad_input};

const MAX_BARS: usize = 500;

fn reference_lines(lines: &[Value], axis: &Axis, is_log: bool) -> Result<Vec<ReferenceLine>> {
    let line = |line: &Value| {
        let at = line.items().first().and_then(|at| axis.place(at));
        let Some(at) = at.filter(|at| !is_log || *at > 0.0) else {
            let remedy = "give a value that the axis can show, or [value, label]";
            return Err(bad_input!(line.brief(), " is no reference line; {remedy}"));
        };
        Ok(ReferenceLine {
            at,
            label: line.items().get(1).map_or(String::new(), Value::to_string),
        })
    };
    lines.iter().map(line).collect()
}

/// `interval` is the width of a histogram's bins.
pub fn draw(
    table: &Table,
    options: &PlotOptions,
    title: &str,
    interval: Option<f64>,
) -> Result<Picture> {
    let mut across = Axis::across(table, options)?;
    let up = Axis::new(
        table,
        &options.y_names(),
        options.y_label.as_ref(),
        options.log_y,
    )?;
    let mut chart = Chart {
        options,
        data: Data::new(table, options, &mut across)?,
        x_ends: across.ends("x_range", options.x_range.as_ref(), options.log_x)?,
        y_ends: up.ends("y_range", options.y_range.as_ref(), options.log_y)?,
        across,
        up,
    };
    chart.check()?;
    chart.arrange(interval)?;
    let frame = chart.frame(title)?;
    let layout = Layout::new(
        &frame,
        options,
        |room| chart.x_scale(&frame, room),
        |room| chart.y_scale(&frame, room),
    )?;
    let mut canvas = Canvas::new(&frame, layout, true);
    chart.draw_series(&mut canvas);
    Ok(canvas.finish(&frame))
}

struct Chart<'a> {
    options: &'a PlotOptions,
    data: Data,
    across: Axis,
    up: Axis,
    x_ends: Ends,
    y_ends: Ends,
}

fn is_within([low, high]: Ends, value: f64) -> bool {
    low.is_none_or(|low| value >= low) && high.is_none_or(|high| value <= high)
}

impl Chart<'_> {
    fn points(&self) -> impl Iterator<Item = &Point> {
        self.data.series.iter().flat_map(|series| &series.points)
    }

    /// Refuses what could not be read once drawn.
    fn check(&self) -> Result<()> {
        let options = self.options;
        if options.kind == PlotKind::Bars && self.points().count() > MAX_BARS {
            return Err(bad_input!(
                "there would be more than {MAX_BARS} bars; summarize the table, or draw lines"
            ));
        }
        // Of two equal rows a stack would count only one.
        let is_clash = |pair: &[Point]| {
            pair[0].x == pair[1].x && (pair[0].y != pair[1].y || options.is_stacked())
        };
        let has_clash = |series: &Series| {
            series.kind != PlotKind::Points && series.points.windows(2).any(is_clash)
        };
        if self.data.series.iter().any(has_clash) {
            let x = &options.x;
            return Err(bad_input!(
                "several rows of a series have the same {x}; ",
                "add by, summarize, or use kind: \"points\""
            ));
        }
        if self.data.categories.is_some()
            && (!options.x_lines.is_empty() || options.x_range.is_some())
        {
            return Err(bad_input!(
                "x_lines and x_range need an x axis of numbers or times, and a kind other than bars"
            ));
        }
        Ok(())
    }

    fn arrange(&mut self, interval: Option<f64>) -> Result<()> {
        let is_stacked = self.options.is_stacked();
        if is_stacked {
            self.data.stack()?;
        }
        let is_outside = |point: &&Point| {
            point
                .top()
                .is_some_and(|top| !is_within(self.x_ends, point.x) || !is_within(self.y_ends, top))
        };
        let outside = self.points().filter(is_outside).count();
        if outside > 0 {
            let what = if interval.is_some() { "bars" } else { "points" };
            self.data
                .footnotes
                .push(format!("{outside} of the {what} lie beyond these ranges."));
        }
        if self.options.gaps {
            self.data.break_at_gaps();
        }
        self.data.crop(self.x_ends);
        self.data.thin(is_stacked);
        if matches!(self.options.kind, PlotKind::Steps | PlotKind::Histogram) {
            self.data.step(interval);
        }
        Ok(())
    }

    fn frame(&self, title: &str) -> Result<Frame> {
        let options = self.options;
        Ok(Frame {
            title: title.into(),
            x_label: self.across.heading(),
            y_label: self.up.heading(),
            legend_side: options.legend_side(self.data.series.len())?,
            series: self
                .data
                .series
                .iter()
                .map(|series| series.name.clone())
                .collect(),
            x_lines: reference_lines(&options.x_lines, &self.across, options.log_x)?,
            y_lines: reference_lines(&options.y_lines, &self.up, options.log_y)?,
            footnotes: self.data.footnotes.clone(),
            kept_below: 0.0,
        })
    }

    fn x_scale(&self, frame: &Frame, room: f64) -> Scale {
        if let Some(labels) = &self.data.categories {
            let length = labels.len() as f64;
            return match self.options.kind {
                PlotKind::Steps => Scale::new(
                    [0.0, length.max(1.0)],
                    false,
                    (0..)
                        .map(|slot| f64::from(slot) + 0.5)
                        .zip(labels.iter().cloned()),
                ),
                _ => Scale::slots(labels, (room / LETTER) as usize),
            };
        }
        let lines = frame.x_lines.iter().map(|line| line.at);
        let extent = Extent {
            values: self
                .points()
                .flat_map(|point| [point.x, point.until])
                .chain(lines)
                .collect(),
            fixed: self.x_ends,
            is_log: self.options.log_x,
            has_round_ends: false,
        };
        self.across.scale(extent, room)
    }

    fn y_scale(&self, frame: &Frame, room: f64) -> Scale {
        let is_log = self.options.log_y;
        let mut heights = Vec::new();
        let is_shown =
            |point: &&Point| is_within(self.x_ends, point.x) || is_within(self.x_ends, point.until);
        for point in self.points().filter(is_shown) {
            heights.extend(point.top());
            heights.extend(point.band.into_iter().flatten());
        }
        heights.extend(frame.y_lines.iter().map(|line| line.at));
        heights.retain(|height| !is_log || *height > 0.0);
        // What is filled is read by its size, and even the shortest bar needs some length.
        if self.options.is_stacked()
            || matches!(
                self.options.kind,
                PlotKind::Bars | PlotKind::Area | PlotKind::Histogram
            )
        {
            let least = heights.iter().copied().reduce(f64::min);
            heights.extend(if is_log {
                least.map(|least| least / 2.0)
            } else {
                Some(0.0)
            });
        }
        let extent = Extent {
            values: heights,
            fixed: self.y_ends,
            is_log,
            has_round_ends: true,
        };
        self.up.scale(extent, room)
    }

    fn tip(&self, series: &Series, point: &Point, y: f64) -> Vec<String> {
        let between = |axis: &Axis, [low, high]: [f64; 2]| {
            format!("{} to {}", axis.reading(low), axis.reading(high))
        };
        let x = match &self.data.categories {
            Some(labels) => labels[point.x as usize].clone(),
            None if series.kind == PlotKind::Histogram => {
                between(&self.across, [point.x, point.until])
            }
            None => self.across.reading(point.x),
        };
        let band = point.band.map_or(String::new(), |band| {
            format!(" ({})", between(&self.up, band))
        });
        let mut lines = Vec::from_iter(self.options.by.is_some().then(|| series.name.clone()));
        lines.push(format!("{}: {x}", self.across.label));
        lines.push(format!("{}: {}{band}", series.measure, self.up.reading(y)));
        lines
    }

    fn draw_series(&self, canvas: &mut Canvas) {
        let marks = |(index, series)| Marks {
            series,
            index,
            count: self.data.series.len(),
            is_stacked: self.options.is_stacked(),
        };
        let all: Vec<Marks> = self.data.series.iter().enumerate().map(marks).collect();
        canvas.within_axes(|canvas| all.iter().for_each(|marks| marks.draw_shapes(canvas)));
        for marks in &all {
            marks.draw_marks(canvas, &|point, y| self.tip(marks.series, point, y));
            if let Some([x, y]) = canvas.layout.legend.get(marks.index).map(|name| name.at) {
                canvas.add(&marks.key([x - SAMPLE_WIDTH + 12.0, y - 4.5]));
            }
        }
    }
}

//! Heat maps.

use super::axis::{Axis, numbers};
use super::canvas::{Canvas, Picture};
use super::layout::{Frame, LETTER, Layout};
use super::options::PlotOptions;
use super::scale::{Extent, Scale, clipped};
use super::series::categories;
use crate::reading::distinct_texts;
use std::collections::BTreeMap;
use std::slice::from_ref;
use waitlab_core::Value;
use waitlab_study::{Result, Table, bad_input, compare};

/// A finer grid shows every so many of its rows and columns.
const MAX_SLOTS: usize = 100;
const NO_VALUE: &str = "#d9dee5";
const COLOUR_BAR_HEIGHT: f64 = 42.0;

/// One side of the grid.
struct Slots {
    axis: Axis,
    labels: Vec<String>,
    /// Each row's slot, if it is shown.
    of_row: Vec<Option<usize>>,
}

impl Slots {
    fn new(table: &Table, name: &String, label: Option<&String>) -> Result<Self> {
        let (distinct, places) = categories(table.column(name)?);
        let mut order: Vec<usize> = (0..distinct.len()).collect();
        if distinct.iter().all(|value| value.as_number().is_some()) {
            order.sort_by(|&a, &b| compare(distinct[a], distinct[b]));
        }
        let stride = distinct.len().div_ceil(MAX_SLOTS).max(1);
        let mut slot_of = vec![None; distinct.len()];
        let mut shown = Vec::new();
        for &place in order.iter().step_by(stride) {
            slot_of[place] = Some(shown.len());
            shown.push(distinct[place]);
        }
        let (labels, scaling) = distinct_texts(&shown, table.style(name)?);
        let mut axis = Axis::new(table, from_ref(name), label, false)?;
        axis.set_scaling(scaling);
        Ok(Self {
            axis,
            labels,
            of_row: places.into_iter().map(|place| slot_of[place]).collect(),
        })
    }

    fn tip(&self, slot: usize) -> String {
        format!("{}: {}", self.axis.heading(), self.labels[slot])
    }
}

/// Viridis is even in lightness, so it reads in grey and to colour-blind eyes.
fn shade(share: f64) -> String {
    format!("#{:x}", colorous::VIRIDIS.eval_continuous(share))
}

fn check(options: &PlotOptions) -> Result<()> {
    let extras = [
        options.log_x || options.log_y,
        options.by.is_some(),
        !options.x_lines.is_empty() || !options.y_lines.is_empty(),
        options.x_range.is_some() || options.y_range.is_some(),
        options.legend != Value::Empty,
        options.y_names().len() > 1,
    ];
    match extras.contains(&true) {
        true => Err(bad_input!(
            "a heat map has one slot for each value of x and of y, so it takes no log axes, by, \
             reference lines, ranges, legend or second y"
        )),
        false => Ok(()),
    }
}

/// The row that fills each pair of slots.
fn cells(xs: &Slots, ys: &Slots) -> Result<BTreeMap<[usize; 2], usize>> {
    let mut cells = BTreeMap::new();
    for (row, slots) in xs.of_row.iter().zip(&ys.of_row).enumerate() {
        if let (&Some(x), &Some(y)) = slots
            && cells.insert([x, y], row).is_some()
        {
            let [x, y] = [xs.tip(x), ys.tip(y)];
            return Err(bad_input!(
                "several rows have {x} and {y}; filter or summarize the table"
            ));
        }
    }
    Ok(cells)
}

fn draw_colour_bar(canvas: &mut Canvas, colours: &Scale) {
    let left = canvas.layout.left;
    let top = canvas.layout.bottom + 58.0;
    let width = canvas.layout.right - 30.0 - left;
    for step in 0..64 {
        let x = left + width * f64::from(step) / 64.0;
        let fill = shade(f64::from(step) / 63.0);
        let size = width / 64.0 + 0.6;
        canvas.add(&format!(
            "<rect x=\"{x:.1}\" y=\"{top:.1}\" width=\"{size:.1}\" height=\"12\" fill=\"{fill}\"/>"
        ));
    }
    for (share, label) in &colours.ticks {
        canvas.text(
            [left + share * width, top + 27.0],
            "text-anchor=\"middle\" font-size=\"12\"",
            label,
        );
    }
}

pub fn draw(table: &Table, options: &PlotOptions, value: &String, title: &str) -> Result<Picture> {
    check(options)?;
    let xs = Slots::new(table, &options.x, options.x_label.as_ref())?;
    let ys = Slots::new(table, &options.y_names()[0], options.y_label.as_ref())?;
    let depth = Axis::new(table, from_ref(value), None, false)?;
    let values = numbers(table, value)?;
    let cells = cells(&xs, &ys)?;

    let shown: Vec<f64> = cells.values().filter_map(|&row| values[row]).collect();
    let least = shown.iter().copied().fold(f64::INFINITY, f64::min);
    // Waits span many powers of ten, which would leave all but one corner the same colour.
    let is_log = least > 0.0 && shown.iter().any(|value| value / least > 1000.0);
    let remarks = [
        (is_log, "; log scale"),
        (shown.len() < cells.len(), "; grey has no value"),
        (cells.len() < table.len(), "; grid thinned"),
    ];
    let remarks: String = remarks
        .iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, remark)| *remark)
        .collect();
    let frame = Frame {
        title: title.into(),
        x_label: xs.axis.heading(),
        y_label: ys.axis.heading(),
        footnotes: vec![format!(
            "Colour: {}{remarks}",
            clipped(&depth.heading(), 50)
        )],
        kept_below: COLOUR_BAR_HEIGHT,
        ..Frame::default()
    };
    let layout = Layout::new(
        &frame,
        options,
        |room| Scale::slots(&xs.labels, (room / LETTER) as usize),
        |_| Scale::slots_with_stride(&ys.labels, ys.labels.len().div_ceil(12).max(1)),
    )?;
    let extent = Extent {
        values: shown,
        fixed: [None; 2],
        is_log,
        has_round_ends: true,
    };
    let colours = depth.scale(extent, (layout.right - layout.left) / 1.6);

    let mut canvas = Canvas::new(&frame, layout, false);
    for (&[x, y], &row) in &cells {
        let [left, bottom] = canvas.layout.nearest(x as f64 - 0.5, y as f64 - 0.5);
        let [right, top] = canvas.layout.nearest(x as f64 + 0.5, y as f64 + 0.5);
        let fill = values[row].map_or(NO_VALUE.into(), |value| shade(colours.share(value)));
        let reading = values[row].map_or("none".into(), |value| depth.reading(value));
        let outline = format!("M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}z");
        canvas.mark(
            &format!("d=\"{outline}\" fill=\"{fill}\" shape-rendering=\"crispEdges\""),
            &[xs.tip(x), ys.tip(y), format!("{}: {reading}", depth.label)],
        );
    }
    draw_colour_bar(&mut canvas, &colours);
    Ok(canvas.finish(&frame))
}

//! Heat maps.

use super::canvas::{Canvas, LETTER, WIDTH};
use super::options::PlotOptions;
use super::scale::{Scale, clipped};
use super::series::{categories, numbers};
use std::collections::BTreeMap;
use waitlab_core::{Value, short_number};
use waitlab_study::{Result, Table, bad_input, compare, distinct_labels, rounded};

/// A finer grid shows every so many of its rows and columns.
const MAX_SLOTS: usize = 100;

const NO_VALUE: &str = "#d9dee5";

/// The labels of one axis, each row's slot if it is shown, and whether any is not.
fn axis(cells: &[Value]) -> (Vec<String>, Vec<Option<usize>>, bool) {
    let (distinct, places) = categories(cells);
    let mut order: Vec<usize> = (0..distinct.len()).collect();
    if distinct.iter().all(|value| value.as_number().is_some()) {
        order.sort_by(|&a, &b| compare(distinct[a], distinct[b]));
    }
    let stride = distinct.len().div_ceil(MAX_SLOTS).max(1);
    let mut slot_of = vec![None; distinct.len()];
    order
        .iter()
        .step_by(stride)
        .enumerate()
        .for_each(|(slot, &place)| slot_of[place] = Some(slot));
    let shown: Vec<&Value> = order
        .iter()
        .step_by(stride)
        .map(|&place| distinct[place])
        .collect();
    (
        distinct_labels(&shown, 4),
        places.into_iter().map(|place| slot_of[place]).collect(),
        stride > 1,
    )
}

/// Viridis is even in lightness, so it reads in grey and to colour-blind eyes.
fn shade(share: f64) -> String {
    format!("#{:x}", colorous::VIRIDIS.eval_continuous(share))
}

pub fn draw(
    table: &Table,
    options: &PlotOptions,
    y: &str,
    value: &str,
    title: &str,
) -> Result<String> {
    if options.log_x
        || options.log_y
        || options.by.is_some()
        || !options.x_lines.is_empty()
        || !options.y_lines.is_empty()
        || options.y.items().len() > 1
    {
        return Err(bad_input!(
            "a heat map has one slot for each value of x and of y, so it takes no log axes, by, \
             reference lines or second y"
        ));
    }
    let xs = table.column(&options.x)?;
    let ys = table.column(y)?;
    let values = numbers(table, value)?;
    let (x_labels, x_slots, x_thinned) = axis(xs);
    let (y_labels, y_slots, y_thinned) = axis(ys);
    let mut cells = BTreeMap::new();
    for (row, slots) in x_slots
        .into_iter()
        .zip(y_slots)
        .enumerate()
        .filter_map(|(row, (x, y))| Some((row, (x?, y?))))
    {
        if cells.insert(slots, row).is_some() {
            return Err(bad_input!(format!(
                "several rows have {} = {} and {y} = {}; filter or summarize the table",
                options.x, xs[row], ys[row]
            )));
        }
    }
    let shown: Vec<f64> = cells.values().filter_map(|&row| values[row]).collect();
    let (least, most) = shown
        .iter()
        .fold((f64::INFINITY, 0.0_f64), |(least, most), &value| {
            (least.min(value), most.max(value))
        });
    // Waits span many powers of ten, which would leave all but one corner the same colour.
    let is_log = least > 0.0 && most / least > 1000.0;
    let colours = Scale::covering(shown.iter().copied(), is_log, true);
    let across = Scale::slots(&x_labels, ((WIDTH - 110.0) / LETTER) as usize);
    let mut canvas = Canvas::new(
        title,
        &options.axis_labels(),
        across,
        Scale::slots_with_stride(&y_labels, y_labels.len().div_ceil(12).max(1)),
        false,
    );
    for (&(x_slot, y_slot), &row) in &cells {
        let left = canvas.x(x_slot as f64 - 0.5);
        let right = canvas.x(x_slot as f64 + 0.5);
        let bottom = canvas.y(y_slot as f64 - 0.5);
        let top = canvas.y(y_slot as f64 + 0.5);
        let fill = values[row].map_or(NO_VALUE.into(), |value| shade(colours.share(value)));
        let reading = values[row].map_or("none".into(), |value| short_number(value, 6));
        let tip = [
            format!("{}: {}", options.x, rounded(&xs[row])),
            format!("{y}: {}", rounded(&ys[row])),
            format!("{value}: {reading}"),
        ];
        canvas.mark(
            "path",
            &format!(
                "d=\"M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}z\" fill=\"{fill}\" \
                 shape-rendering=\"crispEdges\""
            ),
            &tip,
        );
    }
    let left = canvas.left;
    let top = canvas.cursor - 6.0;
    let width = WIDTH - 60.0 - canvas.left;
    for step in 0..64 {
        let x = left + width * f64::from(step) / 64.0;
        let fill = shade(f64::from(step) / 63.0);
        canvas.add(&format!(
            "<rect x=\"{x:.1}\" y=\"{top}\" width=\"{:.1}\" height=\"12\" fill=\"{fill}\"/>",
            width / 64.0 + 0.6
        ));
    }
    colours.ticks.iter().for_each(|(share, label)| {
        canvas.text(
            [left + share * width, top + 27.0],
            "text-anchor=\"middle\" font-size=\"12\"",
            label,
        )
    });
    canvas.cursor += 42.0;
    let remarks = [
        (is_log, "; log scale"),
        (shown.len() < cells.len(), "; grey has no value"),
        (x_thinned || y_thinned, "; grid thinned"),
    ];
    let remarks: String = remarks
        .iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, remark)| *remark)
        .collect();
    canvas.footnote(&format!("Colour: {}{remarks}", clipped(value, 30)));
    Ok(canvas.finish())
}

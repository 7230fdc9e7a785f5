//! An axis of dates or times of day, with ticks on whole hours, days, Mondays or months.

use super::scale::{Extent, Scale};
use crate::reading::calendar::{DAY, Moments, moment_at, seconds_of, written};
use jiff::civil::Date;

/// The pixels that a label such as "28 Feb" needs.
const LABEL_WIDTH: f64 = 64.0;
const HOUR: f64 = 3600.0;
const EVEN_STEPS: [f64; 18] = [
    1.0,
    5.0,
    15.0,
    30.0,
    60.0,
    120.0,
    300.0,
    900.0,
    1800.0,
    HOUR,
    2.0 * HOUR,
    3.0 * HOUR,
    6.0 * HOUR,
    12.0 * HOUR,
    DAY,
    2.0 * DAY,
    7.0 * DAY,
    14.0 * DAY,
];
const MONTH_STEPS: [i32; 10] = [1, 2, 3, 6, 12, 24, 60, 120, 600, 12_000];
const FIRST_MONDAY: f64 = 4.0 * DAY;

fn even_ticks([low, high]: [f64; 2], step: f64, has_dates: bool) -> Vec<(f64, String)> {
    let origin = if step >= 7.0 * DAY { FIRST_MONDAY } else { 0.0 };
    let tick = |index: i64| {
        let at = origin + index as f64 * step;
        let pattern = match step {
            _ if has_dates && at % DAY == 0.0 => "%-d %b",
            ..60.0 => "%H:%M:%S",
            _ => "%H:%M",
        };
        (at, written(at, pattern))
    };
    let [first, last] = [low, high].map(|end| ((end - origin) / step).floor() as i64);
    (first..=last).map(tick).collect()
}

fn month_ticks([low, high]: [f64; 2], most: f64) -> Option<Vec<(f64, String)>> {
    let month =
        |at: f64| moment_at(at).map(|at| 12 * i32::from(at.year()) + i32::from(at.month()) - 1);
    let months = month(low)?..=month(high)?;
    let step = MONTH_STEPS
        .into_iter()
        .find(|&step| f64::from(months.end() - months.start()) <= most * f64::from(step))?;
    let tick = |month: i32| {
        let first = Date::new(
            month.div_euclid(12) as i16,
            month.rem_euclid(12) as i8 + 1,
            1,
        );
        let at = seconds_of(first.ok()?.into());
        Some((at, written(at, if month % 12 == 0 { "%Y" } else { "%b" })))
    };
    months.filter(|month| month % step == 0).map(tick).collect()
}

/// With ticks for so many pixels.
pub fn of_times(extent: &Extent, moments: &Moments, room: f64) -> Scale {
    let shortest = if moments.has_times || !moments.has_dates {
        1.0
    } else {
        DAY
    };
    let first = extent.values.first().copied().unwrap_or(0.0);
    let [low, high] =
        match extent.values.iter().all(|value| *value == first) && extent.fixed == [None; 2] {
            true => [first - shortest.max(HOUR), first + shortest.max(HOUR)],
            false => extent.span(),
        };
    let margin = (high - low) / 50.0;
    let ends = [
        extent.fixed[0].unwrap_or(low - margin),
        extent.fixed[1].unwrap_or(high + margin),
    ];
    let most = (room / LABEL_WIDTH).max(2.0);
    let fits = |step: &f64| *step >= shortest && (high - low) / step <= most;
    let ticks = match EVEN_STEPS.into_iter().find(fits) {
        Some(step) => even_ticks(ends, step, moments.has_dates),
        None => month_ticks(ends, most).unwrap_or_default(),
    };
    Scale::new(ends, false, ticks.into_iter())
}

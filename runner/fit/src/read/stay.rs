//! A customer's wait and service time, as far as the row has them.

use super::cells::Cells;
use super::columns::Columns;
use super::skipped::Skipped;
use crate::customer::Customer;
use waitlab_data::{Row, is_missing};
use waitlab_study::Result;

fn between(from: Option<f64>, to: Option<f64>) -> Option<f64> {
    // Times since 1970 hold only about seven decimals.
    Some(((to? - from?) * 1e6).round() / 1e6)
}

pub fn read_stay(
    row: &Row,
    columns: &Columns,
    cells: &mut Cells,
    customer: &mut Customer,
    skipped: &mut Skipped,
) -> Result<()> {
    let Customer {
        arrival,
        offset,
        abandoned,
        ..
    } = *customer;
    let mut following = |place: Option<usize>, after: f64, slack: f64| match place {
        Some(place) => cells.following(row, place, after, offset, slack),
        None => Ok(None),
    };
    // Clocks that disagree can put a start a little before its arrival.
    let start = following(columns.start, arrival, 3600.0)?;
    let end = following(columns.end, start.unwrap_or(arrival), 60.0)?;
    let service = match columns.service {
        Some(place) => cells.duration(row, place)?,
        None => between(start, end),
    };
    customer.wait = match columns.wait {
        Some(place) => cells
            .duration(row, place)?
            .filter(|wait| (0.0..1e15).contains(wait)),
        // A start that equals its end is a placeholder for a call that was never answered.
        None if !abandoned && service == Some(0.0) => None,
        None => between(Some(arrival), if abandoned { start.or(end) } else { start })
            .map(|wait| wait.max(0.0)),
    };
    if customer.wait.is_none() && (columns.wait.is_some() || abandoned) {
        skipped.add(
            "the wait is missing, unreadable or negative (the arrival still counts)",
            row.line,
        );
    }
    let Some(place) = columns.service.or(columns.end).filter(|_| !abandoned) else {
        return Ok(());
    };
    let cause = match service {
        Some(1e-30..1e15) => {
            customer.service = service;
            return Ok(());
        }
        Some(0.0) => "a service time of 0 (the arrival still counts)",
        Some(..0.0) => "a negative service time (the arrival still counts)",
        None if columns.end.is_some() || is_missing(&row.get(place)) => {
            "no service time (the arrival still counts)"
        }
        _ => "an unreadable service time (the arrival still counts)",
    };
    skipped.add(cause, row.line);
    Ok(())
}

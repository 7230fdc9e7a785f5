//! A customer's wait and service time, as far as the row has them.

use super::columns::Columns;
use super::times::{Arrival, Times};
use crate::customer::Customer;
use waitlab_data::{Row, Skipped, is_missing};
use waitlab_study::{Message, Result, message};

/// Clocks that disagree can put a start this long before its arrival.
const CLOCK_SKEW: f64 = 60.0;

const NO_LENGTH: &str = "a service time of 0 (the arrival still counts)";

/// A 0 is usually a placeholder. Where times are coarse, it is a short service.
pub fn zeros_warning(skipped: &Skipped, rows: u64) -> Option<Message> {
    let percent = 100 * skipped.rows(|cause| cause == NO_LENGTH) / rows.max(1);
    (percent >= 3).then(|| {
        message!(
            "{percent}% of the rows have a service time of 0, which is left out; ",
            "if those are short ones rounded down, mean_service is about that much too high"
        )
    })
}

fn between(from: Option<f64>, to: Option<f64>) -> Option<f64> {
    // Times since 1970 hold only about seven decimals.
    Some(((to? - from?) * 1e6).round() / 1e6)
}

/// As they are written, so perhaps negative.
pub struct Stay {
    wait: Option<f64>,
    service: Option<f64>,
}

impl Stay {
    pub fn read(
        row: &Row,
        columns: &Columns,
        times: &mut Times,
        arrival: Arrival,
        gave_up: bool,
    ) -> Result<Self> {
        let mut start = None;
        let mut end = None;
        if let Some(from) = columns.start {
            start = times.following(row, [columns.arrival, from], arrival.time, arrival)?;
            if let Some(to) = columns.end {
                end = times.following(row, [from, to], start.unwrap_or(arrival.time), arrival)?;
            }
        }
        let service = match &columns.service {
            Some(service) => times.cells.duration(row, service)?,
            None => between(start, end),
        };
        let wait = match &columns.wait {
            Some(wait) => times.cells.duration(row, wait)?,
            // A start that equals its end is a placeholder for a call that was never answered.
            None if !gave_up && service == Some(0.0) => None,
            None => between(
                Some(arrival.time),
                if gave_up { start.or(end) } else { start },
            )
            .map(|wait| {
                if wait >= -CLOCK_SKEW {
                    wait.max(0.0)
                } else {
                    wait
                }
            }),
        };
        Ok(Self { wait, service })
    }

    /// Gives the customer what is usable, and counts what is not.
    pub fn give_to(
        self,
        customer: &mut Customer,
        row: &Row,
        columns: &Columns,
        skipped: &mut Skipped,
    ) {
        // An interval in which nobody came has no means.
        if customer.count == Some(0.0) {
            return;
        }
        customer.wait = self.wait.filter(|wait| (0.0..1e15).contains(wait));
        let is_expected = columns.wait.is_some()
            || self.wait.is_some()
            || (customer.abandoned && columns.start.is_some());
        if customer.wait.is_none() && is_expected {
            skipped.add(
                "the wait is missing, unreadable or negative (the arrival still counts)",
                row.line,
            );
        }
        if customer.abandoned || (columns.service.is_none() && columns.end.is_none()) {
            return;
        }
        let is_blank = || {
            let mut places = columns
                .service
                .iter()
                .flat_map(|service| service.formula.columns());
            columns.end.is_some() || places.any(|place| is_missing(&row.get(place)))
        };
        let cause = match self.service {
            Some(1e-30..1e15) => {
                customer.service = self.service;
                return;
            }
            Some(0.0) => NO_LENGTH,
            Some(..0.0) => "a negative service time (the arrival still counts)",
            None if is_blank() => "no service time (the arrival still counts)",
            _ => "an unreadable service time (the arrival still counts)",
        };
        skipped.add(cause, row.line);
    }
}

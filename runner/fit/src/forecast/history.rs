//! A file's arrivals, counted by day and interval.

use crate::dates::{date, day_of};
use crate::estimate::{Slot, with_lengths};
use crate::options::{FitOptions, seconds};
use crate::read::{Opened, Reading, customers_of};
use std::collections::BTreeMap;
use waitlab_data::Source;
use waitlab_data::time::DAY;
use waitlab_study::{Error, Observer, Result, bad_input, message, option};

const USUAL_INTERVAL: f64 = 1800.0;
/// In days.
const LONGEST_BREAK: i64 = 27;

/// The arrivals in each interval of each day that had any.
pub type Counts = BTreeMap<i64, Vec<f64>>;

pub struct History {
    pub interval: f64,
    pub counts: Counts,
    /// The last day with a row, even one of no arrivals.
    pub last_day: i64,
    pub are_counts: bool,
    pub reading: Reading,
}

/// The interval asked for, or the usual one, or the file's own if those do not make that up.
fn choose_interval(asked: Option<f64>, slots: &[Slot], lengths: &[f64]) -> Result<f64> {
    let holds_each_row = |interval: &f64| {
        let fits =
            |(slot, length): (&Slot, &f64)| slot.start.rem_euclid(*interval) + length <= *interval;
        slots.iter().zip(lengths).all(fits)
    };
    let longest = lengths.iter().copied().fold(0.0, f64::max);
    let divides_a_day = |interval: &f64| DAY % interval == 0.0 && interval % 60.0 == 0.0;
    match asked {
        Some(interval) if !divides_a_day(&interval) => Err(Error::bad_option(
            "interval",
            interval,
            "give whole minutes that divide a day, such as 30min",
        )),
        Some(interval) if !holds_each_row(&interval) => Err(Error::bad_option(
            "interval",
            interval,
            format!(
                "the file's rows of {longest} s do not each lie within one such interval; give a \
                 multiple of theirs"
            ),
        )),
        Some(interval) => Ok(interval),
        None => [USUAL_INTERVAL, longest]
            .into_iter()
            .filter(divides_a_day)
            .find(holds_each_row)
            .ok_or_else(|| {
                bad_input!(
                    "its rows of up to {longest} s do not fall on even parts of \
                a day from midnight, as a forecast's intervals must"
                )
            }),
    }
}

impl History {
    pub fn read(source: &Source, options: &FitOptions, observer: &dyn Observer) -> Result<Self> {
        let asked = seconds("interval", options.interval.as_ref())?;
        let opened = Opened::new(source, options)?;
        let mut slots = Vec::new();
        let mut reading = customers_of(&opened, observer, |customer| {
            slots.push(Slot {
                start: customer.arrival + customer.offset,
                arrivals: customer.count.unwrap_or(1.0),
                length: customer.length,
            });
            Ok(())
        })?;
        if slots.iter().all(|slot| slot.arrivals == 0.0) {
            return Err(reading.explain(bad_input!("it has no arrivals")));
        }
        if !reading.has_clock {
            return Err(Error::needs(
                "date",
                message!(
                    "its times are not dates; name a column of those with ",
                    option("date")
                ),
            ));
        }
        let are_counts = opened.options.count.is_some();
        let rows = slots.len();
        let (slots, mut lengths) = if are_counts {
            with_lengths(slots)?
        } else {
            (slots, Vec::new())
        };
        // Where each queue has its own row, every start is repeated.
        if !rows.is_multiple_of(slots.len()) {
            let repeats = rows - slots.len();
            reading.warnings.push(message!(
                "{repeats} rows have the start of an earlier one, and their counts are added to it"
            ));
        }
        // With so few arrivals, a long step is rows of 0 that were left out.
        if slots.iter().map(|slot| slot.arrivals).sum::<f64>() < 3.0 * slots.len() as f64 {
            let shortest = lengths.iter().copied().fold(f64::INFINITY, f64::min);
            lengths.fill(shortest);
        }
        let interval = choose_interval(asked, &slots, &lengths)?;
        let mut counts = Counts::new();
        for slot in slots.iter().filter(|slot| slot.arrivals > 0.0) {
            let day = counts
                .entry(day_of(slot.start))
                .or_insert_with(|| vec![0.0; (DAY / interval) as usize]);
            day[(slot.start.rem_euclid(DAY) / interval) as usize] += slot.arrivals;
        }
        Ok(Self {
            interval,
            counts,
            last_day: slots
                .iter()
                .map(|slot| day_of(slot.start))
                .max()
                .unwrap_or(0),
            are_counts,
            reading,
        })
    }

    /// A slip in one date would otherwise move the whole forecast.
    pub fn check_last_days(&self) -> Result<()> {
        let days: Vec<i64> = self.counts.keys().rev().take(7).copied().collect();
        match days
            .windows(2)
            .find(|pair| pair[0] - pair[1] > LONGEST_BREAK)
        {
            Some(pair) => Err(bad_input!(
                "it has nothing between ",
                date(pair[1]),
                " and ",
                date(pair[0]),
                ", and too few days after that to forecast from; mend that date, or leave its \
                 rows out with ",
                option("filter")
            )),
            None => Ok(()),
        }
    }

    /// Takes out a first or last day that the file has only part of, and gives those days.
    pub fn drop_partial_days(&mut self) -> Vec<i64> {
        let ends = [
            self.counts.keys().next().map(|day| (*day, false)),
            self.counts.keys().next_back().map(|day| (*day, true)),
        ];
        let partial = ends
            .into_iter()
            .flatten()
            .filter(|&(day, is_last)| self.is_partial(day, is_last));
        let days: Vec<i64> = partial.map(|(day, _)| day).collect();
        self.counts.retain(|day, _| !days.contains(day));
        days
    }

    /// Whether the like days have a good part of their arrivals beyond this one's last, or before
    /// its first.
    fn is_partial(&self, day: i64, is_last: bool) -> bool {
        let own = &self.counts[&day];
        let others = || {
            self.counts
                .iter()
                .filter(|(other, _)| **other != day && (**other - day).abs() <= 14)
        };
        let has_same_weekday = others().any(|(other, _)| (other - day) % 7 == 0);
        let alike: Vec<&Vec<f64>> = others()
            .filter(|(other, _)| !has_same_weekday || (*other - day) % 7 == 0)
            .map(|(_, counts)| counts)
            .collect();
        let is_busy = |count: &f64| *count > 0.0;
        let unseen = match is_last {
            true => own.iter().rposition(is_busy).map_or(0, |last| last + 1)..own.len(),
            false => 0..own.iter().position(is_busy).unwrap_or(0),
        };
        let missing: f64 = alike
            .iter()
            .flat_map(|counts| &counts[unseen.clone()])
            .sum();
        // Under eight calls a day could be missing by chance.
        missing > 8.0 * alike.len() as f64
            && missing > 0.05 * alike.into_iter().flatten().sum::<f64>()
    }
}

//! The arrival rate while open, by time of day and by weekday, and how far arrivals are from
//! Poisson.

use super::bursts::Bursts;
use super::calendar::{Calendar, Exposure};
use super::spread::GapScv;
use crate::fitted::tidy;
use waitlab_core::{Record, short_number};
use waitlab_data::time::{DAY, WEEKDAYS};
use waitlab_study::{Message, Result, Table, bad_input, message, option};

pub struct Arrivals {
    pub count: f64,
    pub closed_time: f64,
    pub scv: Option<GapScv>,
    pub bursts: Option<Bursts>,
    pub doubts: Vec<Message>,
    calendar: Calendar,
}

/// `full_time` is the open time that one day gives such a row.
fn with_rate(row: Record, exposure: &Exposure, full_time: f64) -> Record {
    row.with("arrivals", tidy(exposure.arrivals))
        .with("open_days", tidy(exposure.time / full_time))
        .with("arrival_rate", tidy(exposure.rate()))
        .with(
            "arrival_rate_half_width",
            tidy(1.96 * exposure.arrivals.sqrt() / exposure.time),
        )
}

impl Arrivals {
    /// Of a log with `count` arrivals over `span` seconds.
    pub fn new(count: f64, span: f64, calendar: Calendar) -> Result<Self> {
        if calendar.total.time <= 0.0 {
            return Err(bad_input!(
                "no time between arrivals counts as open; ",
                "if the times have no time of day add its column, or else raise ",
                option("closed_after")
            ));
        }
        let closed_time = ((span - calendar.total.time).max(0.0) * 1e3).round() / 1e3;
        Ok(Self {
            count,
            closed_time,
            scv: None,
            bursts: None,
            calendar,
            doubts: Vec::new(),
        })
    }

    pub fn rate(&self) -> f64 {
        self.calendar.total.rate()
    }

    pub fn open_time(&self) -> f64 {
        self.calendar.total.time
    }

    pub fn half_width(&self) -> f64 {
        let scv = self.scv.map_or(1.0, |scv| scv.local);
        1.96 * self.rate() * (scv / self.calendar.total.arrivals.max(1.0)).sqrt()
    }

    pub fn by_time_of_day(&self) -> Table {
        let Calendar {
            interval, slots, ..
        } = &self.calendar;
        let row = |(index, slot): (usize, &Exposure)| {
            let start = (index as f64 * interval) as i64;
            let time = format!("{:02}:{:02}", start / 3600, start / 60 % 60);
            with_rate(
                Record::new().with("time", time).with("start", start),
                slot,
                *interval,
            )
        };
        Table::from_records(
            slots
                .iter()
                .enumerate()
                .filter(|(_, slot)| slot.time > 0.0)
                .map(row),
        )
    }

    /// Empty unless the log covers a week.
    pub fn by_weekday(&self) -> Table {
        let open = WEEKDAYS
            .iter()
            .zip(self.weekdays())
            .filter(|(_, day)| day.time > 0.0);
        Table::from_records(
            open.map(|(&name, day)| with_rate(Record::new().with("day", name), day, DAY)),
        )
    }

    fn weekdays(&self) -> &[Exposure] {
        let covers_a_week = self.open_time() + self.closed_time >= 6.0 * DAY;
        if covers_a_week {
            &self.calendar.weekdays
        } else {
            &[]
        }
    }

    /// The highest rate, against the mean, among those that their counts put clearly above it.
    fn peak_among(&self, parts: &[Exposure]) -> Option<String> {
        let is_high = |part: &&Exposure| {
            let at_least = part.arrivals - 3.0 * part.arrivals.sqrt();
            part.time > 0.0 && at_least / part.time > 1.1 * self.rate()
        };
        let peak = parts
            .iter()
            .filter(is_high)
            .map(Exposure::rate)
            .reduce(f64::max)?;
        Some(short_number(peak / self.rate(), 3))
    }

    pub fn warnings(&self, has_clock: bool) -> Vec<Message> {
        let mut warnings = self.doubts.clone();
        if has_clock && let Some(peak) = self.peak_among(&self.calendar.slots) {
            warnings.push(message!(
                "the arrival rate peaks at {peak} times its mean, ",
                "and steady-state models assume one rate; plan by interval"
            ));
        }
        if has_clock && let Some(peak) = self.peak_among(self.weekdays()) {
            warnings.push(message!(
                "the busiest weekday has {peak} times the mean rate, ",
                "and the times of day mix all days; fit like days together with ",
                option("days")
            ));
        }
        let noise = f64::max(0.25, 6.0 / self.calendar.total.arrivals.sqrt());
        if let Some(scv) = self.scv.filter(|scv| (scv.local - 1.0).abs() > noise) {
            let scv = short_number(scv.local, 3);
            warnings.push(message!(
                "gaps between arrivals have an SCV of {scv}, ",
                "where the exact models assume Poisson (1); use ggc or pool_sim"
            ));
        }
        warnings
    }
}

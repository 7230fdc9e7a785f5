//! Arrivals and open time, in all, by time of day and by weekday.

use super::opening::Week;
use waitlab_data::time::{DAY, weekday};
use waitlab_study::{Error, Result, message, option};

const WEEK: f64 = 7.0 * DAY;

/// Arrivals, and the open time that they came in.
#[derive(Clone, Copy, Default)]
pub struct Exposure {
    pub arrivals: f64,
    pub time: f64,
}

impl Exposure {
    pub fn rate(&self) -> f64 {
        self.arrivals / self.time
    }
}

pub struct Calendar {
    pub interval: f64,
    pub total: Exposure,
    pub slots: Vec<Exposure>,
    pub weekdays: [Exposure; 7],
}

impl Calendar {
    pub fn new(interval: f64) -> Result<Self> {
        if interval <= 0.0 || interval % 60.0 != 0.0 || (DAY / interval).fract() != 0.0 {
            let advice = message!(
                option("interval"),
                " of {interval} seconds is not whole minutes that divide a day; ",
                "try 15min, 30min or 1h"
            );
            return Err(Error::needs("interval", advice));
        }
        let slots = vec![Exposure::default(); (DAY / interval) as usize];
        Ok(Self {
            interval,
            total: Exposure::default(),
            slots,
            weekdays: Default::default(),
        })
    }

    pub fn add(&mut self, at: f64, added: Exposure) {
        let slot =
            ((at / self.interval).floor() as i64).rem_euclid(self.slots.len() as i64) as usize;
        for exposure in [
            &mut self.total,
            &mut self.slots[slot],
            &mut self.weekdays[weekday(at)],
        ] {
            exposure.arrivals += added.arrivals;
            exposure.time += added.time;
        }
    }

    /// Adds the open part of a stretch, with `rate` arrivals for each second of it.
    pub fn add_stretch(&mut self, week: &Week, from: f64, to: f64, rate: f64) {
        let start = from.rem_euclid(WEEK);
        let mut add_repeated = |length: f64, repeats: f64| {
            let last = start + length;
            let mut at = start;
            while at < last {
                let next_slot = ((at / self.interval).floor() + 1.0) * self.interval;
                let end = last.min(next_slot).max(at.next_up());
                let time = repeats * week.open_between(at, end);
                self.add(
                    at,
                    Exposure {
                        arrivals: rate * time,
                        time,
                    },
                );
                at = end;
            }
        };
        // Whole weeks are all alike, so one stands for the rest.
        let whole_weeks = ((to - from) / WEEK).floor();
        if whole_weeks > 0.0 {
            add_repeated(WEEK, whole_weeks);
        }
        add_repeated((to - from) % WEEK, 1.0);
    }
}

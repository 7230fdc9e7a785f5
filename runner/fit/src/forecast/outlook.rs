//! What is expected on each coming day, and how far that can be trusted.

use super::errors::{ASSUMED_SPREAD, Ranges, Tested, Trials};
use super::history::History;
use super::options::ForecastOptions;
use super::pattern::{Expected, Pattern, WINDOW};
use crate::dates::{date, some_dates};
use std::collections::BTreeSet;
use waitlab_core::short_number;
use waitlab_data::time::{DAY, WEEKDAYS, weekday};
use waitlab_study::{Error, Message, Result, bad_input, message, option};

pub struct Coming {
    pub day: i64,
    pub expected: Expected,
    pub spread: f64,
}

pub struct Outlook {
    pub days: Vec<Coming>,
    pub tested: Option<Tested>,
    /// Whether so many of the last days were taken for holidays that demand may have fallen
    /// instead.
    is_unsettled: bool,
    pub warnings: Vec<Message>,
}

fn percent(share: f64) -> String {
    short_number(100.0 * share, 2) + "%"
}

impl Outlook {
    pub fn as_given(
        history: &mut History,
        spread: f64,
        closed: &BTreeSet<i64>,
        own: &ForecastOptions,
    ) -> Result<Self> {
        if !history.are_counts || !(0.0..=1.0).contains(&spread) {
            return Err(Error::bad_option(
                "as_given",
                spread,
                "it takes a file of counts, and a share such as 0.1",
            ));
        }
        let first = history.counts.keys().next().copied().unwrap_or(0);
        let days = if own.ahead.is_some() {
            own.days_ahead()?
        } else {
            i64::MAX
        };
        history
            .counts
            .retain(|day, _| day - first < days && !closed.contains(day));
        let day = |(&day, counts): (&i64, &Vec<f64>)| Coming {
            day,
            expected: Expected {
                arrivals: counts.clone(),
                noise: 1.0,
            },
            spread,
        };
        Ok(Self {
            days: history.counts.iter().map(day).collect(),
            tested: None,
            is_unsettled: false,
            warnings: Vec::new(),
        })
    }

    pub fn from_history(
        history: &mut History,
        closed: &BTreeSet<i64>,
        own: &ForecastOptions,
    ) -> Result<Self> {
        if history.counts.contains_key(&0) {
            return Err(Error::needs(
                "date",
                message!(
                    "its times have no dates; name their column with ",
                    option("date")
                ),
            ));
        }
        history.check_last_days()?;
        let partial = history.drop_partial_days();
        let counts = &history.counts;
        let end = history.last_day + 1;
        let learn = |end| Pattern::learn(counts, end, closed, &partial);
        let pattern = learn(end);
        let coming: Vec<i64> = (end..end + own.days_ahead()?)
            .filter(|&day| pattern.is_open(day))
            .collect();
        // The window of each pattern is shorter than a long history, whose holidays must all be
        // known.
        let is_open = |day: &i64| learn(end.min(day + 14)).is_open(*day);
        let test_days = own.test_days.unwrap_or(20).max(1);
        let mut open: Vec<i64> = counts
            .keys()
            .rev()
            .copied()
            .filter(is_open)
            .take(test_days.saturating_add(100))
            .collect();
        open.reverse();
        if open.is_empty() {
            return Err(bad_input!(
                "it has no whole day on which the centre was open"
            ));
        }
        let trials = Trials::run(counts, &open, test_days, coming.len(), learn);
        let mut outlook = Self {
            days: Vec::new(),
            is_unsettled: false,
            tested: trials.test(test_days, Ranges::holding(own.level()?)),
            warnings: Vec::new(),
        };
        for (&day, lead) in coming.iter().zip(1..) {
            let spread = trials.spread(
                lead + partial.iter().filter(|day| **day == end - 1).count(),
                end,
            );
            // Its only like days followed holidays, and so counted as another weekday.
            let Some(expected) = pattern.expect(day, lead) else {
                outlook.warnings.push(message!(
                    "the file has no day like ",
                    date(day),
                    ", so it has no forecast"
                ));
                continue;
            };
            outlook.days.push(Coming {
                day,
                expected,
                spread: spread.unwrap_or(ASSUMED_SPREAD),
            });
        }
        if trials.spread(1, end).is_none() {
            let assumed = percent(ASSUMED_SPREAD);
            outlook.warnings.push(message!(
                "the file is too short to measure the forecast's \
                spread, so low and high assume {assumed} beyond chance; give three weeks or more"
            ));
        }
        let mut holidays: Vec<i64> = pattern.holidays.difference(closed).copied().collect();
        if pattern.window < WINDOW {
            // The earlier ones were only days at the old level.
            holidays.retain(|day| *day >= end - 14);
            let window = pattern.window;
            outlook.warnings.push(message!(
                "the level or the opening hours have changed, so the \
                forecast rests on only the last {window} days"
            ));
        }
        outlook.is_unsettled = holidays.iter().filter(|day| **day >= end - 14).count() >= 4;
        outlook.warn_of_calendar(history, &partial, &holidays);
        Ok(outlook)
    }

    fn warn_of_calendar(&mut self, history: &History, partial: &[i64], holidays: &[i64]) {
        let warnings = &mut self.warnings;
        if !partial.is_empty() {
            warnings.push(message!(
                "the file has only part of ",
                some_dates(partial),
                ", which is left out"
            ));
        }
        if !holidays.is_empty() {
            warnings.push(message!(
                "these days had few or no arrivals, and count as holidays: ",
                some_dates(holidays),
                "; name any that are coming with ",
                option("closed")
            ));
        }
        let first = history.counts.keys().next().copied().unwrap_or(0);
        let unseen: Vec<&str> = (history.last_day + 1..first + 7)
            .map(|day| WEEKDAYS[weekday(day as f64 * DAY)])
            .collect();
        if !unseen.is_empty() {
            warnings.push(message!(
                "the file has less than a week, so these days count as closed: ",
                unseen.join(", ")
            ));
        }
        if self.days.is_empty() {
            warnings.push(message!(
                "the centre is closed on every day asked for; raise ",
                option("ahead")
            ));
        }
    }

    /// What makes the forecast unsafe to plan on, if anything.
    pub fn doubt(&self, level: f64) -> Option<&'static str> {
        if self.is_unsettled {
            return Some(
                "Many of the last days were taken for holidays. If demand has fallen instead, \
                 this forecast is far too high.",
            );
        }
        let is_too_narrow = self
            .tested
            .as_ref()
            .is_some_and(|tested| tested.coverage() < level - 0.15);
        is_too_narrow.then_some(
            "The forecast's intervals were too narrow on the last days, so do not rely on them.",
        )
    }

    pub fn verdict(&self, own: &ForecastOptions, level: f64) -> String {
        let Some(tested) = &self.tested else {
            return match own.as_given {
                Some(spread) => format!(
                    "The file's own forecast is used, with demand taken to be uncertain by {}.",
                    percent(spread)
                ),
                None => "The file is too short to test the forecast on.".into(),
            };
        };
        let [error, plain, level, coverage] = [
            tested.error(),
            tested.error_of_averages(),
            level,
            tested.coverage(),
        ]
        .map(percent);
        let days = tested.days;
        format!(
            "A day ahead, on each of the last {days} open days, the forecast missed an interval's \
             arrivals by {error} on average, and the plain average of that weekday and time by \
             {plain}. Its {level} intervals held {coverage}."
        )
    }
}

//! The arrival rate from each customer's time.

use super::arrivals::Arrivals;
use super::bursts::Windows;
use super::calendar::{Calendar, Exposure};
use super::counts::{self, Slot};
use super::opening::{SHORTEST_CLOSURE, Week, stands_out, surprise};
use super::settings::Settings;
use super::spread::Spread;
use waitlab_data::time::DAY;
use waitlab_study::{Result, bad_input, message, option, setting};

/// `times` are in order.
pub fn estimate(
    mut times: Vec<f64>,
    mean_service: Option<f64>,
    settings: &Settings,
) -> Result<Arrivals> {
    let count = times.len();
    let span = times
        .last()
        .zip(times.first())
        .map_or(0.0, |(last, first)| last - first);
    if span <= 0.0 {
        return Err(bad_input!(
            "a rate needs arrivals at two different times at least; usable rows: {count}"
        ));
    }
    let resolution = resolution_of(&times);
    let ties = times.windows(2).filter(|pair| pair[0] == pair[1]).count();
    if (resolution >= 3600.0 && ties > 0) || (resolution >= 300.0 && 3 * ties > count) {
        return as_counts(&times, resolution, settings);
    }
    let finds_hours = settings.has_clock && settings.closed_after.is_none();
    let week = if finds_hours {
        Week::find(&times)
    } else {
        Week::always_open()
    };
    times.retain(|&time| week.is_open(time));
    let gaps = Gaps {
        times: &times,
        week: &week,
        resolution,
        surprise: surprise(count),
    };
    let has_daily_cycle = settings.has_clock && span > DAY / 4.0;
    let open_span = times
        .first()
        .zip(times.last())
        .map_or(span, |(first, last)| week.open_between(*first, *last));
    let mut windows = Windows::new(
        count as f64,
        open_span.max(1e-6),
        resolution,
        has_daily_cycle,
        mean_service,
    );
    let (calendar, spread) = gaps.sum_up(settings, &mut windows)?;
    let mut arrivals = Arrivals::new(count as f64, span, calendar)?;
    if arrivals.rate() * resolution <= 1.0 {
        arrivals.scv = spread.scv();
    } else {
        let doubt = message!(
            "the times are rounded to {resolution} s, which is too coarse to measure arrival_scv"
        );
        arrivals.doubts.push(doubt);
    }
    arrivals.bursts = windows.bursts(arrivals.scv.map_or(1.0, |scv| scv.local));
    let is_even = arrivals.scv.is_some_and(|scv| scv.overall == 0.0);
    if is_even && resolution >= 300.0 && mean_service.is_none() {
        arrivals.doubts.push(message!(
            "the rows are evenly spaced; if each is an interval, give ",
            option("count")
        ));
    }
    let strays = count - times.len();
    if strays > 0 {
        arrivals.doubts.push(message!(
            "{strays} arrivals came in hours with under 2% of the busiest hour's traffic, ",
            "which count as closed; ",
            setting("closed_after", "1d"),
            " counts them as open"
        ));
    }
    Ok(arrivals)
}

/// The step that every time is a multiple of, or 0.
fn resolution_of(times: &[f64]) -> f64 {
    // The remainder of whole numbers is many times quicker than that of floats.
    let is_multiple = |time: f64, step: i64| time as i64 as f64 == time && time as i64 % step == 0;
    let divides_all = |step: &i64| times.iter().all(|&time| is_multiple(time, *step));
    [86_400, 3600, 1800, 900, 600, 300, 60, 1]
        .into_iter()
        .find(divides_all)
        .unwrap_or(0) as f64
}

/// Rows that share a round time are counts for it, and the gaps between them say nothing.
fn as_counts(times: &[f64], resolution: f64, settings: &Settings) -> Result<Arrivals> {
    let slots = times.iter().map(|&start| Slot {
        start,
        arrivals: 1.0,
        // Whole hours or days may be further apart, as those of a weekly log are.
        length: (resolution < 3600.0).then_some(resolution),
    });
    let mut arrivals = counts::estimate(slots.collect(), settings)?;
    arrivals.doubts.push(match resolution == DAY {
        true => message!(
            "the arrivals have no time of day, so closed hours dilute the rate; ",
            "add that column as DATE+TIME"
        ),
        false => message!(
            "the times are rounded to {resolution} s, which is too coarse to measure arrival_scv"
        ),
    });
    Ok(arrivals)
}

/// The open time between each arrival and the next.
struct Gaps<'a> {
    times: &'a [f64],
    week: &'a Week,
    resolution: f64,
    surprise: f64,
}

impl Gaps<'_> {
    fn after(&self, index: isize) -> Option<f64> {
        let index = usize::try_from(index).ok()?;
        Some(
            self.week
                .open_between(*self.times.get(index)?, *self.times.get(index + 1)?),
        )
    }

    fn is_closure(&self, index: usize, gap: f64, closed_after: Option<f64>) -> bool {
        if let Some(longest) = closed_after {
            return gap > longest;
        }
        let is_long = gap >= SHORTEST_CLOSURE && gap > self.resolution;
        is_long && stands_out(|index| self.after(index), index, self.surprise).is_some()
    }

    /// Each open gap counts as one arrival, at its end.
    fn sum_up(&self, settings: &Settings, windows: &mut Windows) -> Result<(Calendar, Spread)> {
        let mut calendar = Calendar::new(settings.interval)?;
        let mut spread = Spread::new(self.resolution);
        let mut opened = 0;
        for index in 0..self.times.len() {
            let gap = self.after(index as isize);
            if let Some(gap) =
                gap.filter(|&gap| !self.is_closure(index, gap, settings.closed_after))
            {
                calendar.add(
                    self.times[index + 1],
                    Exposure {
                        arrivals: 1.0,
                        time: 0.0,
                    },
                );
                spread.add(gap);
                windows.add(gap);
            } else {
                calendar.add_stretch(self.week, self.times[opened], self.times[index], 0.0);
                opened = index + 1;
            }
        }
        Ok((calendar, spread))
    }
}

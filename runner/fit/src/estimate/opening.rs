//! When a log's source was open. Closed time must not dilute the arrival rate, and a quiet hour is
//! not closed time.

use waitlab_data::time::DAY;

const MINUTES_A_WEEK: usize = 7 * 1440;

/// No shorter time without arrivals is taken for a closure.
pub const SHORTEST_CLOSURE: f64 = 1800.0;

/// An hour with less than this share of the busiest hour's arrivals has only stray callers, who
/// find it closed.
const STRAY_SHARE: f64 = 0.02;

/// Gaps on each side that a gap is judged against.
const NEIGHBOURS: usize = 16;

/// How many mean gaps Poisson arrivals hardly ever leave empty, among that many gaps.
pub fn surprise(gaps: usize) -> f64 {
    (gaps as f64).ln() + 8.0
}

/// The usual gap on the quieter side of the one at `index`, if that one is far too long for either
/// side.
pub fn stands_out(
    gap_at: impl Fn(isize) -> Option<f64>,
    index: usize,
    surprise: f64,
) -> Option<f64> {
    let gap = gap_at(index as isize).filter(|gap| *gap >= SHORTEST_CLOSURE)?;
    let usual = |direction: isize| {
        let mut gaps: Vec<f64> = (1..=NEIGHBOURS as isize)
            .map_while(|step| gap_at(index as isize + direction * step))
            .collect();
        gaps.sort_by(f64::total_cmp);
        // The two longest may be closures themselves, so they count as the third longest.
        let kept = gaps.len().checked_sub(2).filter(|kept| *kept > 0)?;
        Some((gaps[..kept].iter().sum::<f64>() + 2.0 * gaps[kept - 1]) / kept as f64)
    };
    [usual(-1), usual(1)]
        .into_iter()
        .flatten()
        .reduce(f64::max)
        .filter(|usual| gap > surprise * usual)
}

/// Which minutes of the week are open, counted from the start of a Thursday as times since 1970
/// are.
pub struct Week {
    /// Open seconds before each minute.
    open_before: Vec<f64>,
}

impl Week {
    pub fn always_open() -> Self {
        Self::new(&[false; MINUTES_A_WEEK])
    }

    fn new(closed: &[bool]) -> Self {
        let mut open_before = vec![0.0];
        closed.iter().for_each(|&closed| {
            open_before.push(open_before[open_before.len() - 1] + if closed { 0.0 } else { 60.0 })
        });
        Self { open_before }
    }

    /// Lays the days, and the weeks, over each other and closes the times that are empty in all of
    /// them.
    pub fn find(times: &[f64]) -> Self {
        let span = times[times.len() - 1] - times[0];
        let mut closed = vec![false; MINUTES_A_WEEK];
        for (minutes, least_span) in [(1440, DAY), (MINUTES_A_WEEK, 13.0 * DAY)] {
            if span > least_span {
                let mut counts = vec![0.0; minutes];
                times
                    .iter()
                    .for_each(|time| counts[minute_of(*time) % minutes] += 1.0);
                close_stray_hours(&mut counts, &mut closed);
                close_empty_stretches(&counts, &mut closed);
            }
        }
        Self::new(&closed)
    }

    pub fn is_open(&self, time: f64) -> bool {
        self.open_before[minute_of(time) + 1] > self.open_before[minute_of(time)]
    }

    pub fn open_between(&self, from: f64, to: f64) -> f64 {
        let whole_week = self.open_before[MINUTES_A_WEEK];
        let within_week = |time: f64| {
            self.open_before[minute_of(time)]
                + if self.is_open(time) {
                    time.rem_euclid(60.0)
                } else {
                    0.0
                }
        };
        let weeks = (to / (7.0 * DAY)).floor() - (from / (7.0 * DAY)).floor();
        // Times since 1970 hold only about seven decimals.
        ((weeks * whole_week + within_week(to) - within_week(from)) * 1e6).round() / 1e6
    }
}

fn minute_of(time: f64) -> usize {
    ((time / 60.0).floor() as i64).rem_euclid(MINUTES_A_WEEK as i64) as usize
}

/// Closes a minute of the cycle wherever it falls in the week.
fn close(closed: &mut [bool], minute: usize, cycle: usize) {
    closed
        .iter_mut()
        .skip(minute % cycle)
        .step_by(cycle)
        .for_each(|entry| *entry = true);
}

fn close_stray_hours(counts: &mut [f64], closed: &mut [bool]) {
    let cycle = counts.len();
    let busiest = counts
        .chunks(60)
        .map(|hour| hour.iter().sum())
        .fold(0.0, f64::max);
    for (hour, minutes) in counts.chunks_mut(60).enumerate() {
        // With too few arrivals an open hour could look like this by chance.
        if busiest >= 200.0 && minutes.iter().sum::<f64>() < STRAY_SHARE * busiest {
            minutes.fill(0.0);
            (0..60).for_each(|minute| close(closed, 60 * hour + minute, cycle));
        }
    }
}

fn close_empty_stretches(counts: &[f64], closed: &mut [bool]) {
    let cycle = counts.len();
    // Each gap on the cycle's clock, from the minute it starts in. A busy minute needs only enough
    // for the judging.
    let used: Vec<usize> = (0..cycle).filter(|&minute| counts[minute] > 0.0).collect();
    let mut gaps: Vec<(usize, usize, f64)> = Vec::new();
    for (place, &minute) in used.iter().enumerate() {
        let next = used.get(place + 1).copied().unwrap_or(used[0] + cycle);
        let open = (minute..next)
            .filter(|&each| !closed[each % cycle] || cycle < MINUTES_A_WEEK)
            .count();
        gaps.extend(std::iter::repeat_n(
            (minute, minute, 0.0),
            (counts[minute] as usize - 1).min(3),
        ));
        gaps.push((minute, next, 60.0 * open as f64));
    }
    let gap_at = |index: isize| Some(gaps[index.rem_euclid(gaps.len() as isize) as usize].2);
    for (index, &(last, next, _)) in gaps.iter().enumerate().filter(|_| gaps.len() > NEIGHBOURS) {
        let Some(usual) = stands_out(gap_at, index, surprise(gaps.len())) else {
            continue;
        };
        // The doors shut a little after the last arrival: on the half hour if that is near, else
        // one usual gap later.
        let usual = (usual / 60.0).ceil() as usize;
        let margin = |to_half_hour: usize| {
            if to_half_hour <= 5 * usual {
                to_half_hour
            } else {
                usual
            }
        };
        let from = last + 1 + margin((30 - (last + 1) % 30) % 30);
        let to = next.saturating_sub(margin(next % 30));
        (from..to).for_each(|minute| close(closed, minute, cycle));
    }
}

//! Every shift that some lengths, start times and break windows allow, as `shifts` takes them.

use crate::dates::clock;
use crate::options::{as_text, one_or_many};
use serde::Deserialize;
use waitlab_core::{Record, Value};
use waitlab_data::time::{DAY, HOUR, duration};
use waitlab_study::{Error, Result, Table, bad_input};

const MAX_PATTERNS: usize = 20_000;

/// A break. Its times are text such as `30min`, or seconds.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Break {
    /// How long it is.
    #[serde(deserialize_with = "as_text")]
    pub length: Option<String>,
    /// The least time into the shift at which it starts.
    #[serde(deserialize_with = "as_text")]
    pub from: Option<String>,
    /// The most; the same if left out.
    #[serde(deserialize_with = "as_text")]
    pub to: Option<String>,
    /// Only longer shifts have it. If left out, those that go on after its latest end.
    #[serde(deserialize_with = "as_text")]
    pub over: Option<String>,
    /// Whether it counts in `hours`.
    pub paid: bool,
}

/// Which shifts are allowed. Times are text such as `08:00` or `8h`, or seconds.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ShiftRules {
    /// When the first interval starts; midnight if left out.
    #[serde(deserialize_with = "as_text")]
    pub from: Option<String>,
    /// When the last ends; a day later if left out.
    #[serde(deserialize_with = "as_text")]
    pub to: Option<String>,
    /// The length of an interval.
    #[serde(deserialize_with = "as_text")]
    pub interval: Option<String>,
    /// The lengths of shifts, with their breaks.
    #[serde(deserialize_with = "one_or_many")]
    pub lengths: Vec<String>,
    /// The times at which they may start.
    #[serde(deserialize_with = "one_or_many")]
    pub starts: Vec<String>,
    /// Or the time between those; an interval if left out. A shift may also end just at `to`.
    #[serde(deserialize_with = "as_text")]
    pub every: Option<String>,
    /// Their breaks, in order.
    pub breaks: Vec<Break>,
    /// Whether a shift may run past `to`, and then works the first intervals.
    pub wraps: bool,
}

fn time(name: &'static str, text: &str) -> Result<f64> {
    let time = text
        .parse()
        .ok()
        .or_else(|| duration(text, HOUR))
        .filter(|time| (0.0..=31.0 * DAY).contains(time));
    time.ok_or_else(|| Error::bad_option(name, text, "give a time such as 08:00, 30min or 7.5h"))
}

fn needed<'a>(name: &'static str, text: &'a Option<String>) -> Result<&'a str> {
    text.as_deref()
        .ok_or_else(|| bad_input!("give {name}, such as \"30min\""))
}

/// The day, cut into intervals.
struct Grid {
    from: f64,
    interval: f64,
    intervals: usize,
}

/// A break as it lies in one shift, in intervals from the shift's start.
#[derive(Clone, Copy)]
struct Taken {
    start: usize,
    end: usize,
    is_paid: bool,
}

impl Grid {
    fn new(rules: &ShiftRules) -> Result<Self> {
        let text = needed("interval", &rules.interval)?;
        let interval = time("interval", text)?;
        if interval < 60.0 {
            return Err(Error::bad_option(
                "interval",
                text,
                "give a minute or more, such as 30min",
            ));
        }
        let from = rules
            .from
            .as_deref()
            .map_or(Ok(0.0), |text| time("from", text))?;
        let to = rules
            .to
            .as_deref()
            .map_or(Ok(from), |text| time("to", text))?;
        let mut grid = Self {
            from,
            interval,
            intervals: 0,
        };
        grid.intervals = grid.whole(
            "to",
            rules.to.as_deref().unwrap_or("24h"),
            if to > from {
                to - from
            } else {
                DAY - (from - to) % DAY
            },
        )?;
        Ok(grid)
    }

    fn whole(&self, name: &'static str, text: &str, length: f64) -> Result<usize> {
        match length % self.interval == 0.0 {
            true => Ok((length / self.interval) as usize),
            false => Err(Error::bad_option(
                name,
                text,
                format!(
                    "it does not fall on whole intervals of {} min",
                    self.interval / 60.0
                ),
            )),
        }
    }

    fn length(&self, name: &'static str, text: &str) -> Result<usize> {
        match self.whole(name, text, time(name, text)?)? {
            0 => Err(Error::bad_option(name, text, "give a time above 0")),
            length => Ok(length),
        }
    }

    fn clock(&self, interval: usize) -> String {
        clock(self.from + interval as f64 * self.interval)
    }

    fn starts(&self, rules: &ShiftRules, length: usize) -> Result<Vec<usize>> {
        let Some(room) = self.intervals.checked_sub(length) else {
            return Ok(Vec::new());
        };
        let latest = if rules.wraps {
            self.intervals - 1
        } else {
            room
        };
        let place = |text: &String| {
            self.whole(
                "starts",
                text,
                (time("starts", text)? - self.from).rem_euclid(DAY),
            )
        };
        let mut starts: Vec<usize> = match (&rules.every, rules.starts.is_empty()) {
            (Some(text), false) => {
                return Err(Error::bad_option(
                    "every",
                    text,
                    "give either this or starts",
                ));
            }
            (None, false) => rules.starts.iter().map(place).collect::<Result<_>>()?,
            (every, true) => {
                let step = every
                    .as_deref()
                    .map_or(Ok(1), |text| self.length("every", text))?;
                (0..=latest)
                    .step_by(step)
                    .chain((!rules.wraps).then_some(room))
                    .collect()
            }
        };
        starts.retain(|start| *start <= latest);
        starts.sort_unstable();
        starts.dedup();
        Ok(starts)
    }

    /// Each way to take the breaks in a shift of so many intervals, with work before and after
    /// each.
    fn placings(&self, breaks: &[Break], length: usize) -> Result<Vec<Vec<Taken>>> {
        let mut placings = vec![Vec::<Taken>::new()];
        for rule in breaks {
            let span = self.length("length", needed("a break's length", &rule.length)?)?;
            let from = needed("a break's from", &rule.from)?;
            let earliest = (time("from", from)? / self.interval).ceil() as usize;
            let latest =
                (time("to", rule.to.as_deref().unwrap_or(from))? / self.interval).floor() as usize;
            let over = rule
                .over
                .as_deref()
                .map(|text| time("over", text))
                .transpose()?;
            if length as f64 <= over.map_or((latest + span) as f64, |over| over / self.interval) {
                continue;
            }
            let with_it = |before: &Vec<Taken>| {
                let free = before.last().map_or(0, |last| last.end) + 1;
                let starts = (earliest.max(free)..=latest).filter(|start| start + span < length);
                starts
                    .map(|start| {
                        [
                            &before[..],
                            &[Taken {
                                start,
                                end: start + span,
                                is_paid: rule.paid,
                            }],
                        ]
                        .concat()
                    })
                    .collect::<Vec<_>>()
            };
            placings = placings
                .iter()
                .flat_map(with_it)
                .take(MAX_PATTERNS + 1)
                .collect();
        }
        if placings.is_empty() {
            let hours = length as f64 * self.interval / HOUR;
            return Err(bad_input!(
                "the breaks do not fit in a shift of {hours} h; give them in order, with windows \
                 that hold the start of an interval"
            ));
        }
        Ok(placings)
    }

    fn row(&self, start: usize, length: usize, breaks: &[Taken]) -> Record {
        let mut pattern = vec![0; self.intervals];
        for offset in (0..length).filter(|offset| {
            !breaks
                .iter()
                .any(|taken| (taken.start..taken.end).contains(offset))
        }) {
            pattern[(start + offset) % self.intervals] = 1;
        }
        let unpaid: usize = breaks
            .iter()
            .filter(|taken| !taken.is_paid)
            .map(|taken| taken.end - taken.start)
            .sum();
        let times = breaks.iter().map(|taken| {
            format!(
                "{}-{}",
                self.clock(start + taken.start),
                self.clock(start + taken.end)
            )
        });
        Record::new()
            .with("start", self.clock(start))
            .with("end", self.clock(start + length))
            .with("breaks", times.collect::<Vec<_>>().join(", "))
            .with("hours", (length - unpaid) as f64 * self.interval / HOUR)
            .with("pattern", Value::from(pattern))
    }
}

/// A row for each shift: `start`, `end`, `breaks`, the `hours` that are paid, and its `pattern`.
pub fn shift_patterns(rules: &ShiftRules) -> Result<Table> {
    let grid = Grid::new(rules)?;
    let mut rows = Vec::new();
    for text in &rules.lengths {
        let length = grid.length("lengths", text)?;
        let placings = grid.placings(&rules.breaks, length)?;
        let starts = grid.starts(rules, length)?;
        if starts.is_empty() {
            return Err(Error::bad_option(
                "lengths",
                text,
                "no shift so long fits between from and to, with those starts",
            ));
        }
        let count = rows.len() + starts.len() * placings.len();
        if count > MAX_PATTERNS || count * grid.intervals > 100 * MAX_PATTERNS {
            return Err(bad_input!(
                "that makes too many patterns; allow fewer starts, narrow the breaks' windows, or \
                 lengthen the interval"
            ));
        }
        for start in starts {
            rows.extend(
                placings
                    .iter()
                    .map(|breaks| grid.row(start, length, breaks)),
            );
        }
    }
    match rows.is_empty() {
        true => Err(bad_input!(
            "give the lengths of shifts, such as [\"4h\", \"8h\"]"
        )),
        false => Ok(Table::from_records(rows)),
    }
}

//! Who was on duty when: from a file, or inferred from the calls.

use super::calls::{Names, Turn};
use crate::dates::day_of;
use std::collections::BTreeSet;
use waitlab_data::time::{DAY, HOUR};
use waitlab_data::{Dialect, MomentReader, Row, Sheet, Source};
use waitlab_study::{Result, bad_input};

/// An agent's calls that are no further apart than this are of one shift.
pub const LONGEST_PAUSE: f64 = HOUR;
pub const QUARTER: f64 = HOUR / 4.0;
/// A longer shift is a slip in a date.
const LONGEST_SHIFT: f64 = 2.0 * DAY;

/// Each agent's shifts, in order and apart.
#[derive(Clone)]
pub struct Roster(Vec<Vec<[f64; 2]>>);

/// Joins the spans that overlap or are no more than `gap` apart.
pub fn joined(mut spans: Vec<[f64; 2]>, gap: f64) -> Vec<[f64; 2]> {
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    spans.dedup_by(|next, kept| {
        let is_near = next[0] - kept[1] <= gap;
        if is_near {
            kept[1] = kept[1].max(next[1]);
        }
        is_near
    });
    spans
}

/// The last of these spans to start by that time.
pub fn last_started(spans: &[[f64; 2]], time: f64) -> Option<[f64; 2]> {
    spans[..spans.partition_point(|span| span[0] <= time)]
        .last()
        .copied()
}

struct RosterFile<'a> {
    times: MomentReader<'a>,
    date: Option<usize>,
    ends: [usize; 2],
}

impl RosterFile<'_> {
    fn shift(&mut self, row: &Row) -> Result<[f64; 2]> {
        let line = row.line;
        let mut read = |place: usize| {
            let text = row.get(place);
            self.times
                .read(&text, line, place)?
                .ok_or_else(|| bad_input!("line {line}: {text:?} is no date or time"))
        };
        let [from, to] = [read(self.ends[0])?, read(self.ends[1])?];
        let date = self
            .date
            .filter(|_| from.day.is_none())
            .map(&mut read)
            .transpose()?;
        let Some(day) = from.day.or(date.and_then(|date| date.day)) else {
            return Err(bad_input!(
                "line {line}: the start has no date; write it there, or in a column called date"
            ));
        };
        let start = day + from.time.unwrap_or(0.0);
        let mut end = to.day.unwrap_or(day) + to.time.unwrap_or(0.0);
        if to.day.is_none() && end < start {
            end += DAY;
        }
        match (0.0..=LONGEST_SHIFT).contains(&(end - start)) {
            true => Ok([start, end]),
            false => Err(bad_input!(
                "line {line}: the shift ends before it starts, or over two days after"
            )),
        }
    }
}

impl Roster {
    /// With each shift widened to whole quarters of an hour.
    pub fn infer(turns: &[Vec<Turn>]) -> Self {
        let rounded = |[from, to]: [f64; 2]| {
            [(from / QUARTER).floor(), (to / QUARTER).ceil()].map(|end| end * QUARTER)
        };
        let shifts = |own: &Vec<Turn>| {
            let calls = own.iter().map(|turn| [turn.start, turn.end]).collect();
            joined(
                joined(calls, LONGEST_PAUSE)
                    .into_iter()
                    .map(rounded)
                    .collect(),
                0.0,
            )
        };
        Self(turns.iter().map(shifts).collect())
    }

    /// Any row that cannot be read is refused, since a missing shift would move every prediction.
    pub fn read(source: &Source, of_log: &Dialect, names: &mut Names) -> Result<Self> {
        let dialect = Dialect {
            date_order: of_log.date_order,
            ..Dialect::default()
        };
        let sheet = Sheet::open(source, &dialect, &["server", "start", "end"])?;
        let server = sheet
            .column("server")
            .or_else(|error| sheet.column("agent").map_err(|_| error))?;
        let ends = [sheet.column("start")?, sheet.column("end")?];
        let date = sheet.column("date").ok();
        let times = MomentReader::new(
            &sheet,
            dialect.date_order,
            ends.into_iter().chain(date).collect(),
        );
        let mut file = RosterFile { times, date, ends };
        let mut shifts: Vec<Vec<[f64; 2]>> = Vec::new();
        let passed = sheet.for_each_row(|row| {
            let name = row.get(server);
            if name.is_empty() {
                return Err(bad_input!(format!("line {}: no server is named", row.line)));
            }
            let agent = names.number(&name);
            shifts.resize(names.all.len(), Vec::new());
            shifts[agent].push(file.shift(row)?);
            Ok(true)
        })?;
        if let Some(fault) = passed.lines().next() {
            return Err(bad_input!(fault));
        }
        Ok(Self(
            shifts.into_iter().map(|own| joined(own, 0.0)).collect(),
        ))
    }

    pub fn of(&self, agent: usize) -> &[[f64; 2]] {
        self.0.get(agent).map_or(&[], Vec::as_slice)
    }

    /// The days on which a shift starts.
    pub fn days(&self) -> BTreeSet<i64> {
        self.0
            .iter()
            .flatten()
            .map(|shift| day_of(shift[0]))
            .collect()
    }

    /// With the other's shifts on the days that have none here.
    pub fn filled_from(&self, other: &Self) -> Self {
        let days = self.days();
        let shifts = |agent: usize| {
            let added = other
                .of(agent)
                .iter()
                .filter(|shift| !days.contains(&day_of(shift[0])));
            joined(self.of(agent).iter().chain(added).copied().collect(), 0.0)
        };
        Self((0..self.0.len().max(other.0.len())).map(shifts).collect())
    }

    /// The times at which anybody is on duty.
    pub fn opening_hours(&self) -> Vec<[f64; 2]> {
        joined(self.0.concat(), 0.0)
    }

    /// Each agent who works between those times, with those parts of the shifts.
    pub fn between(&self, from: f64, to: f64) -> Vec<(usize, Vec<[f64; 2]>)> {
        let parts = |shifts: &Vec<[f64; 2]>| -> Vec<[f64; 2]> {
            let later = shifts[shifts.partition_point(|shift| shift[1] <= from)..].iter();
            later
                .take_while(|shift| shift[0] < to)
                .map(|shift| shift.map(|end| end.clamp(from, to)))
                .collect()
        };
        self.0
            .iter()
            .map(parts)
            .enumerate()
            .filter(|(_, parts)| !parts.is_empty())
            .collect()
    }

    /// The mean number on duty between those times.
    pub fn heads(&self, from: f64, to: f64) -> f64 {
        let parts = self
            .between(from, to)
            .into_iter()
            .flat_map(|(_, parts)| parts);
        parts.map(|[start, end]| end - start).sum::<f64>() / (to - from)
    }
}

//! Who is on duty when.

use super::demand::Demand;
use crate::patterns;
use waitlab_core::{Params, Result, counts_for, for_each_kind, within_limit};

const MAX_CHANGES: f64 = 1e6;

/// An agent coming on duty or going off.
#[derive(Clone, Copy)]
pub struct Change {
    pub time: f64,
    pub agent: usize,
    pub is_start: bool,
}

pub struct Roster {
    pub kinds: usize,
    pub kind_of: Vec<usize>,
    /// The service rate of each kind.
    pub rates: Vec<f64>,
    /// In order. Nobody goes off at the end of the day.
    pub changes: Vec<Change>,
}

/// The times from and to which somebody works.
type Spans = Vec<[f64; 2]>;

fn spans_of(works: impl Iterator<Item = bool>, length: f64) -> Spans {
    let worked = works.enumerate().filter(|(_, works)| *works);
    worked
        .map(|(interval, _)| [interval, interval + 1].map(|edge| edge as f64 * length))
        .collect()
}

fn read_shifts(params: &Params) -> Result<Vec<Spans>> {
    let read = |(kind, times): (usize, Vec<f64>)| match times.as_chunks::<2>() {
        (spans, []) if times.is_sorted() => Ok(spans.to_vec()),
        _ => Err(params.invalid(
            "shifts",
            format!("shifts[{kind}] must be pairs of a start and an end, in rising order"),
        )),
    };
    params
        .rows("shifts")?
        .into_iter()
        .enumerate()
        .map(read)
        .collect()
}

/// For each kind, the spans of each of its agents. The first of a kind stay longest.
fn read_staffing(params: &Params, demand: &Demand) -> Result<Vec<Vec<Spans>>> {
    let kinds = params.numbers("service_rates")?.len();
    let intervals = demand.sizes.len();
    let mut rows = params.rows("staffing")?;
    if kinds == 1 && rows.len() == 1 {
        rows = rows[0].iter().map(|&count| vec![count]).collect();
    }
    let is_sound =
        |row: &Vec<f64>| row.len() == kinds && row.iter().all(|count| count.fract() == 0.0);
    if rows.len() != intervals || !rows.iter().all(is_sound) {
        let remedy = format!(
            "give each of the {intervals} intervals a whole number for each of the {kinds} \
             service_rates"
        );
        return Err(params.invalid("staffing", remedy));
    }
    if params.has("counts") {
        return Err(params.invalid("counts", "staffing says how many there are; leave it out"));
    }
    within_limit(
        "agents in all the intervals",
        rows.concat().iter().sum(),
        MAX_CHANGES,
        "use fewer",
    )?;
    let of_kind = |kind: usize| {
        let most = rows.iter().map(|row| row[kind] as usize).max().unwrap_or(0);
        let of_agent = |rank| {
            spans_of(
                rows.iter().map(|row| row[kind] as usize > rank),
                demand.interval,
            )
        };
        (0..most).map(of_agent).collect()
    };
    Ok((0..kinds).map(of_kind).collect())
}

/// For each kind, the spans of each of its agents.
fn read_agents(params: &Params, demand: &Demand) -> Result<Vec<Vec<Spans>>> {
    let given: Vec<&str> = ["shifts", "patterns", "staffing"]
        .into_iter()
        .filter(|name| params.has(name))
        .collect();
    let of_kinds = match given[..] {
        [] => vec![vec![[0.0, demand.end()]]; params.numbers("service_rates")?.len()],
        ["shifts"] => read_shifts(params)?,
        ["patterns"] => {
            let patterns = patterns::read(params, demand.sizes.len())?.into_iter();
            patterns
                .map(|works| spans_of(works.into_iter(), demand.interval))
                .collect()
        }
        [_] => return read_staffing(params, demand),
        [_, second, ..] => {
            return Err(params.invalid(second, "give only one of shifts, patterns and staffing"));
        }
    };
    let counts = counts_for(
        params,
        given.first().unwrap_or(&"service_rates"),
        of_kinds.len(),
    )?;
    let spans: usize = of_kinds
        .iter()
        .zip(&counts)
        .map(|(spans, count)| spans.len() * count)
        .sum();
    within_limit(
        "agents in all the intervals",
        spans as f64,
        MAX_CHANGES,
        "use fewer",
    )?;
    Ok(of_kinds
        .into_iter()
        .zip(counts)
        .map(|(spans, count)| vec![spans; count])
        .collect())
}

impl Roster {
    pub fn from_params(params: &Params, demand: &Demand) -> Result<Self> {
        let agents = read_agents(params, demand)?;
        let mut roster = Self {
            kinds: agents.len(),
            rates: for_each_kind(params, "service_rates", agents.len())?,
            kind_of: Vec::new(),
            changes: Vec::new(),
        };
        for (kind, of_kind) in agents.iter().enumerate() {
            of_kind
                .iter()
                .for_each(|spans| roster.add(kind, spans, demand.end()));
        }
        roster
            .changes
            .sort_by(|a, b| a.time.total_cmp(&b.time).then(a.is_start.cmp(&b.is_start)));
        Ok(roster)
    }

    fn add(&mut self, kind: usize, spans: &Spans, end: f64) {
        let agent = self.kind_of.len();
        self.kind_of.push(kind);
        for &[from, to] in spans.iter().filter(|[from, to]| from < to && *from < end) {
            let change = |time, is_start| Change {
                time,
                agent,
                is_start,
            };
            // Two spans that touch are one.
            if self
                .changes
                .pop_if(|last| last.agent == agent && last.time == from)
                .is_none()
            {
                self.changes.push(change(from, true));
            }
            self.changes.extend((to < end).then(|| change(to, false)));
        }
    }
}

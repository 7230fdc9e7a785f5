//! How customers go from station to station.

use waitlab_core::{Error, Params, Result, short_number, vocabulary as v, within_limit};

/// A row of the routing that comes this near to 1 lets nobody out.
const ROUNDING: f64 = 1e-9;

pub enum Routing {
    /// At random: where customers begin, and for each station where they go on to.
    Chances {
        entry: Vec<f64>,
        onward: Vec<Vec<f64>>,
    },
    /// To each station in turn, that many times on average.
    Visits(Vec<f64>),
}

fn for_each_station(params: &Params, name: &str, length: usize, stations: usize) -> Result<()> {
    if length == stations {
        return Ok(());
    }
    let remedy = format!(
        "give one entry for each station; service_rates has a list for {stations}, as in [[3], \
         [2, 1]] for two"
    );
    Err(params.invalid(name, remedy))
}

impl Routing {
    pub fn from_params(params: &Params, stations: usize) -> Result<Self> {
        if let Some(visits) = params.optional_numbers("visits") {
            if let Some(other) = ["entry", "routing"]
                .into_iter()
                .find(|name| params.has(name))
            {
                return Err(params.invalid(other, "visits is given too; keep one of them"));
            }
            for_each_station(params, "visits", visits.len(), stations)?;
            if visits.iter().all(|visits| *visits == 0.0) {
                return Err(params.invalid("visits", "they are all 0; give at least one above 0"));
            }
            return Ok(Self::Visits(visits));
        }
        let first = || {
            (0..stations)
                .map(|station| f64::from(station == 0))
                .collect()
        };
        let entry = if params.has("entry") {
            v::read_shares(params, "entry")?
        } else {
            first()
        };
        for_each_station(params, "entry", entry.len(), stations)?;
        let onward = read_onward(params, stations)?;
        check_way_out(params, &entry, &onward)?;
        Ok(Self::Chances { entry, onward })
    }

    /// The mean visits to each station in one stay, if nobody goes on from those that `may_lose`
    /// customers.
    pub fn visits(&self, may_lose: impl Fn(usize) -> bool) -> Vec<f64> {
        match self {
            Self::Chances { entry, onward } => {
                let kept = |(station, row): (usize, &Vec<f64>)| {
                    if may_lose(station) {
                        vec![0.0; row.len()]
                    } else {
                        row.clone()
                    }
                };
                solve_traffic(entry.clone(), onward.iter().enumerate().map(kept).collect())
            }
            Self::Visits(visits) => {
                let first_loss =
                    (0..visits.len()).find(|&station| visits[station] > 0.0 && may_lose(station));
                let reached = |(station, visits): (usize, &f64)| {
                    visits * f64::from(first_loss.is_none_or(|last| station <= last))
                };
                visits.iter().enumerate().map(reached).collect()
            }
        }
    }

    /// Whether anyone goes on from that station to another, or back to itself.
    pub fn leads_on(&self, station: usize) -> bool {
        match self {
            Self::Chances { onward, .. } => onward[station].iter().any(|share| *share > 0.0),
            Self::Visits(visits) => {
                visits[station] > 1.0 || visits[station + 1..].iter().any(|visits| *visits > 0.0)
            }
        }
    }
}

fn read_onward(params: &Params, stations: usize) -> Result<Vec<Vec<f64>>> {
    if !params.has("routing") {
        if stations > 1 && !params.has("entry") {
            let help = "the share who go on from each station to each; or give visits, such as \
                [1, 1] for two in a row";
            return Err(Error::Missing {
                parameter: "routing".into(),
                help: help.into(),
            });
        }
        return Ok(vec![vec![0.0; stations]; stations]);
    }
    within_limit(
        "stations with a routing",
        stations as f64,
        2000.0,
        "give visits instead",
    )?;
    let mut onward = params.rows("routing")?;
    for_each_station(params, "routing", onward.len(), stations)?;
    for (station, row) in onward.iter_mut().enumerate() {
        let total: f64 = row.iter().sum();
        let refuse = |remedy: String| {
            Err(Error::invalid(
                format!("routing[{station}]"),
                row.clone(),
                remedy,
            ))
        };
        if row.len() != stations {
            return refuse(format!(
                "give one share for each of the {stations} stations"
            ));
        } else if total > 1.0 + 1e-6 * stations as f64 {
            return refuse(format!(
                "they add up to {}; make that at most 1",
                short_number(total, 7)
            ));
        } else if total > 1.0 - ROUNDING {
            row.iter_mut().for_each(|share| *share /= total);
        }
    }
    Ok(onward)
}

/// The stations that can be reached from those that are `marked`, where `leads` says if one step
/// does.
fn spread(mut marked: Vec<bool>, leads: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut open: Vec<usize> = (0..marked.len())
        .filter(|&station| marked[station])
        .collect();
    while let Some(from) = open.pop() {
        for (to, is_marked) in marked.iter_mut().enumerate() {
            if !*is_marked && leads(from, to) {
                *is_marked = true;
                open.push(to);
            }
        }
    }
    marked
}

fn exit_share(row: &[f64]) -> f64 {
    Some(1.0 - row.iter().sum::<f64>())
        .filter(|share| *share > ROUNDING)
        .unwrap_or(0.0)
}

fn check_way_out(params: &Params, entry: &[f64], onward: &[Vec<f64>]) -> Result<()> {
    let visited = spread(
        entry.iter().map(|share| *share > 0.0).collect(),
        |from, to| onward[from][to] > 0.0,
    );
    let can_leave = spread(
        onward.iter().map(|row| exit_share(row) > 0.0).collect(),
        |to, from| onward[from][to] > 0.0,
    );
    let traps: Vec<usize> = (0..entry.len())
        .filter(|&station| visited[station] && !can_leave[station])
        .collect();
    if traps.is_empty() {
        return Ok(());
    }
    let remedy = format!(
        "a customer at the stations {traps:?} (counting from 0) never gets out; make a row add up \
         to less than 1, since the rest leave or go back to thinking"
    );
    Err(params.invalid("routing", remedy))
}

/// Takes out one station after another, and sends its flow straight on. Nothing is subtracted.
fn solve_traffic(mut inflow: Vec<f64>, mut onward: Vec<Vec<f64>>) -> Vec<f64> {
    let mut exits: Vec<f64> = onward.iter().map(|row| exit_share(row)).collect();
    let mut moving_on = vec![0.0; inflow.len()];
    for last in (0..inflow.len()).rev() {
        let (earlier, rest) = onward.split_at_mut(last);
        let ways = &rest[0][..last];
        // A station that nobody reaches may have no way out.
        moving_on[last] = (exits[last] + ways.iter().sum::<f64>()).max(f64::MIN_POSITIVE);
        let pass_on = |flows: &mut [f64], amount: f64| {
            flows
                .iter_mut()
                .zip(ways)
                .for_each(|(flow, way)| *flow += amount * way)
        };
        for (station, row) in earlier
            .iter_mut()
            .enumerate()
            .filter(|(_, row)| row[last] > 0.0)
        {
            let through = row[last] / moving_on[last];
            pass_on(row, through);
            exits[station] += through * exits[last];
        }
        let through = inflow[last] / moving_on[last];
        pass_on(&mut inflow, through);
    }
    let mut visits: Vec<f64> = Vec::new();
    for (station, direct) in inflow.into_iter().enumerate() {
        let from_earlier: f64 = visits
            .iter()
            .zip(&onward)
            .map(|(visits, row)| visits * row[station])
            .sum();
        visits.push((direct + from_earlier) / moving_on[station]);
    }
    visits
}

//! What the twin adds to the layout.

use super::router::Router;
use crate::layout::{Layout, Station};
use waitlab_core::{Params, Result, Shape};
use waitlab_sim::{Ranking, Workload, note_on_tail};

/// One station's own settings.
pub struct Site {
    pub ranking: Ranking,
    pub mean_times: Vec<f64>,
    /// It is `None` for a pure delay.
    pub counts: Option<Vec<usize>>,
    pub capacity: usize,
    pub patience: f64,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub struct Retries {
    pub most: u32,
    pub delay: f64,
    pub probability: f64,
}

pub struct Plan {
    pub layout: Layout,
    pub sites: Vec<Site>,
    pub router: Router,
    pub blocks: bool,
    pub retries: Retries,
    pub has_recorded_work: bool,
}

/// Reads a list that has one value for all the stations, or one for each.
fn for_each_station(params: &Params, name: &str, stations: usize) -> Result<Vec<Option<f64>>> {
    match params.optional_numbers(name) {
        None => Ok(vec![None; stations]),
        Some(one) if one.len() == 1 => Ok(vec![Some(one[0]); stations]),
        Some(each) if each.len() == stations => Ok(each.into_iter().map(Some).collect()),
        Some(_) => Err(params.invalid(
            name,
            format!("give one value, or one for each of the {stations} stations"),
        )),
    }
}

fn read_retries(params: &Params) -> Result<Retries> {
    let most = params.count("retries")? as u32;
    let stray = ["retry_delay", "retry_probability"]
        .into_iter()
        .find(|name| params.is_given(name));
    match (most, params.optional_number("retry_delay"), stray) {
        (1.., None, _) => Err(params.invalid("retries", "add retry_delay")),
        (0, _, Some(name)) if !params.is_given("retries") => {
            Err(params.invalid(name, "add retries, the most that a customer makes"))
        }
        (_, delay, _) => Ok(Retries {
            most,
            delay: delay.unwrap_or(0.0),
            probability: params.number("retry_probability")?,
        }),
    }
}

fn read_shape(params: &Params, scv: Option<f64>, workload: &mut Workload) -> Result<Shape> {
    let Some(scv) = scv else {
        return Ok(workload.work_shape.clone());
    };
    if let Some(other) = ["service_scv", "work"]
        .into_iter()
        .find(|name| params.has(name))
    {
        return Err(params.invalid(
            "station_scv",
            format!("{other} is given too; keep one of them"),
        ));
    }
    let refusal = || {
        params.invalid(
            "station_scv",
            format!("service_distribution cannot have an SCV of {scv}; choose gamma"),
        )
    };
    let shape = Shape::with_scv(params, "service", scv).ok_or_else(refusal)?;
    let note = note_on_tail(&shape, "service").filter(|note| !workload.notes.contains(note));
    workload.notes.extend(note);
    Ok(shape)
}

impl Plan {
    pub fn from_params(params: &Params, layout: Layout, workload: &mut Workload) -> Result<Self> {
        let stations = layout.stations.len();
        let capacities = for_each_station(params, "capacity", stations)?;
        let patience = for_each_station(params, "patience", stations)?;
        let scvs = for_each_station(params, "station_scv", stations)?;
        let mut sites = Vec::new();
        for (index, station) in layout.stations.iter().enumerate() {
            let (rates, counts) = match station {
                Station::Pool(fleet) => (fleet.rates.clone(), Some(fleet.counts.clone())),
                Station::Delay(rate) => (vec![*rate], None),
            };
            let capacity = capacities[index].map_or(usize::MAX, |capacity| capacity as usize);
            let least = counts.as_ref().map_or(1, |counts| counts.iter().sum());
            if capacity < least {
                let remedy =
                    format!("it counts those in service, so give station {index} at least {least}");
                return Err(params.invalid("capacity", remedy));
            }
            sites.push(Site {
                ranking: Ranking::new(layout.allocation, &rates),
                mean_times: rates.iter().map(|rate| rate.recip()).collect(),
                patience: patience[index]
                    .filter(|_| counts.is_some())
                    .unwrap_or(f64::INFINITY),
                counts,
                capacity,
                shape: read_shape(params, scvs[index], workload)?,
            });
        }
        // The warm-up goes by the most variable of them.
        let widest = sites
            .iter()
            .map(|site| &site.shape)
            .max_by(|a, b| a.scv().total_cmp(&b.scv()));
        workload.work_shape = widest.cloned().unwrap_or(Shape::Exponential);
        Ok(Self {
            sites,
            router: Router::new(&layout.routing),
            blocks: params.text("when_full")? == "block",
            retries: read_retries(params)?,
            has_recorded_work: workload.recorded_work.is_some(),
            layout,
        })
    }

    /// Refuses a closed network in which no time would pass between being turned away and coming
    /// again.
    pub fn check_time_passes(&self, params: &Params) -> Result<()> {
        let thinks = params.has("arrival_rate")
            || params.has("arrival_rates")
            || params
                .optional_number("think_time")
                .is_some_and(|time| time > 0.0);
        let retries = self.retries.most > 0 && self.retries.probability > 0.0;
        let Some(users) = params
            .optional_count("population")
            .filter(|_| !thinks && !retries)
        else {
            return Ok(());
        };
        let can_refuse = |&station: &usize| {
            self.router.may_begin_at(station) && self.sites[station].capacity < users
        };
        match (0..self.sites.len()).find(can_refuse) {
            None => Ok(()),
            Some(station) => Err(params.invalid(
                "capacity",
                format!(
                    "a user who is turned away at \
                station {station} would come again at once, for ever; add think_time, or give \
                that station room for all {users}"
                ),
            )),
        }
    }

    /// Whether customers can be lost at that station.
    pub fn may_lose(&self, station: usize) -> bool {
        let site = &self.sites[station];
        let turns_away =
            site.capacity < usize::MAX && (!self.blocks || self.router.may_begin_at(station));
        turns_away || site.patience.is_finite()
    }

    /// Refuses a steady run in which the flow that is sure to reach a station is too much for it.
    pub fn check_stable(&self, workload: &Workload) -> Result<()> {
        let Some(rate) = workload
            .steady_rate()
            .filter(|_| workload.room.population.is_none())
        else {
            return Ok(());
        };
        let visits = self.layout.routing.visits(|station| self.may_lose(station));
        self.layout
            .check_stable(rate, &visits, |station| !self.may_lose(station))
    }
}

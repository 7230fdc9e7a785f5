//! The stations and the demand, as the exact model and its twin both read them.

use crate::routing::Routing;
use waitlab_core::{
    Allocation, Error, Fleet, Metric, Parameter, Params, Result, Unit, stable_load,
    vocabulary as v, within_limit,
};

pub enum Station {
    Pool(Fleet),
    /// As many servers as there are customers, of this rate.
    Delay(f64),
}

impl Station {
    /// Its rate with every server busy.
    pub fn total_rate(&self) -> f64 {
        match self {
            Self::Pool(fleet) => fleet.total_rate(),
            Self::Delay(_) => f64::INFINITY,
        }
    }

    pub fn lone_service_time(&self, allocation: Allocation) -> f64 {
        match self {
            Self::Pool(fleet) => fleet.lone_service_time(allocation),
            Self::Delay(rate) => rate.recip(),
        }
    }
}

pub struct Layout {
    pub stations: Vec<Station>,
    pub allocation: Allocation,
    pub routing: Routing,
    /// The mean visits to each station in one stay, if nobody is lost.
    pub visits: Vec<f64>,
}

pub fn parameters() -> [Parameter; 7] {
    let counts = "for each station, how many there are of each kind; [inf] makes it a pure delay";
    let routing =
        "for each station, the share who go on to each; the rest leave, or go back to thinking";
    let visits =
        "in place of entry and routing: the mean visits to each station, which are made in order";
    [
        Parameter::rate(
            "service_rates",
            "for each station, the rate of each kind of server",
        )
        .rows(),
        Parameter::count("counts", counts)
            .or_infinity()
            .rows()
            .optional(),
        v::allocation(),
        Parameter::number(
            "entry",
            "the share who begin at each station; all at the first if left out",
        )
        .at_most(1.0)
        .list()
        .optional(),
        Parameter::number("routing", routing)
            .at_most(1.0)
            .rows()
            .optional(),
        Parameter::number("visits", visits)
            .at_most(1e9)
            .list()
            .optional(),
        Parameter::time(
            "think_time",
            "with population: the mean time between leaving and coming again; 0 if left out",
        )
        .optional(),
    ]
}

/// Those that follow from the layout alone.
pub fn known_metrics() -> [Metric; 2] {
    let bottleneck = "the station, from 0, that is the first to fill as demand grows; there is \
        none among pure delays";
    [
        Metric::new("bottleneck", Unit::Count, bottleneck).sometimes(),
        Metric::new(
            "max_throughput",
            Unit::Rate,
            "the most stays per unit time that it allows",
        )
        .sometimes(),
    ]
}

pub fn station_metrics() -> [Metric; 5] {
    let by_station = |name, unit, help| Metric::new(name, unit, help).list();
    [
        by_station(
            "station_throughput",
            Unit::Rate,
            "each station's services per unit time",
        ),
        by_station(
            "station_utilization",
            Unit::Probability,
            "the busy share of each station's servers; 0 for a delay",
        ),
        by_station(
            "station_mean_wait",
            Unit::Time,
            "the mean wait at each station, for one visit",
        ),
        by_station(
            "station_mean_response",
            Unit::Time,
            "the mean time at each station, for one visit",
        ),
        by_station(
            "station_mean_in_system",
            Unit::Count,
            "the mean number at each station",
        ),
    ]
}

fn read_station(station: usize, rates: Vec<f64>, counts: Option<&Vec<f64>>) -> Result<Station> {
    let counts = counts.cloned().unwrap_or(vec![1.0; rates.len()]);
    let servers: f64 = counts.iter().sum();
    let refuse = |remedy: String| {
        Err(Error::invalid(
            format!("counts[{station}]"),
            counts.clone(),
            remedy,
        ))
    };
    if counts.len() != rates.len() {
        refuse(format!(
            "service_rates[{station}] has {} entries; give one count for each",
            rates.len()
        ))
    } else if counts.iter().any(|count| count.fract() > 0.0) {
        refuse("give whole numbers".into())
    } else if servers == 0.0 {
        refuse("there are no servers; make at least one count 1 or more".into())
    } else if servers.is_infinite() && rates.len() > 1 {
        refuse("a pure delay has one rate, and the count [inf]".into())
    } else if servers.is_infinite() {
        Ok(Station::Delay(rates[0]))
    } else {
        within_limit(
            "servers at one station",
            servers,
            Fleet::MAX_SERVERS as f64,
            "make it a delay, with the count [inf]",
        )?;
        Ok(Station::Pool(Fleet {
            rates,
            counts: counts.into_iter().map(|count| count as usize).collect(),
        }))
    }
}

impl Layout {
    pub fn from_params(params: &Params) -> Result<Self> {
        if params.has("think_time") && (params.has("arrival_rate") || !params.has("population")) {
            return Err(params.invalid(
                "think_time",
                "it goes with population, in place of arrival_rate",
            ));
        }
        let rates = params.rows("service_rates")?;
        let counts = params
            .has("counts")
            .then(|| params.rows("counts"))
            .transpose()?;
        if counts
            .as_ref()
            .is_some_and(|counts| counts.len() != rates.len())
        {
            return Err(params.invalid(
                "counts",
                format!("give a list for each of the {} stations", rates.len()),
            ));
        }
        let routing = Routing::from_params(params, rates.len())?;
        let read = |(station, rates)| {
            read_station(
                station,
                rates,
                counts.as_ref().map(|counts| &counts[station]),
            )
        };
        Ok(Self {
            stations: rates
                .into_iter()
                .enumerate()
                .map(read)
                .collect::<Result<_>>()?,
            allocation: Allocation::from_params(params)?,
            visits: routing.visits(|_| false),
            routing,
        })
    }

    /// The station that limits the throughput, and that limit. Of equal ones it is the first.
    pub fn bottleneck(&self) -> Option<(usize, f64)> {
        let limits = self
            .stations
            .iter()
            .zip(&self.visits)
            .map(|(station, visits)| station.total_rate() / visits);
        let least = limits.clone().fold(f64::INFINITY, f64::min);
        let station = limits
            .into_iter()
            .position(|limit| limit <= least * (1.0 + 1e-12));
        station.zip(least.is_finite().then_some(least))
    }

    /// Refuses these flows if they overload any station that `is_endless`, and names the worst.
    pub fn check_stable(
        &self,
        arrival_rate: f64,
        visits: &[f64],
        is_endless: impl Fn(usize) -> bool,
    ) -> Result<()> {
        let rates = |station: usize| {
            [
                arrival_rate * visits[station],
                self.stations[station].total_rate(),
            ]
        };
        let load = |station: &usize| rates(*station)[0] / rates(*station)[1];
        let endless = (0..visits.len())
            .rev()
            .filter(|&station| is_endless(station));
        let Some(worst) = endless.max_by(|a, b| load(a).total_cmp(&load(b))) else {
            return Ok(());
        };
        let [demand, capacity] = rates(worst);
        stable_load(demand, capacity)
            .map(drop)
            .map_err(|_| Error::Overloaded {
                part: format!("station {worst} (counting from 0) is the bottleneck"),
                demand,
                capacity,
                remedy: "add servers there, or lower the demand".into(),
            })
    }

    /// The mean time of a customer who comes alone.
    pub fn lone_response(&self) -> f64 {
        let times = self
            .stations
            .iter()
            .map(|station| station.lone_service_time(self.allocation));
        times
            .zip(&self.visits)
            .map(|(time, visits)| time * visits)
            .sum()
    }
}

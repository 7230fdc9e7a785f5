//! The servers and their balancer, as the exact model and its twin both read them.

use crate::weights::{best_shares, near_whole};
use waitlab_core::{
    Allocation, Error, Fleet, Kind, Metric, Parameter, Params, Result, Unit, short_number,
    stable_load,
};
use waitlab_sim::BALANCERS;
use waitlab_sim::weights::{self, cycle, normalized};

pub fn parameters() -> [Parameter; 2] {
    let names = Kind::Choice(BALANCERS.map(Into::into).into());
    let weights =
        "for the weighted rules, the weight of one server of each kind; chosen if left out";
    [
        Parameter::new("balancer", names, "how each arrival's server is chosen"),
        Parameter::number("weights", weights)
            .at_most(1e50)
            .list()
            .optional(),
    ]
}

pub fn share_metric() -> Metric {
    Metric::new(
        "server_share",
        Unit::Probability,
        "the share of the arrivals that goes to each kind, in all",
    )
    .list()
}

pub fn weights_metric() -> Metric {
    Metric::new(
        "weights",
        Unit::Plain,
        "under the weighted rules, the weight of one server of each kind",
    )
    .list()
    .sometimes()
}

/// The cost against one shared queue.
pub fn shared_metrics() -> [Metric; 3] {
    [
        Metric::new(
            "shared_mean_wait",
            Unit::Time,
            "mean_wait with one shared queue, fastest first",
        ),
        Metric::new("shared_mean_response", Unit::Time, "mean_response with it"),
        Metric::new(
            "response_ratio",
            Unit::Plain,
            "mean_response ÷ shared_mean_response",
        ),
    ]
}

pub struct Farm<'a> {
    /// With each server's rate when it is full.
    pub fleet: Fleet,
    pub balancer: &'a str,
    /// Of one server of each kind, under the weighted rules.
    pub weights: Option<Vec<f64>>,
}

impl<'a> Farm<'a> {
    /// Any weights that are left out are chosen for that arrival rate.
    pub fn from_params(params: &Params<'a>, fleet: Fleet, arrival_rate: f64) -> Result<Self> {
        let balancer = params.text("balancer")?;
        let weights = match (weights::given(params, &fleet.counts)?, balancer) {
            (None, "weighted_random") => Some(best_shares(arrival_rate, &fleet)),
            (None, "weighted_round_robin") => Some(near_whole(
                arrival_rate,
                &fleet,
                &best_shares(arrival_rate, &fleet),
            )),
            (given, _) => given,
        };
        Ok(Self {
            fleet,
            balancer,
            weights,
        })
    }

    /// The share of the arrivals that one server of each kind gets, unless the rule looks at the
    /// queues.
    pub fn shares(&self) -> Option<Vec<f64>> {
        let equal = ["random", "round_robin"]
            .contains(&self.balancer)
            .then(|| vec![1.0; self.fleet.rates.len()]);
        Some(normalized(
            self.weights.clone().or(equal)?,
            &self.fleet.counts,
        ))
    }

    /// Under the round-robin rules, the server of each turn. Servers are numbered as listed.
    pub fn cycle(&self) -> Result<Vec<u32>> {
        let weight = |kind: usize| self.weights.as_ref().map_or(1.0, |weights| weights[kind]);
        cycle(
            &self
                .fleet
                .kind_of_each(Allocation::Listed)
                .into_iter()
                .map(weight)
                .collect::<Vec<_>>(),
        )
    }

    /// Refuses a demand that the servers cannot carry together, or that the rule gives to some that
    /// cannot.
    pub fn check_stable(&self, arrival_rate: f64) -> Result<()> {
        stable_load(arrival_rate, self.fleet.total_rate())?;
        match self.shares() {
            Some(shares) => self.check_shares(arrival_rate, &shares),
            None if self.balancer == "two_choices" => self.check_pairs(arrival_rate),
            None => Ok(()),
        }
    }

    fn overloaded(&self, who: &str, demand: f64, capacity: f64) -> Error {
        let remedy = match self.weights {
            Some(_) => "give it less weight, or leave out weights",
            None => {
                "this rule ignores speed, so choose a weighted one, least_requests or \
                 shortest_delay"
            }
        };
        Error::Overloaded {
            part: format!("{} overloads {who}", self.balancer),
            demand,
            capacity,
            remedy: remedy.into(),
        }
    }

    fn check_shares(&self, arrival_rate: f64, shares: &[f64]) -> Result<()> {
        let Fleet { rates, counts } = &self.fleet;
        let load = |kind: &usize| shares[*kind] / rates[*kind];
        let worst = (0..rates.len())
            .rev()
            .max_by(|a, b| load(a).total_cmp(&load(b)))
            .unwrap_or(0);
        let demand = arrival_rate * shares[worst];
        stable_load(demand, rates[worst]).map(drop).map_err(|_| {
            let which = if counts[worst] > 1 {
                "each server"
            } else {
                "the server"
            };
            let who = format!(
                "{which} of kind {worst} (counting from 0), of rate {}",
                short_number(rates[worst], 6)
            );
            self.overloaded(&who, demand, rates[worst])
        })
    }

    /// Both choices can fall among the slowest servers, who must then carry that customer (Foss and
    /// Chernova).
    fn check_pairs(&self, arrival_rate: f64) -> Result<()> {
        let pairs = |servers: usize| servers as f64 * (servers as f64 - 1.0);
        let mut capacity = 0.0;
        for (rate, slowest) in self
            .fleet
            .rate_of_each(Allocation::Slowest)
            .into_iter()
            .zip(1..)
        {
            capacity += rate;
            let demand = arrival_rate * pairs(slowest) / pairs(self.fleet.servers()).max(1.0);
            if stable_load(demand, capacity).is_err() {
                let who = format!(
                    "the {slowest} slowest servers, of rates up to {}",
                    short_number(rate, 6)
                );
                return Err(self.overloaded(&who, demand, capacity));
            }
        }
        Ok(())
    }
}

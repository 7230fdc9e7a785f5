//! Replicas behind a balancer, and the demand that they can carry.

use crate::engine::Engine;
use crate::lengths::Lengths;
use waitlab_core::{Error, Kind, Parameter, Params, Result, counts_for, within_limit};
use waitlab_sim::{BALANCERS, weights};

pub const MAX_REPLICAS: usize = 100_000;

pub fn parameters() -> [Parameter; 2] {
    let names = BALANCERS.into_iter().chain(["least_kv"]).map(Into::into);
    let weights = "for the weighted rules, the weight of one replica of each kind; in proportion \
                   to its capacity if left out";
    [
        Parameter::new(
            "balancer",
            Kind::Choice(names.collect()),
            "how each request's replica is chosen",
        )
        .or("weighted_round_robin"),
        Parameter::number("weights", weights)
            .at_most(1e50)
            .list()
            .optional(),
    ]
}

#[derive(Clone)]
pub struct Cluster<'a> {
    pub engines: Vec<Engine>,
    pub counts: Vec<usize>,
    pub balancer: &'a str,
    pub given_weights: Option<Vec<f64>>,
}

/// The most requests a second that a cluster keeps up with.
pub struct Limit {
    pub rate: f64,
    /// The kind that the balancer fills first, if it leaves others with room.
    bottleneck: Option<usize>,
}

impl<'a> Cluster<'a> {
    pub fn from_params(params: &Params<'a>) -> Result<Self> {
        let engines = Engine::each_kind(params)?;
        let counts = counts_for(params, "step_ms", engines.len())?;
        let replicas: usize = counts.iter().sum();
        within_limit(
            "replicas",
            replicas as f64,
            MAX_REPLICAS as f64,
            "lower counts",
        )?;
        Ok(Self {
            given_weights: weights::given(params, &counts)?,
            balancer: params.text("balancer")?,
            engines,
            counts,
        })
    }

    pub fn replicas(&self) -> usize {
        self.counts.iter().sum()
    }

    /// The kinds that have any replicas.
    pub fn kinds(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.counts.len()).filter(|&kind| self.counts[kind] > 0)
    }

    pub fn check_room(&self, lengths: &Lengths) -> Result<()> {
        self.kinds()
            .try_for_each(|kind| self.engines[kind].check_room(kind, self.engines.len(), lengths))
    }

    /// Under the weighted rules. `rates` has the capacity of one replica of each kind.
    pub fn weights(&self, rates: &[f64]) -> Option<Vec<f64>> {
        let weights = self.given_weights.as_deref().unwrap_or(rates);
        self.balancer
            .starts_with("weighted")
            .then(|| weights::in_use(weights, &self.counts))
    }

    /// The share of the requests that one replica of each kind gets, unless the rule looks at the
    /// replicas' state.
    pub fn shares(&self, weights: Option<Vec<f64>>) -> Option<Vec<f64>> {
        let is_even = ["random", "round_robin"].contains(&self.balancer);
        let even = is_even.then(|| vec![1.0; self.counts.len()]);
        Some(weights::normalized(weights.or(even)?, &self.counts))
    }

    pub fn total_rate(&self, rates: &[f64]) -> f64 {
        self.kinds()
            .map(|kind| self.counts[kind] as f64 * rates[kind])
            .sum()
    }

    pub fn limit(&self, rates: &[f64], shares: Option<&[f64]>) -> Limit {
        let total = self.total_rate(rates);
        let fills_at = |kind: usize| match shares {
            Some(shares) => rates[kind] / shares[kind],
            None if self.balancer == "two_choices" => self.limit_by_pairs(rates, rates[kind]),
            None => total,
        };
        let first_full = self
            .kinds()
            .min_by(|&a, &b| fills_at(a).total_cmp(&fills_at(b)));
        let rate = first_full.map_or(total, fills_at).min(total);
        Limit {
            rate,
            bottleneck: first_full.filter(|_| rate < 0.98 * total),
        }
    }

    /// Both choices can fall among the replicas no faster than `fastest`, which must then carry
    /// that request (Foss and Chernova).
    fn limit_by_pairs(&self, rates: &[f64], fastest: f64) -> f64 {
        let slow = self.kinds().filter(|&kind| rates[kind] <= fastest);
        let capacity: f64 = slow
            .clone()
            .map(|kind| self.counts[kind] as f64 * rates[kind])
            .sum();
        let pairs = |replicas: usize| (replicas * (replicas - 1)) as f64;
        capacity * pairs(self.replicas()).max(1.0) / pairs(slow.map(|kind| self.counts[kind]).sum())
    }

    /// Refuses a steady demand that is not below the limit.
    pub fn check_stable(&self, demand: f64, limit: &Limit) -> Result<()> {
        if demand < limit.rate * (1.0 - 1e-12) {
            return Ok(());
        }
        let (part, remedy) = match limit.bottleneck {
            Some(kind) => (
                format!(
                    "{} overloads the replicas of kind {kind} (counting from 0) while others \
                     have room",
                    self.balancer
                ),
                "choose weighted_round_robin with its own weights, or shortest_delay",
            ),
            None => (
                "the fleet is overloaded, in requests a second".into(),
                "add replicas, or lower the rate",
            ),
        };
        Err(Error::Overloaded {
            part,
            demand,
            capacity: limit.rate,
            remedy: remedy.into(),
        })
    }
}

//! Alves, Yehia, Pedrosa, Cruz and Kerbache, "Upper Bounds on Performance Measures of Heterogeneous
//! M/M/c Queues".

use waitlab_core::math::{BirthDeath, Queue, WaitingRoom};
use waitlab_core::{
    Accuracy, Allocation, Declaration, Fleet, Metric, Metrics, Model, Params, Record, Result, Unit,
    stable_load, vocabulary as v,
};

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn Model>> {
    vec![Box::new(PoolBounds)]
}

/// Bounds on a pool's wait that hold under every allocation rule.
pub struct PoolBounds;

impl Model for PoolBounds {
    fn declare(&self) -> Declaration {
        Declaration::new(
            "pool_bounds",
            "Bounds on the wait at unequal servers, for every allocation rule",
        )
        .about(
            "From Alves, Yehia, Pedrosa, Cruz and Kerbache. The upper bound puts the customers on \
             the slowest servers at every moment; the lower bound puts them on the fastest.",
        )
        .parameters([
            v::arrival_rate(),
            v::service_rates(),
            v::counts(),
            v::states(),
        ])
        .standard_metrics(&["load"])
        .metrics([
            Metric::new(
                "mean_wait_lower",
                Unit::Time,
                "no rule has a shorter mean wait",
            ),
            Metric::new(
                "mean_wait_upper",
                Unit::Time,
                "no rule that uses idle servers at once has a longer one",
            ),
            Metric::new(
                "mean_in_queue_lower",
                Unit::Count,
                "the lower bound on the mean number waiting",
            ),
            Metric::new(
                "mean_in_queue_upper",
                Unit::Count,
                "the upper bound on the mean number waiting",
            ),
            Metric::new(
                "gini",
                Unit::Plain,
                "Gini index of the rates: 0 if equal, 1 − 1/servers at the extreme",
            ),
            Metric::new(
                "gini_normalized",
                Unit::Plain,
                "gini scaled to reach 1 at the extreme, as in the paper's figures",
            ),
            Metric::new(
                "p_empty_lower",
                Unit::Probability,
                "no rule leaves the system empty for less of the time",
            ),
            Metric::new(
                "distribution_upper",
                Unit::Probability,
                "P(0 present), P(1 present), … in the chain of the upper bound",
            )
            .list()
            .with(&["states"]),
        ])
        .twin("pool_sim")
        .parameters([v::wait_target()])
        .metrics(
            [
                (
                    "service_level_lower",
                    "no rule that uses idle servers at once has a lower service level",
                ),
                ("service_level_upper", "none has a higher one"),
            ]
            .map(|(name, help)| {
                Metric::new(name, Unit::Probability, help)
                    .with(&["wait_target"])
                    .appended()
            }),
        )
        .example(
            Record::new()
                .with("arrival_rate", 5)
                .with("service_rates", [3, 2, 1]),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let fleet = Fleet::from_params(params)?;
        let load = stable_load(arrival_rate, fleet.total_rate())?;
        let queue_of = |loss: &BirthDeath| {
            let room = WaitingRoom::unlimited(arrival_rate, fleet.total_rate());
            Queue::new(loss.server_side(), room)
        };
        let slowest = packed(arrival_rate, &fleet, Allocation::Slowest);
        let lower = queue_of(&packed(arrival_rate, &fleet, Allocation::Fastest))?;
        let upper = queue_of(&slowest)?;
        let shares = |states| upper.distribution(&slowest.distribution, fleet.servers(), states);
        let gini = gini(&fleet);
        let servers = fleet.servers() as f64;
        let service_level = |queue: &Queue| {
            let target = params.optional_number("wait_target");
            target.map(|target| queue.service_level(target)).transpose()
        };
        Ok(Metrics::new(Accuracy::Bound)
            .with("load", load)
            .with("mean_wait_lower", lower.mean_wait())
            .with("mean_wait_upper", upper.mean_wait())
            .with("mean_in_queue_lower", lower.mean_in_queue())
            .with("mean_in_queue_upper", upper.mean_in_queue())
            .with("gini", gini)
            .with("gini_normalized", gini * servers / (servers - 1.0).max(1.0))
            .with("p_empty_lower", upper.extend(slowest.distribution[0], 0.0))
            .with(
                "distribution_upper",
                params.optional_count("states").map(shares),
            )
            .with("service_level_lower", service_level(&upper)?)
            .with("service_level_upper", service_level(&lower)?))
    }
}

/// The loss system in which k customers always occupy the first k servers of that order.
fn packed(arrival_rate: f64, fleet: &Fleet, order: Allocation) -> BirthDeath {
    let mut before = 0.0;
    let mut totals = Vec::with_capacity(fleet.servers());
    for kind in order.preference(&fleet.rates) {
        let rate = fleet.rates[kind];
        let count = fleet.counts[kind];
        totals.extend((1..=count).map(|busy| before + rate * busy as f64));
        before += rate * count as f64;
    }
    BirthDeath::new(arrival_rate, &totals)
}

/// Half the mean absolute difference between two rates, over the mean rate. Each gap between sorted
/// neighbours is counted once for every pair that spans it, so no term is negative.
fn gini(fleet: &Fleet) -> f64 {
    let rates = fleet.rate_of_each(Allocation::Slowest);
    let servers = rates.len() as f64;
    let spanned = rates
        .windows(2)
        .zip(1..)
        .map(|(pair, below)| (pair[1] - pair[0]) * f64::from(below) * (servers - f64::from(below)));
    spanned.fold(0.0, |sum, term| sum + term) / (servers * fleet.total_rate())
}

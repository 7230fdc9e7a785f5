//! Phase-type service on unequal servers.

mod chain;
mod shape;
mod solver;

use crate::{add_utilization, utilization_metrics};
use chain::Chain;
use shape::Shape;
use waitlab_core::{
    Allocation, Declaration, Fleet, Metrics, Model, Parameter, Params, Record, Result, stable_load,
    vocabulary as v,
};

/// Unequal servers with Erlang or other phase-type service, by the matrix-geometric method.
pub struct PoolPhase;

impl Model for PoolPhase {
    fn declare(&self) -> Declaration {
        let phases = Parameter::count("phases", "Erlang service with this many phases")
            .at_least(1.0)
            .optional();
        let scv = Parameter::number(
            "service_scv",
            "variance ÷ squared mean of the service time, in place of phases",
        );
        Declaration::new(
            "pool_phase",
            "Unequal servers with phase-type service, exact for small pools",
        )
        .about(
            "Give phases or service_scv. An SCV below 1 is met by a mixture of two Erlang laws, \
             and one above 1 by two exponentials with balanced means; the result is exact for \
             that law. No level of the chain may pass 1,800 states, nor the all-busy level 1,024: \
             that allows 12 servers of 1 phase, 8 of 2, 6 of 3, 5 of 4, 4 of 5, 3 of 10 and 2 of \
             32. The rule longest_idle is not supported. A load too near 1 to keep six digits is \
             refused: about 0.99999, or 0.999 at the largest SCV.",
        )
        .parameters([
            v::arrival_rate(),
            v::service_rates(),
            v::counts(),
            v::allocation(),
        ])
        .parameters([phases, scv.above(0.0).at_most(1e4).optional()])
        .standard_metrics(&["load"])
        .metrics(utilization_metrics())
        .standard_metrics(&["throughput", "p_empty", "p_wait"])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .example(
            Record::new()
                .with("arrival_rate", 4)
                .with("service_rates", [3, 2, 1])
                .with("phases", 2),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let fleet = Fleet::from_params(params)?;
        let allocation = Allocation::from_params(params)?;
        if allocation == Allocation::LongestIdle {
            let remedy =
                "pool_phase does not track idle times; use random, which is close, or pool_sim";
            return Err(params.invalid("allocation", remedy));
        }
        let load = stable_load(arrival_rate, fleet.total_rate())?;
        let shape = Shape::from_params(params, fleet.servers())?;
        let rates = fleet.rate_of_each(allocation);
        let solution = solver::solve(&Chain::new(
            arrival_rate,
            &rates,
            allocation.is_ordered(),
            shape,
        ))?;

        // The solver never uses the balance of arrivals and completions, so that tests its digits.
        let completions: f64 = rates
            .iter()
            .zip(&solution.each_busy)
            .map(|(rate, busy)| rate * busy)
            .sum();
        let imbalance = (completions - arrival_rate).abs()
            / (fleet.total_rate() - arrival_rate).min(arrival_rate);
        if arrival_rate > 0.0 && (imbalance > 1e-6 || imbalance.is_nan()) {
            let cause = format!(
                "a load of {load:.7} is too near 1 for pool_phase to keep six digits; use \
                 heavy_traffic"
            );
            return Err(params.invalid("arrival_rate", cause));
        }
        let mut busy_shares = vec![0.0; fleet.rates.len()];
        for (kind, busy) in fleet
            .kind_of_each(allocation)
            .into_iter()
            .zip(solution.each_busy)
        {
            busy_shares[kind] += busy / fleet.counts[kind] as f64;
        }
        let mut metrics = Metrics::exact().with("load", load);
        let busy = add_utilization(&mut metrics, &fleet.counts, busy_shares);
        let in_queue = solution.mean_in_queue;
        Ok(metrics
            .with("throughput", arrival_rate)
            .with("p_empty", solution.empty)
            .with("p_wait", solution.all_busy)
            .with_means(
                arrival_rate,
                in_queue,
                in_queue + busy,
                fleet.lone_service_time(allocation),
            ))
    }
}

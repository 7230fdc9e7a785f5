//! Phase-type service on unequal servers.

mod chain;
mod servers;
mod shape;
mod size;
mod solver;

use crate::{add_utilization, utilization_metrics};
use chain::Chain;
use servers::PhaseServers;
use shape::Shape;
use waitlab_core::math::chain::QueueChain;
use waitlab_core::math::{ExponentialWait, WaitLaw};
use waitlab_core::{
    Allocation, Declaration, Fleet, Merged, Metrics, Model, Parameter, Params, Record, Result,
    Room, stable_load, vocabulary as v,
};

const REMEDY: &str = "use pool_sim";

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
             that law. Equal servers are counted together, which allows two kinds of 15 with 2 \
             phases, or 500 of one kind; of distinct servers, 8 of 2 phases, 6 of 3, 4 of 5 or 2 \
             of 32. Patience is exponential. The rule longest_idle needs equal rates. A load too \
             near 1 to keep six digits is refused: about 0.99999, or 0.999 at the largest SCV.",
        )
        .twin("pool_sim")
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
        .parameters(v::room())
        .parameters([v::wait_target(), v::quantile()])
        .metrics(v::losses())
        .metrics(v::asked_waits())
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
        let mut metrics = Metrics::exact();
        let room = Room::from_params(params, &mut metrics.notes)?;
        v::read_capacity(params, fleet.servers())?;
        if !room.is_bounded() {
            stable_load(arrival_rate, fleet.total_rate())?;
        }
        let shape = Shape::from_params(params)?;
        let fits = |groups: &Fleet| size::check(groups, shape.0.len());
        let groups = fleet.groups_that_fit(allocation, &mut metrics.notes, fits)?;
        if allocation == Allocation::LongestIdle && groups.fleet.rates.len() > 1 {
            let remedy =
                "pool_phase does not track idle times; use random, which is close, or pool_sim";
            return Err(params.invalid("allocation", remedy));
        }
        let servers = PhaseServers {
            fleet: &groups.fleet,
            is_ordered: allocation.is_ordered(),
            shape: &shape,
        };
        let question = Question {
            params,
            arrival_rate,
            fleet: &fleet,
            groups: &groups,
            lone_response: fleet.lone_service_time(allocation),
        };
        if room.is_bounded() && arrival_rate > 0.0 {
            question.answer_bounded(
                metrics,
                &QueueChain::solve(&servers, arrival_rate, &room, REMEDY)?,
                &servers,
            )
        } else {
            question.answer_endless(
                metrics,
                &solver::solve(&Chain::new(arrival_rate, &servers))?,
            )
        }
    }
}

struct Question<'a> {
    params: &'a Params<'a>,
    arrival_rate: f64,
    fleet: &'a Fleet,
    groups: &'a Merged,
    lone_response: f64,
}

impl Question<'_> {
    fn completions(&self, mean_busy: &[f64]) -> f64 {
        let kinds = self.groups.fleet.rates.iter().zip(mean_busy);
        kinds.map(|(rate, busy)| rate * busy).sum()
    }

    /// Adds `load` and the busy shares, and gives the mean number busy.
    fn add_servers(&self, metrics: &mut Metrics, offered_rate: f64, mean_busy: &[f64]) -> f64 {
        metrics.add("load", offered_rate / self.fleet.total_rate());
        add_utilization(
            metrics,
            &self.fleet.counts,
            self.groups.busy_shares(mean_busy),
        )
    }

    /// The solver never uses the balance of arrivals and completions, so that tests its digits.
    fn check_balance(&self, mean_busy: &[f64]) -> Result<()> {
        let spare = self.fleet.total_rate() - self.arrival_rate;
        let imbalance = (self.completions(mean_busy) - self.arrival_rate).abs();
        if self.arrival_rate == 0.0 || imbalance <= 1e-6 * spare.min(self.arrival_rate) {
            return Ok(());
        }
        let load = self.arrival_rate / self.fleet.total_rate();
        let cause = format!(
            "a load of {load:.7} is too near 1 for pool_phase to keep six digits; use heavy_traffic"
        );
        Err(self.params.invalid("arrival_rate", cause))
    }

    fn answer_endless(&self, mut metrics: Metrics, solution: &solver::Solution) -> Result<Metrics> {
        self.check_balance(&solution.mean_busy)?;
        let busy = self.add_servers(&mut metrics, self.arrival_rate, &solution.mean_busy);
        let in_queue = solution.mean_in_queue;
        let mut metrics = metrics
            .with("throughput", self.arrival_rate)
            .with("p_empty", solution.empty)
            .with("p_wait", solution.all_busy)
            .with_means(
                self.arrival_rate,
                in_queue,
                in_queue + busy,
                self.lone_response,
            )
            .with("p_block", 0.0)
            .with("p_abandon", 0.0);
        if self.arrival_rate == 0.0 {
            ExponentialWait::default().add_asked(&mut metrics, self.params)?;
        } else if v::asks_for_waits(self.params) {
            solution
                .passage(self.arrival_rate, REMEDY)
                .add_asked(&mut metrics, self.params)?;
        }
        Ok(metrics)
    }

    fn answer_bounded(
        &self,
        mut metrics: Metrics,
        chain: &QueueChain<PhaseServers>,
        servers: &PhaseServers,
    ) -> Result<Metrics> {
        let busy_of = |kind: usize| {
            chain.mean(|counts, _| servers.busy(counts).nth(kind).unwrap_or(0) as f64)
        };
        let mean_busy: Vec<f64> = (0..self.groups.fleet.rates.len()).map(busy_of).collect();
        let busy = self.add_servers(&mut metrics, chain.offered_rate, &mean_busy);
        let in_queue = chain.mean_in_queue();
        let mut metrics = metrics
            .with("throughput", self.completions(&mean_busy))
            .with("p_empty", chain.p_empty())
            .with("p_wait", chain.p_wait())
            .with_means(
                chain.admitted_rate,
                in_queue,
                in_queue + busy,
                self.lone_response,
            );
        chain.add_losses_and_waits(&mut metrics, self.params)?;
        Ok(metrics)
    }
}

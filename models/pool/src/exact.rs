use crate::{add_utilization, utilization_metrics};
use waitlab_core::math::loss::LossSystem;
use waitlab_core::math::{Queue, WaitingRoom};
use waitlab_core::{
    Allocation, Declaration, Fleet, Metrics, Model, Params, Record, Result, vocabulary as v,
};

/// Any number of unequal exponential servers, solved exactly.
pub struct Pool;

impl Model for Pool {
    fn declare(&self) -> Declaration {
        Declaration::new("pool", "Unequal exponential servers, exact at any size")
            .about(
                "Poisson arrivals, one first-come first-served queue, and up to 1,000,000 \
                 servers. Metrics are right to about 10 significant digits. The exception is \
                 p_empty and distribution for unequal rates under fastest, slowest or listed: \
                 they are right to about 1e-12 absolutely, and entries for fewer customers than \
                 servers are given as 0 below 1e-13.",
            )
            .parameters([
                v::arrival_rate(),
                v::service_rates(),
                v::counts(),
                v::allocation(),
                v::capacity(),
            ])
            .parameters([v::patience(), v::wait_target(), v::quantile(), v::states()])
            .standard_metrics(&["load"])
            .metrics(utilization_metrics())
            .standard_metrics(&["throughput", "p_empty", "p_wait", "p_block", "p_abandon"])
            .standard_metrics(&[
                "mean_in_queue",
                "mean_in_system",
                "mean_wait",
                "mean_response",
            ])
            .standard_metrics(&["service_level", "wait_quantile", "distribution"])
            .example(
                Record::new()
                    .with("arrival_rate", 30)
                    .with("service_rates", [4, 2, 1])
                    .with("counts", [4, 6, 8])
                    .with("wait_target", 0.1),
            )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let fleet = Fleet::from_params(params)?;
        let allocation = Allocation::from_params(params)?;
        let room = WaitingRoom::from_params(params, fleet.servers(), fleet.total_rate())?;
        room.check_stable()?;
        let loss = LossSystem::solve(room.arrival_rate, &fleet, allocation)?;
        let queue = Queue::new(loss.side, room)?;
        let states = params.optional_count("states");
        let busy_counts =
            loss.distribution(room.arrival_rate, &fleet, allocation, states.unwrap_or(1))?;

        let kinds = loss.utilization.iter().zip(&fleet.counts);
        let busy_shares = kinds.map(|(&share, &count)| {
            if count > 0 {
                queue.extend(share, 1.0)
            } else {
                0.0
            }
        });
        let mut metrics = Metrics::exact().with("load", room.arrival_rate / room.service_capacity);
        let busy = add_utilization(&mut metrics, &fleet.counts, busy_shares.collect());
        metrics.add(
            "throughput",
            queue.extend(loss.side.start_rate, room.service_capacity),
        );
        metrics.add("p_empty", queue.extend(busy_counts[0], 0.0));
        let metrics =
            queue.add_waits(metrics, params, busy, fleet.lone_service_time(allocation))?;
        Ok(metrics.with(
            "distribution",
            states.map(|states| queue.distribution(&busy_counts, fleet.servers(), states)),
        ))
    }
}

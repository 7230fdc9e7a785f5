use crate::{add_utilization, utilization_metrics};
use waitlab_core::math::loss::{ClosedLoss, LossSystem};
use waitlab_core::math::{Queue, ServerSide, Taker, WaitingRoom};
use waitlab_core::{
    Allocation, Declaration, Fleet, Metrics, Model, Params, Record, Result, Room, vocabulary as v,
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
                 servers are given as 0 below 1e-13. Patience may have any shape. With a \
                 population, random and longest_idle are exact at any size; the other rules need \
                 a chain over the counts, which allows 18 distinct servers or three kinds of 60, \
                 in some ten seconds.",
            )
            .twin("pool_sim")
            .parameters([
                v::arrival_rate(),
                v::service_rates(),
                v::counts(),
                v::allocation(),
                v::capacity(),
            ])
            .parameters([v::patience(), v::wait_target(), v::quantile(), v::states()])
            .parameters([v::population()])
            .parameters(v::patience_shape())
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
            .metrics([v::metric("response_quantile")
                .asked_by("quantile")
                .appended()])
            .example(
                Record::new()
                    .with("arrival_rate", 30)
                    .with("service_rates", [4, 2, 1])
                    .with("counts", [4, 6, 8])
                    .with("wait_target", 0.1),
            )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let fleet = Fleet::from_params(params)?;
        let allocation = Allocation::from_params(params)?;
        let servers = fleet.servers();
        let total_rate = fleet.total_rate();
        let mut metrics = Metrics::exact();
        let room = Room::from_params(params, &mut metrics.notes)?;
        v::read_capacity(params, servers)?;
        let waiting_room = WaitingRoom::behind(&room, arrival_rate, servers, total_rate);
        waiting_room.check_stable()?;
        let states = params.optional_count("states");
        let loss = match room.population.filter(|_| arrival_rate > 0.0) {
            Some(population) => {
                let states = states.unwrap_or(1);
                let notes = &mut metrics.notes;
                ClosedLoss::solve(arrival_rate, population, &fleet, allocation, states, notes)?
                    .into()
            }
            None => Loss::open(arrival_rate, &fleet, allocation, states.unwrap_or(1))?,
        };
        let queue = Queue::with_patience(loss.side, waiting_room, room.patience.as_ref())?;

        let offered_rate = room.population.map_or(arrival_rate, |_| queue.offered_rate);
        metrics.add("load", offered_rate / total_rate);
        let busy_share =
            |(&share, &count): (&f64, &usize)| queue.extend(share, f64::from(count > 0));
        let busy_shares = loss.utilization.iter().zip(&fleet.counts).map(busy_share);
        let busy = add_utilization(&mut metrics, &fleet.counts, busy_shares.collect());
        metrics.add("throughput", queue.extend(loss.side.start_rate, total_rate));
        metrics.add("p_empty", queue.extend(loss.busy_counts[0], 0.0));
        let mut metrics =
            queue.add_waits(metrics, params, busy, fleet.lone_service_time(allocation))?;
        metrics.add(
            "distribution",
            states.map(|states| queue.distribution(&loss.busy_counts, servers, states)),
        );
        if params.is_given("quantile") {
            let takers = loss.takers(&fleet, allocation);
            metrics.add(
                "response_quantile",
                queue.response_quantile(params.number("quantile")?, &takers)?,
            );
        }
        Ok(metrics)
    }
}

/// The pool with no waiting room.
struct Loss {
    side: ServerSide,
    utilization: Vec<f64>,
    busy_counts: Vec<f64>,
}

impl From<ClosedLoss> for Loss {
    fn from(closed: ClosedLoss) -> Self {
        Self {
            side: closed.side,
            utilization: closed.utilization,
            busy_counts: closed.distribution,
        }
    }
}

impl Loss {
    fn open(
        arrival_rate: f64,
        fleet: &Fleet,
        allocation: Allocation,
        states: usize,
    ) -> Result<Self> {
        let loss = LossSystem::solve(arrival_rate, fleet, allocation)?;
        Ok(Self {
            busy_counts: loss.distribution(arrival_rate, fleet, allocation, states)?,
            side: loss.side,
            utilization: loss.utilization,
        })
    }

    /// Each kind starts as many at once as it completes here.
    fn takers(&self, fleet: &Fleet, allocation: Allocation) -> Vec<Taker> {
        let total_rate = fleet.total_rate();
        let first_choices = fleet.first_choices(allocation);
        let taker = |kind: usize| {
            let full_rate = fleet.rates[kind] * fleet.counts[kind] as f64;
            let at_once = match self.side.start_rate > 0.0 {
                true => full_rate * self.utilization[kind] / self.side.start_rate,
                false => first_choices[kind],
            };
            Taker {
                rate: fleet.rates[kind],
                at_once,
                after_wait: full_rate / total_rate,
            }
        };
        (0..fleet.rates.len())
            .filter(|&kind| fleet.counts[kind] > 0)
            .map(taker)
            .collect()
    }
}

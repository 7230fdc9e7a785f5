//! The cheapest counts of each kind of server that meet targets.

mod bound;
mod judge;
mod market;
mod search;
mod targets;

use judge::Judge;
use market::Market;
use targets::Targets;
use waitlab_core::math::find_root;
use waitlab_core::{
    Accuracy, Declaration, Fleet, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit,
    short_number, vocabulary as v,
};

/// The cheapest mix of servers whose exact `pool` meets every target.
pub struct PoolMix;

impl Model for PoolMix {
    fn declare(&self) -> Declaration {
        let share = |name, help| {
            Parameter::number(name, help)
                .above(0.0)
                .below(1.0)
                .optional()
        };
        Declaration::new(
            "pool_mix",
            "The cheapest counts of each kind of server that meet targets",
        )
        .about(
            "Branch and bound over the counts, with every candidate judged by the exact pool. \
             Give at least one target. When costs are nearly in proportion to rates, very many \
             mixes nearly tie; if the search reaches its limit of work, the result is marked as a \
             bound and cost_lower_bound says how much cheaper a mix could be. Among mixes of \
             equal cost it gives one. Patience may have any shape. A capacity counts those in \
             service, so it limits the number of servers too.",
        )
        .parameters([v::arrival_rate(), v::service_rates()])
        .parameters([
            Parameter::number("costs", "the cost of one server of each kind")
                .at_most(1e50)
                .list(),
            Parameter::count("available", "the most servers of each kind")
                .at_most(1e6)
                .list()
                .optional(),
        ])
        .parameters([
            v::allocation(),
            v::patience(),
            v::wait_target(),
            v::quantile(),
        ])
        .parameters([
            Parameter::time("max_mean_wait", "target: mean_wait at most this")
                .above(0.0)
                .optional(),
            share(
                "min_service_level",
                "target: service_level at least this; needs wait_target",
            ),
            share(
                "max_p_abandon",
                "target: p_abandon at most this; needs patience",
            ),
            share(
                "max_p_block",
                "target: p_block at most this; needs capacity",
            ),
            Parameter::time("max_wait_quantile", "target: wait_quantile at most this").optional(),
            v::capacity(),
        ])
        .parameters(v::patience_shape())
        .metrics([
            Metric::new("counts", Unit::Count, "how many servers of each kind").list(),
            Metric::new("servers", Unit::Count, "how many in all"),
            Metric::new("cost", Unit::Plain, "their total cost"),
            Metric::new(
                "cost_lower_bound",
                Unit::Plain,
                "no mix that meets the targets costs less",
            ),
            Metric::new(
                "max_arrival_rate",
                Unit::Rate,
                "the most demand at which they still meet the targets, if limited",
            )
            .sometimes(),
            Metric::new(
                "headroom",
                Unit::Plain,
                "max_arrival_rate ÷ arrival_rate − 1, where both exist",
            )
            .sometimes(),
        ])
        .standard_metrics(&["load", "utilization", "p_wait", "p_block", "p_abandon"])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .standard_metrics(&["service_level", "wait_quantile"])
        .example(
            Record::new()
                .with("arrival_rate", 40)
                .with("service_rates", [8, 3, 1])
                .with("costs", [7.0, 2.8, 1.1])
                .with("max_mean_wait", 0.02),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let market = Market::from_params(params)?;
        let mut notes = Vec::new();
        let targets = Targets::from_params(params, &mut notes)?;
        let found = search::cheapest(&market, &targets, &mut Judge::new(&market, &targets))?;
        let arrival_rate = market.arrival_rate;
        let cost = market.cost(&found.counts);
        let fleet = Fleet {
            rates: market.rates.clone(),
            counts: found.counts,
        };
        let (queue, busy) = targets.solve(arrival_rate, &fleet, market.allocation)?;
        let most_demand = most_demand(&market, &targets, &fleet)?;

        let mut metrics = Metrics::new(if found.lower_bound.is_some() {
            Accuracy::Bound
        } else {
            Accuracy::Exact
        });
        metrics.notes = notes;
        metrics.notes.extend(targets.notes_on_losses(&queue));
        if let Some(lower_bound) = found.lower_bound {
            let share = short_number(100.0 * (1.0 - lower_bound / cost), 2);
            metrics.note(format!(
                "the search reached its limit of work: this mix meets the targets, and another \
                 could cost up to {share}% less"
            ));
        }
        let metrics = metrics
            .with("counts", fleet.counts.clone())
            .with("servers", fleet.servers())
            .with("cost", cost)
            .with("cost_lower_bound", found.lower_bound.unwrap_or(cost))
            .with("max_arrival_rate", most_demand)
            .with(
                "headroom",
                most_demand
                    .filter(|_| arrival_rate > 0.0)
                    .map(|most| most / arrival_rate - 1.0),
            )
            .with("load", arrival_rate / fleet.total_rate())
            .with("utilization", busy / fleet.servers() as f64);
        queue.add_waits(
            metrics,
            params,
            busy,
            fleet.lone_service_time(market.allocation),
        )
    }
}

/// The arrival rate at which the fleet first misses a target. With patience or a capacity, a loose
/// target on the wait is met at any demand.
fn most_demand(market: &Market, targets: &Targets, fleet: &Fleet) -> Result<Option<f64>> {
    let shortfall = |rate: f64| {
        Ok(targets
            .shortfall(&targets.solve(rate, fleet, market.allocation)?.0)?
            .ln())
    };
    let mut high = fleet.total_rate() * (1.0 - 2e-12);
    if targets.hold_at_any_demand() {
        return Ok(None);
    }
    while targets.room.is_bounded() && (high < market.arrival_rate || shortfall(high)? <= 0.0) {
        // By now the room is as good as always full.
        if targets.room.capacity.is_some()
            && high > 1e9 * market.arrival_rate.max(fleet.total_rate())
        {
            return Ok(None);
        }
        high *= 2.0;
    }
    // A target can be met exactly, up to rounding, or be so loose that it holds to the edge of
    // stability.
    if shortfall(market.arrival_rate)? >= 0.0 {
        return Ok(Some(market.arrival_rate));
    }
    if shortfall(high)? <= 0.0 {
        return Ok(Some(high));
    }
    find_root(shortfall, market.arrival_rate, high).map(Some)
}

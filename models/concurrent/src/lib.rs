//! Zhao, Gao and Wei, "Optimal Decision of M/M/C(m) Queuing System".

mod bounded;
mod limits;
mod split;

use bounded::Demand;
use limits::Limits;
use split::Splits;
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Params, Record, Result, Room, Unit, counts_for,
    vocabulary as v,
};

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn Model>> {
    vec![Box::new(Concurrent)]
}

/// Servers that take several customers at once, with a limit on how many are in service.
pub struct Concurrent;

impl Model for Concurrent {
    fn declare(&self) -> Declaration {
        let count = |name, help| Metric::new(name, Unit::Count, help);
        let best = [
            count(
                "best_limit_response",
                "the limit with the least mean_response and mean_in_system",
            ),
            count(
                "best_limit_wait",
                "the limit with the least mean_wait and mean_in_queue",
            ),
            Metric::new(
                "least_mean_wait",
                Unit::Time,
                "mean_wait at best_limit_wait",
            ),
            count(
                "algorithm_1_limit",
                "the best for mean_wait from last_peak on, where the paper looks",
            ),
        ];
        Declaration::new(
            "concurrent",
            "Servers that take several customers at once, and how many to let in",
        )
        .about(
            "From Zhao, Gao and Wei. Customers in service are always spread over the servers so \
             that the total rate is highest, and move at no cost. Curves may rise, fall, tie or \
             have several peaks; a curve's length is the server's number of places. Places \
             squared may be up to 1e11 (316,000 places). Patience may have any shape.",
        )
        .twin("concurrent_sim")
        .parameters([v::arrival_rate(), v::rate_curves(), v::counts(), v::limit()])
        .parameters([v::wait_target(), v::quantile(), v::states()])
        .parameters(v::room())
        .parameters(v::patience_shape())
        .metrics([
            count("limit", "the limit that the other metrics are for"),
            count(
                "split",
                "customers on each server when the limit is reached",
            )
            .list(),
            Metric::new(
                "total_rate",
                Unit::Rate,
                "the total service rate at the limit",
            ),
            Metric::new(
                "utilization",
                Unit::Probability,
                "mean number in service ÷ limit",
            ),
        ])
        .standard_metrics(&[
            "load",
            "throughput",
            "p_empty",
            "p_wait",
            "p_block",
            "p_abandon",
        ])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .standard_metrics(&["service_level", "wait_quantile", "distribution"])
        .metrics(
            best.into_iter()
                .chain(v::peak_metrics())
                .map(|metric| metric.without(&["limit"])),
        )
        .example(Record::new().with("arrival_rate", 5).with(
            "rate_curves",
            vec![vec![2.0, 3.2, 3.6, 3.4], vec![1.5, 2.5, 2.4]],
        ))
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let curves = params.rows("rate_curves")?;
        let counts = counts_for(params, "rate_curves", curves.len())?;
        let servers: Vec<&[f64]> = curves
            .iter()
            .zip(counts)
            .flat_map(|(curve, count)| std::iter::repeat_n(&curve[..], count))
            .collect();
        let places = servers.iter().map(|curve| curve.len()).sum();
        let given = v::read_limit(params, places)?;
        let mut metrics = Metrics::exact();
        let room = Room::from_params(params, &mut metrics.notes)?;
        let most = v::most_in_service(params, given, places)?;
        let splits = Splits::new(&servers, most)?;
        let rates = splits.total_rates();
        let demand = Demand {
            arrival_rate,
            room: &room,
            rates,
        };
        let best = match given {
            Some(_) => None,
            None if room.is_bounded() && arrival_rate > 0.0 => Some(demand.best_limits()?),
            None => Some(Limits::find(arrival_rate, rates)?),
        };
        let limit = best.as_ref().map_or(rates.len(), |best| best.for_response);

        let (loss, queue) = demand.solve(limit)?;
        let used = loss.distribution.len() - 1;
        let in_service = queue.extend(loss.mean(), used as f64);
        let offered_rate = room.population.map_or(arrival_rate, |_| queue.offered_rate);
        let throughput = match room.is_bounded() {
            true => queue.extend(loss.server_side().start_rate, rates[used - 1]),
            false => arrival_rate,
        };
        let metrics = metrics
            .with("limit", limit)
            .with("split", splits.best_for(limit))
            .with("total_rate", rates[limit - 1])
            .with("utilization", in_service / limit as f64)
            .with("load", offered_rate / rates[limit - 1])
            .with("throughput", throughput)
            .with("p_empty", queue.extend(loss.distribution[0], 0.0));
        let mut metrics = queue.add_waits(metrics, params, in_service, 1.0 / rates[0])?;
        let states = params.optional_count("states");
        metrics.add(
            "distribution",
            states.map(|states| queue.distribution(&loss.distribution, used, states)),
        );
        let Some(best) = best else { return Ok(metrics) };
        let least_wait = demand.solve(best.for_wait)?.1;
        let choices = [
            (limit, queue.p_abandon()),
            (best.for_wait, least_wait.p_abandon()),
        ];
        metrics.notes.extend(v::note_on_giving_up("limit", choices));
        Ok(metrics
            .with("best_limit_response", best.for_response)
            .with("best_limit_wait", best.for_wait)
            .with("least_mean_wait", least_wait.mean_wait())
            .with("algorithm_1_limit", best.by_algorithm_1)
            .with("first_peak", best.first_peak)
            .with("last_peak", best.last_peak)
            .with("last_stable", best.last_stable))
    }
}

//! The best rule for starting slow servers.

mod cycle;
mod policy;

use policy::Policy;
use waitlab_core::math::loss::LossSystem;
use waitlab_core::math::{Queue, WaitingRoom};
use waitlab_core::{
    Allocation, Declaration, Fleet, Metric, Metrics, Model, Params, Record, Result, Unit,
    stable_load, vocabulary as v, within_limit,
};

const MAX_SERVERS: f64 = 10.0;

/// The rule with the least mean response when servers may be left idle while customers wait.
pub struct PoolOptimal;

impl Model for PoolOptimal {
    fn declare(&self) -> Declaration {
        let lengths = |name, help| Metric::new(name, Unit::Count, help).list();
        Declaration::new(
            "pool_optimal",
            "The rule with the least mean response when slow servers may stay idle",
        )
        .about(
            "Policy iteration over every set of busy servers, for up to 10 servers; a service is \
             never moved or interrupted. A server's switch-on length is the number waiting at \
             which it takes one of them, when every faster server is busy: 1 means at once, and \
             it is one more than the threshold of the model threshold. The lists have one entry \
             for each server, in the order given. 2^servers × total rate ÷ slowest rate may be up \
             to about 4,000,000.",
        )
        .parameters([v::arrival_rate(), v::service_rates(), v::counts()])
        .standard_metrics(&["load", "utilization", "server_utilization", "throughput"])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .metrics([
            lengths(
                "switch_on",
                "each server's switch-on length while all slower ones are idle",
            ),
            lengths(
                "switch_on_least",
                "its least switch-on length, over which slower servers are busy",
            ),
            lengths("switch_on_most", "its greatest switch-on length"),
            Metric::new(
                "state_dependent",
                Unit::Count,
                "1 if any switch-on length depends on the slower servers",
            ),
            Metric::new(
                "fastest_first_response",
                Unit::Time,
                "mean_response when no server is left idle",
            ),
            Metric::new(
                "gain",
                Unit::Probability,
                "share of fastest_first_response that the best rule saves",
            ),
        ])
        .example(
            Record::new()
                .with("arrival_rate", 5)
                .with("service_rates", [9.0, 2.6, 1.2, 0.6]),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let fleet = Fleet::from_params(params)?;
        within_limit(
            "servers",
            fleet.servers() as f64,
            MAX_SERVERS,
            "pool gives fastest-first at any size",
        )?;
        let load = stable_load(arrival_rate, fleet.total_rate())?;
        let listed = fleet.rate_of_each(Allocation::Listed);
        let order = Allocation::Fastest.preference(&listed);
        let rates: Vec<f64> = order.iter().map(|&server| listed[server]).collect();
        let (policy, means) = Policy::best(arrival_rate, &rates)?;

        let mut busy_shares = vec![0.0; fleet.rates.len()];
        for (kind, busy) in fleet
            .kind_of_each(Allocation::Fastest)
            .into_iter()
            .zip(&means.each_busy)
        {
            busy_shares[kind] += busy / fleet.counts[kind] as f64;
        }
        let busy: f64 = means.each_busy.iter().sum();
        let mut lengths = vec![Vec::new(); rates.len()];
        order
            .iter()
            .enumerate()
            .for_each(|(rank, &server)| lengths[server] = policy.switch_on_lengths(rank));
        let each = |pick: fn(&Vec<usize>) -> Option<&usize>| -> Vec<usize> {
            lengths.iter().filter_map(pick).copied().collect()
        };
        let least = each(|lengths| lengths.iter().min());
        let most = each(|lengths| lengths.iter().max());

        let mut metrics = Metrics::exact()
            .with("load", load)
            .with("utilization", busy / rates.len() as f64)
            .with("server_utilization", busy_shares)
            .with("throughput", arrival_rate)
            .with_means(
                arrival_rate,
                means.in_queue,
                means.in_queue + busy,
                1.0 / rates[0],
            );
        for server in (0..rates.len()).filter(|&server| least[server] != most[server]) {
            metrics.note(format!(
                "server {} (rate {}) switches on at {} to {} waiting, depending on which slower \
                 servers are busy",
                server + 1,
                listed[server],
                least[server],
                most[server]
            ));
        }
        let baseline = fastest_first_response(arrival_rate, &fleet)?;
        let response = metrics.number("mean_response")?;
        let state_dependent = usize::from(least != most);
        Ok(metrics
            .with("switch_on", each(|lengths| lengths.first()))
            .with("switch_on_least", least)
            .with("switch_on_most", most)
            .with("state_dependent", state_dependent)
            .with("fastest_first_response", baseline)
            .with(
                "gain",
                if response < baseline * (1.0 - 1e-11) {
                    1.0 - response / baseline
                } else {
                    0.0
                },
            ))
    }
}

fn fastest_first_response(arrival_rate: f64, fleet: &Fleet) -> Result<f64> {
    if arrival_rate == 0.0 {
        return Ok(fleet.lone_service_time(Allocation::Fastest));
    }
    let loss = LossSystem::solve(arrival_rate, fleet, Allocation::Fastest)?;
    let queue = Queue::new(
        loss.side,
        WaitingRoom::unlimited(arrival_rate, fleet.total_rate()),
    )?;
    Ok(queue.mean_wait()
        + queue.extend(loss.mean_busy(fleet), fleet.servers() as f64) / arrival_rate)
}

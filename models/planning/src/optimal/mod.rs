//! The best rule for starting slow servers.

mod counts;
mod cycle;
mod policy;

use counts::Counts;
use policy::Policy;
use waitlab_core::math::loss::LossSystem;
use waitlab_core::math::{Queue, WaitingRoom};
use waitlab_core::{
    Allocation, Declaration, Fleet, Merged, Metric, Metrics, Model, Params, Record, Result, Unit,
    stable_load, vocabulary as v,
};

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
            "Policy iteration over the number busy of each kind, for up to 12 distinct servers, \
             three kinds of 16 or two of 69; a service is never moved or interrupted. A server's \
             switch-on length is the number waiting at which it takes one of them, when every \
             faster server is busy: 1 means at once, and it is one more than the threshold of the \
             model threshold. Of equal servers, the earlier counts as the faster. The lists have \
             one entry for each server, in the order given. The product of each count plus 1, \
             times total rate ÷ slowest rate, may be up to about 4,000,000.",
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
        let load = stable_load(arrival_rate, fleet.total_rate())?;
        let mut metrics = Metrics::exact();
        let groups =
            fleet.groups_that_fit(Allocation::Fastest, &mut metrics.notes, Counts::check_size)?;
        let counts = Counts::new(&groups.fleet.counts);
        let (policy, means) = Policy::best(arrival_rate, &groups.fleet, &counts)?;
        let busy: f64 = means.each_busy.iter().sum();
        let lengths = switch_on_lengths(&policy, &fleet, &groups);
        let each = |pick: fn(&Vec<usize>) -> Option<&usize>| -> Vec<usize> {
            lengths.iter().filter_map(pick).copied().collect()
        };
        let least = each(|lengths| lengths.iter().min());
        let most = each(|lengths| lengths.iter().max());

        let mut metrics = metrics
            .with("load", load)
            .with("utilization", busy / fleet.servers() as f64)
            .with("server_utilization", groups.busy_shares(&means.each_busy))
            .with("throughput", arrival_rate)
            .with_means(
                arrival_rate,
                means.in_queue,
                means.in_queue + busy,
                1.0 / groups.fleet.rates[0],
            );
        metrics
            .notes
            .extend(notes_on_lengths(&fleet, &least, &most));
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

/// Those of each server, in the order given.
fn switch_on_lengths(policy: &Policy, fleet: &Fleet, groups: &Merged) -> Vec<Vec<usize>> {
    let mut listed_so_far = vec![0; groups.fleet.counts.len()];
    let kinds = fleet.kind_of_each(Allocation::Listed).into_iter();
    let lengths_of_next = |group: usize| {
        listed_so_far[group] += 1;
        policy.switch_on_lengths(group, listed_so_far[group] - 1)
    };
    kinds
        .filter_map(|kind| groups.group_of[kind])
        .map(lengths_of_next)
        .collect()
}

/// One for each kind whose switch-on length depends on the state.
fn notes_on_lengths(fleet: &Fleet, least: &[usize], most: &[usize]) -> Vec<String> {
    let mut notes = Vec::new();
    let mut first = 0;
    for (rate, count) in fleet.kinds() {
        // A kind's first server has the widest range.
        if least[first] != most[first] {
            let who = match count {
                1 => format!("server {} (rate {rate}) switches", first + 1),
                _ => format!(
                    "servers {} to {} (rate {rate}) switch",
                    first + 1,
                    first + count
                ),
            };
            let others = if count == 1 {
                "slower"
            } else {
                "equal or slower"
            };
            notes.push(format!(
                "{who} on at {} to {} waiting, depending on which {others} servers are busy",
                least[first], most[first]
            ));
        }
        first += count;
    }
    notes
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

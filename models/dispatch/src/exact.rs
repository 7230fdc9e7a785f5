//! `dispatch`.

use crate::farm::{self, Farm};
use crate::turns::Wait;
use std::collections::BTreeMap;
use waitlab_core::math::loss::LossSystem;
use waitlab_core::math::{Queue, WaitingRoom, time_until};
use waitlab_core::{
    Allocation, Declaration, Fleet, Metrics, Model, Params, Record, Result, vocabulary as v,
    within_limit,
};

/// Unequal servers, each with its own queue, behind a balancer that does not look at the queues.
pub struct Dispatch;

impl Model for Dispatch {
    fn declare(&self) -> Declaration {
        Declaration::new(
            "dispatch",
            "A queue at each server, behind a random or round-robin balancer",
        )
        .about(
            "Poisson arrivals and exponential services. If weights is left out, \
                 weighted_random takes those with the least mean_response, which may leave slow \
                 servers unused, and weighted_round_robin takes small whole numbers near them. \
                 Its cycle is the smooth one, in which each server's turns are spread evenly. The \
                 rules that look at the queues are in dispatch_sim.",
        )
        .twin("dispatch_sim")
        .parameters([v::arrival_rate(), v::service_rates(), v::counts()])
        .parameters(farm::parameters())
        .parameters([v::wait_target(), v::quantile()])
        .standard_metrics(&[
            "load",
            "utilization",
            "server_utilization",
            "throughput",
            "p_wait",
        ])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .standard_metrics(&["service_level", "wait_quantile"])
        .metrics([farm::share_metric(), farm::weights_metric()])
        .metrics(farm::shared_metrics())
        .example(
            Record::new()
                .with("arrival_rate", 8)
                .with("service_rates", [4, 1])
                .with("counts", [2, 3])
                .with("balancer", "weighted_random"),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let farm = Farm::from_params(params, Fleet::from_params(params)?, arrival_rate)?;
        let Some(shares) = farm.shares() else {
            return Err(params.invalid(
                "balancer",
                "a rule that looks at the queues has no exact \
                solution here; dispatch_sim simulates it",
            ));
        };
        farm.check_stable(arrival_rate)?;
        let Fleet { rates, counts } = &farm.fleet;
        let waits = waits(&farm, arrival_rate, &shares)?;
        let overall = |part: &dyn Fn(&Wait) -> f64| {
            waits
                .iter()
                .map(|(share, wait)| share * part(wait))
                .sum::<f64>()
        };
        let share_longer = |time: f64| overall(&|wait| wait.share_longer(time));
        let mean_wait = overall(&Wait::mean);
        let of_kinds: Vec<f64> = shares
            .iter()
            .zip(counts)
            .map(|(share, &count)| share * count as f64)
            .collect();
        let mean_service: f64 = of_kinds
            .iter()
            .zip(rates)
            .map(|(share, rate)| share / rate)
            .sum();
        let response = mean_wait + mean_service;
        let busy_shares = shares
            .iter()
            .zip(rates)
            .map(|(share, rate)| arrival_rate * share / rate);
        let allowed = 1.0 - params.number("quantile")?;
        let [shared_wait, shared_response] = shared_queue(arrival_rate, &farm.fleet)?;
        Ok(Metrics::exact()
            .with("load", arrival_rate / farm.fleet.total_rate())
            .with(
                "utilization",
                arrival_rate * mean_service / farm.fleet.servers() as f64,
            )
            .with("server_utilization", busy_shares.collect::<Vec<_>>())
            .with("throughput", arrival_rate)
            .with("p_wait", share_longer(0.0))
            .with_means(
                arrival_rate,
                arrival_rate * mean_wait,
                arrival_rate * response,
                mean_service,
            )
            .with(
                "service_level",
                params
                    .optional_number("wait_target")
                    .map(|target| 1.0 - share_longer(target)),
            )
            .with(
                "wait_quantile",
                time_until(|time| Ok(share_longer(time)), allowed, response)?,
            )
            .with("server_share", of_kinds)
            .with("weights", farm.weights)
            .with("shared_mean_wait", shared_wait)
            .with("shared_mean_response", shared_response)
            .with("response_ratio", response / shared_response))
    }
}

/// The wait at each sort of server that gets customers, with their share of all.
fn waits(farm: &Farm, arrival_rate: f64, shares: &[f64]) -> Result<Vec<(f64, Wait)>> {
    let Fleet { rates, counts } = &farm.fleet;
    if arrival_rate == 0.0 {
        return Ok(Vec::new());
    }
    if farm.balancer.ends_with("random") {
        let of_kind = |kind: usize| {
            (
                shares[kind] * counts[kind] as f64,
                Wait::exponential(arrival_rate * shares[kind], rates[kind]),
            )
        };
        return Ok((0..rates.len()).map(of_kind).collect());
    }
    let sorts = sorts_of_turns(farm)?;
    let work = sorts.keys().map(|(_, gaps)| {
        (gaps.len() as f64).powi(3)
            + 1e4 * gaps.iter().sum::<usize>() as f64 * f64::from(gaps.len() > 1)
    });
    within_limit(
        "steps for the cycle",
        work.sum(),
        3e10,
        "give smaller weights, or use dispatch_sim",
    )?;
    let solve = |((kind, gaps), servers): ((usize, Vec<usize>), f64)| {
        Ok((
            shares[kind] * servers,
            Wait::of_turns(arrival_rate, rates[kind], &gaps)?,
        ))
    };
    sorts.into_iter().map(solve).collect()
}

/// How many servers there are of each kind and each list of gaps between turns.
fn sorts_of_turns(farm: &Farm) -> Result<BTreeMap<(usize, Vec<usize>), f64>> {
    let cycle = farm.cycle()?;
    let kinds = farm.fleet.kind_of_each(Allocation::Listed);
    let mut turns = vec![Vec::new(); kinds.len()];
    for (turn, &server) in cycle.iter().enumerate() {
        turns[server as usize].push(turn);
    }
    let mut sorts = BTreeMap::new();
    for (mut turns, kind) in turns
        .into_iter()
        .zip(kinds)
        .filter(|(turns, _)| !turns.is_empty())
    {
        turns.push(turns[0] + cycle.len());
        let gaps = turns.windows(2).map(|pair| pair[1] - pair[0]).collect();
        *sorts.entry((kind, gaps)).or_default() += 1.0;
    }
    Ok(sorts)
}

/// The mean wait and response of the same servers behind one queue.
fn shared_queue(arrival_rate: f64, fleet: &Fleet) -> Result<[f64; 2]> {
    if arrival_rate == 0.0 {
        return Ok([0.0, fleet.lone_service_time(Allocation::Fastest)]);
    }
    let loss = LossSystem::solve(arrival_rate, fleet, Allocation::Fastest)?;
    let queue = Queue::new(
        loss.side,
        WaitingRoom::unlimited(arrival_rate, fleet.total_rate()),
    )?;
    let busy = queue.extend(loss.mean_busy(fleet), fleet.servers() as f64);
    Ok([queue.mean_wait(), queue.mean_wait() + busy / arrival_rate])
}

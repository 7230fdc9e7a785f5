//! The model `llm`: the formula, for a fleet.

use crate::cluster::{self, Cluster};
use crate::formula::{Formula, Times};
use crate::lengths::{self, Lengths};
use crate::{engine, fitted_range, vocabulary};
use waitlab_core::{Accuracy, Declaration, Metrics, Model, Params, Result, vocabulary as v};

/// Above this load the formula's times have not been held against the twin.
const TESTED_LOAD: f64 = 0.7;

/// Mean times of LLM serving, by a formula.
pub struct Llm;

impl Model for Llm {
    fn declare(&self) -> Declaration {
        let mut arrival_rate = vocabulary::arrival_rate();
        arrival_rate.optional = false;
        let metrics = [
            "load",
            "max_arrival_rate",
            "mean_ttft_ms",
            "mean_itl_ms",
            "mean_latency_ms",
            "throughput",
            "tokens_per_second",
            "mean_running",
            "server_share",
            "server_max_rate",
        ];
        Declaration::new(
            "llm",
            "Replicas of a language model with continuous batching, by a formula",
        )
        .about(
            "An approximation, quick enough for wide sweeps. It knows nothing of evictions, so \
             where the KV cache limits the batch its capacity can be 20% too high. \
             For quantiles, clients, traces, and balancers that look at unequal replicas, use \
             llm_sim. The parameters of a replica are each a number, or a list by kind.",
        )
        .parameters([arrival_rate, v::arrival_scv()])
        .parameters(lengths::parameters())
        .parameters(engine::parameters())
        .parameters([vocabulary::counts()])
        .parameters(cluster::parameters())
        .parameters(fitted_range::parameters())
        .metrics(metrics.map(vocabulary::metric))
        .example(vocabulary::example())
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let mut notes = Vec::new();
        let lengths = Lengths::from_params(params, &mut notes)?;
        let cluster = Cluster::from_params(params)?;
        cluster.check_room(&lengths)?;
        let formulas: Vec<Formula> = cluster
            .engines
            .iter()
            .map(|engine| Formula::new(engine, &lengths))
            .collect();
        let rates: Vec<f64> = formulas.iter().map(|each| 1e3 * each.max_rate()).collect();
        let rates = waitlab_sim::weights::in_use(&rates, &cluster.counts);
        let shares = shares(params, &cluster, &rates, &mut notes)?;
        let limit = cluster.limit(&rates, Some(&shares));
        let demand = params.number("arrival_rate")?;
        cluster.check_stable(demand, &limit)?;

        let arrival_scv = params.number("arrival_scv")?;
        let mut mean = Times {
            ttft: 0.0,
            itl: 0.0,
            latency: 0.0,
            running: 0.0,
            wait: 0.0,
        };
        let mut server_share = vec![0.0; shares.len()];
        for kind in cluster.kinds() {
            let count = cluster.counts[kind] as f64;
            let scv = split_scv(arrival_scv, shares[kind], cluster.balancer);
            let times = formulas[kind].times(demand * shares[kind] / 1e3, scv)?;
            server_share[kind] = count * shares[kind];
            mean.ttft += server_share[kind] * times.ttft;
            mean.wait += server_share[kind] * times.wait;
            mean.itl += server_share[kind] * times.itl;
            mean.latency += server_share[kind] * times.latency;
            mean.running += count * times.running * f64::from(demand * shares[kind] > 0.0);
        }

        let load = demand / limit.rate;
        notes.extend(doubts(&cluster, &lengths, load, arrival_scv, &mean));
        notes.extend(fitted_range::notes(params, &cluster, &lengths, Some(load))?);
        let mut metrics = Metrics::new(Accuracy::Approximation)
            .with("load", load)
            .with("max_arrival_rate", limit.rate)
            .with("mean_ttft_ms", mean.ttft)
            .with("mean_itl_ms", mean.itl)
            .with("mean_latency_ms", mean.latency)
            .with("throughput", demand)
            .with("tokens_per_second", demand * lengths.output.mean)
            .with("mean_running", mean.running)
            .with("server_share", server_share)
            .with("server_max_rate", rates);
        metrics.notes = notes;
        Ok(metrics)
    }
}

/// Of one replica of each kind.
fn shares(
    params: &Params,
    cluster: &Cluster,
    rates: &[f64],
    notes: &mut Vec<String>,
) -> Result<Vec<f64>> {
    if let Some(shares) = cluster.shares(cluster.weights(rates)) {
        return Ok(shares);
    }
    if cluster.kinds().count() > 1 {
        let remedy = "the formula cannot tell how it splits requests among unequal replicas; use \
                      llm_sim, or a weighted rule";
        return Err(params.invalid("balancer", remedy));
    }
    if cluster.replicas() > 1 {
        notes.push(format!(
            "{} is taken as round_robin; llm_sim simulates it",
            cluster.balancer
        ));
    }
    Ok(waitlab_sim::weights::normalized(
        rates.to_vec(),
        &cluster.counts,
    ))
}

/// The SCV of the gaps at a replica with that share. Turns even them out, and chance does not.
fn split_scv(scv: f64, share: f64, balancer: &str) -> f64 {
    let by_chance = if balancer.ends_with("random") {
        1.0 - share
    } else {
        0.0
    };
    share * scv + by_chance
}

fn doubts(
    cluster: &Cluster,
    lengths: &Lengths,
    load: f64,
    arrival_scv: f64,
    mean: &Times,
) -> Vec<String> {
    let Lengths {
        input,
        output,
        listed,
        ..
    } = lengths;
    let spread = (input.scv * input.mean.powi(2) + output.scv * output.mean.powi(2)).sqrt();
    let largest = listed.iter().map(|each| each.total()).max();
    let large = largest.map_or(input.mean + output.mean + 4.0 * spread, |total| {
        total as f64
    });
    let is_tight = cluster
        .kinds()
        .any(|kind| large > cluster.engines[kind].kv_cache_tokens as f64);
    let long_prompt = input.mean * (1.0 + 2.0 * input.scv.sqrt());
    let is_chunked = cluster
        .kinds()
        .any(|kind| long_prompt > cluster.engines[kind].max_num_batched_tokens as f64);
    [
        (
            is_chunked,
            "prompts pass max_num_batched_tokens, so the formula's TTFT can be a third \
             too low; check with llm_sim",
        ),
        (
            mean.wait > 0.1 * mean.ttft,
            "the batch is often full, and the formula's wait for a \
             place is rough; check with llm_sim",
        ),
        (
            load > TESTED_LOAD,
            "above 70% of capacity the formula's times can be far out; check with llm_sim",
        ),
        (
            arrival_scv > 1.0,
            "the formula allows for bursts only in the wait for a place; check with llm_sim",
        ),
        (
            is_tight,
            "some requests may be too large for the cache; llm_sim counts them",
        ),
        (
            output.mean == 1.0,
            "a request with 1 token of output has no ITL, so that is given as 0",
        ),
    ]
    .into_iter()
    .filter(|(applies, _)| *applies)
    .map(|(_, note)| note.into())
    .collect()
}

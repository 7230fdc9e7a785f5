//! From parameters to an experiment, and on to its metrics.

use super::declare::DECLARATION;
use super::experiment::Experiment;
use super::load::Load;
use super::metrics::{of_capacity, records, report};
use super::notes;
use super::precision::run_to_precision;
use super::router::Routing;
use super::saturation::Capacities;
use crate::cluster::Cluster;
use crate::fitted_range;
use waitlab_core::{Declaration, Metrics, Model, Params, Record, Result};

/// The twin of `llm`.
pub struct LlmSim;

impl Model for LlmSim {
    fn declare(&self) -> Declaration {
        DECLARATION.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let load = Load::from_params(params)?;
        let cluster = Cluster::from_params(params)?;
        cluster.check_room(&load.lengths)?;
        let seed = params.count("seed")? as u64;
        let has_replicas = |kind: usize| cluster.counts[kind] > 0;
        let capacities =
            (load.is_steady() || params.flag("find_max_rate") || Routing::needs_rates(&cluster))
                .then(|| Capacities::measure(&cluster.engines, has_replicas, &load.lengths, seed));
        let rates = capacities
            .as_ref()
            .map_or(vec![1.0; cluster.counts.len()], |found| found.rates.clone());
        let routing = Routing::new(&cluster, &load.lengths, &rates)?;
        let limit = capacities.as_ref().map(|_| routing.limit(&cluster, &rates));
        let progress = |share| params.report_progress(share);
        let mut experiment = Experiment::new(
            params,
            &cluster,
            &routing,
            &load,
            limit.as_ref().map(|limit| limit.rate),
        )?;
        experiment.progress = &progress;
        let is_endless = load.is_steady() && !experiment.is_bounded();
        if let Some((demand, limit)) = experiment.demand().zip(limit).filter(|_| is_endless) {
            cluster.check_stable(demand, &limit)?;
        }

        let mut notes = load.notes.clone();
        let mut known = Record::new().with("weights", routing.weights.clone());
        let pooled = run_to_precision(params, &experiment, &mut known, &mut notes)?;
        notes.extend(notes::of_outcome(&experiment, &pooled));
        let reached = experiment
            .limit
            .map(|limit| pooled.value("throughput") / limit);
        notes.extend(fitted_range::notes(
            params,
            &cluster,
            &load.lengths,
            experiment.load().or(reached),
        )?);
        known.extend(capacities.map_or(Record::new(), |found| {
            of_capacity(&experiment, found, reached)
        }));
        if experiment.keeps_records {
            known.extend(records(&pooled.records));
        }
        report(params, &experiment, &pooled, known, notes)
    }
}

//! Running replications on all threads.

use super::simulator::Simulator;
use crate::engine::Run;
use crate::input::arrivals::Arrivals;
use crate::input::classes::Classes;
use crate::input::random::LANES;
use crate::input::workload::Workload;
use crate::output::summary::Summary;
use crate::output::tally::{Plan, Tally};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use waitlab_core::{Params, Result, Shape, within_limit};

/// Pilot runs are numbered from here, so that what they decide is independent of the main run.
const FIRST_PILOT: u64 = 1 << 40;

/// One evaluation of a twin that was declared by [`declare::twin`](crate::declare::twin).
pub struct Experiment<'a> {
    pub(super) params: &'a Params<'a>,
    /// The customers.
    pub workload: Workload,
}

impl<'a> Experiment<'a> {
    /// Reads the workload, for a system with that many kinds of server.
    pub fn new(params: &'a Params<'a>, kinds: usize) -> Result<Self> {
        let workload = Workload::from_params(params, kinds)?;
        if workload.steady_rate().is_none()
            && let Some(name) = ["customers", "warm_up"]
                .into_iter()
                .find(|name| params.has(name))
        {
            return Err(params.invalid(
                name,
                "a replay or a schedule starts empty and runs to its end; leave it out",
            ));
        }
        within_limit(
            "customers in the schedule",
            workload.expected_customers(),
            1e12,
            "lower the rates",
        )?;
        Ok(Self { params, workload })
    }

    pub(super) fn is_steady(&self) -> bool {
        self.workload.steady_rate().is_some_and(|rate| rate > 0.0)
    }

    /// Whether another seed could give another result.
    pub(super) fn is_random(&self, simulator: &dyn Simulator) -> bool {
        let workload = &self.workload;
        let is_recording =
            matches!(workload.arrivals, Arrivals::Replayed(_)) && workload.recorded_work.is_some();
        let patience = workload.room.patience.as_ref();
        let has_own_draws = simulator.is_random()
            || workload.classes.as_ref().is_some_and(Classes::are_random)
            || patience.is_some_and(|patience| patience.shape != Shape::Deterministic);
        let is_fixed = (is_recording || workload.is_clockwork()) && !has_own_draws;
        !is_fixed && workload.steady_rate() != Some(0.0)
    }

    pub(super) fn plan(&self) -> Result<Plan> {
        let params = self.params;
        let customers = params.optional_count("customers").unwrap_or(100_000) as u64;
        Ok(Plan {
            seed: params.count("seed")? as u64,
            warm_up: 0,
            stagger: 0,
            keeps_values: false,
            stride: 32,
            customers: if self.is_steady() {
                customers
            } else {
                Plan::ENDLESS
            },
            wait_target: params.optional_number("wait_target").unwrap_or(0.0),
            quantile: params.number("quantile")?,
            states: params.optional_count("states").unwrap_or(0),
            records: params.flag("records"),
        })
    }

    pub(super) fn customers_each(&self, plan: &Plan) -> f64 {
        if self.is_steady() {
            (plan.warm_up + plan.customers) as f64
        } else {
            self.workload.expected_customers().max(1.0)
        }
    }

    pub(super) fn replicate(
        &self,
        simulator: &dyn Simulator,
        plan: Plan,
        numbers: Range<u64>,
        summary: &mut Summary,
    ) -> Result<()> {
        if plan.records {
            let recorded = self.customers_each(&plan) - plan.warm_up as f64;
            within_limit(
                "customer records",
                recorded,
                1e7,
                "lower customers, or leave out records",
            )?;
        }
        let group = simulator.group();
        let done = AtomicU64::new(0);
        let total = self.customers_each(&plan)
            * (numbers.end - numbers.start).next_multiple_of(group as u64) as f64;
        let progress = |customers| {
            self.params.report_progress(
                (done.fetch_add(customers, Ordering::Relaxed) + customers) as f64 / total,
            )
        };
        let firsts: Vec<u64> = numbers.clone().step_by(group).collect();
        // In waves, so that memory does not grow with the replications.
        for wave in firsts.chunks(8 * rayon::current_num_threads()) {
            let run = |&replication| {
                simulator.run(Run {
                    workload: &self.workload,
                    plan,
                    replication,
                    progress: &progress,
                })
            };
            let groups: Vec<Result<Vec<Tally>>> = wave.par_iter().map(run).collect();
            for (first, tallies) in wave.iter().zip(groups) {
                tallies?
                    .into_iter()
                    .take((numbers.end - first) as usize)
                    .for_each(|tally| summary.add(tally, &plan));
            }
        }
        Ok(())
    }

    pub(super) fn pilot(
        &self,
        simulator: &dyn Simulator,
        warm_up: u64,
        customers: u64,
    ) -> Result<Summary> {
        let runs = match self.is_steady() {
            true => LANES as u64,
            false if self.is_random(simulator) => 8,
            false => 1,
        };
        let plan = Plan {
            warm_up,
            customers,
            states: 0,
            records: false,
            ..self.plan()?
        };
        let mut summary = Summary::default();
        self.replicate(
            simulator,
            plan,
            FIRST_PILOT..FIRST_PILOT + runs,
            &mut summary,
        )?;
        Ok(summary)
    }
}

//! How long to simulate: warm-up, replications and precision.

use crate::engine::Run;
use crate::input::random::LANES;
use crate::input::workload::{Arrivals, Workload};
use crate::output::summary::Summary;
use crate::output::tally::{Plan, Tally};
use crate::warm_up;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use waitlab_core::{Accuracy, Declaration, Metric, Metrics, Params, Record, Result, short_number, within_limit};

/// Pilot runs are numbered from here, so that what they decide is independent of the main run.
const FIRST_PILOT: u64 = 1 << 40;

const MAX_REPLICATIONS: usize = 1_000_000;

/// A system that can be replicated.
pub trait Simulator: Sync {
    /// How many replications one call of `run` does.
    fn group(&self) -> usize {
        1
    }

    /// Replications from `run.replication` on.
    fn run(&self, run: Run) -> Result<Vec<Tally>>;

    /// How many customers it serves at once. Warm-up must at least fill it.
    fn places(&self) -> usize;

    /// How many customers theory says that it takes to forget an empty start.
    fn settling(&self, workload: &Workload) -> f64;

    /// Whether it draws random numbers beyond the workload's.
    fn is_random(&self) -> bool {
        false
    }
}

pub struct Experiment<'a> {
    params: &'a Params<'a>,
    pub workload: Workload,
}

/// A finished experiment.
pub struct Outcome {
    pub summary: Summary,
    plan: Plan,
    precision_met: Option<bool>,
    pub notes: Vec<String>,
}

impl<'a> Experiment<'a> {
    pub fn new(params: &'a Params<'a>, kinds: usize) -> Result<Self> {
        let workload = Workload::from_params(params, kinds)?;
        if workload.steady_rate().is_none()
            && let Some(name) = ["customers", "warm_up"].into_iter().find(|name| params.has(name))
        {
            return Err(params.invalid(name, "a replay or a schedule starts empty and runs to its end; leave it out"));
        }
        within_limit("customers in the schedule", workload.expected_customers(), 1e12, "lower the rates")?;
        Ok(Self { params, workload })
    }

    fn is_steady(&self) -> bool {
        self.workload.steady_rate().is_some_and(|rate| rate > 0.0)
    }

    fn plan(&self) -> Result<Plan> {
        let params = self.params;
        let customers = params.optional_count("customers").unwrap_or(100_000) as u64;
        Ok(Plan {
            seed: params.count("seed")? as u64,
            warm_up: 0,
            customers: if self.is_steady() { customers } else { Plan::ENDLESS },
            wait_target: params.optional_number("wait_target").unwrap_or(0.0),
            quantile: params.number("quantile")?,
            states: params.optional_count("states").unwrap_or(0),
            records: params.flag("records"),
        })
    }

    fn customers_each(&self, plan: &Plan) -> f64 {
        if self.is_steady() {
            (plan.warm_up + plan.customers) as f64
        } else {
            self.workload.expected_customers().max(1.0)
        }
    }

    fn replicate(
        &self,
        simulator: &dyn Simulator,
        plan: Plan,
        numbers: Range<u64>,
        summary: &mut Summary,
    ) -> Result<()> {
        if plan.records {
            let recorded = self.customers_each(&plan) - plan.warm_up as f64;
            within_limit("customer records", recorded, 1e7, "lower customers, or leave out records")?;
        }
        let (group, done) = (simulator.group(), AtomicU64::new(0));
        let total = self.customers_each(&plan) * (numbers.end - numbers.start).next_multiple_of(group as u64) as f64;
        let progress = |customers| {
            self.params.report_progress((done.fetch_add(customers, Ordering::Relaxed) + customers) as f64 / total)
        };
        let firsts: Vec<u64> = numbers.clone().step_by(group).collect();
        // In waves, so that memory does not grow with the replications.
        for wave in firsts.chunks(8 * rayon::current_num_threads()) {
            let run =
                |&replication| simulator.run(Run { workload: &self.workload, plan, replication, progress: &progress });
            let groups: Vec<Result<Vec<Tally>>> = wave.par_iter().map(run).collect();
            for (first, tallies) in wave.iter().zip(groups) {
                tallies?.into_iter().take((numbers.end - first) as usize).for_each(|tally| summary.add(tally, &plan));
            }
        }
        Ok(())
    }

    fn pilot(&self, simulator: &dyn Simulator, warm_up: u64, customers: u64) -> Result<Summary> {
        let (plan, mut summary) =
            (Plan { warm_up, customers, states: 0, records: false, ..self.plan()? }, Summary::default());
        self.replicate(simulator, plan, FIRST_PILOT..FIRST_PILOT + LANES as u64, &mut summary)?;
        Ok(summary)
    }

    /// The candidate with the least `metric` in short runs that all see the same customers. The search narrows a grid,
    /// and of candidates that tie it keeps the first.
    pub fn best_by_pilot<S: Simulator>(
        &self,
        mut candidates: &[usize],
        metric: &str,
        build: impl Fn(usize) -> S,
    ) -> Result<usize> {
        while candidates.len() > 1 {
            let stride = candidates.len().div_ceil(8);
            let mut best = (0, f64::INFINITY);
            for index in (0..candidates.len()).step_by(stride) {
                let simulator = build(candidates[index]);
                let warm_up = 2048.max(20 * simulator.places() as u64);
                let (warm_up, customers) =
                    if self.is_steady() { (warm_up, 16 * warm_up.min(8192)) } else { (0, Plan::ENDLESS) };
                let value =
                    self.pilot(&simulator, warm_up, customers)?.scalar(metric).map_or(0.0, |estimate| estimate.value);
                best = if value < best.1 { (index, value) } else { best };
            }
            candidates = &candidates[best.0.saturating_sub(stride - 1)..candidates.len().min(best.0 + stride)];
        }
        Ok(candidates[0])
    }

    pub fn run(&self, simulator: &dyn Simulator) -> Result<Outcome> {
        let (params, mut plan) = (self.params, self.plan()?);
        let is_recording =
            matches!(self.workload.arrivals, Arrivals::Replayed(_)) && self.workload.recorded_work.is_some();
        let is_certain = (is_recording && !simulator.is_random()) || self.workload.steady_rate() == Some(0.0);
        let mut replications = params.optional_count("replications").unwrap_or(if self.is_steady() { 32 } else { 128 });
        if is_certain {
            replications = 1;
        } else if replications == 1 {
            return Err(params.invalid("replications", "an interval needs at least 2"));
        }
        let mut is_settled = true;
        if self.is_steady() {
            (plan.warm_up, is_settled) = match params.optional_count("warm_up") {
                Some(warm_up) => (warm_up as u64, true),
                None => {
                    let shortest = 1024.max(10 * simulator.places() as u64).max((plan.customers / 64).min(1 << 20));
                    let (found, is_settled) = warm_up::choose(shortest, (1 << 22).max(4 * shortest), |customers| {
                        self.pilot(simulator, 0, customers)
                    })?;
                    let needed = simulator.settling(&self.workload);
                    let affordable = params.number("max_customers")? / replications as f64;
                    (found.max(needed.min(affordable) as u64), is_settled && needed <= affordable.max(found as f64))
                }
            };
        }

        let (budget, mut summary) = (params.number("max_customers")?, Summary::default());
        let (metric, precision) = (params.text("precision_metric")?, params.optional_number("precision"));
        let reached = loop {
            self.replicate(simulator, plan, summary.replications as u64..replications as u64, &mut summary)?;
            let room = budget / (self.customers_each(&plan) * replications as f64);
            let is_drifting = self.is_steady() && warm_up::is_drifting(&summary, 2.5);
            if is_drifting && is_settled && !params.has("warm_up") && room >= 4.0 {
                (plan.warm_up, summary) = (3 * plan.warm_up + 2 * plan.customers, Summary::default());
                continue;
            }
            is_settled &= !is_drifting;
            let Some(precision) = precision else { break None };
            let estimate = summary
                .scalar(metric)
                .ok_or_else(|| params.invalid("precision_metric", "name a simulated metric that is one number"))?;
            // An estimate of 0 from a random run only means that the event has not been seen yet.
            let reached = if estimate.value > 0.0 {
                estimate.half_width / estimate.value
            } else if is_certain {
                0.0
            } else {
                f64::INFINITY
            };
            let growth = (1.2 * (reached / precision) * (reached / precision)).clamp(1.5, 64.0).min(room);
            if reached <= precision || growth < 1.2 || replications == MAX_REPLICATIONS {
                break Some(reached);
            }
            if self.is_steady() {
                (plan.customers, summary) = ((plan.customers as f64 * growth).ceil() as u64, Summary::default());
            } else {
                replications = ((replications as f64 * growth).ceil() as usize).min(MAX_REPLICATIONS);
            }
        };

        let precision_met = reached.zip(precision).map(|(reached, precision)| reached <= precision);
        let mut notes = self.workload.notes.clone();
        if let (Some(false), Some(reached)) = (precision_met, reached) {
            let state = if reached.is_finite() {
                format!("is known to ±{}%", short_number(100.0 * reached, 2))
            } else {
                "was never above 0".into()
            };
            notes
                .push(format!("precision was not reached within max_customers: {metric} {state}; raise max_customers"));
        }
        if !is_settled {
            notes.push(
                "the queue had not settled by the end of the warm-up, so the means are too low; raise warm_up".into(),
            );
        }
        if self.is_steady()
            && summary.waited < 1000.0
            && !self.workload.is_regular()
            && summary.scalar("p_block").is_some_and(|blocked| blocked.value == 0.0)
        {
            notes.push(format!("only {} customers waited, too few for sound intervals on the wait", summary.waited));
        }
        if summary.scalar("p_unserved").is_some_and(|unserved| unserved.value > 0.0) {
            notes.push(
                "some customers could never be served (p_unserved); their waits count up to the end of the run".into(),
            );
        }
        Ok(Outcome { summary, plan, precision_met, notes })
    }

    /// Every declared metric that applies. `known` holds those that are not estimated; they get a half-width of 0 if
    /// one is declared.
    pub fn report(&self, declaration: &Declaration, outcome: Outcome, known: &Record) -> Metrics {
        let Outcome { summary, plan, precision_met, notes } = outcome;
        let steady = |count: u64| self.is_steady().then_some(count);
        let facts = Record::new()
            .with("replications", summary.replications)
            .with("customers", steady(plan.customers))
            .with("warm_up", plan.warm_up)
            .with("precision_met", precision_met.map(u64::from));
        let mut metrics = Metrics::new(Accuracy::Simulated);
        metrics.notes = notes;
        let applies =
            |metric: &&Metric| metric.can_appear(|name| self.params.has(name) && (name != "records" || plan.records));
        for name in declaration.metrics.iter().filter(applies).map(|metric| &metric.name) {
            let half_width = format!("{name}_half_width");
            if name.ends_with("_half_width") {
                continue;
            }
            match known.get(name).or(facts.get(name)) {
                Some(value) => {
                    metrics.add(name.clone(), value.clone());
                    if declaration.metrics.iter().any(|metric| metric.name == half_width) && value.as_number().is_some()
                    {
                        metrics.add(half_width.clone(), known.get(&half_width).cloned().unwrap_or(0.0.into()));
                    }
                }
                None => summary.write(name, &mut metrics),
            }
        }
        metrics
    }
}

//! A finished experiment as metrics and notes.

use super::replicate::Experiment;
use crate::output::ratio::Estimate;
use crate::output::summary::Summary;
use crate::output::tally::Plan;
use waitlab_core::{
    Accuracy, Declaration, Metric, Metrics, Record, Result, Value, short_number, stable_load,
};

/// Fewer waits than this give intervals on the wait that cannot be trusted.
const LEAST_WAITS: f64 = 1000.0;

/// The same for a share whose event came in fewer replications than this.
const LEAST_SIGHTINGS: f64 = 10.0;

/// And for a run shorter than this many services of its slowest server.
const LEAST_SERVICES: f64 = 200.0;

/// Among the known metrics: the total service rate, in place of a `load` that is not known.
const CAPACITY: &str = "service capacity";

/// A finished experiment.
pub struct Outcome {
    pub(super) summary: Summary,
    pub(super) plan: Plan,
    /// Whether another seed could give another result.
    pub(super) is_random: bool,
    pub(super) is_settled: bool,
    /// The mean service of the slowest server.
    pub(super) longest_service: f64,
    /// Half-width ÷ estimate, if a precision was asked for.
    pub(super) precision: Option<f64>,
}

impl Outcome {
    /// A simulated metric that is one number, such as `mean_wait`.
    pub fn estimate(&self, metric: &str) -> Option<Estimate> {
        self.summary.scalar(metric, false)
    }

    /// The load of a population, and its half-width.
    fn load(&self, known: &Record) -> [Value; 2] {
        let capacity = known.get(CAPACITY).and_then(Value::as_number);
        let parts = self.estimate("arrival_rate").zip(capacity);
        [
            parts.map(|(rate, capacity)| rate.value / capacity).into(),
            parts
                .map(|(rate, capacity)| rate.half_width / capacity)
                .into(),
        ]
    }

    fn value(&self, metric: &str) -> f64 {
        self.estimate(metric).map_or(0.0, |estimate| estimate.value)
    }
}

impl Experiment<'_> {
    /// Refuses a steady run that servers of this total rate cannot keep up with. Only clockwork can
    /// at a load of 1. A capacity, a patience or a population makes any load stable.
    pub fn require_stable(&self, capacity: f64) -> Result<()> {
        match self.workload.steady_rate() {
            _ if self.workload.room.is_bounded() => Ok(()),
            Some(rate) if self.workload.is_clockwork() && rate <= capacity * (1.0 + 1e-14) => {
                Ok(())
            }
            Some(rate) => stable_load(rate, capacity).map(drop),
            None => Ok(()),
        }
    }

    /// The metrics that need no simulation: the `load` on servers of that total rate, and with no
    /// arrivals the `mean_response` of a lone customer.
    pub fn known_metrics(&self, capacity: f64, lone_response: f64) -> Record {
        // With nobody ever on duty, or everyone arriving at once, there is no load to give.
        let load = self.workload.mean_rate() * self.workload.mean_work() / capacity;
        let mut known = Record::new().with("load", load.is_finite().then_some(load));
        if self.workload.room.population.is_some() && capacity > 0.0 {
            // The arrival rate is then itself an estimate.
            known = Record::new().with(CAPACITY, capacity);
        }
        if self.workload.steady_rate() == Some(0.0) {
            known.set("mean_response", lone_response);
        }
        known
    }

    /// Every declared metric that applies, and the notes on them. `known` holds those that are not
    /// estimated; they get a half-width of 0 if one is declared.
    pub fn report(&self, declaration: &Declaration, outcome: Outcome, known: &Record) -> Metrics {
        let Outcome { summary, plan, .. } = &outcome;
        let facts = Record::new()
            .with("replications", summary.replications)
            .with("customers", self.is_steady().then_some(plan.customers))
            .with("warm_up", plan.warm_up)
            .with(
                "precision_met",
                self.is_precise_enough(&outcome).map(u64::from),
            )
            .with("start_time", self.workload.origin + self.workload.start);
        let mut metrics = Metrics::new(Accuracy::Simulated);
        metrics.notes = self.notes(&outcome, known);
        let is_given = |name: &str| {
            self.params
                .get(name)
                .is_some_and(|value| *value != Value::Bool(false))
        };
        let applies =
            |metric: &&Metric| metric.can_appear(is_given) && !metric.name.ends_with("_half_width");
        for Metric { name, .. } in declaration.metrics.iter().filter(applies) {
            let margin_name = format!("{name}_half_width");
            let [value, margin] = match known.get(name).or(facts.get(name)) {
                Some(value) if value.as_number().is_none() => [value.clone(), Value::Empty],
                Some(value) => [
                    value.clone(),
                    known.get(&margin_name).cloned().unwrap_or(0.0.into()),
                ],
                None if name == "load" && known.get(CAPACITY).is_some() => outcome.load(known),
                None => self.measured(name, &outcome, &mut metrics.notes),
            };
            metrics.add(name.clone(), value);
            if declaration
                .metrics
                .iter()
                .any(|metric| metric.name == margin_name)
            {
                metrics.add(margin_name, margin);
            }
        }
        metrics
    }

    /// Whether a share of 0 or 1 may only mean that nothing else happened to be seen.
    fn is_open(&self, name: &str, outcome: &Outcome) -> bool {
        let can_happen = match name
            .trim_start_matches("interval_")
            .trim_start_matches("class_")
        {
            "p_block" => self.params.has("capacity"),
            "p_abandon" => self.workload.room.patience.is_some(),
            "p_unserved" => false,
            _ => true,
        };
        can_happen && outcome.is_random
    }

    /// The metric and its half-width, as far as replications measure them.
    fn measured(&self, name: &str, outcome: &Outcome, notes: &mut Vec<String>) -> [Value; 2] {
        let summary = &outcome.summary;
        let is_open = self.is_open(name, outcome);
        if let Some(found) = summary.quantile(name) {
            if found.is_scant && outcome.is_random {
                let more = self.what_to_raise();
                notes.push(format!(
                    "{name} rests on too few long spells for a sound interval; raise {more}"
                ));
            }
            let blur = if self.workload.has_ties() {
                found.blur
            } else {
                0.0
            };
            return [
                found.estimate.value.into(),
                found.estimate.half_width.max(blur).into(),
            ];
        }
        if let Some(estimate) = summary.scalar(name, is_open) {
            return [estimate.value.into(), estimate.half_width.into()];
        }
        if let Some(list) = summary.own(name).or_else(|| summary.list(name, is_open)) {
            let column =
                |part: fn(&Estimate) -> f64| list.iter().map(part).collect::<Vec<_>>().into();
            return [column(|each| each.value), column(|each| each.half_width)];
        }
        [
            summary.record_column(name, self.workload.origin).into(),
            Value::Empty,
        ]
    }

    fn what_to_raise(&self) -> &'static str {
        if self.is_steady() {
            "customers"
        } else {
            "replications"
        }
    }

    fn is_precise_enough(&self, outcome: &Outcome) -> Option<bool> {
        Some(outcome.precision? <= self.params.optional_number("precision")?)
    }

    fn notes(&self, outcome: &Outcome, known: &Record) -> Vec<String> {
        let mut notes = self.workload.notes.clone();
        notes.extend(self.missed_precision(outcome));
        if !outcome.is_settled {
            let note = "the queue had not settled by the end of the warm-up, so the means are \
                        too low; raise warm_up";
            notes.push(note.into());
        }
        let waited = outcome.summary.waited;
        if outcome.is_random && waited < LEAST_WAITS && known.get("p_wait").is_none() {
            notes.push(format!(
                "too few customers waited ({waited}) for sound intervals on the wait"
            ));
        }
        let scant = outcome.summary.scant_classes(LEAST_WAITS);
        if outcome.is_random && waited >= LEAST_WAITS && !scant.is_empty() {
            notes.push(format!(
                "too few customers of the classes {scant:?} waited for sound \
                intervals on their waits"
            ));
        }
        notes.extend(self.rare_events(outcome));
        notes.extend(self.rare_long_services(outcome));
        if outcome.value("p_unserved") > 0.0 {
            let note = "some customers could never be served (p_unserved); their waits count up \
                        to the end of the run";
            notes.push(note.into());
        }
        notes
    }

    fn missed_precision(&self, outcome: &Outcome) -> Option<String> {
        let reached = outcome
            .precision
            .filter(|_| self.is_precise_enough(outcome) == Some(false))?;
        let metric = self.params.text("precision_metric").ok()?;
        let state = match reached.is_finite() {
            true => format!("is known to ±{}%", short_number(100.0 * reached, 2)),
            false => "was never above 0".into(),
        };
        Some(format!(
            "precision was not reached within max_customers: {metric} {state}; raise max_customers"
        ))
    }

    /// A very slow server serves hardly anyone, and yet weighs on the means.
    fn rare_long_services(&self, outcome: &Outcome) -> Option<String> {
        let longest = outcome.longest_service;
        let rate = self
            .workload
            .steady_rate()
            .map(|_| outcome.value("arrival_rate"))?;
        let time = outcome.summary.total.customers / rate;
        let is_outlier = longest > 20.0 * outcome.value("mean_response");
        (outcome.is_random && is_outlier && time < LEAST_SERVICES * longest).then(|| {
            let services = short_number(time / longest, 2);
            format!(
                "the run lasts only {services} mean services of the slowest server, too few for \
                 sound intervals if it is used; raise customers"
            )
        })
    }

    fn rare_events(&self, outcome: &Outcome) -> Vec<String> {
        let mut events = vec![
            ("p_block", 0.0, "was turned away"),
            ("p_abandon", 0.0, "gave up"),
        ];
        if self.params.has("wait_target") {
            events.push(("service_level", 1.0, "missed wait_target"));
        }
        events
            .into_iter()
            .filter(|(name, ..)| self.is_open(name, outcome))
            .filter_map(|(name, if_unseen, event)| self.rare_event(outcome, name, if_unseen, event))
            .collect()
    }

    fn rare_event(
        &self,
        outcome: &Outcome,
        name: &str,
        if_unseen: f64,
        event: &str,
    ) -> Option<String> {
        let Summary {
            total,
            replications,
            ..
        } = &outcome.summary;
        let sightings = total.sightings(name);
        let is_scarce = sightings > 0.0 && sightings < LEAST_SIGHTINGS.min(*replications as f64);
        let seen = if outcome.value(name) == if_unseen {
            format!("none of {} customers {event}", total.customers)
        } else if is_scarce {
            format!("someone {event} in only {sightings} of {replications} replications")
        } else {
            return None;
        };
        let more = self.what_to_raise();
        Some(format!(
            "{seen}; if that comes in rare bursts, {name} may be off by more than its half-width, \
             so raise {more}"
        ))
    }
}

//! A finished experiment as metrics and notes.

use super::replicate::Experiment;
use crate::output::ratio::Estimate;
use crate::output::summary::Summary;
use crate::output::tally::Plan;
use waitlab_core::{
    Accuracy, Declaration, Metric, Metrics, Record, Result, short_number, stable_load,
};

/// A finished experiment.
pub struct Outcome {
    summary: Summary,
    plan: Plan,
    precision_met: Option<bool>,
    /// Remarks that go to the user with the metrics.
    pub notes: Vec<String>,
}

impl Outcome {
    /// A simulated metric that is one number, such as `mean_wait`.
    pub fn estimate(&self, metric: &str) -> Option<Estimate> {
        self.summary.scalar(metric)
    }
}

impl Experiment<'_> {
    /// Refuses a steady run that servers of this total rate cannot keep up with.
    pub fn require_stable(&self, capacity: f64) -> Result<()> {
        match self.workload.steady_rate() {
            Some(rate) => stable_load(rate, capacity).map(drop),
            None => Ok(()),
        }
    }

    /// The metrics that need no simulation: the `load` on servers of that total rate, and with no
    /// arrivals the `mean_response` of a lone customer.
    pub fn known_metrics(&self, capacity: f64, lone_response: f64) -> Record {
        // With nobody ever on duty there is no load to give.
        let load = (capacity > 0.0).then(|| self.workload.mean_rate() / capacity);
        let mut known = Record::new().with("load", load);
        if self.workload.steady_rate() == Some(0.0) {
            known.set("mean_response", lone_response);
        }
        known
    }

    /// `reached` is the precision reached, if one was asked for.
    pub(super) fn conclude(
        &self,
        summary: Summary,
        plan: Plan,
        is_settled: bool,
        reached: Option<f64>,
    ) -> Result<Outcome> {
        let wanted = self.params.optional_number("precision");
        let precision_met = reached
            .zip(wanted)
            .map(|(reached, wanted)| reached <= wanted);
        let mut notes = self.workload.notes.clone();
        if let (Some(false), Some(reached)) = (precision_met, reached) {
            notes.push(missed_precision(
                self.params.text("precision_metric")?,
                reached,
            ));
        }
        if !is_settled {
            let note = "the queue had not settled by the end of the warm-up, so the means are too \
                        low; raise warm_up";
            notes.push(note.into());
        }
        notes.extend(self.too_few_waits(&summary));
        if summary
            .scalar("p_unserved")
            .is_some_and(|unserved| unserved.value > 0.0)
        {
            let note = "some customers could never be served (p_unserved); their waits count up \
                        to the end of the run";
            notes.push(note.into());
        }
        Ok(Outcome {
            summary,
            plan,
            precision_met,
            notes,
        })
    }

    fn too_few_waits(&self, summary: &Summary) -> Option<String> {
        let is_random = self.is_steady() && !self.workload.is_regular();
        let none_blocked = summary
            .scalar("p_block")
            .is_some_and(|blocked| blocked.value == 0.0);
        let waited = summary.waited;
        (is_random && none_blocked && waited < 1000.0).then(|| {
            format!("only {waited} customers waited, too few for sound intervals on the wait")
        })
    }

    /// Every declared metric that applies. `known` holds those that are not estimated; they get a
    /// half-width of 0 if one is declared.
    pub fn report(&self, declaration: &Declaration, outcome: Outcome, known: &Record) -> Metrics {
        let Outcome {
            summary,
            plan,
            precision_met,
            notes,
        } = outcome;
        let facts = Record::new()
            .with("replications", summary.replications)
            .with("customers", self.is_steady().then_some(plan.customers))
            .with("warm_up", plan.warm_up)
            .with("precision_met", precision_met.map(u64::from));
        let mut metrics = Metrics::new(Accuracy::Simulated);
        metrics.notes = notes;
        let is_given = |name: &str| self.params.has(name) && (name != "records" || plan.records);
        let applies =
            |metric: &&Metric| metric.can_appear(is_given) && !metric.name.ends_with("_half_width");
        for Metric { name, .. } in declaration.metrics.iter().filter(applies) {
            let Some(value) = known.get(name).or(facts.get(name)) else {
                summary.write(name, &mut metrics);
                continue;
            };
            metrics.add(name.clone(), value.clone());
            let half_width = format!("{name}_half_width");
            let is_declared = declaration
                .metrics
                .iter()
                .any(|metric| metric.name == half_width);
            if is_declared && value.as_number().is_some() {
                let margin = known.get(&half_width).cloned().unwrap_or(0.0.into());
                metrics.add(half_width, margin);
            }
        }
        metrics
    }
}

fn missed_precision(metric: &str, reached: f64) -> String {
    let state = match reached.is_finite() {
        true => format!("is known to ±{}%", short_number(100.0 * reached, 2)),
        false => "was never above 0".into(),
    };
    format!("precision was not reached within max_customers: {metric} {state}; raise max_customers")
}

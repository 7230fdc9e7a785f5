//! Whether a twin's intervals hold the exact value as often as they claim.

use crate::evaluated::Evaluated;
use crate::lab::Lab;
use waitlab_core::Record;

const SEEDS: usize = 200;

impl Lab {
    /// Over many seeds, the 95% intervals of every metric that a model and its twin both give must
    /// hold the exact value about that often. With 200 seeds, 87% is five standard errors short.
    /// Only the twin gets `options`.
    #[track_caller]
    pub fn assert_coverage(&self, model: &str, system: &Record, options: &Record) {
        let twin = format!("{model}_sim");
        let exact = self.evaluate(model, system);
        let mut inputs = system
            .clone()
            .with("customers", 4000)
            .with("replications", 16);
        inputs.extend(options.clone());
        let run = |seed| self.evaluate(&twin, &inputs.clone().with("seed", seed));
        let runs: Vec<Evaluated> = (0..SEEDS).map(run).collect();
        let mut rates = Vec::new();
        for (name, value) in exact.0.values.iter() {
            assert!(runs[0].0.get(name).is_ok(), "{twin} lacks {name}");
            let half_width = format!("{name}_half_width");
            if runs[0].0.get(&half_width).is_err() {
                continue;
            }
            for (index, truth) in value.numbers().into_iter().enumerate() {
                let holds = |run: &&Evaluated| {
                    let error = (run.list(name)[index] - truth).abs();
                    error <= run.list(&half_width)[index] + 1e-12
                };
                let rate = runs.iter().filter(holds).count() as f64 / SEEDS as f64;
                assert!(
                    rate >= 0.87,
                    "{twin} {inputs:?}: {name}[{index}] is covered in {rate} of the runs"
                );
                rates.extend((runs[0].list(&half_width)[index] > 0.0).then_some(rate));
            }
        }
        let overall = rates.iter().sum::<f64>() / rates.len() as f64;
        assert!(
            (0.92..=0.98).contains(&overall),
            "{twin} {inputs:?}: coverage is {overall}"
        );
    }

    /// For a hard case: over `seeds` runs of a twin, each metric in `truth` must lie within its
    /// interval, or the run must carry a note that names it or doubts its intervals, at least 85%
    /// of the time. Gives the share of runs with any note, so that a test can bound it.
    #[track_caller]
    pub fn assert_covered_or_noted(
        &self,
        twin: &str,
        inputs: &Record,
        truth: &Record,
        seeds: usize,
    ) -> f64 {
        let run = |seed| self.evaluate(twin, &inputs.clone().with("seed", seed));
        let runs: Vec<Evaluated> = (0..seeds).map(run).collect();
        for (name, value) in truth.iter() {
            let exact = value.numbers()[0];
            let is_honest = |run: &&Evaluated| {
                let holds = (run.get(name) - exact).abs() <= run.get(&format!("{name}_half_width"));
                let doubts = |note: &String| note.contains(name) || note.contains("intervals");
                holds || run.0.notes.iter().any(doubts)
            };
            let rate = runs.iter().filter(is_honest).count() as f64 / seeds as f64;
            assert!(
                rate >= 0.85,
                "{twin} {inputs:?}: {name} is covered or noted in {rate} of the runs"
            );
        }
        runs.iter().filter(|run| !run.0.notes.is_empty()).count() as f64 / seeds as f64
    }
}

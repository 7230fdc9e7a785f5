//! What the files held.

use crate::llm::run::{Means, Run};
use crate::llm::trace::Trace;
use waitlab_study::{Message, message};

#[derive(Default)]
pub struct Contents {
    pub runs: Vec<Run>,
    /// Requests whose times to the first token are not given, and those whose are.
    pub traces: Vec<Trace>,
    pub logs: Vec<Trace>,
    pub warnings: Vec<Message>,
    impossible_means: usize,
    unmeasured: usize,
}

impl Contents {
    /// Takes a run, less any mean that cannot be.
    pub fn add(&mut self, mut run: Run) {
        let Means {
            ttft,
            itl,
            throughput,
        } = &mut run.parts[0].measured;
        if run.output.mean <= 1.0 {
            *itl = None;
        }
        for mean in [&mut *ttft, &mut *itl, throughput] {
            self.impossible_means += usize::from(mean.take_if(|mean| *mean <= 0.0).is_some());
        }
        if ttft.is_none() && itl.is_none() {
            self.unmeasured += 1;
        } else {
            self.runs.push(run);
        }
    }

    /// A run that served nothing.
    pub fn pass_over(&mut self) {
        self.unmeasured += 1;
    }

    /// Takes in those of one file.
    pub fn merge(&mut self, file: &str, mut other: Self) {
        let Self {
            impossible_means,
            unmeasured,
            ..
        } = other;
        let counted = [
            (
                impossible_means,
                "means were dropped for being negative or 0",
            ),
            (
                unmeasured,
                "runs were passed over for having neither a TTFT nor an ITL",
            ),
        ];
        let counted = counted.into_iter().filter(|(count, _)| *count > 0);
        other
            .warnings
            .extend(counted.map(|(count, cause)| message!("{cause}: {count}")));
        other.warnings.dedup();
        self.warnings.extend(
            other
                .warnings
                .into_iter()
                .map(|warning| message!("{file}: ", warning)),
        );
        self.runs.extend(other.runs);
        self.traces.extend(other.traces);
        self.logs.extend(other.logs);
    }
}

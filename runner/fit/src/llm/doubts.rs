//! How far the benchmarks reach, and what to run next.

use super::calibrated::{Calibrated, median_error};
use super::objective::Measure;
use super::replay::{MAX_REQUESTS, is_cut};
use super::replica::Axis;
use super::run::Run;
use waitlab_core::{Entry, Record, short_number};
use waitlab_study::{Message, Result, message, option};

/// Runs that come this close to capacity pin it down.
const SATURATED: f64 = 0.75;

/// A median error above this is no longer noise.
const POOR: f64 = 0.25;

/// The run that came nearest to capacity.
pub struct Reach {
    load: f64,
    capacity: f64,
    run: usize,
}

impl Reach {
    pub fn of(formula: &Entry, kind: &Calibrated) -> Result<Self> {
        let mut best = Self {
            load: 0.0,
            capacity: 0.0,
            run: 0,
        };
        for (index, run) in kind.fitted_to().iter().enumerate() {
            let inputs = kind
                .replica
                .limited(run.limits)
                .params()
                .with("arrival_rate", 0)
                .with("input_tokens", run.input.mean)
                .with("output_tokens", run.output.mean)
                .with("output_scv", run.output.scv);
            let capacity = formula.evaluate(&inputs)?.number("max_arrival_rate")?;
            let load = (run.served_rate() / capacity).min(1.0);
            if load > best.load {
                best = Self {
                    load,
                    capacity,
                    run: index,
                };
            }
        }
        Ok(best)
    }

    /// The parameters by which the models tell that a question lies outside the runs.
    pub fn params(&self, runs: &[Run]) -> Record {
        let ends = |mean: fn(&Run) -> f64| {
            let means = runs.iter().map(|run| mean(run).round() as i64);
            [means.clone().min(), means.max()]
        };
        let [least_input, most_input] = ends(|run| run.input.mean);
        let [least_output, most_output] = ends(|run| run.output.mean);
        Record::new()
            .with("fitted_min_input", least_input)
            .with("fitted_max_input", most_input)
            .with("fitted_min_output", least_output)
            .with("fitted_max_output", most_output)
            .with("fitted_max_load", (100.0 * self.load).round() / 100.0)
    }
}

fn of_saturation(kind: &Calibrated, reach: &Reach) -> Option<Message> {
    let run = &kind.runs[reach.run];
    let percent = short_number(100.0 * reach.load, 2);
    let rate = short_number(reach.capacity, 2);
    let [input, output] = [run.input.mean.round(), run.output.mean.round()];
    (reach.load < SATURATED).then(|| message!(
        "the runs do not reach saturation, but only {percent}% of the fitted capacity, which may \
         then be far too high. The run that would help most has {input} tokens in and {output} \
          out, \
         at {rate} requests a second or with no limit on the rate"
    ))
}

fn of_lengths(runs: &[Run]) -> Option<Message> {
    let ratios = runs.iter().map(|run| run.input.mean / run.output.mean);
    let least = ratios.clone().fold(f64::INFINITY, f64::min);
    let most = ratios.fold(0.0, f64::max);
    let wanted = if most > 2.0 {
        "256 tokens in and 1024 out"
    } else {
        "4096 tokens in and 64 out"
    };
    (most < 2.0 * least).then(|| message!(
        "all runs have about the same proportion of prompt to output, so token_ms and kv_token_ms \
         can stand in for each other, and other lengths may be far out; a sweep with {wanted} \
          would help"
    ))
}

fn of_errors(kind: &Calibrated) -> Vec<Message> {
    let mut warnings = Vec::new();
    let has_one_file = kind.runs.iter().all(|run| run.file == kind.runs[0].file);
    let of_files = match has_one_file {
        true => message!(),
        false => message!(
            ", and if the files are of different GPUs give ",
            option("each_file")
        ),
    };
    for (measure, name) in Measure::ALL.into_iter().zip(["TTFT", "ITL", "capacity"]) {
        let fitted = median_error(kind.compared.iter(), measure, |each| each.fitted);
        let left_out = median_error(kind.compared.iter(), measure, |each| each.left_out);
        if let Some(error) = fitted
            .into_iter()
            .chain(left_out)
            .reduce(f64::max)
            .filter(|error| *error > POOR)
        {
            let percent = (100.0 * error).round();
            warnings.push(message!(
                "the median error in {name} is {percent}%, so trust it no further; check the \
                 limits",
                of_files.clone()
            ));
        }
    }
    let is_far_out = |error: f64| !(-0.5..1.0).contains(&error);
    let errors = kind
        .compared
        .iter()
        .filter_map(|each| each.error(Measure::Ttft, each.fitted.or(each.left_out)));
    if let count @ 1.. = errors.filter(|error| is_far_out(*error)).count() {
        let all = kind.compared.len();
        warnings.push(message!(
            "TTFT is out by over 2 times in {count} of {all} rows. Near saturation a small error \
             in capacity does that, so leave headroom"
        ));
    }
    warnings
}

pub fn warnings(kind: &Calibrated, reach: &Reach) -> Vec<Message> {
    let runs = kind.fitted_to();
    let mut warnings = kind.warnings.clone();
    warnings.extend(kind.left_out.is_none().then(|| message!(
        "so few runs cannot settle four numbers, nor test them; add runs at a light load and at \
         other lengths"
    )));
    let vanished = [Axis::Token, Axis::KvToken]
        .into_iter()
        .filter(|axis| kind.replica[*axis] == 0.0);
    warnings.extend(vanished.map(|axis| {
        message!(
            axis.name(),
            " came out as 0, so these runs do not settle the four numbers; add some at a light load"
        )
    }));
    warnings.extend(runs.iter().any(is_cut).then(|| {
        message!(
            "runs of over {MAX_REQUESTS} requests are replayed only that far; check duration_s and \
         completed"
        )
    }));
    warnings.extend(of_saturation(kind, reach));
    warnings.extend(of_lengths(runs));
    warnings.extend(of_errors(kind));
    warnings
}

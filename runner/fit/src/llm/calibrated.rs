//! One kind of replica, fitted to its runs and tested on some that it was not fitted to.

use super::limits::Limits;
use super::objective::{Measure, Objective, Observation};
use super::replay::Effort;
use super::replica::Replica;
use super::run::{Means, Run};
use super::search::Search;
use super::spread;
use super::start::Start;
use waitlab_core::Entry;
use waitlab_study::{Message, Result, Sorted, message};

/// Sweeps are left out in no more than so many turns.
const FOLDS: usize = 4;

/// One part of one run, as it was measured and predicted.
pub struct Compared {
    pub run: usize,
    pub part: usize,
    pub sweep: usize,
    /// Whether its throughput measures capacity.
    pub is_saturated: bool,
    pub measured: Means,
    pub predicted: Means,
    /// The same, if the replica was fitted to this.
    pub fitted: Option<Means>,
    /// By a fit that left this out.
    pub left_out: Option<Means>,
}

impl Compared {
    /// Predicted ÷ measured − 1.
    pub fn error(&self, measure: Measure, predicted: Option<Means>) -> Option<f64> {
        let counts = measure != Measure::Capacity || self.is_saturated;
        let measured = measure.of(&self.measured).filter(|_| counts)?;
        Some(measure.of(&predicted?)? / measured - 1.0)
    }
}

/// The runs of one kind of replica.
pub struct Group {
    pub name: String,
    pub runs: Vec<Run>,
    pub checks: Vec<Run>,
}

pub struct Calibrated {
    pub name: String,
    /// Those that were fitted to, then those that only check the fit, and then the failed.
    pub runs: Vec<Run>,
    pub fitted_runs: usize,
    pub replica: Replica,
    pub compared: Vec<Compared>,
    /// What was left out: sweeps, runs, requests or files.
    pub left_out: Option<&'static str>,
    pub warnings: Vec<Message>,
}

/// The runs to fit to, and those that failed too often for that.
fn without_failed(runs: Vec<Run>, warnings: &mut Vec<Message>) -> (Vec<Run>, Vec<Run>) {
    let (failed, sound): (Vec<Run>, Vec<Run>) = runs.into_iter().partition(Run::has_failed);
    let count = failed.len();
    if sound.is_empty() {
        warnings.push(message!(
            "over 5% of the requests failed in every run, so the fit is in doubt"
        ));
        return (failed, sound);
    }
    if count > 0 {
        warnings.push(message!(
            "over 5% of the requests failed in {count} of the runs, which \
         count in neither the fit nor its errors"
        ));
    }
    (sound, failed)
}

fn to_compare(runs: &[Run], observations: &[Observation]) -> Vec<Compared> {
    let mut firsts: Vec<&Run> = Vec::new();
    let mut all = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let sweep = firsts
            .iter()
            .position(|first| first.has_lengths_of(run))
            .unwrap_or_else(|| {
                firsts.push(run);
                firsts.len() - 1
            });
        let is_saturated = observations
            .iter()
            .any(|each| each.run == index && each.measure == Measure::Capacity);
        all.extend(run.parts.iter().enumerate().map(|(part, those)| Compared {
            run: index,
            part,
            sweep,
            is_saturated,
            measured: those.measured,
            predicted: Means::default(),
            fitted: None,
            left_out: None,
        }));
    }
    all
}

/// What is left out, and the turn in which each comparison is.
fn folds(runs: &[Run], compared: &[Compared]) -> Option<(&'static str, Vec<usize>)> {
    let by = |fold: &dyn Fn(&Compared) -> usize| compared.iter().map(fold).collect();
    if compared.iter().any(|each| each.sweep > 0) {
        // Sweeps often come as a grid, and no turn should take a whole row or column of it.
        Some((
            "sweeps",
            by(&|each| (each.sweep + each.sweep / FOLDS) % FOLDS),
        ))
    } else if runs.len() >= 3 {
        Some(("runs", by(&|each| each.run % FOLDS)))
    } else if compared.len() >= 3 {
        Some((
            "requests",
            by(&|each| each.part * 3 / runs[each.run].parts.len()),
        ))
    } else {
        None
    }
}

/// Fits again without each turn's parts, and predicts those.
fn leave_out(
    compared: &mut [Compared],
    turns: &[usize],
    refit: impl Fn(&dyn Fn(usize, usize) -> bool) -> Result<Replica>,
    whole: &Objective,
) -> Result<()> {
    for turn in (0..FOLDS).filter(|turn| turns.contains(turn)) {
        let parts = compared.iter().zip(turns).filter(|(_, own)| **own == turn);
        let left_out: Vec<[usize; 2]> = parts.map(|(each, _)| [each.run, each.part]).collect();
        let is_used = |run, part| !left_out.contains(&[run, part]);
        let means = whole.means(&refit(&is_used)?, |run| {
            left_out.iter().any(|[each, _]| *each == run)
        })?;
        for each in compared
            .iter_mut()
            .filter(|each| !is_used(each.run, each.part))
        {
            each.left_out = Some(means[each.run][each.part]);
        }
    }
    Ok(())
}

impl Calibrated {
    pub fn new(
        twin: &Entry,
        group: Group,
        given_limits: [Option<f64>; 3],
        tick: &(dyn Fn() -> Result<()> + Sync),
    ) -> Result<Self> {
        let Group { name, runs, checks } = group;
        let mut warnings = Vec::new();
        let (mut runs, failed) = without_failed(runs, &mut warnings);
        let mut limits = Limits::new(&mut runs, given_limits, &mut warnings);
        let (scv, of_spread) = spread::choose(twin, &mut runs, &limits, tick)?;
        warnings.extend(of_spread);
        let fitted_runs = runs.len();
        let has_checks = !checks.is_empty();
        runs.extend(checks);
        let scored_runs = runs.len();
        runs.extend(failed);
        spread::assume(&mut runs, scv);

        let fitted_to = &runs[..fitted_runs];
        let objective = Objective::new(twin, fitted_to, Effort::Search, tick);
        let search = Search {
            objective: &objective,
            start: &Start::new(fitted_to, |_, _| true)?,
            weights: objective.weights(),
            least_cache: limits.least_cache(&runs),
        };
        let (best, slopes) = limits.fit(&search, fitted_to)?;
        let replica = best.replica.rounded();
        warnings.extend(limits.warnings(&replica));

        let whole = Objective::new(twin, &runs, Effort::Whole, tick);
        let mut compared = to_compare(&runs, &whole.observations);
        let means = whole.means(&replica, |_| true)?;
        for each in &mut compared {
            each.predicted = means[each.run][each.part];
            each.fitted = (each.run < fitted_runs).then_some(each.predicted);
            each.left_out = (fitted_runs..scored_runs)
                .contains(&each.run)
                .then_some(each.predicted);
        }
        let refit = |is_used: &dyn Fn(usize, usize) -> bool| {
            let weight = |each: &Observation| {
                each.measure.weight() * f64::from(is_used(each.run, each.part))
            };
            let start = &Start::new(fitted_to, is_used)?;
            let weights = objective.observations.iter().map(weight).collect();
            Search {
                start,
                weights,
                ..search
            }
            .refit(&replica, &slopes)
        };
        let mut left_out = has_checks.then_some("files");
        let used = compared.partition_point(|each| each.run < fitted_runs);
        if let Some((what, turns)) = folds(fitted_to, &compared[..used]).filter(|_| !has_checks) {
            leave_out(&mut compared[..used], &turns, refit, &whole)?;
            left_out = Some(what);
        }
        Ok(Self {
            name,
            fitted_runs,
            replica,
            compared,
            left_out,
            warnings,
            runs,
        })
    }

    pub fn fitted_to(&self) -> &[Run] {
        &self.runs[..self.fitted_runs]
    }
}

/// The median size of the errors that there are.
pub fn median_error<'a>(
    compared: impl Iterator<Item = &'a Compared>,
    measure: Measure,
    predicted: fn(&Compared) -> Option<Means>,
) -> Option<f64> {
    let sizes: Vec<f64> = compared
        .filter_map(|each| each.error(measure, predicted(each)))
        .map(f64::abs)
        .collect();
    Sorted::new(sizes)
        .and_then(|sorted| sorted.quantile(0.5))
        .ok()
}

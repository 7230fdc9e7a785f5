//! The engine's limits: as stated, as the runs show them, or else as vLLM has them.

use super::replica::{Axis, Replica};
use super::run::{Peak, Run};
use super::search::{Point, Search, Slopes};
use waitlab_study::{Message, Result, message, option};

/// vLLM's defaults: on smaller GPUs, on those of 70 GB or more, and again on smaller ones.
const USUAL_SEQS: f64 = 256.0;
const USUAL_BUDGET: f64 = 8192.0;
const SMALLER_BUDGET: f64 = 2048.0;

/// A limit that nobody stated is believed only if it brings the loss down to this share.
const CONVINCING: f64 = 0.65;

/// Fewer measured numbers than this cannot tell one limit from another, so the first that explains
/// the waits is taken.
const LEAST_EVIDENCE: usize = 8;

pub struct Limits {
    stated: [Option<f64>; 3],
    inferred: Vec<Axis>,
}

fn peak(runs: &[Run]) -> Peak {
    let of_run = |run: &Run| {
        let running = run.running(&run.parts[0]);
        run.peak.unwrap_or(Peak {
            running,
            context: running * run.context(),
        })
    };
    runs.iter().map(of_run).fold(
        Peak {
            running: 1.0,
            context: 1.0,
        },
        |most, each| Peak {
            running: most.running.max(each.running),
            context: most.context.max(each.context),
        },
    )
}

/// Room for the largest request, or for one well above the mean.
fn largest_request(runs: &[Run]) -> f64 {
    let largest = |run: &Run| {
        let listed = run
            .input
            .each
            .iter()
            .zip(&run.output.each)
            .map(|(input, output)| input + output);
        listed
            .reduce(f64::max)
            .unwrap_or(2.0 * (run.input.mean + run.output.mean))
    };
    runs.iter().map(largest).fold(0.0, f64::max)
}

/// Whether requests waited far longer than reading their prompts explains.
fn shows_a_queue(runs: &[Run], replica: &Replica) -> bool {
    runs.iter().any(|run| {
        let alone = replica[Axis::Overhead] + replica[Axis::Token] * run.input.mean;
        let mut measured = run
            .parts
            .iter()
            .filter_map(|part| part.measured.ttft.zip(part.measured.itl));
        measured.any(|(ttft, itl)| ttft > 5.0 * (alone + 2.0 * itl))
    })
}

impl Limits {
    /// A limit that is `given` replaces those in the runs.
    pub fn new(runs: &mut [Run], given: [Option<f64>; 3], warnings: &mut Vec<Message>) -> Self {
        let mut stated = given;
        for (place, axis) in Axis::LIMITS.into_iter().enumerate() {
            if given[place].is_some() {
                runs.iter_mut().for_each(|run| run.limits[place] = None);
            }
            let in_runs = || runs.iter().filter_map(|run| run.limits[place]);
            stated[place] = given[place].or(in_runs().next_back());
            if let Some(last) = stated[place].filter(|last| in_runs().any(|limit| limit != *last)) {
                let name = axis.name();
                warnings.push(message!(
                    "the runs differ in {name}; each is replayed with its \
                 own, and the last, {last}, is written"
                ));
            }
        }
        Self {
            stated,
            inferred: Vec::new(),
        }
    }

    /// The smallest cache that a search may try.
    pub fn least_cache(&self, runs: &[Run]) -> f64 {
        if self.is_stated(Axis::Cache) {
            0.0
        } else {
            largest_request(runs)
        }
    }

    fn is_stated(&self, axis: Axis) -> bool {
        self.stated[axis as usize - Axis::COSTS.len()].is_some()
    }

    /// The replica with limits that hold no run back, where none are stated.
    pub fn assumed(&self, runs: &[Run], replica: Replica) -> Replica {
        let most_running = (peak(runs).running.max(USUAL_SEQS) as u64).next_power_of_two();
        let usual = [most_running as f64, USUAL_BUDGET, f64::INFINITY];
        replica.limited(usual.map(Some)).limited(self.stated)
    }

    /// Fits the costs, with any unstated limit that the runs plainly show.
    pub fn fit(&mut self, search: &Search, runs: &[Run]) -> Result<(Point, Slopes)> {
        let start = self.assumed(runs, search.start.replica);
        let mut best = search.descend(start, &Axis::COSTS)?;
        let has_evidence = search.objective.observations.len() >= LEAST_EVIDENCE;
        if shows_a_queue(runs, &start) {
            let mut to_beat = CONVINCING * best.0.loss;
            for axis in [Axis::Seqs, Axis::Cache] {
                if self.is_stated(axis) || !(has_evidence || self.inferred.is_empty()) {
                    continue;
                }
                let found = with_limit(search, runs, start, axis)?;
                if found.0.loss < to_beat {
                    to_beat = found.0.loss;
                    best = found;
                    self.inferred = vec![axis];
                }
            }
        }
        let can_tell = runs
            .iter()
            .any(|run| run.peak.is_some() || run.input.mean > SMALLER_BUDGET / 4.0);
        if !self.is_stated(Axis::Budget)
            && has_evidence
            && can_tell
            && best.0.replica[Axis::Seqs] <= SMALLER_BUDGET
        {
            let found = search.descend(
                best.0.replica.with(Axis::Budget, SMALLER_BUDGET),
                &Axis::COSTS,
            )?;
            if found.0.loss < CONVINCING * best.0.loss {
                best = found;
                self.inferred.push(Axis::Budget);
            }
        }
        Ok(best)
    }

    pub fn warnings(&self, replica: &Replica) -> impl Iterator<Item = Message> {
        let unstated = Axis::LIMITS
            .into_iter()
            .filter(|axis| !self.is_stated(*axis));
        unstated.map(|axis| {
            let name = axis.name();
            let value = replica[axis].round();
            let guess = match (self.inferred.contains(&axis), value.is_finite()) {
                (true, _) => format!("{value} was inferred from the waits"),
                (false, true) => format!("{value} is assumed"),
                (false, false) => {
                    "it is taken as unlimited, which overstates capacity for long requests".into()
                }
            };
            message!(
                "{name} is not stated, so {guess}; give the engine's own with ",
                option(name)
            )
        })
    }
}

/// The fit in which that limit starts at the most that any run held.
fn with_limit(
    search: &Search,
    runs: &[Run],
    start: Replica,
    axis: Axis,
) -> Result<(Point, Slopes)> {
    let peak = peak(runs);
    let seen = if axis == Axis::Seqs {
        peak.running
    } else {
        peak.context.max(search.least_cache)
    };
    let free: Vec<Axis> = Axis::COSTS.into_iter().chain([axis]).collect();
    let (point, slopes) = search.descend(start.with(axis, seen), &free)?;
    // People set it to a power of two.
    let found = point.replica[axis];
    let round = libm::exp2(libm::log2(found.max(1.0)).round());
    match axis == Axis::Seqs && (found / round - 1.0).abs() < 0.1 {
        true => search.descend(point.replica.with(axis, round), &Axis::COSTS),
        false => Ok((point, slopes)),
    }
}

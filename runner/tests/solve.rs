//! `solve` against a plain scan, on random questions to every built-in model.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use waitlab_core::{Entry, Error as ModelError, Kind, Metrics, Record, Unit};
use waitlab_study::{Comparison, Error, Goal, Place, Question, Target, Unobserved, solve};
use waitlab_testkit::{inputs, seeded};

/// The model's example, small enough to evaluate thousands of times. A twin replays, so that it has
/// no noise.
fn base_inputs(entry: &Entry) -> Record {
    let model = entry.declaration();
    let mut inputs = model.example.clone();
    if model.name == "roster_sim" {
        inputs.set("replications", 2);
    } else if ["llm_sim", "llm_mix"].contains(&&*model.name) {
        inputs = small_llm_replay(entry);
    } else if model.parameter("seed").is_ok() {
        for name in [
            "arrival_rate",
            "customers",
            "service_distribution",
            "service_scv",
        ] {
            inputs.remove(name);
        }
        let times: Vec<f64> = (0..40).map(|index| 0.2 * f64::from(index)).collect();
        inputs.extend(inputs!(arrival_times = times, work = vec![1.0; 40]));
    } else if ["mmc", "pool"].contains(&&*model.name) {
        inputs.set("wait_target", 0.2);
    }
    // Left out, it would be searched for in each evaluation.
    if model.parameter("threshold").is_ok() {
        inputs.set("threshold", 3);
    }
    inputs
}

fn small_llm_replay(entry: &Entry) -> Record {
    let is_mix = entry.declaration().name == "llm_mix";
    let replay = inputs!(
        step_ms = 10,
        token_ms = 0.01,
        kv_token_ms = 0,
        overhead_ms = 5,
        max_num_seqs = 2,
        input_tokens = 50,
        output_tokens = 4,
        arrival_times = [0.0, 0.01, 0.5, 1.0],
    );
    match is_mix {
        true => inputs!(..replay, costs = [2.0], itl_target_ms = 20),
        false => inputs!(..replay, find_max_rate = false),
    }
}

/// The parameters that the model can be scanned over in little time.
fn places(entry: &Entry, inputs: &Record) -> Vec<Place> {
    let model = entry.declaration();
    let is_costly = |name: &str| match &*model.name {
        "pool_phase" | "pool_optimal" => name != "arrival_rate",
        // Any other would change which random numbers a caller gets.
        "roster_sim" => name != "wait_target",
        "shifts" | "llm_mix" => name != "costs",
        "llm_sim" => name != "overhead_ms",
        // No cache of up to 150 tokens holds the example's requests.
        "llm" => name == "kv_cache_tokens",
        "pool_mix" => name != "max_mean_wait",
        _ => ["arrival_times", "work"].contains(&name),
    };
    // Shares add up to 1, so none can move alone.
    let can_scan = |name: &str| !is_costly(name) && name != "class_shares";
    let mut places = Vec::new();
    for (name, value) in inputs.iter().filter(|(name, _)| can_scan(name)) {
        let place = |index: Option<usize>| Place {
            name: name.into(),
            indices: Vec::from_iter(index),
        };
        match model.parameter(name).unwrap().kind {
            Kind::Number | Kind::Integer => places.push(place(None)),
            Kind::Numbers | Kind::Integers => {
                places.extend((0..value.items().len()).map(Some).map(place))
            }
            // A network's rates: the first kind of each station.
            Kind::Rows if name == "service_rates" => {
                places.extend((0..value.items().len()).map(|station| Place {
                    name: name.into(),
                    indices: vec![station, 0],
                }))
            }
            _ => {}
        }
    }
    places
}

fn with_value(inputs: &Record, place: &Place, value: f64) -> Record {
    let mut inputs = inputs.clone();
    place.set(&mut inputs, value.into()).unwrap();
    inputs
}

/// Every whole number up to 150, or 160 values from a sixteenth to sixteen times the example's.
fn plain_scan(entry: &Entry, inputs: &Record, place: &Place) -> Vec<(f64, Metrics)> {
    let given = place.get(inputs).unwrap().numbers()[0];
    let values: Vec<f64> = match entry
        .declaration()
        .parameter(&place.name)
        .unwrap()
        .is_whole()
    {
        true => (0..=150).map(f64::from).collect(),
        false => (-80..80)
            .map(|step| given * 2_f64.powf(f64::from(step) / 20.0))
            .collect(),
    };
    let evaluate = |value| {
        Some((
            value,
            entry.evaluate(&with_value(inputs, place, value)).ok()?,
        ))
    };
    values.into_iter().filter_map(evaluate).collect()
}

/// The metrics that people set targets on.
fn target_names(entry: &Entry, metrics: &Metrics) -> Vec<String> {
    let is_usual = |name: &&str| {
        let unit = entry.declaration().metric(name).unwrap().unit;
        let is_measure = name.starts_with("mean_") || unit == Unit::Probability || *name == "cost";
        is_measure && !name.ends_with("_half_width") && metrics.number(name).is_ok()
    };
    metrics
        .values
        .names()
        .filter(is_usual)
        .map(String::from)
        .collect()
}

/// `meeting` and `missing` hold the scanned values that meet the target, and those that do not.
fn check(
    entry: &Entry,
    inputs: &Record,
    question: &Question,
    [meeting, missing]: [&[f64]; 2],
    meets: impl Fn(&Metrics) -> bool,
) -> Result<(), String> {
    // A replay's metrics move in small jumps, as each customer changes server.
    let slack = if inputs.get("work").is_some() {
        0.02
    } else {
        1e-4
    };
    let is_beyond = |value: f64, answer: f64| match question.goal {
        Goal::Least => value < answer * (1.0 - slack),
        Goal::Greatest => value > answer * (1.0 + slack),
    };
    match solve(entry, inputs.clone(), question, &Unobserved) {
        Ok(answer) if !meets(&answer.metrics) => Err(format!("{} misses the target", answer.value)),
        Ok(answer) => match meeting
            .iter()
            .find(|value| is_beyond(**value, answer.value.as_number().unwrap()))
        {
            Some(better) => Err(format!(
                "it answers {}, but {better} meets the target",
                answer.value
            )),
            None => Ok(()),
        },
        Err(Error::Model(ModelError::Infeasible(_))) if meeting.is_empty() => Ok(()),
        // The message names the far value at which the target is still met.
        Err(Error::BadInput(message)) if message.to_string().contains(" met ") => {
            let message = message.to_string();
            let far = message
                .split([' ', ','])
                .find_map(|word| word.parse().ok())
                .unwrap();
            let holds = entry
                .evaluate(&with_value(inputs, &question.vary, far))
                .is_ok_and(|there| meets(&there));
            if holds && !missing.iter().any(|value| is_beyond(*value, far)) {
                Ok(())
            } else {
                Err(message)
            }
        }
        Err(error) => Err(error.to_string()),
    }
}

fn ask_about(entry: &Entry, inputs: &Record, place: &Place, faults: &mut Vec<String>) -> usize {
    let scanned = plain_scan(entry, inputs, place);
    let mut names = target_names(entry, &scanned[0].1);
    names.retain(|name| !is_ragged(&scanned, name));
    let mut runner = TestRunner::new(seeded(1));
    // A bound is a scanned value, often the least or the greatest, moved a little either way.
    let rank = prop_oneof![Just(0.0), Just(1.0), 0.0..1.0];
    let questions = (
        any::<Index>(),
        rank,
        prop_oneof![Just(0.9993), Just(1.0007)],
        any::<bool>(),
        any::<bool>(),
    );
    let mut asked = 0;
    for _ in 0..QUESTIONS {
        let (name, rank, nudge, is_ceiling, wants_least) =
            questions.new_tree(&mut runner).unwrap().current();
        let name = name.get(&names);
        let mut values: Vec<f64> = scanned
            .iter()
            .map(|(_, metrics)| metrics.number(name).unwrap())
            .collect();
        values.sort_by(f64::total_cmp);
        let bound = values[(rank * (values.len() - 1) as f64) as usize] * nudge;
        if bound < 1e-9 {
            continue;
        }
        let meets = |metrics: &Metrics| {
            let excess = metrics.number(name).unwrap() / bound - 1.0;
            if is_ceiling {
                excess <= 1e-12
            } else {
                excess >= -1e-12
            }
        };
        let comparison = if is_ceiling {
            Comparison::AtMost
        } else {
            Comparison::AtLeast
        };
        let target = Target::new(name.parse().unwrap(), comparison, bound);
        let goal = if wants_least {
            Goal::Least
        } else {
            Goal::Greatest
        };
        let question = Question {
            vary: place.clone(),
            goal,
            targets: vec![target.clone()],
            between: None,
            fractional: false,
        };
        let [meeting, missing]: [Vec<f64>; 2] = [true, false].map(|is_met| {
            let found = scanned
                .iter()
                .filter(|(_, metrics)| meets(metrics) == is_met);
            found.map(|(value, _)| *value).collect()
        });
        if let Err(fault) = check(entry, inputs, &question, [&meeting, &missing], meets) {
            faults.push(format!(
                "{} {goal:?} {place} with {target}: {fault}",
                entry.declaration().name
            ));
        }
        asked += 1;
    }
    asked
}

const QUESTIONS: usize = 30;

/// A metric that jumps up and down, as where a model chooses a whole number for itself, can hide an
/// answer from any search.
fn is_ragged(scanned: &[(f64, Metrics)], name: &str) -> bool {
    let values: Vec<f64> = scanned
        .iter()
        .map(|(_, metrics)| metrics.number(name).unwrap())
        .collect();
    let steps = values
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .filter(|step| step.abs() > 1e-12);
    let rises: Vec<bool> = steps.map(|step| step > 0.0).collect();
    let has_jump = rises
        .windows(3)
        .any(|steps| steps[0] != steps[1] && steps[1] != steps[2]);
    has_jump || rises.windows(2).filter(|pair| pair[0] != pair[1]).count() > 2
}

#[test]
fn no_plain_scan_finds_a_better_answer() {
    let mut faults = Vec::new();
    for entry in waitlab::registry().unwrap().entries() {
        let inputs = base_inputs(entry);
        let asked: usize = places(entry, &inputs)
            .iter()
            .map(|place| ask_about(entry, &inputs, place, &mut faults))
            .sum();

        assert!(
            asked >= 5,
            "only {asked} questions were put to {}",
            entry.declaration().name
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_search_reaches_the_capacity_of_many_servers_that_are_listed_one_by_one() {
    let registry = waitlab::registry().unwrap();
    let question = Question::greatest(
        "arrival_rate".parse().unwrap(),
        vec!["p_wait<=0.1".parse().unwrap()],
    );
    let pool = inputs!(service_rates = vec![1.0; 100]);
    let answer = solve(registry.get("pool").unwrap(), pool, &question, &Unobserved).unwrap();
    // Erlang C's for 100 servers.
    assert!((answer.value.as_number().unwrap() - 86.2516).abs() < 1e-4);
}

//! Reading the files, sorting their runs by kind of replica, and fitting each kind.

use super::answer;
use super::calibrated::{Calibrated, Group};
use super::doubts::{self, Reach};
use super::options::{BenchmarkOptions, refuse_those_of_logs};
use super::read::{Contents, read};
use super::run::Run;
use crate::fitted::Fitted;
use crate::options::FitOptions;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use waitlab_core::{Record, Registry, Value};
use waitlab_data::Source;
use waitlab_study::{Error, Observer, Result, bad_input, message, option};

/// About how many times a kind's runs are simulated, for the bar of progress.
const PREDICTIONS: u64 = 60;

/// A replica's parameters from benchmarks, or from logs with each request's times; and a load from
/// a trace. `models` must have `llm` and `llm_sim`.
pub fn fit_benchmarks(
    models: &Registry,
    sources: &[Source],
    options: &FitOptions,
    of_benchmarks: &BenchmarkOptions,
    observer: &dyn Observer,
) -> Result<Fitted> {
    refuse_those_of_logs(options)?;
    if sources.is_empty() {
        return Err(bad_input!("give a benchmark or a trace to fit"));
    }
    let mut contents = read(sources, options)?;
    let checks = read(
        &of_benchmarks.check,
        &FitOptions {
            filter: Vec::new(),
            ..options.clone()
        },
    )?;
    let mut fitted = Fitted {
        numbers: Record::new(),
        sections: Vec::new(),
        warnings: [std::mem::take(&mut contents.warnings), checks.warnings].concat(),
        chosen: None,
        model: "llm",
        params: Record::new(),
    };
    if let Some(name) = of_benchmarks
        .first_given()
        .filter(|_| contents.runs.is_empty())
    {
        return Err(Error::needs(
            name,
            message!(
                option(name),
                " is for benchmarks, and this is a trace with no TTFT"
            ),
        ));
    }
    let groups = by_kind(
        std::mem::take(&mut contents.runs),
        checks.runs,
        of_benchmarks.each_file,
    )?;
    let count = groups.len();
    let mut kinds = Vec::new();
    for (place, group) in groups.into_iter().enumerate() {
        let done = AtomicU64::new(0);
        let tick = || {
            let done = done.fetch_add(1, Ordering::Relaxed).min(PREDICTIONS - 1);
            observer.reached(
                place as u64 * PREDICTIONS + done,
                Some(count as u64 * PREDICTIONS),
            )
        };
        let limits = of_benchmarks.limits_of(place, count)?;
        kinds.push(Calibrated::new(
            models.get("llm_sim")?,
            group,
            limits,
            &tick,
        )?);
    }
    add_replicas(&mut fitted, models, &kinds)?;
    add_load(&mut fitted, contents, options)?;
    Ok(fitted)
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Runs are of one kind unless a `setup`, or else the name of the model served, says otherwise.
fn by_kind(runs: Vec<Run>, checks: Vec<Run>, each_file: bool) -> Result<Vec<Group>> {
    let differ = |label: fn(&Run) -> &Option<String>| {
        let mut labels = runs.iter().flat_map(label);
        labels
            .next()
            .is_some_and(|first| labels.any(|other| other != first))
    };
    let are_apart = differ(|run| &run.setup) || differ(|run| &run.served);
    let files: BTreeSet<String> = runs.iter().map(|run| run.file.clone()).collect();
    let names: BTreeSet<&str> = files.iter().map(|file| file_name(file)).collect();
    let label = |run: &Run| match each_file {
        true if names.len() == files.len() => file_name(&run.file).into(),
        true => run.file.clone(),
        false => run
            .setup
            .as_ref()
            .or(run.served.as_ref())
            .unwrap_or(&run.file)
            .clone(),
    };
    let mut groups: Vec<Group> = Vec::new();
    for run in runs {
        let name = label(&run);
        match groups
            .iter_mut()
            .find(|group| group.name == name || !(are_apart || each_file))
        {
            Some(group) => {
                if group.name != name && group.name == group.runs[0].file {
                    group.name = "all files".into();
                }
                group.runs.push(run);
            }
            None => groups.push(Group {
                name,
                runs: vec![run],
                checks: Vec::new(),
            }),
        }
    }
    let is_single = groups.len() == 1;
    for run in checks {
        let name = label(&run);
        let group = groups
            .iter_mut()
            .find(|group| is_single || group.name == name);
        let refusal = || {
            Error::bad_option(
                "check",
                &run.file,
                format!("no kind of replica that was fitted is called {name}"),
            )
        };
        group.ok_or_else(refusal)?.checks.push(run.clone());
    }
    Ok(groups)
}

fn add_replicas(fitted: &mut Fitted, models: &Registry, kinds: &[Calibrated]) -> Result<()> {
    let mut each_params = Vec::new();
    for kind in kinds {
        let reach = Reach::of(models.get("llm")?, kind)?;
        let mut params = kind.replica.params();
        params.extend(reach.params(kind.fitted_to()));
        each_params.push(params);
        let whose = if kinds.len() > 1 {
            format!("{}: ", kind.name)
        } else {
            String::new()
        };
        fitted.warnings.extend(
            doubts::warnings(kind, &reach)
                .into_iter()
                .map(|warning| message!("{whose}", warning)),
        );
    }
    match (kinds, &each_params[..]) {
        ([], _) => return Ok(()),
        ([kind], [params]) => {
            fitted.numbers = answer::summary(kind);
            fitted.params = params.clone();
        }
        _ => {
            let count = kinds.len();
            fitted.numbers.set("kinds", count);
            fitted.warnings.insert(
                0,
                message!(
                    "the runs are of {count} kinds of replica, which were fitted apart; each \
                 parameter is a list in the order of the table of replicas"
                ),
            );
            for name in each_params[0].names() {
                let list = each_params
                    .iter()
                    .map(|params| params.get(name).cloned().unwrap_or_default());
                fitted.params.set_named(name, Value::List(list.collect()));
            }
        }
    }
    let is_unlimited = |cache: &Value| cache.numbers().iter().all(|tokens| tokens.is_infinite());
    if fitted
        .params
        .get("kv_cache_tokens")
        .is_some_and(is_unlimited)
    {
        fitted.params.remove("kv_cache_tokens");
    }
    fitted.sections = answer::sections(kinds);
    Ok(())
}

fn add_load(fitted: &mut Fitted, contents: Contents, options: &FitOptions) -> Result<()> {
    let wants_replay = options.replay == Some(true);
    let loads = if contents.traces.is_empty() && wants_replay {
        contents.logs
    } else {
        contents.traces
    };
    let trace = match &loads[..] {
        [] if wants_replay => {
            return Err(Error::needs(
                "replay",
                message!(
                    option("replay"),
                    " needs a file with a row for each request"
                ),
            ));
        }
        [] => return Ok(()),
        [trace] => trace,
        _ => {
            return Err(bad_input!(
                "several files are traces; give one, or join them"
            ));
        }
    };
    fitted.numbers.set("requests", trace.arrivals.len());
    fitted.numbers.extend(trace.summary());
    if options
        .replay
        .unwrap_or(options.model.as_deref() != Some("llm"))
    {
        fitted.model = "llm_sim";
        fitted.params.extend(trace.replay());
    } else {
        fitted.params.extend(trace.summary());
    }
    Ok(())
}

//! Evaluating, sweeping and solving models.

use super::context::{locate, record, session};
use super::saving::attach;
use crate::failure::{Result, bad_input};
use crate::language::outcome::{Outcome, raise};
use crate::language::{convert, memory};
use crate::script::session::Session;
use crate::script::sources;
use crate::sweep::{Cluster, local};
use crate::terminal::Progress;
use crate::{expression, ron_file};
use rhai::plugin::*;
use rhai::{Array, Dynamic, FnPtr, Map};
use serde::Deserialize;
use std::path::Path;
use waitlab_core::{Metrics, Record, Value};
use waitlab_study::{Goal, Grid, Observer, Question, Spec, Sweep, Table};

/// Keeps the seed that a model will use, for the report's record.
fn note_seed(session: &Session, model: &str, inputs: &Record) {
    let declared = session
        .setup
        .registry
        .get(model)
        .and_then(|entry| entry.declaration().parameter("seed"));
    if let Some(seed) = declared
        .ok()
        .and_then(|parameter| inputs.get("seed").or(parameter.default.as_ref()))
    {
        session
            .findings()
            .report
            .seeds
            .extend(seed.numbers().iter().map(|&seed| seed as u64));
    }
}

fn result_map(session: &Session, model: &str, metrics: &Metrics) -> Map {
    session.see_names(metrics.values.names());
    metrics
        .notes
        .iter()
        .for_each(|note| session.warn(format!("{model}: {note}")));
    convert::metrics_map(metrics)
}

/// In a script a string is a value, whereas in a sweep's data it would be an expression.
fn axes_of(context: &NativeCallContext, axes: &Map) -> Outcome<Record> {
    Ok(record(context, axes)?
        .into_iter()
        .map(|(name, values)| (name, Value::List(values.items().to_vec())))
        .collect())
}

fn grid_spec(context: &NativeCallContext, model: &str, fixed: &Map, axes: &Map) -> Outcome<Spec> {
    Ok(Spec::new(
        model,
        record(context, fixed)?,
        axes_of(context, axes)?,
    ))
}

fn mapped_spec(
    context: &NativeCallContext,
    model: &str,
    axes: &Map,
    to_params: &FnPtr,
) -> Outcome<Spec> {
    let over = axes_of(context, axes)?;
    let grid = Grid::read(&over).map_err(raise)?;
    memory::check_cells(16.0 * grid.points() as f64).map_err(raise)?;
    session(context)?.see_names(over.names());
    // Closures cannot run on several threads, so the points become plain parameters first.
    let params_at = |point| {
        let values = over
            .names()
            .map(Into::into)
            .zip(grid.at(point).map(|value| convert::to_dynamic(&value)));
        let params: Dynamic = to_params.call_within_context(context, (values.collect::<Map>(),))?;
        let map = params.read_lock::<Map>().ok_or_else(|| {
            raise(bad_input!(
                "the closure must give a map of parameters, not {}",
                convert::kind_of(&params)
            ))
        })?;
        record(context, &map)
    };
    let points = (0..grid.points()).map(params_at).collect::<Outcome<_>>()?;
    Ok(Spec {
        points,
        ..Spec::new(model, Record::new(), over)
    })
}

fn names_of(columns: &Array) -> Vec<String> {
    columns.iter().map(Dynamic::to_string).collect()
}

fn note_seeds(
    session: &Session,
    Spec {
        model,
        params,
        over,
        points,
        ..
    }: &Spec,
) {
    let mut seeded: Vec<&Record> = points
        .iter()
        .chain([over])
        .filter(|inputs| inputs.get("seed").is_some())
        .collect();
    if seeded.is_empty() {
        seeded.push(params);
    }
    for inputs in seeded {
        note_seed(session, model, inputs);
    }
}

fn run_sweep(context: &NativeCallContext, spec: Spec) -> Outcome<Table> {
    let session = session(context)?;
    let setup = &session.setup;
    let sweep = Sweep::new(&setup.registry, spec).map_err(raise)?;
    memory::check_cells(sweep.points() as f64 * sweep.columns().len() as f64).map_err(raise)?;
    session.see_names(sweep.columns().iter().map(String::as_str));
    note_seeds(&session, sweep.spec());
    if setup.slurm.slurm.is_none() {
        let swept = match &setup.host {
            Some(host) => sweep.table(&**host).map_err(raise)?,
            None => local::table(&sweep, 0..sweep.points()).map_err(raise)?,
        };
        for warning in swept.warnings {
            session.warn(warning.to_string());
        }
        return Ok(swept.value);
    }
    let place = setup.out.as_deref().unwrap_or(Path::new("."));
    Cluster {
        options: &setup.slurm,
        place,
    }
    .table(&sweep)
    .map_err(raise)
}

/// A question as a script writes it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Asked {
    min: Option<String>,
    max: Option<String>,
    targets: Value,
    between: Option<[f64; 2]>,
    #[serde(default)]
    fractional: bool,
}

pub fn question_of(map: &Map) -> Result<Question> {
    let Asked {
        min,
        max,
        targets,
        between,
        fractional,
    } = convert::options(map)?;
    let (goal, vary) = match (min, max) {
        (Some(vary), None) => (Goal::Least, vary),
        (None, Some(vary)) => (Goal::Greatest, vary),
        _ => return Err(bad_input!("give either min or max: the parameter to vary")),
    };
    let targets = targets
        .items()
        .iter()
        .map(|text| expression::target(&text.to_string()));
    Ok(Question {
        vary: vary.parse()?,
        goal,
        targets: targets.collect::<Result<_>>()?,
        between,
        fractional,
    })
}

#[export_module]
pub mod functions {
    /// One evaluation: a map of the model's metrics, and `accuracy`.
    #[rhai_fn(return_raw, volatile)]
    pub fn evaluate(context: NativeCallContext, model: &str, params: Map) -> Outcome<Map> {
        let session = session(&context)?;
        let inputs = record(&context, &params)?;
        let entry = session.setup.registry.get(model).map_err(raise)?;
        let progress = std::sync::LazyLock::new(Progress::of_shares);
        let metrics = match &session.setup.host {
            Some(host) => (&**host as &dyn Observer)
                .evaluate(entry, &inputs)
                .map_err(raise)?,
            None => entry
                .evaluate_watched(&inputs, Some(&|share| progress.set_share(share)))
                .map_err(raise)?,
        };
        note_seed(&session, model, &inputs);
        Ok(result_map(&session, model, &metrics))
    }

    /// The model at every combination of the axes' values, the first axis slowest. A row has the
    /// swept values, `status`, the metrics and `accuracy`.
    #[rhai_fn(return_raw, volatile)]
    pub fn sweep(context: NativeCallContext, model: &str, fixed: Map, axes: Map) -> Outcome<Table> {
        run_sweep(&context, grid_spec(&context, model, &fixed, &axes)?)
    }

    /// The same, with further `columns`, such as `["server_utilization[1]"]`.
    #[rhai_fn(return_raw, volatile, name = "sweep")]
    pub fn sweep_with_columns(
        context: NativeCallContext,
        model: &str,
        fixed: Map,
        axes: Map,
        columns: Array,
    ) -> Outcome<Table> {
        let spec = grid_spec(&context, model, &fixed, &axes)?;
        run_sweep(
            &context,
            Spec {
                columns: names_of(&columns),
                ..spec
            },
        )
    }

    /// A sweep with `to_params` turning each point, a map of the axes' values, into the model's
    /// parameters.
    #[rhai_fn(return_raw, volatile, name = "sweep")]
    pub fn sweep_mapped(
        context: NativeCallContext,
        model: &str,
        axes: Map,
        to_params: FnPtr,
    ) -> Outcome<Table> {
        run_sweep(&context, mapped_spec(&context, model, &axes, &to_params)?)
    }

    /// The same, with further `columns`.
    #[rhai_fn(return_raw, volatile, name = "sweep")]
    pub fn sweep_mapped_with_columns(
        context: NativeCallContext,
        model: &str,
        axes: Map,
        to_params: FnPtr,
        columns: Array,
    ) -> Outcome<Table> {
        let spec = mapped_spec(&context, model, &axes, &to_params)?;
        run_sweep(
            &context,
            Spec {
                columns: names_of(&columns),
                ..spec
            },
        )
    }

    /// Saves a grid under `--out` as a RON file that `waitlab sweep` runs.
    #[rhai_fn(return_raw, volatile)]
    pub fn save_sweep(
        context: NativeCallContext,
        name: &str,
        model: &str,
        fixed: Map,
        axes: Map,
    ) -> Outcome<()> {
        let session = session(&context)?;
        let spec = grid_spec(&context, model, &fixed, &axes)?;
        let sweep = Sweep::new(&session.setup.registry, spec).map_err(raise)?;
        let text = ron_file::to_text(sweep.spec()).map_err(raise)?;
        attach(&context, name, text)
    }

    /// The least or greatest value of a parameter that meets targets, as in `#{min: "servers",
    /// targets: ["service_level>=0.8"]}`; `between: [low, high]` limits the search, and
    /// `fractional: true` allows a fraction of a server. Gives `value`, `params` and `metrics`.
    #[rhai_fn(return_raw, volatile)]
    pub fn solve(context: NativeCallContext, model: &str, fixed: Map, goal: Map) -> Outcome<Map> {
        let session = session(&context)?;
        let question = question_of(&goal).map_err(raise)?;
        let entry = session.setup.registry.get(model).map_err(raise)?;
        let inputs = record(&context, &fixed)?;
        let answer = waitlab_study::solve(
            entry,
            inputs,
            &question,
            &*session.observer(Progress::of_trials),
        )
        .map_err(raise)?;
        note_seed(&session, model, &answer.params);
        session.see_names(["value", "params", "metrics"]);
        Ok(Map::from([
            ("value".into(), convert::to_dynamic(&answer.value)),
            ("params".into(), convert::to_map(&answer.params).into()),
            (
                "metrics".into(),
                result_map(&session, model, &answer.metrics).into(),
            ),
        ]))
    }

    /// The parameters in a RON file, as a map.
    #[rhai_fn(return_raw, volatile)]
    pub fn read_params(context: NativeCallContext, path: &str) -> Outcome<Map> {
        let path = locate(&context, path)?;
        Ok(convert::to_map(
            &sources::read(&path)
                .and_then(|text| ron_file::parse(&path, &text))
                .map_err(raise)?,
        ))
    }
}

//! Evaluating, sweeping and solving models.

use super::{Outcome, raise, record, session};
use crate::failure::bad_input;
use crate::ron_file;
use crate::script::session::Session;
use crate::script::{convert, memory, sources};
use crate::solve::Question;
use crate::sweep::slurm::Cluster;
use crate::sweep::{Spec, Sweep, coordinates, read_axes};
use crate::table::Table;
use crate::terminal::Progress;
use rhai::plugin::*;
use rhai::{Dynamic, FnPtr, Map};
use serde::Deserialize;
use std::path::Path;
use waitlab_core::{Metrics, Record, Value};

/// Keeps the seed that a model will use, for the report's record.
fn note_seed(session: &Session, model: &str, inputs: &Record) {
    let declared = session.settings.registry.get(model).and_then(|entry| entry.declaration().parameter("seed"));
    if let Some(seed) = declared.ok().and_then(|parameter| inputs.get("seed").or(parameter.default.as_ref())) {
        session.findings().report.seeds.extend(seed.numbers().iter().map(|&seed| seed as u64));
    }
}

fn result_map(session: &Session, model: &str, metrics: &Metrics) -> Map {
    session.see_names(metrics.values.names());
    metrics.notes.iter().for_each(|note| session.warn(format!("{model}: {note}")));
    convert::metrics_map(metrics)
}

/// In a script a string is a value, whereas in a sweep's data it would be an expression.
fn axes_of(context: &NativeCallContext, axes: &Map) -> Outcome<Record> {
    Ok(record(context, axes)?.into_iter().map(|(name, values)| (name, Value::List(values.items().to_vec()))).collect())
}

fn spec_of(model: &str, params: Record, over: Record, points: Vec<Record>) -> Spec {
    Spec { version: ron_file::FORMAT_VERSION, model: model.into(), params, over, points }
}

fn run_sweep(context: &NativeCallContext, spec: Spec) -> Outcome<Table> {
    let session = session(context)?;
    let settings = &session.settings;
    let sweep = Sweep::new(&settings.registry, spec).map_err(raise)?;
    memory::check_cells(sweep.points as f64 * sweep.columns().len() as f64).map_err(raise)?;
    session.see_names(sweep.columns().iter().map(String::as_str));
    let Spec { model, params, over, points, .. } = &sweep.spec;
    let seeded = std::iter::once(over).chain(points).filter(|inputs| inputs.get("seed").is_some());
    let mut seeded = seeded.peekable();
    if seeded.peek().is_none() {
        note_seed(&session, model, params);
    }
    seeded.for_each(|inputs| note_seed(&session, model, inputs));
    let cluster = Cluster {
        options: &settings.slurm,
        plugins: &settings.plugins,
        place: settings.out.as_deref().unwrap_or(Path::new(".")),
    };
    if settings.slurm.slurm.is_some() { cluster.table(&sweep) } else { sweep.table(0..sweep.points) }.map_err(raise)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Goal {
    min: Option<String>,
    max: Option<String>,
    targets: Value,
    between: Option<[f64; 2]>,
}

#[export_module]
pub mod functions {
    /// One evaluation: a map of the model's metrics, and `accuracy`.
    #[rhai_fn(return_raw, volatile)]
    pub fn evaluate(context: NativeCallContext, model: &str, params: Map) -> Outcome<Map> {
        let (session, inputs) = (session(&context)?, record(&context, &params)?);
        let entry = session.settings.registry.get(model).map_err(raise)?;
        let progress = std::sync::LazyLock::new(Progress::of_shares);
        let metrics = entry.evaluate_watched(&inputs, Some(&|share| progress.set_share(share))).map_err(raise)?;
        note_seed(&session, model, &inputs);
        Ok(result_map(&session, model, &metrics))
    }

    /// The model at every combination of the axes' values, the first axis slowest. A row has the swept values,
    /// `status`, the metrics and `accuracy`.
    #[rhai_fn(return_raw, volatile)]
    pub fn sweep(context: NativeCallContext, model: &str, fixed: Map, axes: Map) -> Outcome<Table> {
        run_sweep(&context, spec_of(model, record(&context, &fixed)?, axes_of(&context, &axes)?, Vec::new()))
    }

    /// The same, with `to_params` turning each point, a map of the axes' values, into the model's parameters.
    #[rhai_fn(return_raw, volatile, name = "sweep")]
    pub fn sweep_mapped(context: NativeCallContext, model: &str, axes: Map, to_params: FnPtr) -> Outcome<Table> {
        let over = axes_of(&context, &axes)?;
        let (axes, count) = read_axes(&over).map_err(raise)?;
        memory::check_cells(16.0 * count as f64).map_err(raise)?;
        session(&context)?.see_names(over.names());
        // Closures cannot run on several threads, so the points become plain parameters first.
        let params_at = |point| {
            let values =
                over.names().map(Into::into).zip(coordinates(&axes, point).map(|value| convert::to_dynamic(&value)));
            let params: Dynamic = to_params.call_within_context(&context, (values.collect::<Map>(),))?;
            let map = params.read_lock::<Map>().ok_or_else(|| {
                raise(bad_input!("the closure must give a map of parameters, not {}", convert::kind_of(&params)))
            })?;
            record(&context, &map)
        };
        let points = (0..count).map(params_at).collect::<Outcome<_>>()?;
        run_sweep(&context, spec_of(model, Record::new(), over, points))
    }

    /// Saves a grid under `--out` as a RON file that `waitlab sweep` runs.
    #[rhai_fn(return_raw, volatile)]
    pub fn save_sweep(context: NativeCallContext, name: &str, model: &str, fixed: Map, axes: Map) -> Outcome<()> {
        let (session, spec) =
            (session(&context)?, spec_of(model, record(&context, &fixed)?, axes_of(&context, &axes)?, Vec::new()));
        let text = Sweep::new(&session.settings.registry, spec)
            .and_then(|sweep| ron_file::to_text(&sweep.spec))
            .map_err(raise)?;
        super::super::reports::attach(&context, name, text)
    }

    /// The least or greatest value of a parameter that meets targets, as in
    /// `#{min: "servers", targets: ["service_level>=0.8"]}`; `between: [low, high]` limits the search.
    /// Gives `value`, `params` and `metrics`.
    #[rhai_fn(return_raw, volatile)]
    pub fn solve(context: NativeCallContext, model: &str, fixed: Map, goal: Map) -> Outcome<Map> {
        let (session, goal): (_, Goal) = (session(&context)?, convert::options(&goal).map_err(raise)?);
        let (wants_least, targets) = (goal.min.is_some(), goal.targets.items().iter().map(Value::to_string).collect());
        let vary =
            goal.min.xor(goal.max).ok_or_else(|| raise(bad_input!("give either min or max: the parameter to vary")))?;
        let entry = session.settings.registry.get(model).map_err(raise)?;
        let question = Question { vary, wants_least, targets, between: goal.between };
        let answer = crate::solve::solve(entry, record(&context, &fixed)?, &question).map_err(raise)?;
        note_seed(&session, model, &answer.params);
        session.see_names(["value", "params", "metrics"]);
        Ok(Map::from([
            ("value".into(), convert::to_dynamic(&answer.value)),
            ("params".into(), convert::to_map(&answer.params).into()),
            ("metrics".into(), result_map(&session, model, &answer.metrics).into()),
        ]))
    }

    /// The parameters in a RON file, as a map.
    #[rhai_fn(return_raw, volatile)]
    pub fn read_params(context: NativeCallContext, path: &str) -> Outcome<Map> {
        let path = super::super::locate(&context, path)?;
        Ok(convert::to_map(&sources::read(&path).and_then(|text| ron_file::parse(&path, &text)).map_err(raise)?))
    }

    /// The value given with `--set name=…`, or `fallback`.
    #[rhai_fn(return_raw, volatile)]
    pub fn arg(context: NativeCallContext, name: &str, fallback: Dynamic) -> Outcome<Dynamic> {
        let session = session(&context)?;
        match session.settings.args.get(name) {
            Some(given) if given.as_number().is_none() && convert::number(&fallback).is_ok() => {
                Err(raise(bad_input!("--set {name}={given}: give a number, such as {fallback}")))
            }
            given => Ok(given.map_or(fallback, convert::to_dynamic)),
        }
    }
}

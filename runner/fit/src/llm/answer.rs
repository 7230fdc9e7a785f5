//! A fit's errors as numbers and tables.

use super::calibrated::{Calibrated, Compared, median_error};
use super::objective::Measure;
use super::run::Sending;
use crate::fitted::{Section, tidy};
use crate::styles::style_of;
use waitlab_core::Record;
use waitlab_study::Table;

/// The median errors, as fitted and as left out.
fn errors<'a>(compared: impl Iterator<Item = &'a Compared> + Clone) -> Record {
    let mut errors = Record::new();
    let fitted: fn(&Compared) -> _ = |each| each.fitted;
    for (prefix, predicted) in [("", fitted), ("left_out_", |each| each.left_out)] {
        for measure in Measure::ALL {
            if let Some(error) = median_error(compared.clone(), measure, predicted) {
                errors.set(format!("{prefix}{}_error", measure.name()), tidy(error));
            }
        }
    }
    errors
}

/// A kind's parameters and errors.
pub fn summary(kind: &Calibrated) -> Record {
    let mut record = kind.replica.params();
    if record.get("kv_cache_tokens") == Some(&f64::INFINITY.into()) {
        record.remove("kv_cache_tokens");
    }
    record.set("runs", kind.runs.len());
    record.extend(errors(kind.compared.iter()));
    record.extend(
        kind.left_out
            .map(|what| ("left_out", what.into()))
            .into_iter()
            .collect::<Record>(),
    );
    record
}

fn lengths(kind: &Calibrated, each: &Compared) -> Record {
    let run = &kind.runs[each.run];
    Record::new()
        .with("sweep", each.sweep + 1)
        .with("input_tokens", run.input.mean.round() as i64)
        .with("output_tokens", run.output.mean.round() as i64)
}

fn run_row(kind: &Calibrated, each: &Compared) -> Record {
    let run = &kind.runs[each.run];
    let arrival = match (&run.sending, &run.parts[each.part].requests) {
        (_, Some(range)) => format!("requests {} to {}", range.start + 1, range.end),
        (Sending::Rate { scv: 0.0, .. }, _) => "constant".into(),
        (Sending::Rate { scv: 1.0, .. }, _) => "poisson".into(),
        (Sending::Rate { .. }, _) => "gamma".into(),
        _ => "closed".into(),
    };
    let predicted = each.predicted;
    let tidied = |value: Option<f64>| value.map(tidy);
    let error = |measure| tidied(each.error(measure, Some(predicted)));
    lengths(kind, each)
        .with("arrival", arrival)
        .with("arrival_rate", tidied(run.offered_rate()))
        .with("concurrency", run.clients().map(|clients| clients as i64))
        .with("throughput", tidy(run.served_rate()))
        .with("mean_ttft_ms", tidied(each.measured.ttft))
        .with("predicted_ttft_ms", tidied(predicted.ttft))
        .with("ttft_error", error(Measure::Ttft))
        .with("mean_itl_ms", tidied(each.measured.itl))
        .with("predicted_itl_ms", tidied(predicted.itl))
        .with("itl_error", error(Measure::Itl))
        .with("capacity_error", error(Measure::Capacity))
        .with("fitted_to", each.fitted.is_some())
        .with("file", run.file.clone())
}

fn sweep_rows(kind: &Calibrated) -> Vec<Record> {
    let row = |sweep: usize| {
        let those = kind.compared.iter().filter(|each| each.sweep == sweep);
        let mut row = lengths(kind, those.clone().next()?);
        row.set("runs", those.clone().filter(|each| each.part == 0).count());
        row.extend(errors(those));
        Some(row)
    };
    (0..).map_while(row).collect()
}

pub fn sections(kinds: &[Calibrated]) -> Vec<Section> {
    let section = |name, caption, rows: &dyn Fn(&Calibrated) -> Vec<Record>| {
        let named = kinds.iter().flat_map(|kind| {
            rows(kind).into_iter().map(|row| {
                let mut named = Record::new().with("setup", kind.name.clone());
                named.extend(row);
                named
            })
        });
        Section {
            name,
            caption,
            table: Table::from_records(named).styled(style_of),
        }
    };
    vec![
        section(
            "by_run",
            "Each run, with errors as predicted ÷ measured − 1",
            &|kind| {
                kind.compared
                    .iter()
                    .map(|each| run_row(kind, each))
                    .collect()
            },
        ),
        section(
            "by_sweep",
            "Each sweep's median errors, when fitted to and when left out",
            &sweep_rows,
        ),
        section(
            "replicas",
            "Each kind of replica, in the order of the parameters' lists",
            &|kind| vec![summary(kind)],
        ),
    ]
}

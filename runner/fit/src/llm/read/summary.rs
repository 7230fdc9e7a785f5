//! A plain table with a row for each run.

use super::contents::Contents;
use super::table::{Cells, Rows};
use crate::llm::replica::LIMITS;
use crate::llm::run::{Lengths, Means, Run, Sending};
use waitlab_study::{Result, bad_input, message};

pub const TELLING_COLUMNS: [&str; 3] = ["mean_ttft_ms", "mean_tpot_ms", "mean_itl_ms"];

/// What a run of unstated length is taken to have sent: for each client, or at a rate.
const REQUESTS_A_CLIENT: f64 = 10.0;
const REQUESTS_AT_A_RATE: f64 = 2000.0;

/// The number in the first of those columns, which must be at least `least`.
fn amount(rows: &Rows, cells: &mut Cells, names: &[&str], least: f64) -> Result<Option<f64>> {
    let name = names[0];
    match cells.number(rows.find(names))? {
        Some(number) if number < least => {
            Err(bad_input!("{name} is {number}; give at least {least}"))
        }
        number => Ok(number),
    }
}

fn lengths(rows: &Rows, cells: &mut Cells, what: &str) -> Result<Lengths> {
    let name = format!("{what}_tokens");
    let mean = amount(rows, cells, &[&name], 1.0)?
        .ok_or_else(|| bad_input!("it has no {name}, which every run needs"))?;
    let scv = amount(rows, cells, &[&format!("{what}_scv")], 0.0)?;
    Ok(Lengths::shaped(mean, scv.unwrap_or(0.0)))
}

fn sending(rows: &Rows, cells: &mut Cells) -> Result<Sending> {
    let kind = cells.text(rows.find(&["arrival"])).to_lowercase();
    let clients = amount(rows, cells, &["concurrency", "max_concurrency"], 1.0)?;
    let rate_names = ["arrival_rate", "request_rate"];
    let is_unlimited = cells
        .text(rows.find(&rate_names))
        .eq_ignore_ascii_case("inf");
    let rate = if is_unlimited {
        None
    } else {
        amount(rows, cells, &rate_names, 1e-9)?
    };
    match (kind.as_str(), rate, clients) {
        ("constant", Some(rate), _) => Ok(Sending::Rate { rate, scv: 0.0 }),
        ("poisson", Some(rate), _) | ("", Some(rate), None) => Ok(Sending::Rate { rate, scv: 1.0 }),
        ("closed", _, Some(clients)) | ("", None, Some(clients)) => Ok(Sending::Clients(clients)),
        (.., Some(clients)) if is_unlimited => Ok(Sending::Clients(clients)),
        _ if is_unlimited => Err(bad_input!(
            "its rate is inf, so give a concurrency: the limit on it, or else the number of prompts"
        )),
        _ => Err(bad_input!(
            "arrival is {kind:?}; give constant or poisson with an arrival_rate, or closed with \
             a concurrency"
        )),
    }
}

fn run(rows: &Rows, cells: &mut Cells) -> Result<Run> {
    let measured = Means {
        ttft: cells.number(rows.find(&["mean_ttft_ms"]))?,
        itl: cells.number(rows.find(&["mean_tpot_ms", "mean_itl_ms"]))?,
        throughput: cells.number(rows.find(&["throughput", "request_throughput"]))?,
    };
    let input = lengths(rows, cells, "input")?;
    let output = lengths(rows, cells, "output")?;
    let mut run = Run::new(
        rows.sheet.name(),
        sending(rows, cells)?,
        input,
        output,
        measured,
    );
    run.setup =
        Some(cells.text(rows.find(&["setup"])).into_owned()).filter(|name| !name.is_empty());
    run.has_spread = !cells
        .text(rows.find(&["output_scv", "input_scv"]))
        .is_empty();
    let completed = amount(rows, cells, &["completed"], 0.0)?;
    let errors = amount(rows, cells, &["errors"], 0.0)?.unwrap_or(0.0);
    run.failed_share = completed.map_or(0.0, |completed| errors / (completed + errors).max(1.0));
    run.duration = amount(rows, cells, &["duration_s"], 1e-3)?;
    run.requests = completed.filter(|completed| run.duration.is_none() && *completed >= 1.0);
    for (limit, name) in run.limits.iter_mut().zip(LIMITS) {
        *limit = amount(rows, cells, &[name], 1.0)?;
    }
    Ok(run)
}

pub fn read(rows: &Rows, contents: &mut Contents) -> Result<()> {
    let mut runs = Vec::new();
    rows.for_each(contents, |cells| {
        runs.push(run(rows, cells)?);
        Ok(None)
    })?;
    let is_endless = |run: &Run| run.duration.is_none() && run.requests.is_none();
    let has_rates = runs.iter().any(|run| run.offered_rate().is_some());
    let assumptions = [
        (
            runs.iter().any(is_endless),
            message!(
                "a run with neither duration_s nor completed is taken to have sent \
                 {REQUESTS_A_CLIENT} requests a client, or {REQUESTS_AT_A_RATE} at a rate"
            ),
        ),
        (
            has_rates && rows.find(&["arrival"]).is_none(),
            message!("with no column arrival, runs at a rate are taken to be poisson"),
        ),
    ];
    contents.warnings.extend(
        assumptions
            .into_iter()
            .filter(|(holds, _)| *holds)
            .map(|(_, warning)| warning),
    );
    for mut run in runs {
        if is_endless(&run) {
            run.requests = Some(
                run.clients()
                    .map_or(REQUESTS_AT_A_RATE, |clients| REQUESTS_A_CLIENT * clients),
            );
        }
        contents.add(run);
    }
    Ok(())
}

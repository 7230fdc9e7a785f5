//! The result of `vllm bench serve`, which was `benchmark_serving.py`.

use super::contents::Contents;
use super::documents::{finite, first, number};
use crate::llm::run::{Lengths, Means, Run, Sending};
use serde_json::Value;
use waitlab_study::{Result, bad_input};

/// Those of the requests that succeeded. An empty answer still had its prompt read, like one of a
/// single token.
fn listed(result: &Value, name: &str) -> Option<Lengths> {
    let has_failed = |request: usize| {
        result["errors"][request]
            .as_str()
            .is_some_and(|error| !error.is_empty())
    };
    let all = result[name].as_array()?.iter().enumerate();
    let kept = all.filter(|(request, _)| !has_failed(*request));
    let each: Option<Vec<f64>> = kept
        .map(|(_, tokens)| Some(finite(tokens)?.round().max(1.0)))
        .collect();
    each.filter(|each| each.len() > 1).map(Lengths::listed)
}

/// With both a rate and a limit on concurrency, it goes by the one that held it back.
fn sending(result: &Value, sent: f64, throughput: Option<f64>) -> Result<Sending> {
    let rate = number(&result["request_rate"]).filter(|rate| *rate > 0.0);
    let rate = rate.ok_or_else(|| bad_input!("it has no request_rate above 0"))?;
    let clients = finite(&result["max_concurrency"]).filter(|most| (1.0..sent).contains(most));
    let is_held_back = clients.is_some() && throughput.is_some_and(|served| served < 0.85 * rate);
    let burstiness = number(&result["burstiness"]).filter(|shape| *shape > 0.0);
    Ok(match rate.is_infinite() || is_held_back {
        true => Sending::Clients(clients.unwrap_or(sent)),
        false => Sending::Rate {
            rate,
            scv: burstiness.map_or(1.0, f64::recip),
        },
    })
}

pub fn read(file: &str, result: &Value, contents: &mut Contents) -> Result<()> {
    let required = |name: &str| {
        finite(&result[name]).ok_or_else(|| bad_input!("it has no {name}, as vLLM's results do"))
    };
    let completed = required("completed")?;
    if completed < 1.0 {
        contents.pass_over();
        return Ok(());
    }
    if !result["ramp_up_strategy"].is_null() {
        return Err(bad_input!(
            "its rate ramps up, and so has no one TTFT; run each rate apart"
        ));
    }
    let sent = finite(&result["num_prompts"])
        .unwrap_or(completed)
        .max(completed);
    let lists = listed(result, "input_lens").zip(listed(result, "output_lens"));
    let (input, output) = match lists
        .filter(|(input, output)| input.each.len() == output.each.len())
    {
        Some(lists) => lists,
        None => {
            let mean = |total| {
                required(total).map(|tokens| Lengths::shaped((tokens / completed).max(1.0), 0.0))
            };
            (mean("total_input_tokens")?, mean("total_output_tokens")?)
        }
    };
    let measured = Means {
        ttft: finite(&result["mean_ttft_ms"]),
        itl: finite(first(result, &["/mean_tpot_ms", "/mean_itl_ms"])),
        throughput: finite(&result["request_throughput"]),
    };
    let mut run = Run::new(
        file,
        sending(result, sent, measured.throughput)?,
        input,
        output,
        measured,
    );
    run.has_spread = !run.input.each.is_empty();
    run.requests = Some(completed);
    run.failed_share = 1.0 - completed / sent;
    run.served = result["model_id"].as_str().map(String::from);
    contents.add(run);
    Ok(())
}

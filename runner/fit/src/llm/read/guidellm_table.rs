//! The CSV of guidellm up to version 0.3, and JSON that was made from it.

use super::contents::Contents;
use super::guidellm;
use super::table::Rows;
use serde_json::{Value, json};
use waitlab_study::{Result, bad_input};

pub const TELLING_COLUMN: &str = "successful_time_to_first_token_ms_mean";

const METRICS: [&str; 5] = [
    "requests_per_second",
    "prompt_token_count",
    "output_token_count",
    "time_to_first_token_ms",
    "inter_token_latency_ms",
];

/// Puts each row back in the form of the JSON.
pub fn read(rows: &Rows, contents: &mut Contents) -> Result<()> {
    let percentiles = rows.starting_with("total_request_concurrency_min");
    let mut benchmarks = Vec::new();
    rows.for_each(contents, |cells| {
        let document = |column: Option<usize>| {
            serde_json::from_str(&cells.text(column)).unwrap_or(Value::Null)
        };
        let most_at_once = document(percentiles)
            .as_array()
            .and_then(|each| each.last().cloned());
        let mut benchmark = json!({
            "args": document(rows.find(&["args"])),
            "worker": document(rows.find(&["worker"])),
            "metrics": { "request_concurrency": { "total": { "max": most_at_once } } },
        });
        if benchmark["args"].is_null() {
            return Err(bad_input!(
                "it has no Args that can be read; give guidellm's JSON"
            ));
        }
        let mut number = |name: &str| cells.number(rows.find(&[name]));
        benchmark["duration"] = number("duration")?.into();
        for status in ["successful", "errored", "incomplete"] {
            benchmark["request_totals"][status] = number(&format!("{status}_requests"))?.into();
        }
        for metric in METRICS {
            for name in ["mean", "std_dev"] {
                benchmark["metrics"][metric]["successful"][name] =
                    number(&format!("successful_{metric}_{name}"))?.into();
            }
        }
        benchmarks.push(benchmark);
        Ok(None)
    })?;
    guidellm::read(rows.sheet.name(), &benchmarks, contents)
}

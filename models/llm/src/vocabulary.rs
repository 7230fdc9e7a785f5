//! The names that the three models share.

use waitlab_core::{Metric, Parameter, Record, Unit, vocabulary as v};

/// Longer than any step or target, and short enough that no sum overflows.
const MAX_MS: f64 = 1e9;

pub fn milliseconds(name: &'static str, help: &'static str) -> Parameter {
    Parameter::number(name, help)
        .unit(Unit::Milliseconds)
        .at_most(MAX_MS)
}

pub fn arrival_rate() -> Parameter {
    Parameter::number("arrival_rate", "requests a second, to the whole fleet")
        .unit(Unit::PerSecond)
        .at_most(1e12)
        .labelled("Requests")
        .optional()
}

pub fn counts() -> Parameter {
    let mut counts = v::counts();
    counts.help = "how many replicas there are of each kind; one each if left out".into();
    counts
}

/// Llama-3.1-8B on an H100, with prompts of 1,000 tokens and answers of 250.
pub fn example() -> Record {
    Record::new()
        .with("step_ms", 6.5)
        .with("token_ms", 0.024)
        .with("kv_token_ms", 0.000_043)
        .with("overhead_ms", 7)
        .with("kv_cache_tokens", 420_000)
        .with("input_tokens", 1000)
        .with("output_tokens", 250)
        .with("output_scv", 0.5)
        .with("arrival_rate", 10)
}

/// Each metric's name, unit, label and help.
#[rustfmt::skip]
const METRICS: &[(&str, Unit, &str, &str)] = &[
    ("load", Unit::Plain, "Load", "the mean arrival rate ÷ max_arrival_rate"),
    ("max_arrival_rate", Unit::PerSecond, "Capacity",
        "the most requests a second that the fleet can keep up with, under its balancer"),
    ("mean_ttft_ms", Unit::Milliseconds, "Mean TTFT", "mean time to the first token"),
    ("mean_itl_ms", Unit::Milliseconds, "Mean ITL",
        "mean over requests of (latency − TTFT) ÷ (output tokens − 1), also called TPOT"),
    ("mean_latency_ms", Unit::Milliseconds, "Mean latency", "mean time to the last token"),
    ("mean_wait_ms", Unit::Milliseconds, "Mean wait",
        "mean time from arrival to the first step that reads the prompt"),
    ("ttft_quantile_ms", Unit::Milliseconds, "TTFT quantile",
        "the TTFT within which that quantile of the served requests come"),
    ("itl_quantile_ms", Unit::Milliseconds, "ITL quantile", "the same for ITL"),
    ("latency_quantile_ms", Unit::Milliseconds, "Latency quantile", "the same for latency"),
    ("throughput", Unit::PerSecond, "Throughput", "requests served a second"),
    ("tokens_per_second", Unit::PerSecond, "Output tokens", "output tokens a second"),
    ("goodput", Unit::PerSecond, "Goodput", "requests a second that meet every target given"),
    ("service_level", Unit::Probability, "Within targets",
        "share of requests that are served and meet every target given"),
    ("preemptions", Unit::Count, "Preemptions", "evictions from the KV cache, per request"),
    ("p_block", Unit::Probability, "Turned away", "share of requests turned away by capacity"),
    ("p_abandon", Unit::Probability, "Timed out", "share that reach queue_timeout_ms"),
    ("p_too_large", Unit::Probability, "Too large",
        "share rejected because prompt and output cannot fit in the KV cache"),
    ("p_unfinished", Unit::Probability, "Unfinished", "share still present when duration ends"),
    ("mean_running", Unit::Count, "Running", "mean number of requests started and not finished"),
    ("mean_in_system", Unit::Count, "Present", "mean number of requests present"),
    ("server_share", Unit::Probability, "Share of requests",
        "the share of the requests that goes to each kind of replica"),
    ("server_utilization", Unit::Probability, "Busy",
        "the share of the time that each kind has a step running"),
    ("server_mean_ttft_ms", Unit::Milliseconds, "Mean TTFT", "mean_ttft_ms on each kind"),
    ("server_mean_itl_ms", Unit::Milliseconds, "Mean ITL", "mean_itl_ms on each kind"),
    ("server_max_rate", Unit::PerSecond, "Capacity",
        "the most requests a second of one replica of each kind; 0 for a kind that has none"),
    ("weights", Unit::Plain, "Weights",
        "under the weighted rules, the weight of one replica of each kind"),
    ("interval_arrivals", Unit::Count, "Requests", "mean number of requests in each interval"),
    ("interval_mean_ttft_ms", Unit::Milliseconds, "Mean TTFT", "mean_ttft_ms of those requests"),
    ("interval_mean_itl_ms", Unit::Milliseconds, "Mean ITL", "their mean_itl_ms"),
    ("interval_service_level", Unit::Probability, "Within targets", "their service_level"),
];

/// The metric of that name, which must be one of the above.
pub fn metric(name: &str) -> Metric {
    let found = METRICS.iter().find(|(known, ..)| *known == name);
    let &(name, unit, label, help) = found.expect("the metric is listed");
    let metric = Metric::new(name, unit, help).labelled(label);
    match name.split('_').next() {
        Some("server") => metric.list(),
        Some("interval") => metric.list().with(&["interval_length"]),
        Some("weights") => metric.list().sometimes(),
        _ => metric,
    }
}

//! The parameters and metrics of `llm_sim`.

use crate::vocabulary::{self, metric, milliseconds};
use crate::{cluster, engine, fitted_range, lengths};
use std::sync::LazyLock;
use waitlab_core::{Declaration, Kind, Metric, Parameter, Shape, Unit, vocabulary as v};
use waitlab_sim::declare::with_half_widths;

fn seconds(name: &'static str, help: &'static str) -> Parameter {
    Parameter::number(name, help)
        .unit(Unit::Seconds)
        .at_most(1e12)
        .optional()
}

/// A rate, a schedule or a trace, and the requests' tokens.
pub fn open_load() -> impl Iterator<Item = Parameter> {
    let rates = "requests a second in each interval, in place of arrival_rate";
    let speed_up = "runs the arrivals this many times as fast, as when a trace's traffic grows";
    let laps = "times that a trace is played; if left out, enough that speed_up leaves it as \
                long as it was, or 10 minutes";
    [vocabulary::arrival_rate()]
        .into_iter()
        .chain(Shape::parameters("arrival", "the time between requests"))
        .chain([
            Parameter::number("arrival_rates", rates)
                .unit(Unit::PerSecond)
                .at_most(1e12)
                .list()
                .optional(),
            seconds(
                "interval_length",
                "seconds in each interval of arrival_rates or of a trace",
            )
            .above(0.0),
            seconds(
                "arrival_times",
                "a trace's arrivals in seconds, in place of arrival_rate",
            )
            .list(),
            Parameter::number("speed_up", speed_up)
                .at_least(1e-6)
                .at_most(1e6)
                .or(1),
            Parameter::count("laps", laps)
                .at_least(1.0)
                .at_most(1e6)
                .optional(),
        ])
        .chain(lengths::parameters())
}

pub fn targets() -> [Parameter; 3] {
    let mut quantile = v::quantile();
    quantile.help = "the share of requests that the quantiles cover".into();
    [
        quantile,
        milliseconds(
            "ttft_target_ms",
            "the TTFT that a request should keep within",
        )
        .optional(),
        milliseconds("itl_target_ms", "the same for ITL").optional(),
    ]
}

pub fn seed() -> Parameter {
    Parameter::count("seed", "the same seed gives the same digits").or(1)
}

fn clients_and_limits() -> [Parameter; 6] {
    let clients = "clients who each send a request when their last is answered, in place of a rate";
    let count = |name, help| Parameter::count(name, help).at_least(1.0).at_most(1e12);
    [
        count("population", clients)
            .at_most(1e6)
            .labelled("Clients")
            .optional(),
        seconds(
            "think_time",
            "a client's mean pause in seconds; it has the arrival shape",
        ),
        seconds(
            "duration",
            "start empty, stop after so many seconds, and count finished requests",
        )
        .above(0.0),
        count(
            "requests",
            "start empty and send so many; listed tokens then come in order",
        )
        .optional(),
        count(
            "capacity",
            "most requests at one replica, the running included",
        )
        .or_unlimited(),
        milliseconds(
            "queue_timeout_ms",
            "a request not started by then leaves after that step",
        )
        .or_unlimited(),
    ]
}

fn run_parameters() -> [Parameter; 8] {
    let count = |name, help| Parameter::count(name, help).at_most(1e12).optional();
    let max_customers = "precision and warm-up give up at this many requests over all replications";
    let find_max_rate = "whether a run that starts empty measures max_arrival_rate too";
    [
        count(
            "customers",
            "requests measured in each steady replication; 25,000 or more if left out",
        )
        .at_least(1.0),
        count("replications", "independent runs; 16 if left out")
            .at_least(1.0)
            .at_most(1e6),
        count("warm_up", "requests to discard first; chosen if left out"),
        Parameter::number(
            "precision",
            "run until half-width ÷ estimate is at most this",
        )
        .above(0.0)
        .optional(),
        Parameter::new(
            "precision_metric",
            Kind::Text,
            "the metric that precision is about",
        )
        .or("mean_ttft_ms"),
        Parameter::number("max_customers", max_customers)
            .above(0.0)
            .at_most(1e15)
            .or(2e8),
        Parameter::new("find_max_rate", Kind::Flag, find_max_rate).or(true),
        Parameter::new("records", Kind::Flag, "give the record_ lists").optional(),
    ]
}

fn records() -> [Metric; 8] {
    [
        (
            "arrival",
            Unit::Seconds,
            "when each request came, of those that left in the first run",
        ),
        ("input_tokens", Unit::Count, "its prompt"),
        ("output_tokens", Unit::Count, "its output"),
        (
            "replica",
            Unit::Count,
            "its replica, counting from 0 through the kinds in order",
        ),
        (
            "outcome",
            Unit::Plain,
            "served, blocked, timed_out or too_large",
        ),
        (
            "ttft_ms",
            Unit::Milliseconds,
            "its TTFT; empty unless it was served",
        ),
        ("itl_ms", Unit::Milliseconds, "its ITL"),
        ("latency_ms", Unit::Milliseconds, "its latency"),
    ]
    .map(|(name, unit, help)| {
        Metric::new(format!("record_{name}"), unit, help)
            .list()
            .with(&["records"])
    })
}

pub static DECLARATION: LazyLock<Declaration> = LazyLock::new(declaration);

fn declaration() -> Declaration {
    let estimated = [
        "mean_ttft_ms",
        "mean_itl_ms",
        "mean_latency_ms",
        "ttft_quantile_ms",
        "itl_quantile_ms",
        "latency_quantile_ms",
        "mean_wait_ms",
        "throughput",
        "tokens_per_second",
        "goodput",
        "service_level",
        "preemptions",
        "p_block",
        "p_abandon",
        "p_too_large",
        "mean_running",
        "mean_in_system",
        "server_share",
        "server_utilization",
        "server_mean_ttft_ms",
        "server_mean_itl_ms",
        "interval_arrivals",
        "interval_mean_ttft_ms",
        "interval_mean_itl_ms",
        "interval_service_level",
    ];
    let of_capacity =
        ["load", "max_arrival_rate", "server_max_rate"].map(|name| metric(name).sometimes());
    let count = |name, help| Metric::new(name, Unit::Count, help);
    Declaration::new(
        "llm_sim",
        "Simulated replicas of a language model, with continuous batching",
    )
    .about(
        "A step gives a token to every running request, and spends the rest of its budget on \
             prompts. A full KV cache evicts the newest request, which must read all its tokens \
             again. The parameters of a replica are each a number, or a list by kind. Times are \
             those of served requests. least_work takes the replica whose requests need the least \
             of its time, and so knows their outputs; shortest_delay the one where a mean request \
             would finish first; least_kv the one with the least share of its cache held or \
             queued for. Those three break ties by the listed order.",
    )
    .parameters(open_load())
    .parameters(clients_and_limits())
    .parameters(engine::parameters())
    .parameters([vocabulary::counts()])
    .parameters(cluster::parameters())
    .parameters(targets())
    .parameters([
        milliseconds("latency_target_ms", "the same for latency").optional(),
        seed(),
    ])
    .parameters(run_parameters())
    .parameters(fitted_range::parameters())
    .metrics(with_half_widths(of_capacity))
    .metrics(with_half_widths(estimated.map(metric)))
    .metrics(with_half_widths([
        metric("p_unfinished").with(&["duration"])
    ]))
    .metrics([metric("weights")])
    .metrics(records())
    .metrics([
        count("replications", "how many replications were run"),
        count("customers", "mean number of requests measured in each"),
        count("warm_up", "requests discarded at the start of each"),
        count("precision_met", "1 if precision was reached, else 0").with(&["precision"]),
    ])
    .example(vocabulary::example().with("customers", 5000))
}

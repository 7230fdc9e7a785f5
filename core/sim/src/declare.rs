//! The parameters and metrics that every twin has.

use waitlab_core::{Declaration, Kind, Metric, Parameter, Shape, Unit, vocabulary as v};

const FINITE_RUN: [&str; 2] = ["arrival_times", "interval_length"];

/// `capacity`, `patience` and its shape, for a twin that is built on a [`Station`](crate::Station).
pub fn room() -> impl Iterator<Item = Parameter> {
    [v::capacity(), v::patience()]
        .into_iter()
        .chain(v::patience_shape())
}

/// `staffing`, for a twin whose servers can go on and off duty.
pub fn staffing() -> Parameter {
    Parameter::number(
        "staffing",
        "for each interval, how many of each kind of server are on duty",
    )
    .rows()
    .optional()
}

/// Each metric, followed by its half-width.
pub fn with_half_widths(metrics: impl IntoIterator<Item = Metric>) -> impl Iterator<Item = Metric> {
    metrics.into_iter().flat_map(|metric| {
        let mut half_width = metric.clone();
        half_width.name = format!("{}_half_width", metric.name).into();
        half_width.label = None;
        half_width.help = format!("95% half-width of {}", metric.name).into();
        if metric.unit == Unit::Probability {
            // With few replications it can pass 1.
            half_width.unit = Unit::Plain;
        }
        [metric, half_width]
    })
}

/// A twin's declaration. Its `own` parameters come after `arrival_rate`, and its `measured` metrics
/// first.
pub fn twin(
    declaration: Declaration,
    own: impl IntoIterator<Item = Parameter>,
    measured: impl IntoIterator<Item = Metric>,
) -> Declaration {
    let count = |name, help| Metric::new(name, Unit::Count, help);
    let standard = [
        "throughput",
        "p_empty",
        "p_wait",
        "p_block",
        "p_abandon",
        "mean_in_queue",
        "mean_in_system",
        "mean_wait",
        "mean_response",
        "service_level",
        "wait_quantile",
        "distribution",
    ];
    let by_interval = [
        "mean_wait",
        "mean_response",
        "p_wait",
        "p_block",
        "p_abandon",
        "service_level",
        "utilization",
        "mean_in_queue",
    ]
    .map(|name| {
        let help = match name {
            "utilization" | "mean_in_queue" => format!("{name} during each interval"),
            "service_level" => {
                format!("{name} of each interval's arrivals; wait_target counts as 0 if left out")
            }
            _ => format!("{name} of each interval's arrivals"),
        };
        Metric::new(format!("interval_{name}"), v::metric(name).unit, help)
    });
    let by_interval = by_interval.into_iter().chain([count(
        "interval_arrivals",
        "mean number of arrivals in each interval",
    )]);
    declaration
        .parameters([v::arrival_rate().optional()])
        .parameters(own)
        .parameters([v::population()])
        .parameters([v::wait_target(), v::quantile(), v::states().at_most(1e5)])
        .parameters(run_parameters())
        .parameters(Shape::parameters("arrival", "the time between arrivals"))
        .parameters(Shape::parameters("service", "the service time"))
        .parameters(
            [
                Parameter::time(
                    "interval_length",
                    "length of the intervals of arrival_rates, staffing and the results",
                )
                .above(0.0),
                Parameter::rate(
                    "arrival_rates",
                    "the arrival rate in each interval, in place of arrival_rate",
                )
                .at_least(0.0)
                .list(),
                Parameter::time(
                    "arrival_times",
                    "arrivals to replay, in order, in place of arrival_rate",
                )
                .list(),
                Parameter::number(
                    "work",
                    "each replayed customer's work; its service takes work ÷ rate",
                )
                .at_most(1e50)
                .list(),
                Parameter::new("records", Kind::Flag, "give the record_ lists"),
            ]
            .map(Parameter::optional),
        )
        .metrics(with_half_widths(
            measured.into_iter().chain(standard.map(v::metric)),
        ))
        .metrics(with_half_widths([
            v::metric("response_quantile"),
            Metric::new(
                "p_unserved",
                Unit::Probability,
                "share of all arrivals left waiting at the end",
            )
            .labelled("Left waiting")
            .with(&FINITE_RUN),
        ]))
        .metrics(with_half_widths(
            by_interval.map(|metric| metric.list().with(&["interval_length"])),
        ))
        .metrics(records())
        .metrics([
            count("replications", "how many replications were run"),
            count(
                "customers",
                "customers measured in each replication of a steady run",
            )
            .sometimes(),
            count("warm_up", "customers discarded at the start of each"),
            count("precision_met", "1 if precision was reached, else 0").with(&["precision"]),
            Metric::new("start_time", Unit::Time, "when a replay's clock starts")
                .with(&["arrival_times"]),
        ])
}

/// The `record_` lists, which the flag `records` asks for.
pub fn records() -> [Metric; 5] {
    let records = [
        Metric::new(
            "record_arrival",
            Unit::Time,
            "each customer's time of arrival, in the first replication",
        ),
        Metric::new("record_wait", Unit::Time, "each customer's wait"),
        Metric::new(
            "record_departure",
            Unit::Time,
            "each customer's time of leaving",
        ),
        Metric::new(
            "record_server",
            Unit::Plain,
            "the kind of server that each started on, from 0; −1 for none",
        ),
        Metric::new(
            "record_outcome",
            Unit::Plain,
            "served, blocked, abandoned or unserved",
        ),
    ];
    records.map(|metric| metric.list().with(&["records"]))
}

fn run_parameters() -> [Parameter; 7] {
    [
        Parameter::count(
            "customers",
            "customers measured in each replication, after warm-up; 100,000 if left out",
        )
        .at_least(1.0)
        .at_most(1e12)
        .optional(),
        Parameter::count(
            "replications",
            "independent runs; if left out, 32, or 128 for a replay or a schedule",
        )
        .at_least(1.0)
        .at_most(1e6)
        .optional(),
        Parameter::count("seed", "the same seed gives the same digits").or(1),
        Parameter::count(
            "warm_up",
            "customers to discard first; chosen from a pilot run if left out",
        )
        .at_most(1e12)
        .optional(),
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
        .or("mean_wait"),
        Parameter::number(
            "max_customers",
            "precision and warm-up give up at this many over all replications",
        )
        .above(0.0)
        .at_most(1e15)
        .or(1e9),
    ]
}

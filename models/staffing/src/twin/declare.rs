//! What `roster_sim` takes and gives.

use crate::patterns;
use waitlab_core::{Declaration, Kind, Metric, Parameter, Record, Shape, Unit, vocabulary as v};
use waitlab_sim::declare::{self, with_half_widths};

/// The metrics that come with prediction intervals.
pub const PREDICTED: [&str; 3] = ["mean_wait", "p_abandon", "service_level"];

const ABOUT: &str = "Simulates one day from empty, many times. Callers are answered in order by \
    the agent who has been idle longest, \
    who finishes a call past the end of a shift; those on duty at the end stay until nobody \
    waits. Give one of shifts, patterns and staffing, \
    or everyone works all day. After each call an agent pauses for a draw × pause_scale × (on \
    duty ÷ usual_heads)^pause_growth, and \
    pauses run down at the speed 1 + pause_hurry × waiting ÷ on duty. Each sigma is that of a \
    lognormal factor of mean 1, drawn anew each day. \
    A _half_width says how well a mean is known. _low and _high say what one day may bring. \
    `waitlab fit --model roster_sim` estimates all this \
    from a log, and `waitlab backtest` tests it there.";

fn demand() -> [Parameter; 6] {
    let share = |name, help| Parameter::number(name, help).at_most(1.0).or(0);
    [
        Parameter::time("interval_length", "the length of each interval of the day").above(0.0),
        Parameter::rate(
            "arrival_rates",
            "the rate of Poisson arrivals in each interval",
        )
        .at_least(0.0)
        .list()
        .optional(),
        Parameter::count(
            "arrival_counts",
            "or the number in each, placed at random within it",
        )
        .list()
        .optional(),
        sigma(
            "arrival_sigma",
            "of a day's factor on all the arrival_rates",
        ),
        share(
            "self_served",
            "the share of callers who wait for nothing and use no agent",
        ),
        share(
            "leave_at_once",
            "the share who hang up without joining the queue",
        ),
    ]
}

fn sigma(name: &'static str, help: &'static str) -> Parameter {
    Parameter::number(name, help).at_most(3.0).or(0)
}

fn agents() -> [Parameter; 8] {
    [
        Parameter::rate(
            "service_rates",
            "calls per unit time of talk, for all agents or for each kind",
        )
        .list(),
        v::counts(),
        Parameter::time(
            "shifts",
            "for each kind, the times at which it starts and stops: [from, to, from, to, …]",
        )
        .rows()
        .optional(),
        patterns::parameter().optional(),
        declare::staffing(),
        Parameter::number("absence", "the chance that an agent is away all day")
            .below(1.0)
            .or(0),
        Parameter::number(
            "talk_factors",
            "a factor on the talk of each interval's callers",
        )
        .above(0.0)
        .at_most(1e6)
        .list()
        .optional(),
        sigma("talk_sigma", "of a day's factor on all talk"),
    ]
}

fn pauses() -> [Parameter; 8] {
    [
        Parameter::time(
            "mean_pause",
            "the mean of an exponential pause after each call, for all or for each kind",
        )
        .list()
        .optional(),
        Parameter::time(
            "pause_edges",
            "or the edges of the bins of a histogram of pauses",
        )
        .list()
        .optional(),
        Parameter::number(
            "pause_shares",
            "the share of pauses in each bin, for all or for each kind",
        )
        .at_most(1.0)
        .rows()
        .optional(),
        Parameter::number("pause_scale", "a factor on every pause")
            .at_most(1e3)
            .or(1),
        Parameter::number(
            "pause_growth",
            "the power by which pauses grow with the number on duty",
        )
        .at_most(3.0)
        .or(0),
        Parameter::number(
            "usual_heads",
            "the number on duty at which they have their usual length",
        )
        .at_least(0.01)
        .optional(),
        Parameter::number("pause_hurry", "how much a queue shortens pauses")
            .at_most(1e6)
            .or(0),
        sigma("pause_sigma", "of a day's factor on each agent's pauses"),
    ]
}

fn controls() -> [Parameter; 7] {
    [
        v::wait_target(),
        Parameter::number(
            "prediction",
            "the share of days that lie from _low to _high",
        )
        .below(1.0)
        .or(0.9),
        Parameter::count(
            "intervals_together",
            "how many intervals make one entry of the results",
        )
        .at_least(1.0)
        .or(1),
        Parameter::count("replications", "how many days to simulate")
            .at_least(2.0)
            .at_most(1e6)
            .or(400),
        Parameter::count("seed", "the same seed gives the same digits").or(1),
        Parameter::new("each_day", Kind::Flag, "give the each_day_ lists").optional(),
        Parameter::new("records", Kind::Flag, "give the record_ lists").optional(),
    ]
}

/// The standard metric, under another name and with other help.
fn variant(name: &'static str, new_name: String, help: String) -> Metric {
    let mut metric = v::metric(name);
    metric.name = new_name.into();
    metric.help = help.into();
    metric.label = None;
    metric
}

fn predictions(name: &'static str) -> impl Iterator<Item = Metric> {
    let ends = [
        ("low", "the low end of"),
        ("median", "the middle of"),
        ("high", "the high end of"),
    ];
    ends.into_iter().flat_map(move |(end, words)| {
        [
            variant(
                name,
                format!("{name}_{end}"),
                format!("{words} one day's {name}"),
            ),
            variant(
                name,
                format!("interval_{name}_{end}"),
                "the same for each interval".into(),
            )
            .list(),
        ]
    })
}

pub fn declaration() -> Declaration {
    let example = Record::new()
        .with("interval_length", 3600)
        .with("arrival_rates", [0.01, 0.02, 0.015])
        .with("service_rates", 0.005)
        .with("patterns", [[1, 1, 0], [0, 1, 1]])
        .with("counts", [3, 4])
        .with("mean_pause", 30)
        .with("patience", 300)
        .with("wait_target", 20);
    let measured = [
        "mean_wait",
        "p_wait",
        "p_abandon",
        "service_level",
        "utilization",
    ];
    let by_interval = measured.map(|name| {
        variant(
            name,
            format!("interval_{name}"),
            format!("{name} of each interval"),
        )
        .list()
    });
    let unserved = Metric::new(
        "p_unserved",
        Unit::Probability,
        "share of all arrivals left waiting with nobody to come",
    );
    let each_day = PREDICTED.map(|name| {
        let help = format!("for each interval, the {name} of every day that had arrivals in it");
        variant(name, format!("each_day_{name}"), help + "; with each_day")
            .list()
            .sometimes()
    });
    Declaration::new(
        "roster_sim",
        "A simulated day of agents with shifts and pauses",
    )
    .about(ABOUT)
    .parameters(demand())
    .parameters(agents())
    .parameters(Shape::parameters("service", "the talk"))
    .parameters([v::patience()])
    .parameters(v::patience_shape())
    .parameters(pauses())
    .parameters(controls())
    .metrics(with_half_widths(measured.map(v::metric)))
    .metrics(with_half_widths([unserved.labelled("Left waiting")]))
    .metrics(with_half_widths(by_interval))
    .metrics(PREDICTED.into_iter().flat_map(predictions))
    .metrics([
        Metric::new(
            "interval_arrivals",
            Unit::Count,
            "mean number of arrivals in each interval",
        )
        .list(),
        Metric::new("interval_heads", Unit::Count, "mean number at work in each").list(),
    ])
    .metrics(each_day)
    .metrics(declare::records())
    .example(example)
}

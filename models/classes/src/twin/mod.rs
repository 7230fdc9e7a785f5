//! The twins of `priority` and `skills`. They are one system, with other defaults.

mod centre;
mod in_service;
mod lines;
mod system;

use crate::design::skills_parameter;
use centre::Centre;
use std::sync::LazyLock;
use waitlab_core::{
    Declaration, Error, Kind, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit,
    vocabulary as v,
};
use waitlab_sim::{Experiment, declare};

/// The twin of `priority`.
pub struct PrioritySim;

/// The twin of `skills`.
pub struct SkillsSim;

const ABOUT: &str = "A free server takes the waiting customer with the lowest priority number, \
    less \
    its priority_growth × its wait; ties go to the longest waiting. With preemption, an arrival \
    who \
    finds none of its servers idle interrupts a customer of a higher number, who goes to the front \
    of its class, never gives up, and later does the rest of its work. That time counts in \
    mean_wait, but p_wait, service_level and the quantiles are of the first start. The rules \
    fastest and slowest go by rate × speed factor, and load is for factors of 1.";

fn own_parameters(default_priorities: &str) -> [Parameter; 8] {
    let overflow =
        "for each kind of server, how long each class must have waited before it takes them";
    [
        v::class_shares(),
        Parameter::number(
            "class_work",
            "each class's mean work, which multiplies any replayed work; 1 if left out",
        )
        .above(0.0)
        .at_most(1e50)
        .list(),
        Parameter::time(
            "class_patience",
            "each class's mean patience, in place of patience",
        )
        .above(0.0)
        .or_infinity()
        .list(),
        Parameter::number(
            "priorities",
            format!("each class's number, the lowest first; if left out, {default_priorities}"),
        )
        .list(),
        Parameter::rate(
            "priority_growth",
            "how far each class's number falls for each unit of waiting",
        )
        .at_least(0.0)
        .list(),
        Parameter::new(
            "preemption",
            Kind::Flag,
            "whether a lower number interrupts a higher",
        ),
        Parameter::time("overflow_after", overflow).rows(),
        Parameter::count(
            "classes",
            "each replayed customer's class, from 0, in place of class_shares",
        )
        .at_most(1e4)
        .list(),
    ]
    .map(Parameter::optional)
}

fn declaration(
    about: Declaration,
    skills: Parameter,
    allocation: Parameter,
    default_priorities: &str,
) -> Declaration {
    let own = [
        v::service_rates(),
        v::counts(),
        allocation,
        skills.at_most(1e6),
    ]
    .into_iter();
    let own = own
        .chain(own_parameters(default_priorities))
        .chain(declare::room())
        .chain([declare::staffing()]);
    let by_class = [
        "p_wait",
        "p_block",
        "p_abandon",
        "mean_wait",
        "mean_response",
        "service_level",
        "wait_quantile",
    ];
    let measured = ["load", "utilization", "server_utilization"]
        .map(v::metric)
        .into_iter();
    let record = Metric::new("record_class", Unit::Plain, "each customer's class, from 0");
    declare::twin(
        about.about(ABOUT),
        own,
        measured.chain(by_class.map(|name| v::metric_by("class", name))),
    )
    .metrics([record.list().with(&["records"])])
}

const SPEEDS: &str =
    "for each kind of server, its speed factor for each class; 0 where it cannot serve";

static PRIORITY: LazyLock<Declaration> = LazyLock::new(|| {
    let about = Declaration::new(
        "priority_sim",
        "Simulated priorities: preemption, ageing, and work and patience by class",
    );
    declaration(
        about,
        skills_parameter(SPEEDS).optional(),
        v::allocation(),
        "0, 1, 2, …",
    )
    .example(
        Record::new()
            .with("arrival_rate", 5)
            .with("class_shares", [0.3, 0.7])
            .with("service_rates", [3, 2, 1])
            .with("preemption", true)
            .with("customers", 20_000),
    )
});

static SKILLS: LazyLock<Declaration> = LazyLock::new(|| {
    let about = Declaration::new(
        "skills_sim",
        "Simulated skills: speeds by class, priorities, and overflow after a delay",
    );
    declaration(
        about,
        skills_parameter(SPEEDS),
        v::allocation().or("longest_idle"),
        "all equal",
    )
    .example(
        Record::new()
            .with("arrival_rate", 4)
            .with("class_shares", [0.6, 0.4])
            .with("service_rates", [1.5, 1.0])
            .with("counts", [2, 3])
            .with("skills", [[1, 0], [1, 1]])
            .with("overflow_after", [[0.0, 0.0], [0.2, 0.0]])
            .with("customers", 20_000),
    )
});

/// `rank_step` is how much each class's default number is above that of the one before.
fn evaluate(declaration: &Declaration, params: &Params, rank_step: f64) -> Result<Metrics> {
    let mut experiment = Experiment::new(params, params.numbers("service_rates")?.len())?;
    let mut shares = experiment
        .workload
        .classes
        .iter()
        .flat_map(|classes| &classes.shares);
    if let Some(class) = shares.position(|share| *share == 0.0) {
        let note = format!("class {class} has no arrivals, so its waits are given as 0");
        experiment.workload.notes.push(note);
    }
    let workload = &experiment.workload;
    let classes = workload.classes.as_ref().ok_or_else(|| Error::Missing {
        parameter: "class_shares".into(),
        help: v::class_shares().help.into(),
    })?;
    let centre = Centre::from_params(params, workload, classes, rank_step)?;
    centre.check_stable(workload, classes)?;
    let total_rate = workload.mean_on_duty(&centre.fleet.counts, &centre.fleet.rates);
    let known = experiment.known_metrics(total_rate, centre.lone_response(classes));
    Ok(experiment.report(declaration, experiment.run(&centre)?, &known))
}

impl Model for PrioritySim {
    fn declare(&self) -> Declaration {
        PRIORITY.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        evaluate(&PRIORITY, params, 1.0)
    }
}

impl Model for SkillsSim {
    fn declare(&self) -> Declaration {
        SKILLS.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        evaluate(&SKILLS, params, 0.0)
    }
}

//! The twin of `network`.

mod plan;
mod router;
mod stop;
mod system;

use crate::layout::{self, Layout};
use plan::Plan;
use std::sync::LazyLock;
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit, vocabulary as v,
};
use waitlab_sim::{Experiment, declare};

/// The twin of `network`.
pub struct NetworkSim;

static DECLARATION: LazyLock<Declaration> = LazyLock::new(|| {
    let about = Declaration::new(
        "network_sim",
        "Simulated networks: shapes, capacities, blocking, patience and retries",
    )
    .about(
        "Each visit draws its own work, unless work is replayed, which then holds for every visit. \
         capacity, patience and station_scv take one value for all, or one for each station. A \
         customer who finds a station full is lost; with when_full = block, one who comes from \
         another station keeps its server there until there is room. One who is turned away or \
         gives up may try the same station again. The usual metrics are of whole stays: the wait \
         is that in all the queues, the response includes blocked time and delays before retries, \
         and p_block and p_abandon count those who are lost in the end.",
    );
    let own = [
        Parameter::count(
            "capacity",
            "most customers at a station, those in service included",
        )
        .at_most(1e12)
        .or_infinity()
        .list()
        .or_unlimited(),
        Parameter::choice(
            "when_full",
            &["loss", "block"],
            "what becomes of one who goes on to a full station",
        ),
        Parameter::time(
            "patience",
            "mean time that a customer waits at a station before giving up",
        )
        .above(0.0)
        .or_infinity()
        .list()
        .or_unlimited(),
        Parameter::number(
            "station_scv",
            "each station's service_scv, in place of one for all",
        )
        .at_most(1e4)
        .list()
        .optional(),
        Parameter::count("retries", "how many times a customer tries again in all")
            .at_most(1e6)
            .or(0),
        Parameter::time(
            "retry_delay",
            "the mean of the exponential delay before a retry",
        )
        .above(0.0)
        .optional(),
        Parameter::number("retry_probability", "the chance of trying again, each time")
            .at_most(1.0)
            .or(1),
    ];
    let own = layout::parameters()
        .into_iter()
        .chain(own)
        .chain(v::patience_shape());
    let of_visits = |name, help| Metric::new(name, Unit::Probability, help).list();
    let losses = [
        of_visits(
            "station_p_block",
            "the share of the tries at each station that are turned away",
        ),
        of_visits("station_p_abandon", "the share of them that give up"),
    ];
    let load = Metric::new(
        "load",
        Unit::Plain,
        "the bottleneck's flow, if nobody were lost, ÷ its total service rate",
    );
    declare::twin(
        about,
        own,
        [load]
            .into_iter()
            .chain(layout::station_metrics())
            .chain(losses),
    )
    .metrics(layout::known_metrics())
    .example(
        Record::new()
            .with("arrival_rate", 5)
            .with("service_rates", vec![vec![4.0, 2.0], vec![3.0]])
            .with("counts", vec![vec![1, 2], vec![2]])
            .with("routing", [[0.0, 0.8], [0.2, 0.0]])
            .with("service_scv", 2)
            .with("customers", 20_000),
    )
});

impl Model for NetworkSim {
    fn declare(&self) -> Declaration {
        DECLARATION.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let layout = Layout::from_params(params)?;
        let mut experiment = Experiment::new(params, layout.stations.len())?;
        // Each station has a capacity of its own.
        experiment.workload.room.capacity = None;
        let plan = Plan::from_params(params, layout, &mut experiment.workload)?;
        plan.check_stable(&experiment.workload)?;
        plan.check_time_passes(params)?;
        if let Some(station) = plan.layout.visits.iter().position(|visits| *visits == 0.0) {
            let note = format!("nobody visits station {station}, so its times are given as 0");
            experiment.workload.notes.push(note);
        }
        let bottleneck = plan.layout.bottleneck();
        let most = bottleneck.map(|(_, most)| most);
        let known = experiment
            .known_metrics(most.unwrap_or(f64::INFINITY), plan.layout.lone_response())
            .with("bottleneck", bottleneck.map(|(station, _)| station))
            .with("max_throughput", most);
        Ok(experiment.report(&DECLARATION, experiment.run(&plan)?, &known))
    }
}

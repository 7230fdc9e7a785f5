//! The twin of `dispatch`.

mod desk;
mod layout;
mod system;

use crate::farm::{self, Farm};
use layout::Layout;
use std::sync::LazyLock;
use waitlab_core::{
    Declaration, Error, Fleet, Kind, Metrics, Model, Parameter, Params, Record, Result, counts_for,
    vocabulary as v,
};
use waitlab_sim::{Experiment, Outcome, declare};

/// The twin of `dispatch`.
pub struct DispatchSim;

static DECLARATION: LazyLock<Declaration> = LazyLock::new(|| {
    let about = Declaration::new(
        "dispatch_sim",
        "Simulated load balancers, for servers that may take several customers at once",
    )
    .about(
        "least_requests takes a server with the fewest customers, at random among equals, and \
         two_choices the one with fewer of two at random. least_work takes the server that would \
         be the first to finish all that it has, and so knows each customer's work. shortest_delay \
         takes the one where a customer of mean work would be done first. Those two break ties by \
         speed. With rate_curves a server shares itself among as many customers as its curve has \
         entries, and the rest wait; utilization is then of those places, and weights and \
         stability go by its last entry.",
    );
    let mut capacity = v::capacity().at_least(1.0);
    capacity.help = "most customers at one server, those in service included".into();
    let compare = Parameter::new(
        "shared_queue",
        Kind::Flag,
        "simulate one shared queue too, with all the capacities together",
    );
    let own = [
        v::service_rates().optional(),
        v::rate_curves().optional(),
        v::counts(),
    ]
    .into_iter();
    let own = own
        .chain(farm::parameters())
        .chain([capacity, v::patience(), compare.optional()])
        .chain(v::patience_shape());
    let measured = ["load", "utilization", "server_utilization"]
        .map(v::metric)
        .into_iter();
    declare::twin(about, own, measured.chain([farm::share_metric()]))
        .metrics([farm::weights_metric()])
        .metrics(declare::with_half_widths(
            farm::shared_metrics().map(|metric| metric.with(&["shared_queue"])),
        ))
        .example(
            Record::new()
                .with("arrival_rate", 8)
                .with("service_rates", [4, 1])
                .with("counts", [2, 3])
                .with("balancer", "shortest_delay")
                .with("customers", 20_000),
        )
});

/// Each kind's total rate with 1, 2, … customers in service.
fn read_curves(params: &Params) -> Result<(Vec<Vec<f64>>, Vec<usize>)> {
    let (name, curves) = match (
        params.optional_numbers("service_rates"),
        params.has("rate_curves"),
    ) {
        (Some(_), true) => {
            return Err(params.invalid(
                "rate_curves",
                "service_rates is given too; keep one of them",
            ));
        }
        (Some(rates), false) => (
            "service_rates",
            rates.into_iter().map(|rate| vec![rate]).collect(),
        ),
        (None, true) => ("rate_curves", params.rows("rate_curves")?),
        (None, false) => {
            let help = "each kind of server's rate; or give rate_curves".into();
            return Err(Error::Missing {
                parameter: "service_rates".into(),
                help,
            });
        }
    };
    let counts = counts_for(params, name, curves.len())?;
    Ok((curves, counts))
}

impl Model for DispatchSim {
    fn declare(&self) -> Declaration {
        DECLARATION.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let (curves, counts) = read_curves(params)?;
        let mut experiment = Experiment::new(params, curves.len())?;
        let chooses_weights =
            params.text("balancer")?.starts_with("weighted") && !params.has("weights");
        if chooses_weights && curves.iter().any(|curve| curve.len() > 1) {
            let note = "the weights go by each curve's last entry, and others may do better, \
                above all at light loads";
            experiment.workload.notes.push(note.into());
        }
        let workload = &experiment.workload;
        let fleet = Fleet {
            rates: curves.iter().map(|curve| curve[curve.len() - 1]).collect(),
            counts,
        };
        let total_rate = fleet.total_rate();
        let demand = workload.mean_rate() * workload.mean_work();
        let farm = Farm::from_params(
            params,
            fleet,
            if demand.is_finite() {
                demand
            } else {
                total_rate
            },
        )?;
        if let Some(rate) = workload
            .steady_rate()
            .filter(|_| !workload.room.is_bounded())
        {
            farm.check_stable(rate)?;
        }
        let layout = Layout::new(&farm, &curves, workload.room.capacity)?;
        let mut known = experiment
            .known_metrics(total_rate, layout.lone_response)
            .with("weights", farm.weights.clone());
        let outcome = experiment.run(&layout)?;
        if params.flag("shared_queue") {
            compare(&outcome, &experiment.run(&layout.shared())?, &mut known);
        }
        Ok(experiment.report(&DECLARATION, outcome, &known))
    }
}

/// The two runs see the same customers, so the ratio's margin, which takes them as independent,
/// errs on the safe side.
fn compare(apart: &Outcome, shared: &Outcome, known: &mut Record) {
    let mut set = |name: &str, value: f64, half_width: f64| {
        known.set(name.to_owned(), value);
        known.set(format!("{name}_half_width"), half_width);
    };
    for name in ["mean_wait", "mean_response"] {
        if let Some(estimate) = shared.estimate(name) {
            set(
                &format!("shared_{name}"),
                estimate.value,
                estimate.half_width,
            );
        }
    }
    let responses = apart
        .estimate("mean_response")
        .zip(shared.estimate("mean_response"));
    if let Some((own, shared)) = responses.filter(|(_, shared)| shared.value > 0.0) {
        let ratio = own.value / shared.value;
        let margins = [own.half_width, ratio * shared.half_width];
        set(
            "response_ratio",
            ratio,
            (margins[0] * margins[0] + margins[1] * margins[1]).sqrt() / shared.value,
        );
    }
}

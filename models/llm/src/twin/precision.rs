//! Running an experiment for as long as its parameters ask.

use super::experiment::{Experiment, Length};
use super::pooled::Pooled;
use waitlab_core::{Params, Record, Result, short_number};

fn length(params: &Params, experiment: &Experiment) -> Result<Length> {
    let of_steady_runs = ["customers", "warm_up"]
        .into_iter()
        .find(|name| params.has(name));
    if let Some(name) = of_steady_runs.filter(|_| !experiment.setup.load.is_steady()) {
        return Err(params.invalid(
            name,
            "this run starts empty and goes on to its end; leave it out",
        ));
    }
    let usual = experiment.usual_length();
    let given = |name| params.optional_count(name).map(|count| count as u64);
    Ok(Length {
        replications: params
            .optional_count("replications")
            .filter(|_| experiment.is_random())
            .unwrap_or(usual.replications),
        warm_up: given("warm_up").unwrap_or(usual.warm_up),
        customers: given("customers").unwrap_or(usual.customers),
    })
}

/// `known` is told how long the run was.
pub fn run_to_precision(
    params: &Params,
    experiment: &Experiment,
    known: &mut Record,
    notes: &mut Vec<String>,
) -> Result<Pooled> {
    let is_steady = experiment.setup.load.is_steady();
    let budget = params.number("max_customers")?;
    let mut length = length(params, experiment)?;
    loop {
        let (pooled, is_settled) = if params.has("warm_up") {
            let pooled = experiment.run(&length)?;
            let is_settled = !pooled.is_drifting();
            (pooled, is_settled)
        } else {
            experiment.run_settled(&mut length, budget)?
        };
        let shortfall = shortfall(params, experiment, &pooled)?;
        let room = budget / (experiment.requests_each(&length) * length.replications as f64);
        let growth = (1.2 * shortfall * shortfall).clamp(1.5, 64.0).min(room);
        if shortfall > 1.0 && growth >= 1.2 {
            match is_steady && length.replications > 1 {
                true => length.customers = (length.customers as f64 * growth).ceil() as u64,
                false => {
                    length.replications = (length.replications as f64 * growth).ceil() as usize
                }
            }
            continue;
        }
        if shortfall > 1.0 {
            let times = short_number(shortfall, 2);
            notes.push(format!(
                "precision was missed {times} times over; raise max_customers"
            ));
        }
        if !is_settled {
            notes.push(
                "the queues had not settled by the end of the warm-up, so the times are \
             too low; raise warm_up"
                    .into(),
            );
        }
        known.set("replications", pooled.replications);
        known.set("customers", pooled.requests / pooled.replications as f64);
        known.set("warm_up", if is_steady { length.warm_up } else { 0 });
        known.set("precision_met", u64::from(shortfall <= 1.0));
        return Ok(pooled);
    }
}

/// The precision reached ÷ that which was asked for.
fn shortfall(params: &Params, experiment: &Experiment, pooled: &Pooled) -> Result<f64> {
    let Some(wanted) = params.optional_number("precision") else {
        return Ok(0.0);
    };
    let found = pooled.scalar(params.text("precision_metric")?, params.number("quantile")?);
    let found = found.ok_or_else(|| {
        params.invalid(
            "precision_metric",
            "name a simulated metric that is one number",
        )
    })?;
    Ok(match experiment.is_random() {
        false => 0.0,
        true if found.value == 0.0 || pooled.replications == 1 => f64::INFINITY,
        true => found.half_width / found.value / wanted,
    })
}

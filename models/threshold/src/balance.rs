use crate::ladder::Ladder;
use waitlab_core::math::find_root;
use waitlab_core::{
    Declaration, Error, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit,
    short_number, stable_load, vocabulary as v,
};

/// The speed of the slow server at which service and delay cost the same.
pub struct ThresholdBalance;

impl Model for ThresholdBalance {
    fn declare(&self) -> Declaration {
        Declaration::new(
            "threshold_balance",
            "The slow server's rate at which service and delay cost the same",
        )
        .about(
            "Section 2.2 of Sivasamy and Thaga, on the parallel threshold queue. Service costs β1 \
             μ1 P(fast busy) + β2 μ2 P(slow busy) per unit time, and delay costs wait_cost × \
             mean_response. The search covers every stable μ2 up to μ1, and gives the least at \
             which delay no longer costs more.",
        )
        .parameters([
            v::arrival_rate().above(0.0),
            Parameter::rate("service_rate", "the fast server's rate, μ1"),
            Parameter::count(
                "threshold",
                "the slow server helps when more than this many wait",
            )
            .at_most(1e4),
            Parameter::time(
                "service_costs",
                "β1 and β2: the cost of each server per unit of its rate while busy",
            )
            .list(),
            Parameter::rate("wait_cost", "cost of a unit of mean response time"),
        ])
        .metrics([
            Metric::new("second_rate", Unit::Rate, "the μ2 that balances the costs"),
            Metric::new("service_cost", Unit::Plain, "the paper's T1 there"),
            Metric::new("delay_cost", Unit::Plain, "the paper's T2 there"),
        ])
        .standard_metrics(&[
            "load",
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .example(
            Record::new()
                .with("arrival_rate", 10.2)
                .with("service_rate", 9.2)
                .with("threshold", 2)
                .with("service_costs", [0.12, 0.125])
                .with("wait_cost", 2.5),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let fast = params.number("service_rate")?;
        let prices = v::pair(params, "service_costs")?;
        let wait_cost = params.number("wait_cost")?;
        let top = params.count("threshold")? + 1;
        stable_load(arrival_rate, 2.0 * fast)?;
        let at = |slow: f64| {
            let measures = Ladder::new(arrival_rate, [fast, slow], true)
                .raised_to(top)
                .measures();
            let service_cost =
                prices[0] * fast * measures.busy[0] + prices[1] * slow * measures.busy[1];
            (
                service_cost,
                wait_cost * measures.in_system / arrival_rate,
                measures,
            )
        };
        let is_balanced = |slow: f64| at(slow).0 >= at(slow).1;
        // A very slow second server can lengthen the response, so the first crossing is found on a
        // grid.
        let least = (arrival_rate - fast).max(0.0);
        let grid: Vec<f64> = (0..=240)
            .rev()
            .map(|step| least + (fast - least) * 0.9_f64.powi(step))
            .collect();
        let Some(pair) = grid
            .windows(2)
            .find(|pair| !is_balanced(pair[0]) && is_balanced(pair[1]))
        else {
            let [service, delay] = [at(fast).0, at(fast).1].map(|cost| short_number(cost, 6));
            let outcome = format!("even at μ2 = μ1, service costs {service} and delay {delay}");
            return Err(Error::Infeasible(format!(
                "no second rate up to {fast} balances the costs; {outcome}"
            )));
        };
        let slow = find_root(|slow| Ok(at(slow).0 - at(slow).1), pair[0], pair[1])?;
        let (service_cost, delay_cost, measures) = at(slow);
        Ok(Metrics::exact()
            .with("second_rate", slow)
            .with("service_cost", service_cost)
            .with("delay_cost", delay_cost)
            .with("load", arrival_rate / (fast + slow))
            .with_means(
                arrival_rate,
                measures.in_queue,
                measures.in_system,
                1.0 / fast,
            ))
    }
}

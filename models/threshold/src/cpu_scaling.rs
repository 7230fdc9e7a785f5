use crate::ladder::Ladder;
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit, stable_load,
    vocabulary as v,
};

/// A processor that raises its clock when a queue forms.
pub struct CpuScaling;

impl Model for CpuScaling {
    fn declare(&self) -> Declaration {
        let threshold = "the clock rises once threshold + 2 are present; the cheapest if left out";
        Declaration::new(
            "cpu_scaling",
            "A processor that raises its clock when a queue forms: power against delay",
        )
        .about(
            "Section 3.2 of Sivasamy and Thaga: the serial threshold queue, with rates in \
             proportion to clock frequency. Power is capacitance × mean frequency × voltage² + \
             static_power, and cost is power_cost × power + wait_cost × mean_response. The \
             defaults are the paper's values.",
        )
        .parameters([
            v::arrival_rate(),
            Parameter::rate(
                "service_rates",
                "the rate at the low clock, and what the high clock adds to it",
            )
            .list(),
            Parameter::count("threshold", threshold)
                .at_least(-1.0)
                .at_most(1e7)
                .optional(),
            Parameter::number("max_frequency", "the high clock frequency")
                .above(0.0)
                .or(2.7),
            Parameter::number(
                "capacitance",
                "power per unit of frequency and squared voltage",
            )
            .or(14.23),
            Parameter::number("voltage", "the supply voltage").or(1.35),
            Parameter::number("static_power", "power drawn at any frequency").or(5),
            Parameter::number("power_cost", "cost of a unit of power").or(2),
            Parameter::rate("wait_cost", "cost of a unit of mean response time").or(3),
        ])
        .metrics([
            Metric::new(
                "threshold",
                Unit::Plain,
                "the threshold that the other metrics are for",
            ),
            Metric::new(
                "switch_at",
                Unit::Count,
                "the paper's T: the number present at which the clock rises",
            ),
            Metric::new(
                "efficiency",
                Unit::Rate,
                "the paper's α: service rate per unit of frequency",
            ),
            Metric::new("low_frequency", Unit::Plain, "the low clock frequency"),
            Metric::new("p_low", Unit::Probability, "share of time at the low clock"),
            Metric::new("power", Unit::Plain, "mean power"),
            Metric::new("cost", Unit::Plain, "cost of power and delay together"),
        ])
        .standard_metrics(&[
            "load",
            "p_empty",
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .example(
            Record::new()
                .with("arrival_rate", 12)
                .with("service_rates", [10.2, 5.1]),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let rates = v::pair(params, "service_rates")?;
        let load = stable_load(arrival_rate, rates[0] + rates[1])?;
        let efficiency = (rates[0] + rates[1]) / params.number("max_frequency")?;
        let power_per_rate =
            params.number("capacitance")? * params.number("voltage")?.powi(2) / efficiency;
        let power_cost = params.number("power_cost")?;
        let wait_cost = params.number("wait_cost")?;
        let lowest = Ladder::new(arrival_rate, rates, false);
        let ladder = match params.optional_number("threshold") {
            Some(threshold) => lowest.raised_to((threshold + 1.0) as usize),
            None if arrival_rate == 0.0 => lowest,
            None => lowest.raised_to_best(
                wait_cost / arrival_rate,
                power_cost * power_per_rate * rates[1],
            )?,
        };
        let measures = ladder.measures();
        let power = power_per_rate * (rates[0] + rates[1] * measures.busy[1])
            + params.number("static_power")?;
        let lone_response = 1.0
            / if ladder.top == 0 {
                rates[0] + rates[1]
            } else {
                rates[0]
            };
        let metrics = Metrics::exact()
            .with("threshold", ladder.top as i64 - 1)
            .with("switch_at", ladder.top + 1)
            .with("efficiency", efficiency)
            .with("low_frequency", rates[0] / efficiency)
            .with("p_low", measures.in_ladder)
            .with("power", power)
            .with("load", load)
            .with("p_empty", measures.empty)
            .with_means(
                arrival_rate,
                measures.in_queue,
                measures.in_system,
                lone_response,
            );
        let cost = power_cost * power + wait_cost * metrics.number("mean_response")?;
        Ok(metrics.with("cost", cost))
    }
}

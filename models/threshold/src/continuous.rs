use crate::ladder::Ladder;
use crate::{fast_first, swap_if};
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Params, Record, Result, Unit, stable_load,
    vocabulary as v, within_limit,
};

/// Two exponential servers, the second of which waits for a queue to form.
pub struct Threshold;

impl Model for Threshold {
    fn declare(&self) -> Declaration {
        let rule_response = Metric::new(
            "rule_of_thumb_response",
            Unit::Time,
            "mean_response at rule_of_thumb",
        );
        Declaration::new(
            "threshold",
            "A fast server, and a slow one that waits for a queue to form",
        )
        .about(
            "From Sivasamy and Thaga. Parallel: the slower server takes the longest-waiting \
             customer when it is free and more than threshold are waiting, so 0 is fastest-first. \
             Serial: one customer is served at a time, at the first rate while fewer than \
             threshold + 2 are present and at the sum of both from there.",
        )
        .parameters([
            v::arrival_rate(),
            v::service_rates(),
            v::threshold(),
            v::mode(),
            v::states(),
        ])
        .metrics(v::threshold_metrics())
        .metrics([rule_response.without(&["threshold"])])
        .standard_metrics(&[
            "load",
            "utilization",
            "server_utilization",
            "throughput",
            "p_empty",
            "p_wait",
        ])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
            "distribution",
        ])
        .metrics([v::ceiling_rule_metric()])
        .example(
            Record::new()
                .with("arrival_rate", 4)
                .with("service_rates", [9.0, 1.2]),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let given = v::pair(params, "service_rates")?;
        let parallel = params.text("mode")? == "parallel";
        let (rates, swapped) = if parallel {
            fast_first(given)
        } else {
            (given, false)
        };
        let load = stable_load(arrival_rate, rates[0] + rates[1])?;
        let lowest = Ladder::new(arrival_rate, rates, parallel).raised();
        let rule = v::rule_of_thumb(rates[0], rates[1]);
        let response = |ladder: Ladder| match arrival_rate > 0.0 {
            true => ladder.measures().in_system / arrival_rate,
            false => 1.0 / rates[0],
        };
        let (ladder, rule_response) = match params.optional_count("threshold") {
            Some(threshold) => (lowest.raised_to(threshold + 1), None),
            None => {
                within_limit(
                    "as the ratio of the rates",
                    rule as f64,
                    1e7,
                    "give a threshold",
                )?;
                // With no arrivals all thresholds tie, and the rule is the limit of the best one.
                let by_rule = lowest.raised_to(rule + 1);
                let best = if arrival_rate == 0.0 && parallel {
                    by_rule
                } else {
                    lowest.raised_to_best(1.0, 0.0)?
                };
                (best, Some(response(by_rule)))
            }
        };
        let measures = ladder.measures();
        Ok(Metrics::exact()
            .with("threshold", ladder.top - 1)
            .with("rule_of_thumb", rule)
            .with("rule_of_thumb_response", rule_response)
            .with("load", load)
            .with("utilization", measures.busy[0].midpoint(measures.busy[1]))
            .with("server_utilization", swap_if(swapped, measures.busy))
            .with("throughput", arrival_rate)
            .with("p_empty", measures.empty)
            .with("p_wait", ladder.p_wait())
            .with_means(
                arrival_rate,
                measures.in_queue,
                measures.in_system,
                response(ladder),
            )
            .with(
                "distribution",
                params
                    .optional_count("states")
                    .map(|states| ladder.distribution(states)),
            )
            .with("ceiling_rule", v::ceiling_rule(rates[0], rates[1])))
    }
}

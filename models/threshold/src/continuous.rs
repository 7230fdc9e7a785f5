use crate::chain::Pair;
use crate::ladder::Ladder;
use crate::{fast_first, swap_if};
use waitlab_core::math::{ExponentialWait, WaitLaw};
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Params, Record, Result, Room, Unit, stable_load,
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
             threshold + 2 are present and at the sum of both from there. Patience is \
             exponential.",
        )
        .twin("threshold_sim")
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
        .parameters(v::room())
        .parameters([v::wait_target(), v::quantile()])
        .metrics(v::losses())
        .metrics(v::asked_waits())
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
        let room = Room::from_params(params, &mut Vec::new())?;
        v::read_capacity(params, 1 + usize::from(parallel))?;
        let question = Question {
            params,
            arrival_rate,
            rates,
            swapped,
            parallel,
            room,
        };
        if question.room.is_bounded() && arrival_rate > 0.0 {
            question.answer_bounded()
        } else {
            question.answer_endless()
        }
    }
}

struct Question<'a> {
    params: &'a Params<'a>,
    arrival_rate: f64,
    /// That of the server that works whenever it can comes first.
    rates: [f64; 2],
    swapped: bool,
    parallel: bool,
    room: Room,
}

impl Question<'_> {
    fn pair(&self, threshold: usize) -> Pair {
        Pair {
            rates: self.rates,
            parallel: self.parallel,
            threshold,
        }
    }

    /// The metrics up to `server_utilization`.
    fn first_metrics(
        &self,
        threshold: usize,
        rule_response: Option<f64>,
        offered_rate: f64,
        busy: [f64; 2],
    ) -> Metrics {
        let [first, second] = self.rates;
        Metrics::exact()
            .with("threshold", threshold)
            .with("rule_of_thumb", v::rule_of_thumb(first, second))
            .with("rule_of_thumb_response", rule_response)
            .with("load", offered_rate / (first + second))
            .with("utilization", busy[0].midpoint(busy[1]))
            .with("server_utilization", swap_if(self.swapped, busy))
    }

    fn answer_bounded(&self) -> Result<Metrics> {
        let Self {
            params,
            arrival_rate,
            rates,
            ref room,
            ..
        } = *self;
        let eager = self.pair(0);
        let given = params.optional_count("threshold");
        let threshold = given.map_or_else(|| eager.best_threshold(arrival_rate, room), Ok)?;
        let rule = v::rule_of_thumb(rates[0], rates[1]);
        let by_rule = given
            .is_none()
            .then(|| eager.try_threshold(rule, arrival_rate, room));
        let rule_response = by_rule.transpose()?.map(|(response, _)| response);
        let pair = self.pair(threshold);
        let chain = pair.solve(arrival_rate, room)?;
        let busy = pair.busy_shares(&chain);
        let states = params.optional_count("states");
        let mut metrics = self
            .first_metrics(threshold, rule_response, chain.offered_rate, busy)
            .with("throughput", rates[0] * busy[0] + rates[1] * busy[1])
            .with("p_empty", chain.p_empty())
            .with("p_wait", chain.p_wait())
            .with_means(
                chain.admitted_rate,
                chain.mean_in_queue(),
                pair.mean_in_system(&chain),
                0.0,
            )
            .with(
                "distribution",
                states.map(|states| chain.distribution(states)),
            )
            .with("ceiling_rule", v::ceiling_rule(rates[0], rates[1]));
        chain.add_losses_and_waits(&mut metrics, params)?;
        if given.is_none() {
            let fewest = eager.solve(arrival_rate, room)?.p_abandon();
            let choices = [(threshold, chain.p_abandon()), (0, fewest)];
            metrics
                .notes
                .extend(v::note_on_giving_up("threshold", choices));
        }
        Ok(metrics)
    }

    fn answer_endless(&self) -> Result<Metrics> {
        let Self {
            params,
            arrival_rate,
            rates,
            parallel,
            ..
        } = *self;
        stable_load(arrival_rate, rates[0] + rates[1])?;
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
        let mut metrics = self
            .first_metrics(ladder.top - 1, rule_response, arrival_rate, measures.busy)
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
            .with("ceiling_rule", v::ceiling_rule(rates[0], rates[1]))
            .with("p_block", 0.0)
            .with("p_abandon", 0.0);
        if arrival_rate == 0.0 {
            ExponentialWait::default().add_asked(&mut metrics, params)?;
        } else if v::asks_for_waits(params) {
            let pair = self.pair(ladder.top - 1);
            pair.solve(arrival_rate, &self.room)?
                .add_waits(&mut metrics, params)?;
        }
        Ok(metrics)
    }
}

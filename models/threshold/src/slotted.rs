//! The threshold queue in discrete time.

use crate::{fast_first, swap_if};
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit, stable_load, vocabulary as v,
    within_limit,
};

const MAX_THRESHOLD: f64 = 1e6;

/// The parallel threshold queue with time in slots.
pub struct ThresholdSlotted;

impl Model for ThresholdSlotted {
    fn declare(&self) -> Declaration {
        let finish = Parameter::number("service_probabilities", "chance that each busy server finishes in a slot");
        Declaration::new("threshold_slotted", "The parallel threshold queue with time in slots")
            .about(
                "At each slot boundary at most one customer arrives, finished ones leave, and then free servers take \
                 customers. State is counted within the slot and times are in slots. Where thresholds tie to 12 \
                 digits, the search for the best gives one of them.",
            )
            .parameters([Parameter::number("arrival_probability", "chance of an arrival in a slot").below(1.0)])
            .parameters([finish.at_least(1e-50).at_most(1.0).list(), v::threshold().at_most(MAX_THRESHOLD)])
            .metrics(v::threshold_metrics())
            .standard_metrics(&["load", "utilization", "server_utilization"])
            .metrics([Metric::new("throughput", Unit::Probability, "completions per slot")])
            .standard_metrics(&["p_empty", "mean_in_queue", "mean_in_system"])
            .metrics(["mean_wait", "mean_response"].map(|name| {
                // The slot is the unit of time, so these do not rescale.
                Metric::new(name, Unit::Count, format!("{}, in slots", v::metric(name).help))
            }))
            .example(Record::new().with("arrival_probability", 0.4).with("service_probabilities", [0.5, 0.1]))
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival = params.number("arrival_probability")?;
        let (finish, swapped) = fast_first(v::pair(params, "service_probabilities")?);
        let load = stable_load(arrival, finish[0] + finish[1])?;
        let (slots, rule) = (Slots { arrival, finish }, v::rule_of_thumb(finish[0], finish[1]));
        let threshold = match params.optional_count("threshold") {
            Some(threshold) => threshold,
            None => {
                within_limit("as the ratio of the probabilities", rule as f64, MAX_THRESHOLD, "give a threshold")?;
                slots.best_threshold(rule + 1)
            }
        };
        let Means { in_queue, busy, empty } = slots.solve(threshold);
        Ok(Metrics::exact()
            .with("threshold", threshold)
            .with("rule_of_thumb", rule)
            .with("load", load)
            .with("utilization", busy[0].midpoint(busy[1]))
            .with("server_utilization", swap_if(swapped, busy))
            .with("throughput", arrival)
            .with("p_empty", empty)
            .with_means(arrival, in_queue, in_queue + busy[0] + busy[1], 1.0 / finish[0]))
    }
}

struct Slots {
    arrival: f64,
    finish: [f64; 2],
}

struct Means {
    in_queue: f64,
    busy: [f64; 2],
    empty: f64,
}

/// No slot moves further than this in the numbering of states.
const REACH: usize = 4;

impl Slots {
    /// The chances of the total moving by +1, −1 and −2 with both servers busy.
    fn steps(&self) -> (f64, f64, f64) {
        let (arrival, [fast, slow]) = (self.arrival, self.finish);
        let (none, one, both) = ((1.0 - fast) * (1.0 - slow), fast * (1.0 - slow) + slow * (1.0 - fast), fast * slow);
        (arrival * none, arrival * both + (1.0 - arrival) * one, (1.0 - arrival) * both)
    }

    /// r / (1 − r), for the ratio r of the geometric queue above the threshold: up = down·r + twice·r(1 + r).
    fn tail_mean(&self) -> f64 {
        let (up, down, twice) = self.steps();
        let root = ((down + twice).powi(2) + 4.0 * up * twice).sqrt();
        let ratio = 2.0 * up / (down + twice + root);
        let slack = self.finish[0] + self.finish[1] - self.arrival;
        ratio * (down + twice * (2.0 + ratio)) / slack
    }

    /// The mean number falls and then rises with the threshold. Where it is flat to rounding, the slow server is
    /// hardly ever used, and the search moves down.
    fn best_threshold(&self, mut high: usize) -> usize {
        let mean = |threshold| {
            let means = self.solve(threshold);
            means.in_queue + means.busy[0] + means.busy[1]
        };
        let mut low = 0;
        while low < high {
            let middle = low.midpoint(high);
            if mean(middle + 1) < mean(middle) * (1.0 - 1e-13) { low = middle + 1 } else { high = middle }
        }
        low
    }

    /// State 2i + y has i customers waiting or on the fast server, and y on the slow one. The chain is cut above
    /// `top`, with each excursion replaced by its return, and solved by Grassmann, Taksar and Heyman's elimination.
    fn solve(&self, threshold: usize) -> Means {
        let (top, tail_mean) = (threshold + 3, self.tail_mean());
        let states = 2 * top + 2;
        let mut band = vec![[0.0; 2 * REACH + 1]; states];
        let chance = |happens: usize, chance: f64| if happens == 1 { chance } else { 1.0 - chance };
        for (from, row) in band.iter_mut().enumerate().take(states - 1) {
            let (line, slow) = (from / 2, from % 2);
            for (arrived, fast_done, slow_done) in (0..8).map(|bits| (bits & 1, bits >> 1 & 1, bits >> 2)) {
                if fast_done > line || slow_done > slow {
                    continue;
                }
                let (mut line_after, mut slow_after) = (line + arrived - fast_done, slow - slow_done);
                if slow_after == 0 && line_after > threshold + 1 {
                    (line_after, slow_after) = (line_after - 1, 1);
                }
                row[2 * line_after + slow_after + REACH - from] += chance(arrived, self.arrival)
                    * chance(fast_done, if line > 0 { self.finish[0] } else { 0.0 })
                    * chance(slow_done, if slow > 0 { self.finish[1] } else { 0.0 });
            }
        }
        // From the top, going one lower happens directly or by a double step from the level above it.
        let (_, down, twice) = self.steps();
        band[states - 1][REACH - 2] = down + twice * tail_mean / (1.0 + tail_mean);
        band[states - 1][REACH - 4] = twice;

        let mut leaving = vec![0.0; states];
        for state in (1..states).rev() {
            leaving[state] = band[state][..REACH].iter().sum();
            for from in state.saturating_sub(REACH)..state {
                let through = band[from][state + REACH - from] / leaving[state];
                for to in state.saturating_sub(REACH)..state {
                    band[from][to + REACH - from] += through * band[state][to + REACH - state];
                }
            }
        }

        // Sums of the weight, the number waiting, each server's busy time and the empty time.
        let (mut weights, mut sums) = (vec![1.0; states], [1.0, 0.0, 0.0, 0.0, 1.0]);
        for state in 1..states {
            let sources = state.saturating_sub(REACH)..state;
            let weight =
                sources.map(|from| weights[from] * band[from][state + REACH - from]).sum::<f64>() / leaving[state];
            weights[state] = weight;
            let beyond = if state == states - 1 { tail_mean } else { 0.0 };
            let (line, slow) = ((state / 2) as f64, (state % 2) as f64);
            let values = [1.0, (line - 1.0).max(0.0) + beyond, line.min(1.0), slow, 0.0];
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * (1.0 + beyond) * value);
            if weight > 1e100 {
                weights[state.saturating_sub(REACH)..=state]
                    .iter_mut()
                    .chain(&mut sums)
                    .for_each(|value| *value /= weight);
            }
        }
        let [_, in_queue, fast, slow, empty] = sums.map(|sum| sum / sums[0]);
        Means { in_queue, busy: [fast, slow], empty }
    }
}

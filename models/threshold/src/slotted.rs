//! The threshold queue in discrete time.

use crate::band::Band;
use crate::{fast_first, swap_if};
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit, stable_load,
    vocabulary as v, within_limit,
};

const MAX_THRESHOLD: f64 = 1e6;

/// The parallel threshold queue with time in slots.
pub struct ThresholdSlotted;

impl Model for ThresholdSlotted {
    fn declare(&self) -> Declaration {
        let finish = Parameter::number(
            "service_probabilities",
            "chance that each busy server finishes in a slot",
        );
        Declaration::new(
            "threshold_slotted",
            "The parallel threshold queue with time in slots",
        )
        .about(
            "At each slot boundary at most one customer arrives, finished ones leave, and then \
             free servers take customers. State is counted within the slot and times are in \
             slots. Where thresholds tie to 12 digits, the search for the best gives one of them.",
        )
        .parameters([
            Parameter::number("arrival_probability", "chance of an arrival in a slot").below(1.0),
        ])
        .parameters([
            finish.at_least(1e-50).at_most(1.0).list(),
            v::threshold().at_most(MAX_THRESHOLD),
        ])
        .metrics(v::threshold_metrics())
        .standard_metrics(&["load", "utilization", "server_utilization"])
        .metrics([Metric::new(
            "throughput",
            Unit::Probability,
            "completions per slot",
        )])
        .standard_metrics(&["p_empty", "mean_in_queue", "mean_in_system"])
        .metrics(["mean_wait", "mean_response"].map(|name| {
            // The slot is the unit of time, so these do not rescale.
            Metric::new(
                name,
                Unit::Count,
                format!("{}, in slots", v::metric(name).help),
            )
        }))
        .example(
            Record::new()
                .with("arrival_probability", 0.4)
                .with("service_probabilities", [0.5, 0.1]),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival = params.number("arrival_probability")?;
        let (finish, swapped) = fast_first(v::pair(params, "service_probabilities")?);
        let load = stable_load(arrival, finish[0] + finish[1])?;
        let slots = Slots { arrival, finish };
        let rule = v::rule_of_thumb(finish[0], finish[1]);
        let threshold = match params.optional_count("threshold") {
            Some(threshold) => threshold,
            None => {
                within_limit(
                    "as the ratio of the probabilities",
                    rule as f64,
                    MAX_THRESHOLD,
                    "give a threshold",
                )?;
                slots.best_threshold(rule + 1)
            }
        };
        let Means {
            in_queue,
            busy,
            empty,
        } = slots.solve(threshold);
        Ok(Metrics::exact()
            .with("threshold", threshold)
            .with("rule_of_thumb", rule)
            .with("load", load)
            .with("utilization", busy[0].midpoint(busy[1]))
            .with("server_utilization", swap_if(swapped, busy))
            .with("throughput", arrival)
            .with("p_empty", empty)
            .with_means(
                arrival,
                in_queue,
                in_queue + busy[0] + busy[1],
                1.0 / finish[0],
            ))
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

/// The chances of each change in the number present, with both servers busy.
struct Steps {
    up: f64,
    down: f64,
    down_twice: f64,
}

#[derive(Clone, Copy)]
struct State {
    /// Customers waiting or on the fast server.
    line: usize,
    /// 1 if the slow server is busy, else 0.
    slow: usize,
}

impl State {
    fn numbered(number: usize) -> Self {
        Self {
            line: number / 2,
            slow: number % 2,
        }
    }

    fn number(self) -> usize {
        2 * self.line + self.slow
    }

    /// After an idle slow server has had its chance to take a customer.
    fn dispatched(self, threshold: usize) -> Self {
        if self.slow == 0 && self.line > threshold + 1 {
            Self {
                line: self.line - 1,
                slow: 1,
            }
        } else {
            self
        }
    }
}

/// 0 and 1, each with its chance, for something that happens with that chance if it can.
fn outcomes(can_happen: bool, chance: f64) -> impl Iterator<Item = (usize, f64)> {
    let never = (0, if can_happen { 1.0 - chance } else { 1.0 });
    std::iter::once(never).chain(can_happen.then_some((1, chance)))
}

impl Slots {
    fn steps(&self) -> Steps {
        let Self {
            arrival,
            finish: [fast, slow],
        } = *self;
        let none = (1.0 - fast) * (1.0 - slow);
        let one = fast * (1.0 - slow) + slow * (1.0 - fast);
        let both = fast * slow;
        Steps {
            up: arrival * none,
            down: arrival * both + (1.0 - arrival) * one,
            down_twice: (1.0 - arrival) * both,
        }
    }

    /// r / (1 − r), for the ratio r of the geometric queue above the threshold: up = down·r +
    /// down_twice·r(1 + r).
    fn tail_mean(&self) -> f64 {
        let Steps {
            up,
            down,
            down_twice,
        } = self.steps();
        let root = ((down + down_twice).powi(2) + 4.0 * up * down_twice).sqrt();
        let ratio = 2.0 * up / (down + down_twice + root);
        let slack = self.finish[0] + self.finish[1] - self.arrival;
        ratio * (down + down_twice * (2.0 + ratio)) / slack
    }

    /// The mean number falls and then rises with the threshold. Where it is flat to rounding, the
    /// slow server is hardly ever used, and the search moves down.
    fn best_threshold(&self, mut high: usize) -> usize {
        let mean = |threshold| {
            let means = self.solve(threshold);
            means.in_queue + means.busy[0] + means.busy[1]
        };
        let mut low = 0;
        while low < high {
            let middle = low.midpoint(high);
            if mean(middle + 1) < mean(middle) * (1.0 - 1e-13) {
                low = middle + 1
            } else {
                high = middle
            }
        }
        low
    }

    /// The chain up to `top`, with each excursion above it replaced by its return.
    fn chain(&self, threshold: usize, top: State) -> Band {
        let mut band = Band::new(top.number() + 1);
        for from in (0..top.number()).map(State::numbered) {
            for (slow_done, slow_chance) in outcomes(from.slow > 0, self.finish[1]) {
                for (fast_done, fast_chance) in outcomes(from.line > 0, self.finish[0]) {
                    for (arrived, arrival_chance) in outcomes(true, self.arrival) {
                        let to = State {
                            line: from.line + arrived - fast_done,
                            slow: from.slow - slow_done,
                        };
                        let chance = arrival_chance * fast_chance * slow_chance;
                        band.add(from.number(), to.dispatched(threshold).number(), chance);
                    }
                }
            }
        }
        // From the top, going one lower happens directly or by a double step from the level above
        // it.
        let Steps {
            down, down_twice, ..
        } = self.steps();
        let tail_mean = self.tail_mean();
        let lower_by = |customers| {
            State {
                line: top.line - customers,
                ..top
            }
            .number()
        };
        band.add(
            top.number(),
            lower_by(1),
            down + down_twice * tail_mean / (1.0 + tail_mean),
        );
        band.add(top.number(), lower_by(2), down_twice);
        band
    }

    fn solve(&self, threshold: usize) -> Means {
        let top = State {
            line: threshold + 3,
            slow: 1,
        };
        let tail_mean = self.tail_mean();
        let values = |number: usize| {
            let State { line, slow } = State::numbered(number);
            // The top state stands for the whole geometric tail.
            let beyond = if number == top.number() {
                tail_mean
            } else {
                0.0
            };
            let waiting = line.saturating_sub(1) as f64 + beyond;
            [
                1.0,
                waiting,
                f64::from(line > 0),
                slow as f64,
                f64::from(number == 0),
            ]
            .map(|value| (1.0 + beyond) * value)
        };
        let sums = self.chain(threshold, top).weighted_sums(values);
        let [_, in_queue, fast, slow, empty] = sums.map(|sum| sum / sums[0]);
        Means {
            in_queue,
            busy: [fast, slow],
            empty,
        }
    }
}

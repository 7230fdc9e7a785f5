//! A fast server, and a slow one that waits for a queue to form.

use std::collections::VecDeque;
use std::sync::LazyLock;
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Params, Record, Result, Unit, vocabulary as v,
    within_limit,
};
use waitlab_sim::{
    Customer, Experiment, Recorder, Run, Simulator, System, Tally, Workload, declare, warm_up,
};

/// The twin of `threshold`.
pub struct ThresholdSim;

static DECLARATION: LazyLock<Declaration> = LazyLock::new(|| {
    let about = Declaration::new("threshold_sim", "Simulated threshold queue").about(
        "If threshold is left out, short pilot runs choose it, so among thresholds that are \
         nearly as good it may differ from the exact model's. In serial mode a customer's speed \
         changes as the number present does.",
    );
    let rule_response = Metric::new(
        "rule_of_thumb_response",
        Unit::Time,
        "mean_response at rule_of_thumb",
    );
    let measured = ["load", "utilization", "server_utilization"].map(v::metric);
    declare::twin(
        about.metrics(v::threshold_metrics()),
        [v::service_rates(), v::threshold(), v::mode()],
        measured,
    )
    .metrics(declare::with_half_widths([
        rule_response.without(&["threshold"])
    ]))
    .metrics([v::ceiling_rule_metric()])
    .example(
        Record::new()
            .with("arrival_rate", 6)
            .with("service_rates", [9.0, 1.2])
            .with("threshold", 2)
            .with("customers", 20_000),
    )
});

#[derive(Clone, Copy)]
struct Pair {
    rates: [f64; 2],
    /// Which of the two works whenever it can.
    main: usize,
    parallel: bool,
    threshold: usize,
}

impl Model for ThresholdSim {
    fn declare(&self) -> Declaration {
        DECLARATION.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let rates = v::pair(params, "service_rates")?;
        let parallel = params.text("mode")? == "parallel";
        let main = usize::from(parallel && rates[1] > rates[0]);
        let experiment = Experiment::new(params, 2)?;
        experiment.require_stable(rates[0] + rates[1])?;
        let mut known = experiment.known_metrics(rates[0] + rates[1], rates[main].recip());
        let pair = |threshold| Pair {
            rates,
            main,
            parallel,
            threshold,
        };
        let rule = v::rule_of_thumb(rates[main], rates[1 - main]);
        let mut threshold = params.optional_count("threshold");
        if threshold.is_none() {
            within_limit(
                "as the ratio of the rates",
                rule as f64,
                1e7,
                "give a threshold",
            )?;
            // In serial mode help is never a burden.
            let candidates: Vec<usize> = (0..=if parallel { rule + 1 } else { 0 }).collect();
            threshold = Some(experiment.best_by_pilot(&candidates, "mean_response", pair)?);
            if let Some(estimate) = experiment.run(&pair(rule))?.estimate("mean_response") {
                known.set(
                    "rule_of_thumb_response",
                    known
                        .get("mean_response")
                        .cloned()
                        .unwrap_or(estimate.value.into()),
                );
                known.set("rule_of_thumb_response_half_width", estimate.half_width);
            }
        }
        let known = known
            .with("threshold", threshold)
            .with("rule_of_thumb", rule)
            .with(
                "ceiling_rule",
                v::ceiling_rule(rates[main], rates[1 - main]),
            );
        Ok(experiment.report(
            &DECLARATION,
            experiment.run(&pair(threshold.unwrap_or(0)))?,
            &known,
        ))
    }
}

impl Simulator for Pair {
    fn run(&self, run: Run) -> Result<Vec<Tally>> {
        let system = PairSystem {
            pair: *self,
            queue: VecDeque::new(),
            serving: [None; 2],
            ends: [f64::INFINITY; 2],
            is_helped: false,
        };
        Ok(vec![run.simulate(system, &[1, 1])?])
    }

    fn settling(&self, workload: &Workload) -> f64 {
        warm_up::within_room(workload, self.rates[self.main], self.threshold as f64)
            + warm_up::near_saturation(workload, self.rates[0] + self.rates[1], 1.0)
    }

    fn longest_service(&self) -> f64 {
        let slowest = if self.parallel {
            1 - self.main
        } else {
            self.main
        };
        self.rates[slowest].recip()
    }

    fn is_random(&self) -> bool {
        false
    }

    fn places(&self) -> usize {
        2
    }
}

struct PairSystem {
    pair: Pair,
    queue: VecDeque<Customer>,
    serving: [Option<Customer>; 2],
    ends: [f64; 2],
    /// Serial mode: whether the second server is adding its rate to the first.
    is_helped: bool,
}

impl PairSystem {
    fn start(&mut self, server: usize, rate: f64, recorder: &mut Recorder) {
        if self.serving[server].is_none()
            && let Some(customer) = self.queue.pop_front()
        {
            recorder.start(&customer, server);
            recorder.change_busy(server, 1.0);
            self.serving[server] = Some(customer);
            self.ends[server] = recorder.now() + customer.work / rate;
        }
    }

    fn dispatch(&mut self, recorder: &mut Recorder) {
        let Pair {
            rates,
            main,
            parallel,
            threshold,
        } = self.pair;
        let main_rate = |is_helped| {
            if is_helped {
                rates[0] + rates[1]
            } else {
                rates[main]
            }
        };
        self.start(main, main_rate(self.is_helped), recorder);
        let wants_help = self.queue.len() > threshold;
        if parallel && wants_help {
            self.start(1 - main, rates[1 - main], recorder);
        } else if !parallel && wants_help != self.is_helped {
            let work_left = (self.ends[main] - recorder.now()) * main_rate(self.is_helped);
            self.ends[main] = recorder.now() + work_left / main_rate(wants_help);
            self.is_helped = wants_help;
            recorder.change_busy(1, if wants_help { 1.0 } else { -1.0 });
        }
    }
}

impl System for PairSystem {
    fn next_event(&self) -> f64 {
        self.ends[0].min(self.ends[1])
    }

    fn fire(&mut self, recorder: &mut Recorder) {
        for server in 0..2 {
            if let Some(customer) =
                self.serving[server].take_if(|_| recorder.is_due(self.ends[server]))
            {
                recorder.leave(&customer);
                recorder.change_busy(server, -1.0);
                self.ends[server] = f64::INFINITY;
            }
        }
        self.dispatch(recorder);
    }

    fn arrive(&mut self, customer: Customer, recorder: &mut Recorder) {
        self.queue.push_back(customer);
        self.dispatch(recorder);
    }

    fn into_waiting(self) -> impl Iterator<Item = Customer> {
        self.queue.into_iter()
    }
}

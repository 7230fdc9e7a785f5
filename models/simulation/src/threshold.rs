//! A fast server, and a slow one that waits for a queue to form.

use std::sync::LazyLock;
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Params, Record, Result, Unit, vocabulary as v,
    within_limit,
};
use waitlab_sim::{
    Customer, Experiment, Line, Pilots, Recorder, Run, Service, Simulator, Station, Tally,
    Workload, declare, warm_up,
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
        [v::service_rates(), v::threshold(), v::mode()]
            .into_iter()
            .chain(declare::room()),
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
        v::read_capacity(params, 1 + usize::from(parallel))?;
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
            let highest = if parallel {
                highest_threshold(&experiment.workload, rule)
            } else {
                0
            };
            let candidates: Vec<usize> = (0..=highest).collect();
            threshold = Some(Pilots::new(&experiment, pair).best(&candidates, "mean_response")?);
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

/// Where customers can be lost or are few, it may be best never to use the slow server.
fn highest_threshold(workload: &Workload, rule_of_thumb: usize) -> usize {
    let room = &workload.room;
    let longest_queue = room.patience.as_ref().map(|patience| {
        let mean = workload.mean_rate() * patience.mean;
        (mean + 6.0 * mean.sqrt() + 6.0) as usize
    });
    let never = room.most_present().into_iter().chain(longest_queue).min();
    never.map_or(rule_of_thumb + 1, |never| never.min(1 << 20))
}

impl Simulator for Pair {
    fn run(&self, run: Run) -> Result<Vec<Tally>> {
        let service = PairService {
            pair: *self,
            serving: [None; 2],
            ends: [f64::INFINITY; 2],
            is_helped: false,
        };
        Ok(vec![run.simulate(Station::new(service, &run), &[1, 1])?])
    }

    fn settling(&self, workload: &Workload) -> f64 {
        let longest = self
            .threshold
            .min(workload.room.capacity.unwrap_or(usize::MAX));
        let alone = warm_up::within_room(workload, self.rates[self.main], longest as f64);
        alone.min(warm_up::longest_memory(workload))
            + warm_up::to_settle(workload, self.rates[0] + self.rates[1], 1.0)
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

struct PairService {
    pair: Pair,
    serving: [Option<Customer>; 2],
    ends: [f64; 2],
    /// Serial mode: whether the second server is adding its rate to the first.
    is_helped: bool,
}

impl PairService {
    fn start(&mut self, server: usize, rate: f64, line: &mut Line, recorder: &mut Recorder) {
        if self.serving[server].is_none()
            && let Some(customer) = line.take()
        {
            recorder.start(&customer, server);
            recorder.change_busy(server, 1.0);
            self.serving[server] = Some(customer);
            self.ends[server] = recorder.now() + customer.work / rate;
        }
    }
}

impl Service for PairService {
    fn next_event(&self, _: &Line) -> f64 {
        self.ends[0].min(self.ends[1])
    }

    fn fire(&mut self, line: &mut Line, recorder: &mut Recorder) {
        for server in 0..2 {
            if let Some(customer) =
                self.serving[server].take_if(|_| recorder.is_due(self.ends[server]))
            {
                recorder.leave(&customer);
                recorder.change_busy(server, -1.0);
                self.ends[server] = f64::INFINITY;
            }
        }
        self.dispatch(line, recorder);
    }

    fn dispatch(&mut self, line: &mut Line, recorder: &mut Recorder) {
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
        self.start(main, main_rate(self.is_helped), line, recorder);
        let wants_help = line.len() > threshold;
        if parallel && wants_help {
            self.start(1 - main, rates[1 - main], line, recorder);
        } else if !parallel && wants_help != self.is_helped {
            let work_left = (self.ends[main] - recorder.now()) * main_rate(self.is_helped);
            self.ends[main] = recorder.now() + work_left / main_rate(wants_help);
            self.is_helped = wants_help;
            recorder.change_busy(1, if wants_help { 1.0 } else { -1.0 });
        }
    }
}

//! `llm_sim` against a scheduler that takes every step, and visits every request in it.

use proptest::prelude::*;
use std::collections::VecDeque;
use waitlab_testkit::{Lab, Record, assert_close, inputs, seeded};

static LAB: Lab = Lab::new(&[waitlab_llm::models]);

const OVERHEAD: f64 = 2.0;

#[derive(Clone, Debug)]
struct Engine {
    costs: [f64; 3],
    seqs: u64,
    budget: u64,
    cache: u64,
}

#[derive(Clone, Debug, Default)]
struct Request {
    index: usize,
    arrival: f64,
    input: u64,
    output: u64,
    made: u64,
    unread: u64,
    has_started: bool,
    first_token: f64,
}

impl Request {
    fn tokens(&self) -> u64 {
        self.input + self.made
    }
}

#[derive(Clone, Debug, Default)]
struct Outcome {
    word: &'static str,
    replica: usize,
    ttft: Option<f64>,
    latency: Option<f64>,
}

#[derive(Default)]
struct Replica {
    clock: f64,
    step_ends: Option<f64>,
    queue: VecDeque<Request>,
    /// In order of admission.
    admitted: Vec<Request>,
    evictions: u64,
}

impl Replica {
    fn needed(&self) -> u64 {
        self.admitted
            .iter()
            .map(|each| each.tokens() + u64::from(each.unread == 0))
            .sum()
    }

    fn start_step(&mut self, engine: &Engine, timeout: f64, outcomes: &mut [Outcome]) {
        self.queue.retain(|each| {
            let is_late = !each.has_started && self.clock > each.arrival + timeout;
            outcomes[each.index].word = if is_late { "timed_out" } else { "" };
            !is_late
        });
        let has_evicted = self.needed() > engine.cache;
        while self.needed() > engine.cache {
            self.queue.extend(self.admitted.pop());
            self.queue.rotate_right(1);
            self.evictions += 1;
        }
        let running = || self.admitted.iter().filter(|each| each.unread == 0);
        let context: u64 = running().map(Request::tokens).sum();
        let mut tokens = running().count() as u64;
        let mut wanted = tokens + self.admitted.iter().map(|each| each.unread).sum::<u64>();
        while !has_evicted
            && wanted < engine.budget
            && (self.admitted.len() as u64) < engine.seqs
            && self
                .queue
                .front()
                .is_some_and(|head| self.needed() + head.tokens() <= engine.cache)
        {
            let head = self.queue.pop_front().unwrap();
            wanted += head.tokens();
            self.admitted.push(Request {
                unread: head.tokens(),
                has_started: true,
                ..head
            });
        }
        for request in &mut self.admitted {
            let read = request.unread.min(engine.budget - tokens);
            request.unread -= read;
            tokens += read;
        }
        let [step, token, kv_token] = engine.costs;
        self.step_ends = (tokens > 0)
            .then_some(self.clock + step + token * tokens as f64 + kv_token * context as f64);
    }

    fn end_step(&mut self, outcomes: &mut [Outcome]) {
        self.clock = self.step_ends.take().unwrap();
        for request in self.admitted.iter_mut().filter(|each| each.unread == 0) {
            if request.made == 0 {
                request.first_token = self.clock;
            }
            request.made += 1;
            if request.made == request.output {
                let outcome = &mut outcomes[request.index];
                outcome.word = "served";
                outcome.ttft = Some(request.first_token - request.arrival + OVERHEAD);
                outcome.latency = Some(self.clock - request.arrival + OVERHEAD);
            }
        }
        self.admitted.retain(|each| each.made < each.output);
    }

    /// A step that would start at that very time waits for those who arrive then.
    fn run_until(&mut self, time: f64, engine: &Engine, timeout: f64, outcomes: &mut [Outcome]) {
        loop {
            if self.step_ends.is_none() && self.clock < time {
                self.start_step(engine, timeout, outcomes);
            }
            match self.step_ends {
                Some(end) if end <= time => self.end_step(outcomes),
                Some(_) => return,
                None => return self.clock = time,
            }
        }
    }

    fn requests(&self) -> impl Iterator<Item = &Request> {
        self.queue.iter().chain(&self.admitted)
    }
}

#[derive(Clone, Debug)]
struct Case {
    engines: Vec<Engine>,
    requests: Vec<Request>,
    balancer: &'static str,
    capacity: usize,
    timeout: f64,
}

impl Case {
    /// Each request's outcome, and the evictions.
    fn step_by_step(&self) -> (Vec<Outcome>, u64) {
        let mut outcomes = vec![Outcome::default(); self.requests.len()];
        let mut replicas: Vec<Replica> = self.engines.iter().map(|_| Replica::default()).collect();
        let run_until = |time, replicas: &mut [Replica], outcomes: &mut [Outcome]| {
            for (replica, engine) in replicas.iter_mut().zip(&self.engines) {
                replica.run_until(time, engine, self.timeout, outcomes);
            }
        };
        for request in &self.requests {
            run_until(request.arrival, &mut replicas, &mut outcomes);
            let used = |place: &usize| {
                replicas[*place]
                    .requests()
                    .map(Request::tokens)
                    .sum::<u64>() as f64
                    / self.engines[*place].cache as f64
            };
            let place = match self.balancer {
                "least_kv" => (0..replicas.len())
                    .min_by(|a, b| used(a).total_cmp(&used(b)))
                    .unwrap(),
                _ => request.index % replicas.len(),
            };
            outcomes[request.index].replica = place;
            if request.input + request.output > self.engines[place].cache {
                outcomes[request.index].word = "too_large";
            } else if replicas[place].requests().count() >= self.capacity {
                outcomes[request.index].word = "blocked";
            } else {
                replicas[place].queue.push_back(request.clone());
            }
        }
        run_until(f64::INFINITY, &mut replicas, &mut outcomes);
        (outcomes, replicas.iter().map(|each| each.evictions).sum())
    }

    fn inputs(&self) -> Record {
        let by_kind = |part: fn(&Engine) -> f64| self.engines.iter().map(part).collect::<Vec<_>>();
        let each = |part: fn(&Request) -> f64| self.requests.iter().map(part).collect::<Vec<_>>();
        inputs!(
            step_ms = by_kind(|engine| engine.costs[0]),
            token_ms = by_kind(|engine| engine.costs[1]),
            kv_token_ms = by_kind(|engine| engine.costs[2]),
            overhead_ms = OVERHEAD,
            max_num_seqs = by_kind(|engine| engine.seqs as f64),
            max_num_batched_tokens = by_kind(|engine| engine.budget as f64),
            kv_cache_tokens = by_kind(|engine| engine.cache as f64),
            arrival_times = each(|request| request.arrival / 1e3),
            input_tokens = each(|request| request.input as f64),
            output_tokens = each(|request| request.output as f64),
            balancer = self.balancer,
            capacity = self.capacity,
            queue_timeout_ms = self.timeout,
            records = true,
            find_max_rate = false,
        )
    }

    /// Gives the evictions.
    fn assert_same(&self) -> u64 {
        let (expected, evictions) = self.step_by_step();
        let found = LAB.evaluate("llm_sim", &self.inputs());
        let column = |name| found.0.get(name).unwrap().items();
        for (index, outcome) in expected.iter().enumerate() {
            assert_eq!(
                column("record_outcome")[index].as_text(),
                Some(outcome.word),
                "request {index}"
            );
            assert_eq!(column("record_replica")[index], outcome.replica.into());
            for (name, time) in [
                ("record_ttft_ms", outcome.ttft),
                ("record_latency_ms", outcome.latency),
            ] {
                let simulated = column(name)[index].as_number();
                assert_close(
                    name,
                    simulated.unwrap_or(-1.0),
                    time.unwrap_or(-1.0),
                    1e-9,
                    0.0,
                );
            }
        }
        let served = expected.iter().filter(|each| each.word == "served").count();
        found.is("preemptions", evictions as f64 / served as f64, 1e-12);
        evictions
    }
}

/// With whole costs, arrivals often tie with the ends of steps.
fn cases(caches: std::ops::Range<u64>) -> impl Strategy<Value = Case> {
    let whole = Just([4.0, 1.0, 0.0]);
    let costs = prop_oneof![
        whole,
        (0.5..8.0, 0.0..0.3, 0.0..0.02).prop_map(<[f64; 3]>::from)
    ];
    let engine =
        (costs, 1..12_u64, 1..90_u64, caches).prop_map(|(costs, seqs, budget, cache)| Engine {
            costs,
            seqs,
            budget,
            cache,
        });
    let request = (
        prop_oneof![Just(0), 0..90_u32],
        1..70_u64,
        prop_oneof![Just(1), 1..60_u64],
    );
    let requests = prop::collection::vec(request, 40..120).prop_map(|drawn| {
        let mut arrival = 0.0;
        let place = |(index, (gap, input, output))| {
            arrival += f64::from(gap) * f64::from(index > 0);
            Request {
                index,
                arrival,
                input,
                output,
                ..Request::default()
            }
        };
        drawn.into_iter().enumerate().map(place).collect()
    });
    let balancer = prop_oneof![Just("round_robin"), Just("least_kv")];
    let capacity = prop_oneof![Just(1000), 2..20_usize];
    let timeout = prop_oneof![Just(f64::INFINITY), (5..400).prop_map(f64::from)];
    (
        prop::collection::vec(engine, 1..4),
        requests,
        balancer,
        capacity,
        timeout,
    )
        .prop_map(|(engines, requests, balancer, capacity, timeout)| Case {
            engines,
            requests,
            balancer,
            capacity,
            timeout,
        })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn skipping_equals_stepping_with_room_to_spare(case in cases(100_000..100_009)) {
        prop_assert_eq!(case.assert_same(), 0);
    }
}

#[test]
fn skipping_equals_stepping_with_evictions() {
    let evictions = std::cell::Cell::new(0);
    let check = |case: Case| {
        evictions.set(evictions.get() + case.assert_same());
        Ok(())
    };
    proptest::test_runner::TestRunner::new(seeded(600))
        .run(&cases(90..300), check)
        .unwrap();
    assert!(evictions.get() > 1000, "only {evictions:?}");
}

//! Arrivals in groups and servers that fail, each against a small chain.

use crate::LAB;
use waitlab_testkit::{Chain, Record, assert_close, inputs};

const RATES: [f64; 2] = [3.0, 1.0];
const CAPACITY: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
struct State {
    is_busy: [bool; 2],
    is_down: [bool; 2],
    waiting: usize,
}

impl State {
    fn present(self) -> usize {
        self.waiting + self.is_busy.iter().filter(|is_busy| **is_busy).count()
    }

    /// After free servers have taken customers, in that order.
    fn dispatched(mut self, order: [usize; 2]) -> Self {
        for server in order {
            if self.waiting > 0 && !self.is_busy[server] && !self.is_down[server] {
                self.waiting -= 1;
                self.is_busy[server] = true;
            }
        }
        self
    }
}

/// Customers come at rate 2. `flips` are the rates of failing and of being repaired.
fn chain(orders: &[[usize; 2]], sizes: &[usize], flips: [f64; 2]) -> Chain<State> {
    let rate_of_each_size = 2.0 / sizes.iter().sum::<usize>() as f64;
    Chain::solve(State::default(), |&state| {
        let joined = |size: &usize| State {
            waiting: state.waiting + (CAPACITY - state.present()).min(*size),
            ..state
        };
        let mut moves: Vec<_> = sizes
            .iter()
            .map(|size| (joined(size), rate_of_each_size))
            .collect();
        for server in 0..2 {
            let mut flipped = state;
            flipped.is_down[server] ^= true;
            moves.push((flipped, flips[usize::from(state.is_down[server])]));
            let mut finished = state;
            finished.is_busy[server] = false;
            let works = state.is_busy[server] && !state.is_down[server];
            moves.push((finished, if works { RATES[server] } else { 0.0 }));
        }
        let share = (orders.len() as f64).recip();
        let dispatch = |(next, rate): (State, f64)| {
            orders
                .iter()
                .map(move |order| (next.dispatched(*order), share * rate))
        };
        moves
            .into_iter()
            .flat_map(dispatch)
            .filter(|(next, rate)| *rate > 0.0 && *next != state)
            .collect()
    })
}

fn assert_like_the_chain(given: &Record, sizes: &[usize], flips: [f64; 2]) {
    let rules: [(&str, &[[usize; 2]]); 3] = [
        ("fastest", &[[0, 1]]),
        ("slowest", &[[1, 0]]),
        ("random", &[[0, 1], [1, 0]]),
    ];
    for (rule, orders) in rules {
        let exact = chain(orders, sizes, flips);
        let system = inputs!(
            ..given,
            arrival_rate = 2,
            service_rates = RATES,
            capacity = CAPACITY,
            allocation = rule
        );
        let run = LAB.evaluate("pool_sim", &system);
        let served = |state: &State| {
            let working = (0..2).filter(|&server| state.is_busy[server] && !state.is_down[server]);
            working.map(|server| RATES[server]).sum()
        };
        let expected = [
            ("mean_in_queue", exact.mean(|state| state.waiting as f64)),
            ("mean_in_system", exact.mean(|state| state.present() as f64)),
            (
                "mean_wait",
                exact.mean(|state| state.waiting as f64) / exact.mean(served),
            ),
            ("p_block", 1.0 - exact.mean(served) / 2.0),
            (
                "utilization",
                exact.mean(|state| (state.present() - state.waiting) as f64 / 2.0),
            ),
        ];
        for (name, value) in expected {
            let margin = (2.0 * run.get(&format!("{name}_half_width"))).min(0.02 * value);
            assert_close(
                &format!("{rule}: {name}"),
                run.get(name),
                value,
                0.0,
                margin,
            );
        }
    }
}

#[test]
fn groups_of_one_size_and_of_several() {
    assert_like_the_chain(&inputs!(group_size = 3), &[3], [0.0, 1.0]);
    assert_like_the_chain(&inputs!(group_size = [1, 1, 4]), &[1, 1, 4], [0.0, 1.0]);
}

#[test]
fn failures_alone_and_with_groups() {
    let failing = inputs!(uptime = 4, repair_time = 2);
    assert_like_the_chain(&failing, &[1], [0.25, 0.5]);
    assert_like_the_chain(&inputs!(..failing, group_size = 2), &[2], [0.25, 0.5]);
}

#[test]
fn a_schedule_keeps_its_rates_in_groups() {
    let day = inputs!(
        service_rates = [9],
        arrival_rates = [1, 3],
        interval_length = 1000,
        group_size = 4
    );
    LAB.evaluate("pool_sim", &day)
        .lists("interval_arrivals", &[1000.0, 3000.0], 0.02, 0.0);
}

#[test]
fn repairs_count_towards_the_load() {
    let failing = inputs!(
        arrival_rate = 0.6,
        service_rates = [1],
        uptime = 3,
        repair_time = 1,
        customers = 100
    );
    let run = LAB.evaluate("pool_sim", &inputs!(..failing, replications = 2));
    let notes = run.is("load", 0.8, 1e-12).0.notes.join("\n");
    assert!(notes.contains("too few failures (about 83)"), "{notes}");
}

#[test]
fn a_run_that_could_not_finish_or_mean_anything_is_refused() {
    let server = inputs!(arrival_rate = 0.5, service_rates = [1], customers = 5000);
    let cases = [
        (inputs!(..server, group_size = 20_000), "customers=200000"),
        (
            inputs!(..server, uptime = 1e-9, repair_time = 1e-10),
            "failures for each customer",
        ),
    ];
    for (system, phrase) in cases {
        let error = LAB.refusal("pool_sim", &system).to_string();
        assert!(error.contains(phrase), "{error}");
    }
}

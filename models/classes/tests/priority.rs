//! `priority` against its whole chain, and against Cobham's formula.

use waitlab_testkit::{Chain, Lab, RULES, assert_close, evolve, inputs};

static LAB: Lab = Lab::new(&[waitlab_classes::models, waitlab_pool::models]);

const RATES: [f64; 2] = [2.0, 0.5];
const TOTAL_RATE: f64 = 2.5;
const LONGEST_QUEUE: usize = 26;

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

/// Which servers are busy, and how many of each class wait.
type State = ([bool; 2], [usize; 2]);

fn whole_chain(arrivals: [f64; 2], abandon_rate: f64) -> Chain<State> {
    let changed = |mut queue: [usize; 2], class: usize, step: isize| {
        queue[class] = queue[class].strict_add_signed(step);
        queue
    };
    Chain::solve(([false; 2], [0; 2]), |&(busy, queue): &State| {
        let with = |server: usize, is_busy: bool| {
            let mut busy = busy;
            busy[server] = is_busy;
            (busy, queue)
        };
        let mut moves = Vec::new();
        for class in 0..2 {
            if let Some(idle) = busy.iter().position(|is_busy| !is_busy) {
                moves.push((with(idle, true), arrivals[class]));
            } else if queue[0] + queue[1] < LONGEST_QUEUE {
                moves.push(((busy, changed(queue, class, 1)), arrivals[class]));
            }
            if queue[class] > 0 {
                moves.push((
                    (busy, changed(queue, class, -1)),
                    abandon_rate * queue[class] as f64,
                ));
            }
        }
        for server in (0..2).filter(|&server| busy[server]) {
            let next = match queue.iter().position(|&waiting| waiting > 0) {
                Some(class) => (busy, changed(queue, class, -1)),
                None => with(server, false),
            };
            moves.push((next, RATES[server]));
        }
        moves
    })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Behind(usize),
    Started,
    Gone,
}

/// Where an arrival of that class stands after `time`: the shares started, and still waiting.
fn fate(
    chain: &Chain<State>,
    class: usize,
    overtaking: f64,
    abandon_rate: f64,
    time: f64,
) -> [f64; 2] {
    let found = |&((busy, queue), share): &(State, f64)| match busy {
        [true, true] => (Place::Behind(queue[..=class].iter().sum()), share),
        _ => (Place::Started, share),
    };
    let mut start: Vec<(Place, f64)> = Vec::new();
    for (place, share) in chain.states().iter().map(found) {
        match start.iter_mut().find(|(known, _)| *known == place) {
            Some((_, sum)) => *sum += share,
            None => start.push((place, share)),
        }
    }
    let later = evolve(start, time, |place| match *place {
        Place::Behind(ahead) => vec![
            (
                ahead.checked_sub(1).map_or(Place::Started, Place::Behind),
                TOTAL_RATE + abandon_rate * ahead as f64,
            ),
            (
                Place::Behind((ahead + 1).min(2 * LONGEST_QUEUE)),
                overtaking,
            ),
            (Place::Gone, abandon_rate),
        ],
        _ => Vec::new(),
    });
    let share = |wanted: fn(&Place) -> bool| {
        later
            .iter()
            .filter(|(place, _)| wanted(place))
            .map(|(_, share)| share)
            .sum()
    };
    [
        share(|place| *place == Place::Started),
        share(|place| matches!(place, Place::Behind(_))),
    ]
}

#[test]
fn each_class_waits_as_in_the_whole_chain() {
    for (arrival_rate, patience) in [(0.9, f64::INFINITY), (2.0, 1.5), (4.0, 0.8)] {
        let arrivals = [0.4 * arrival_rate, 0.6 * arrival_rate];
        let chain = whole_chain(arrivals, patience.recip());
        let asked = inputs!(
            arrival_rate = arrival_rate,
            class_shares = [0.4, 0.6],
            service_rates = RATES,
            patience = patience,
            wait_target = 0.7,
            quantile = 0.95
        );
        let found = LAB.evaluate("priority", &asked);
        let waits =
            [0, 1].map(|class| chain.mean(|(_, queue)| queue[class] as f64) / arrivals[class]);
        found.lists("class_mean_wait", &waits, 1e-8, 0.0).lists(
            "class_p_abandon",
            &waits.map(|wait| wait / patience),
            1e-8,
            0.0,
        );
        for (class, overtaking) in [(0, 0.0), (1, arrivals[0])] {
            let at = |time| fate(&chain, class, overtaking, patience.recip(), time);
            let [started, _] = at(0.7);
            assert_close(
                "service level",
                found.list("class_service_level")[class],
                started,
                1e-8,
                0.0,
            );
            let [_, waiting] = at(found.list("class_wait_quantile")[class]);
            assert_close("the share beyond the quantile", waiting, 0.05, 1e-6, 0.0);
        }
    }
}

#[test]
fn many_classes_on_a_large_pool_follow_cobham_under_every_rule() {
    for rule in RULES {
        let pool = inputs!(
            arrival_rate = 2970,
            service_rates = [2.0, 0.5],
            counts = [1000, 2000],
            allocation = rule
        );
        let p_wait = LAB.evaluate("pool", &pool).get("p_wait");
        let spare = |classes: usize| 1.0 - 0.99 * classes as f64 / 50.0;
        let waits: Vec<f64> = (0..50)
            .map(|class| p_wait / 3000.0 / (spare(class) * spare(class + 1)))
            .collect();
        LAB.evaluate("priority", &inputs!(..pool, class_shares = vec![0.02; 50]))
            .lists("class_mean_wait", &waits, 1e-9, 0.0);
    }
}

#[test]
fn shares_that_do_not_add_up_are_refused() {
    let asked = inputs!(
        arrival_rate = 1,
        class_shares = [0.5, 0.4],
        service_rates = [2]
    );
    for model in ["priority", "priority_sim"] {
        LAB.assert_refused(model, &asked, &["class_shares", "0.9"]);
    }
}

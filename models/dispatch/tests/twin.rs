//! `dispatch_sim` against `dispatch`, chains and closed forms.

use waitlab_testkit::{Chain, Lab, inputs};

static LAB: Lab = Lab::new(&[waitlab_dispatch::models, waitlab_pool::models]);

mod coverage {
    use super::*;

    #[test]
    fn every_exact_rule() {
        for balancer in [
            "random",
            "weighted_random",
            "round_robin",
            "weighted_round_robin",
        ] {
            let farm = inputs!(
                arrival_rate = 2.7,
                service_rates = [2.0, 1.3],
                counts = [1, 2],
                balancer = balancer,
                wait_target = 0.4,
                quantile = 0.9
            );
            LAB.assert_coverage("dispatch", &farm, &inputs!(shared_queue = true));
        }
    }
}

const RATES: [f64; 3] = [3.0, 1.3, 0.7];
const CAPACITY: usize = 5;

/// The chance that each server is chosen.
type Choice = fn([usize; 3]) -> [f64; 3];

fn among_least(scores: [f64; 3]) -> [f64; 3] {
    let least = scores.into_iter().fold(f64::INFINITY, f64::min);
    let tied = scores.map(|score| f64::from(score == least));
    tied.map(|is_tied| is_tied / tied.iter().sum::<f64>())
}

fn better_of_two(present: [usize; 3]) -> [f64; 3] {
    let without = |left_out: usize| {
        among_least([0, 1, 2].map(|server| {
            if server == left_out {
                f64::INFINITY
            } else {
                present[server] as f64
            }
        }))
    };
    [0, 1, 2].map(|server| (0..3).map(|left_out| without(left_out)[server] / 3.0).sum())
}

#[test]
fn rules_that_count_the_queues_agree_with_their_chains() {
    let rules: [(&str, Choice); 3] = [
        ("least_requests", |present| {
            among_least(present.map(|count| count as f64))
        }),
        ("two_choices", better_of_two),
        ("shortest_delay", |present| {
            among_least([0, 1, 2].map(|server| (present[server] + 1) as f64 / RATES[server]))
        }),
    ];
    for (balancer, choice) in rules {
        let chain = Chain::solve([0; 3], |&present: &[usize; 3]| {
            let at = |server: usize| {
                let mut more = present;
                let mut fewer = present;
                more[server] = CAPACITY.min(present[server] + 1);
                fewer[server] = present[server].saturating_sub(1);
                [
                    (more, 4.5 * choice(present)[server]),
                    (fewer, RATES[server]),
                ]
            };
            (0..3)
                .flat_map(at)
                .filter(|(_, rate)| *rate > 0.0)
                .collect()
        });
        let asked = inputs!(
            arrival_rate = 4.5,
            service_rates = RATES,
            capacity = CAPACITY,
            balancer = balancer,
            customers = 30_000
        );
        LAB.evaluate("dispatch_sim", &asked)
            .estimates(
                "mean_in_system",
                &[chain.mean(|present| present.iter().sum::<usize>() as f64)],
            )
            .estimates(
                "server_share",
                &[0, 1, 2].map(|server| chain.mean(|&present| choice(present)[server])),
            );
    }
}

#[test]
fn least_work_on_equal_servers_is_one_shared_queue() {
    let farm = inputs!(arrival_rate = 3.2, service_rates = [1], counts = [4]);
    let wait = LAB.evaluate("pool", &farm).get("mean_wait");
    LAB.evaluate(
        "dispatch_sim",
        &inputs!(..farm, balancer = "least_work", customers = 50_000),
    )
    .estimates("mean_wait", &[wait]);
}

#[test]
fn servers_with_curves_behind_a_random_balancer_are_each_a_birth_and_death_chain() {
    let curve = [1.0, 1.6, 1.8];
    let chain = Chain::solve(0, |&present: &usize| {
        vec![
            ((present + 1).min(150), 1.2),
            (present.saturating_sub(1), curve[present.clamp(1, 3) - 1]),
        ]
    });
    let asked = inputs!(
        arrival_rate = 2.4,
        rate_curves = vec![curve],
        counts = [2],
        balancer = "random",
        customers = 50_000
    );
    LAB.evaluate("dispatch_sim", &asked).estimates(
        "mean_in_system",
        &[2.0 * chain.mean(|&present| present as f64)],
    );
}

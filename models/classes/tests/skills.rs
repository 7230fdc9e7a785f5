//! `skills` against a chain of every order of the queue, and against `pool` where they meet.

use waitlab_testkit::{Chain, Lab, inputs};

static LAB: Lab = Lab::new(&[waitlab_classes::models, waitlab_pool::models]);

const RATES: [f64; 3] = [1.5, 1.0, 2.0];
const SKILLS: [[i32; 2]; 3] = [[1, 0], [1, 1], [0, 1]];
const ARRIVALS: [f64; 2] = [0.3, 0.2];

/// The idle servers, and the classes of those who wait; the earliest first.
type State = (Vec<usize>, Vec<usize>);

fn moves((idle, queue): &State) -> Vec<(State, f64)> {
    let mut moves = Vec::new();
    for (class, rate) in ARRIVALS.into_iter().enumerate() {
        let mut idle = idle.clone();
        let mut queue = queue.clone();
        if let Some(place) = idle.iter().position(|&server| SKILLS[server][class] > 0) {
            idle.remove(place);
        } else if queue.len() < 8 {
            queue.push(class);
        }
        moves.push(((idle, queue), rate));
    }
    for server in (0..3).filter(|server| !idle.contains(server)) {
        let mut idle = idle.clone();
        let mut queue = queue.clone();
        if let Some(place) = queue.iter().position(|&class| SKILLS[server][class] > 0) {
            queue.remove(place);
        } else {
            idle.push(server);
        }
        moves.push(((idle, queue), RATES[server]));
    }
    moves
}

#[test]
fn it_agrees_with_the_chain_of_every_order() {
    let chain = Chain::solve((vec![0, 1, 2], Vec::new()), moves);
    let waiting = |class: usize| {
        chain.mean(|(_, queue)| queue.iter().filter(|&&other| other == class).count() as f64)
    };
    let shut_out = |class: usize| {
        chain.share(|(idle, _)| idle.iter().all(|&server| SKILLS[server][class] == 0))
    };
    let busy = |server: usize| chain.share(|(idle, _)| !idle.contains(&server));
    let asked = inputs!(
        arrival_rate = 0.5,
        class_shares = [0.6, 0.4],
        service_rates = RATES,
        skills = SKILLS.to_vec()
    );
    LAB.evaluate("skills", &asked)
        .lists(
            "class_mean_wait",
            &[0, 1].map(|class| waiting(class) / ARRIVALS[class]),
            1e-5,
            0.0,
        )
        .lists("class_p_wait", &[0, 1].map(shut_out), 1e-6, 0.0)
        .lists("server_utilization", &[0, 1, 2].map(busy), 1e-6, 0.0);
}

#[test]
fn three_kinds_of_100_with_every_skill_are_a_pool() {
    let pool = inputs!(
        arrival_rate = 440,
        service_rates = RATES,
        counts = [100; 3],
        wait_target = 0.05,
        quantile = 0.99
    );
    let found = LAB.evaluate(
        "skills",
        &inputs!(..pool, class_shares = [0.3, 0.7], skills = vec![[1, 1]; 3]),
    );
    let expected = LAB.evaluate("pool", &inputs!(..pool, allocation = "longest_idle"));
    found.agrees_with(
        &expected,
        &[
            "p_wait",
            "mean_wait",
            "server_utilization",
            "service_level",
            "wait_quantile",
        ],
        1e-8,
    );
}

#[test]
fn kinds_that_share_no_class_are_pools_apart() {
    let targets = inputs!(wait_target = 0.1, quantile = 0.97);
    let asked = inputs!(
        ..targets,
        arrival_rate = 100,
        class_shares = [0.57, 0.43],
        service_rates = [2, 1],
        counts = [30, 46],
        skills = vec![[1, 0], [0, 1]]
    );
    let found = LAB.evaluate("skills", &asked);
    let apart = [(57, 2, 30), (43, 1, 46)].map(|(demand, rate, count)| {
        LAB.evaluate(
            "pool",
            &inputs!(
                ..targets,
                arrival_rate = demand,
                service_rates = [rate],
                counts = [count]
            ),
        )
    });
    for name in ["mean_wait", "service_level", "wait_quantile"] {
        found.lists(
            &format!("class_{name}"),
            &[apart[0].get(name), apart[1].get(name)],
            1e-7,
            0.0,
        );
    }
}

#[test]
fn a_design_that_cannot_work_names_the_class() {
    let design = inputs!(
        arrival_rate = 3,
        class_shares = [0.2, 0.8],
        service_rates = [10, 2]
    );
    for model in ["skills", "skills_sim"] {
        LAB.assert_refused(
            model,
            &inputs!(..design, skills = vec![[1, 0], [1, 0]]),
            &["skills", "class 1"],
        );
        LAB.assert_refused(
            model,
            &inputs!(..design, skills = vec![[1, 0], [1, 1]]),
            &["unstable", "class 1"],
        );
    }
    let large = inputs!(..design, skills = vec![[1, 1]; 2], counts = [5000, 5000]);
    LAB.assert_refused("skills", &large, &["skills_sim"]);
}

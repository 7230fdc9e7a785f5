//! `priority_sim` and `skills_sim` against their exact models, closed forms and worked replays.

use waitlab_testkit::{Lab, Record, inputs};

static LAB: Lab = Lab::new(&[waitlab_classes::models, waitlab_pool::models]);

mod coverage {
    use super::*;

    #[test]
    fn priority() {
        let pool = inputs!(
            class_shares = [0.3, 0.3, 0.4],
            service_rates = [2, 1],
            counts = [1, 2],
            wait_target = 0.3,
            quantile = 0.9
        );
        LAB.assert_coverage("priority", &inputs!(..pool, arrival_rate = 2.8), &inputs!());
        let impatient = inputs!(
            ..pool,
            arrival_rate = 4.5,
            patience = 1.5,
            allocation = "random"
        );
        LAB.assert_coverage("priority", &impatient, &inputs!());
    }

    #[test]
    fn skills() {
        let design = inputs!(
            arrival_rate = 3.8,
            class_shares = [0.6, 0.4],
            service_rates = [1.2, 1.0, 2.0],
            counts = [2, 1, 1],
            skills = vec![[1, 0], [1, 1], [0, 1]],
            wait_target = 0.3,
            quantile = 0.9
        );
        LAB.assert_coverage("skills", &design, &inputs!());
    }
}

/// Two classes on one server of rate 1, with loads of 0.3 and 0.4 if their work is 1.
fn one_server() -> Record {
    inputs!(
        arrival_rate = 0.7,
        class_shares = [3.0 / 7.0, 4.0 / 7.0],
        service_rates = [1],
        customers = 60_000
    )
}

#[test]
fn fixed_work_by_class_follows_cobham_with_and_without_preemption() {
    let asked = inputs!(
        ..one_server(),
        class_work = [0.5, 1.25],
        service_distribution = "deterministic"
    );
    let residuals = [0.3 * 0.25 / 2.0, 0.4 * 1.5625 / 2.0];
    let both = residuals[0] + residuals[1];
    let low_wait = both / (0.85 * 0.35);
    LAB.evaluate("priority_sim", &asked)
        .estimates("class_mean_wait", &[both / 0.85, low_wait]);
    LAB.evaluate("priority_sim", &inputs!(..asked, preemption = true))
        .estimates(
            "class_mean_response",
            &[0.5 + residuals[0] / 0.85, 1.25 / 0.85 + low_wait],
        );
}

#[test]
fn priority_that_grows_with_the_wait_follows_kleinrock() {
    let in_order = 0.7 / 0.3;
    let lead = 1.0 - 1.0 / 4.0;
    let slow = in_order / (1.0 - 0.3 * lead);
    LAB.evaluate(
        "priority_sim",
        &inputs!(
            ..one_server(),
            priorities = [0, 0],
            priority_growth = [4, 1]
        ),
    )
    .estimates("class_mean_wait", &[in_order - 0.4 * slow * lead, slow]);
}

#[test]
fn each_class_has_its_own_speed_and_patience() {
    let asked = inputs!(
        arrival_rate = 4,
        class_shares = [0.5, 0.5],
        service_rates = [1, 1],
        skills = vec![[3.0, 0.0], [0.0, 1.5]],
        class_patience = [2.0, 0.5],
        customers = 40_000
    );
    let apart = [(3.0, 2.0), (1.5, 0.5)].map(|(rate, patience)| {
        LAB.evaluate(
            "pool",
            &inputs!(
                arrival_rate = 2,
                service_rates = [rate],
                patience = patience
            ),
        )
        .get("p_abandon")
    });
    LAB.evaluate("skills_sim", &asked)
        .estimates("class_p_abandon", &apart);
}

#[test]
fn a_second_choice_takes_only_those_who_have_waited() {
    let asked = inputs!(
        service_rates = [1, 1],
        skills = vec![[1.0], [0.5]],
        overflow_after = vec![[0], [2]],
        classes = [0, 0, 0],
        arrival_times = [0, 1, 9],
        work = [10, 1, 1],
        records = true
    );
    LAB.evaluate("skills_sim", &asked)
        .lists("record_departure", &[10.0, 5.0, 11.0], 1e-12, 0.0)
        .lists("record_server", &[0.0, 1.0, 0.0], 0.0, 0.0);
}

#[test]
fn one_who_is_interrupted_does_the_rest_at_the_next_servers_speed() {
    let asked = inputs!(
        service_rates = [2, 1],
        classes = [0, 1, 0],
        arrival_times = [0, 1, 2],
        work = [8, 5, 10],
        preemption = true,
        records = true
    );
    // The second has 4 left at time 2, and gets the fast server at 4.
    LAB.evaluate("priority_sim", &asked)
        .lists("record_departure", &[4.0, 6.0, 12.0], 1e-12, 0.0);
}

#[test]
fn a_class_waits_for_its_servers_shift() {
    let asked = inputs!(
        service_rates = [1, 1],
        skills = vec![[1, 0], [0, 1]],
        interval_length = 10,
        staffing = vec![[1, 0], [0, 1]],
        classes = [1, 0],
        arrival_times = [0, 3],
        work = [1, 1],
        records = true
    );
    LAB.evaluate("skills_sim", &asked)
        .lists("record_wait", &[10.0, 0.0], 1e-12, 0.0);
}

#[test]
fn a_patient_class_beside_an_impatient_one_never_gives_up() {
    let found = LAB.evaluate(
        "priority_sim",
        &inputs!(..one_server(), class_patience = [1.0, f64::INFINITY]),
    );
    assert_eq!(found.list("class_p_abandon")[1], 0.0);
    assert!(found.list("class_p_abandon")[0] > 0.1);
}

#[test]
fn an_overload_that_only_a_run_can_show_is_refused() {
    // In order of arrival each server gets both classes, and the two finish 1.6 in all.
    let mismatched = inputs!(
        class_shares = [0.5, 0.5],
        service_rates = [1, 1],
        skills = vec![[2.0, 0.5], [0.5, 2.0]],
        customers = 5000
    );
    for (demand, options) in [
        (3.0, inputs!(..mismatched)),
        (2.0, inputs!(..mismatched, warm_up = 100)),
    ] {
        let load = LAB
            .refusal("skills_sim", &inputs!(..options, arrival_rate = demand))
            .overload()
            .unwrap();
        assert!((demand / load - 1.6).abs() < 0.1, "{load}");
    }
    LAB.evaluate("skills_sim", &inputs!(..mismatched, arrival_rate = 1.57))
        .estimates("throughput", &[1.57]);
}

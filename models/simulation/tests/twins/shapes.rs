//! Shapes of time against closed forms.

use crate::LAB;
use waitlab_testkit::{Evaluated, assert_close, inputs};

/// Two half-widths are about four standard errors.
#[track_caller]
fn assert_estimates(result: &Evaluated, name: &str, truth: f64) {
    assert_close(
        name,
        result.get(name),
        truth,
        0.0,
        2.0 * result.get(&format!("{name}_half_width")),
    );
    assert!(
        result.get(&format!("{name}_half_width")) < 0.05 * truth,
        "{name} is too uncertain to test"
    );
}

#[test]
fn every_service_shape_meets_pollaczek_khinchine() {
    let shapes = [
        ("deterministic", 0.0),
        ("erlang", 0.25),
        ("gamma", 2.5),
        ("lognormal", 1.5),
        ("hyperexponential", 4.0),
        ("weibull", 0.4),
        ("weibull", 3.0),
        ("pareto", 0.05),
    ];
    let queue = inputs!(arrival_rate = 1.2, service_rates = [2], customers = 40_000);
    for (shape, scv) in shapes {
        assert_estimates(
            &LAB.evaluate(
                "pool_sim",
                &inputs!(..queue, service_distribution = shape, service_scv = scv),
            ),
            "mean_wait",
            0.375 * (1.0 + scv),
        );
    }
    assert_estimates(
        &LAB.evaluate("pool_sim", &inputs!(..queue, service_samples = [10, 30])),
        "mean_wait",
        0.375 * 1.25,
    );
}

#[test]
fn other_shapes_meet_their_own_closed_forms() {
    // D/M/1 waits σ / μ(1 − σ), where σ = exp(−μ(1 − σ)/λ).
    let root = (0..500).fold(0.0, |root: f64, _| (-(1.0 - root) / 0.7).exp());
    assert_estimates(
        &LAB.evaluate(
            "pool_sim",
            &inputs!(
                arrival_rate = 0.7,
                service_rates = [1],
                arrival_distribution = "deterministic"
            ),
        ),
        "mean_wait",
        root / (1.0 - root),
    );
    // M/M/1 whose customers wait at most τ loses (1 − ρ)ρe / (1 − ρ²e), with e = exp(−μ(1 − ρ)τ).
    let decay = (-0.2_f64 * 2.0).exp();
    let impatient = inputs!(
        arrival_rate = 0.8,
        service_rates = [1],
        patience = 2,
        patience_distribution = "deterministic"
    );
    assert_estimates(
        &LAB.evaluate("pool_sim", &impatient),
        "p_abandon",
        0.2 * 0.8 * decay / (1.0 - 0.64 * decay),
    );
    // The response of M/M/1 is exponential.
    assert_estimates(
        &LAB.evaluate(
            "pool_sim",
            &inputs!(arrival_rate = 0.5, service_rates = [1], quantile = 0.99),
        ),
        "response_quantile",
        2.0 * 100.0_f64.ln(),
    );
    // Processor sharing has the mean of M/M/1 whatever the shape.
    let shared = inputs!(
        arrival_rate = 0.5,
        rate_curves = vec![1.0; 60],
        limit = 60,
        service_scv = 3,
        customers = 20_000
    );
    assert_estimates(
        &LAB.evaluate("concurrent_sim", &shared),
        "mean_response",
        2.0,
    );
    // Service time follows the server that is assigned.
    let erlang = inputs!(
        arrival_rate = 4,
        service_rates = [3.0, 2.0, 0.5],
        service_scv = 0.5
    );
    assert_estimates(
        &LAB.evaluate("pool_sim", &erlang),
        "mean_response",
        LAB.evaluate("pool_phase", &erlang).get("mean_response"),
    );
}

#[test]
fn a_value_that_many_share_comes_back_as_the_quantile() {
    let fixed = inputs!(
        arrival_rate = 7,
        service_rates = [1],
        counts = [15],
        service_scv = 0,
        customers = 10_000
    );
    assert!((LAB.evaluate("pool_sim", &fixed).list("response_quantile")[0] - 1.0).abs() < 1e-7);
    let hasty = inputs!(..fixed, arrival_rate = 20, patience = 0.3, patience_scv = 0);
    assert!((LAB.evaluate("pool_sim", &hasty).list("wait_quantile")[0] - 0.3).abs() < 1e-7);
}

#[test]
fn a_schedule_has_its_rate_from_the_start_whatever_the_shape() {
    let schedule = inputs!(
        service_rates = [9],
        interval_length = 1,
        arrival_rates = [2, 2],
        replications = 20_000
    );
    let named = [
        "gamma",
        "lognormal",
        "hyperexponential",
        "weibull",
        "pareto",
    ];
    let shapes = named.map(|name| inputs!(arrival_distribution = name, arrival_scv = 4));
    for shape in shapes.into_iter().chain([
        inputs!(arrival_scv = 0),
        inputs!(arrival_samples = [1, 1, 9]),
    ]) {
        let mut inputs = schedule.clone();
        inputs.extend(shape);
        assert!(
            (LAB.evaluate("pool_sim", &inputs).list("interval_arrivals")[0] - 2.0).abs() < 0.06,
            "{inputs:?}"
        );
    }
}

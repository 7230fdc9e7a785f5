//! Fitting, called as a program would call it.

use std::ops::ControlFlow;
use waitlab_data::Source;
use waitlab_fit::{Customer, FitOptions, Sample, Settings, fit};
use waitlab_study::{Error, Progress, Unobserved};

fn log() -> Source {
    Source::bytes(
        "log",
        "time,talk,agent\n0,2,Ann\n10,6,Bob\n20,4,Ann\n".as_bytes(),
    )
}

fn options() -> FitOptions {
    FitOptions {
        arrival: Some("time".into()),
        service: Some("talk".into()),
        ..FitOptions::default()
    }
}

#[test]
fn customers_from_anywhere_give_what_their_file_gives() {
    let mut sample = Sample::default();
    for (arrival, service) in [(20.0, 4.0), (0.0, 2.0), (10.0, 6.0)] {
        sample
            .add(&Customer {
                arrival,
                service: Some(service),
                ..Customer::default()
            })
            .unwrap();
    }
    let direct = sample
        .estimate(&Settings::for_model("mmc").unwrap())
        .unwrap();
    assert_eq!(direct.params.get("service_rate"), Some(&0.25.into()));
    let read = fit(
        &log(),
        &FitOptions {
            model: Some("mmc".into()),
            ..options()
        },
        &Unobserved,
    )
    .unwrap();
    assert_eq!(direct.params, read.params);
}

#[test]
fn each_error_names_its_option_and_spells_no_flag() {
    let given = |text: &str| Some(text.to_owned());
    let cases = [
        (
            FitOptions {
                latency: given("talk"),
                ..FitOptions::default()
            },
            "throughput",
        ),
        (
            FitOptions {
                days: given("never"),
                ..options()
            },
            "days",
        ),
        (
            FitOptions {
                unit: given("0"),
                ..options()
            },
            "unit",
        ),
        (
            FitOptions {
                time_unit: given("moons"),
                ..options()
            },
            "time_unit",
        ),
        (
            FitOptions {
                interval: given("7min"),
                ..options()
            },
            "interval",
        ),
        (
            FitOptions {
                closed_after: given("-1"),
                ..options()
            },
            "closed_after",
        ),
        (
            FitOptions {
                timezone: given("Atlantis"),
                ..options()
            },
            "timezone",
        ),
        (
            FitOptions {
                end: given("talk"),
                ..options()
            },
            "end",
        ),
    ];
    for (options, name) in cases {
        let error = fit(&log(), &options, &Unobserved).unwrap_err();
        assert_eq!(error.option(), Some(name));
        assert!(
            error.to_string().contains(name) && !error.to_string().contains("--"),
            "{error}"
        );
    }
}

#[test]
fn an_observer_can_cancel() {
    let stop = |_: Progress| ControlFlow::Break(());
    assert_eq!(
        fit(&log(), &options(), &stop).unwrap_err(),
        Error::Cancelled
    );
}

#[test]
fn a_customer_who_cannot_be_is_refused() {
    let usual = Customer::default();
    for wrong in [f64::NAN, f64::INFINITY, -1.0].map(Some) {
        for customer in [
            Customer {
                wait: wrong,
                ..usual
            },
            Customer {
                service: wrong,
                ..usual
            },
            Customer {
                count: wrong,
                ..usual
            },
        ] {
            assert!(Sample::default().add(&customer).is_err(), "{customer:?}");
        }
    }
    assert!(
        Sample::default()
            .add(&Customer {
                arrival: f64::NAN,
                ..usual
            })
            .is_err()
    );
}

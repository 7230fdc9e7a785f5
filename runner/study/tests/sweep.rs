//! Sweeps, called as a program would call them.

use std::ops::ControlFlow;
use std::sync::Mutex;
use waitlab_core::Value;
use waitlab_study::{Error, Progress, Spec, Sweep};
use waitlab_testkit::{Lab, inputs};

static LAB: Lab = Lab::new(&[waitlab_classic::models]);

fn sweep() -> Sweep<'static> {
    let over = inputs!(servers = "0..=1", arrival_rate = [1, 2]);
    Sweep::new(
        LAB.registry(),
        Spec::new("mmc", inputs!(service_rate = 2), over),
    )
    .unwrap()
}

#[test]
fn rows_come_with_warnings_and_progress() {
    let heard = Mutex::new(Vec::new());
    let listen = |progress: Progress| {
        heard.lock().unwrap().push(progress);
        ControlFlow::Continue(())
    };
    let swept = sweep().table(&listen).unwrap();
    let statuses = ["invalid", "invalid", "ok", "unstable"].map(Value::from);
    assert_eq!(swept.value.column("status").unwrap(), statuses);
    assert_eq!(swept.value.column("mean_response").unwrap()[2], 1.0.into());
    assert!(
        swept.warnings[0]
            .to_string()
            .starts_with("2 of the rows are invalid; row 1: servers = 0")
    );
    assert_eq!(
        heard.lock().unwrap().last(),
        Some(&Progress {
            done: 4,
            total: Some(4)
        })
    );
}

#[test]
fn an_observer_can_cancel() {
    let stop = |_: Progress| ControlFlow::Break(());
    assert_eq!(sweep().table(&stop).unwrap_err(), Error::Cancelled);
}

#[test]
fn an_error_names_its_option_and_leaves_the_spelling_to_the_front_end() {
    let error = Sweep::new(LAB.registry(), Spec::new("mmc", inputs!(), inputs!()))
        .err()
        .unwrap();
    assert_eq!(error.option(), Some("over"));
    assert!(
        error
            .message()
            .spelled(|name, _| name.to_uppercase())
            .ends_with("such as OVER")
    );
}

#[test]
fn rows_that_the_sweep_lacks_are_refused() {
    for (start, end) in [(0, 5), (7, 9), (2, 1)] {
        let error = sweep()
            .table_of(start..end, &waitlab_study::Unobserved)
            .unwrap_err();
        assert!(
            error.to_string().contains("not among the sweep's 4"),
            "{error}"
        );
    }
}

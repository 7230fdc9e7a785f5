//! Each check of `conformance` catches the fault that it is there for.

use waitlab_core::{Declaration, Entry, Metrics, Model, Params, Record, Result};
use waitlab_core::{conformance, vocabulary};

/// M/M/1, with these metrics a tenth too low.
struct Spoiled(&'static [&'static str]);

impl Model for Spoiled {
    fn declare(&self) -> Declaration {
        Declaration::new("spoiled", "One server")
            .parameters([
                vocabulary::arrival_rate(),
                vocabulary::service_rate(),
                vocabulary::states(),
            ])
            .standard_metrics(&["throughput", "p_block", "p_abandon", "distribution"])
            .standard_metrics(&["mean_in_system", "mean_response"])
            .example(
                Record::new()
                    .with("arrival_rate", 1)
                    .with("service_rate", 2),
            )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let demand = params.number("arrival_rate")?;
        let load = demand / params.number("service_rate")?;
        let present = load / (1.0 - load);
        let mut metrics = Metrics::exact().with("p_block", 0.0).with("p_abandon", 0.0);
        for (name, value) in [
            ("throughput", demand),
            ("mean_in_system", present),
            ("mean_response", present / demand),
        ] {
            metrics.add(
                name,
                if self.0.contains(&name) {
                    0.9 * value
                } else {
                    value
                },
            );
        }
        let shares = |states: usize| {
            (0..states as i32)
                .map(|count| (1.0 - load) * load.powi(count))
                .collect::<Vec<_>>()
        };
        Ok(metrics.with("distribution", params.optional_count("states").map(shares)))
    }
}

#[test]
fn a_wrong_number_is_caught_even_where_littles_law_holds() {
    let check = |spoiled| conformance::check(&Entry::new(Box::new(Spoiled(spoiled))).unwrap());
    assert_eq!(check(&[]), Ok(()));
    let cases: [(&[&str], &str); 3] = [
        (&["mean_response"], "Little's law"),
        (
            &["mean_in_system", "mean_response"],
            "the mean of distribution",
        ),
        (&["throughput", "mean_in_system"], "those who stay"),
    ];
    for (spoiled, fault) in cases {
        assert!(check(spoiled).unwrap_err().contains(fault), "{spoiled:?}");
    }
}

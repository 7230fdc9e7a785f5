//! The list of built-in models. Each model's own tests are in its crate.

use waitlab_core::conformance;

#[test]
fn every_built_in_model_conforms() {
    for entry in waitlab::registry().unwrap().entries() {
        conformance::check(entry).unwrap();
    }
}

#[test]
fn a_refusal_points_only_to_a_twin_that_takes_the_parameter() {
    let registry = waitlab::registry().unwrap();
    for entry in registry.entries() {
        let Some(twin) = &entry.declaration().twin else {
            continue;
        };
        for name in waitlab_core::SIMULATED {
            registry
                .get(twin)
                .unwrap()
                .declaration()
                .parameter(name)
                .unwrap();
        }
    }
}

//! The list of built-in models. Each model's own tests are in its crate.

use waitlab_core::conformance;

#[test]
fn every_built_in_model_conforms() {
    for entry in waitlab::registry().unwrap().entries() {
        conformance::check(entry).unwrap();
    }
}

//! Assertions on a result.

use waitlab_core::Metrics;

/// A result, with assertions that chain.
pub struct Evaluated(pub Metrics);

/// Fails unless `found` is within the sum of the two tolerances.
#[track_caller]
pub fn assert_close(what: &str, found: f64, expected: f64, relative: f64, absolute: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs() + absolute,
        "{what} is {found}, expected {expected}"
    );
}

impl Evaluated {
    /// A metric that is one number.
    #[track_caller]
    pub fn get(&self, name: &str) -> f64 {
        self.0.number(name).unwrap()
    }

    /// A metric as a list.
    #[track_caller]
    pub fn list(&self, name: &str) -> Vec<f64> {
        self.0.numbers(name).unwrap()
    }

    /// Asserts a number, within a relative tolerance.
    #[track_caller]
    pub fn is(&self, name: &str, expected: f64, relative: f64) -> &Self {
        assert_close(name, self.get(name), expected, relative, 1e-300);
        self
    }

    /// Asserts a list, entry by entry.
    #[track_caller]
    pub fn lists(&self, name: &str, expected: &[f64], relative: f64, absolute: f64) -> &Self {
        assert_eq!(self.list(name).len(), expected.len(), "length of {name}");
        for (index, (found, expected)) in self.list(name).into_iter().zip(expected).enumerate() {
            assert_close(
                &format!("{name}[{index}]"),
                found,
                *expected,
                relative,
                absolute,
            );
        }
        self
    }

    /// Asserts that an estimate, or each of a list, is within two half-widths of the truth, and
    /// that those are under a tenth of it.
    #[track_caller]
    pub fn estimates(&self, name: &str, truth: &[f64]) -> &Self {
        let found = self.list(name);
        let half_widths = self.list(&format!("{name}_half_width"));
        assert_eq!(found.len(), truth.len(), "{name}");
        for ((found, half_width), &truth) in found.into_iter().zip(half_widths).zip(truth) {
            let allowed = (2.0 * half_width).min(0.1 * truth);
            assert_close(name, found, truth, 1e-12, allowed);
        }
        self
    }

    /// Asserts that these metrics are as in another result.
    #[track_caller]
    pub fn agrees_with(&self, other: &Self, names: &[&str], relative: f64) {
        for name in names {
            self.lists(name, &other.list(name), relative, 1e-300);
        }
    }
}

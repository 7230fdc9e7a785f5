//! What is asked of a search.

use super::target::Target;
use crate::place::Place;
use waitlab_core::Parameter;

/// Which end of the values that meet the targets is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The lowest.
    Least,
    /// The highest.
    Greatest,
}

/// The least or greatest value of one parameter that meets every target.
#[derive(Clone, Debug)]
pub struct Question {
    /// The parameter.
    pub vary: Place,
    /// Which end is wanted.
    pub goal: Goal,
    /// The conditions on the metrics.
    pub targets: Vec<Target>,
    /// The lowest and highest values to try, in place of the parameter's whole range.
    pub between: Option<[f64; 2]>,
    /// Whether to go between the whole numbers, where the parameter takes fractions.
    pub fractional: bool,
}

impl Question {
    /// Whether the search goes by whole numbers.
    pub(super) fn is_whole(&self, parameter: &Parameter) -> bool {
        parameter.is_whole() && !self.fractional
    }

    /// The least value, over the parameter's whole range.
    pub fn least(vary: Place, targets: Vec<Target>) -> Self {
        Self {
            vary,
            goal: Goal::Least,
            targets,
            between: None,
            fractional: false,
        }
    }

    /// The greatest.
    pub fn greatest(vary: Place, targets: Vec<Target>) -> Self {
        Self {
            vary,
            goal: Goal::Greatest,
            targets,
            between: None,
            fractional: false,
        }
    }
}

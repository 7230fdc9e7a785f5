//! Nelder and Mead's search, which needs no slopes and so suits a simulation.

use argmin::core::{CostFunction, Executor, State};
use argmin::solver::neldermead::NelderMead;
use std::cell::RefCell;
use waitlab_study::{Error, Result, bad_input};

/// argmin unwraps the errors of a first simplex, so the first error is kept here instead.
struct Problem<'a> {
    cost: &'a dyn Fn(&[f64]) -> Result<f64>,
    failure: &'a RefCell<Option<Error>>,
}

impl CostFunction for Problem<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        let mut failure = self.failure.borrow_mut();
        if failure.is_some() {
            return Ok(f64::MAX);
        }
        Ok((self.cost)(point).unwrap_or_else(|error| {
            *failure = Some(error);
            f64::MAX
        }))
    }
}

/// The cheapest point found in so many moves, from a simplex with these sides at `start`.
pub fn minimize(
    cost: &dyn Fn(&[f64]) -> Result<f64>,
    start: &[f64],
    sides: &[f64],
    moves: u64,
) -> Result<Vec<f64>> {
    let mut simplex = vec![start.to_vec(); start.len() + 1];
    for (axis, side) in sides.iter().enumerate() {
        simplex[axis + 1][axis] += side;
    }
    let failure = RefCell::new(None);
    let outcome = Executor::new(
        Problem {
            cost,
            failure: &failure,
        },
        NelderMead::new(simplex),
    )
    .configure(|state| state.max_iters(moves))
    .run()
    .map_err(|error| bad_input!("the search failed: {error}"))?;
    let best = outcome.state().get_best_param().cloned();
    failure
        .take()
        .map_or(Ok(best.unwrap_or(start.to_vec())), Err)
}

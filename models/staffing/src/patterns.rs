//! The parameter `patterns`, which both models take.

use waitlab_core::{Parameter, Params, Result};

pub fn parameter() -> Parameter {
    let help = "for each kind of shift, a 1 for each interval that it works and a 0 for the others";
    Parameter::number("patterns", help).at_most(1.0).rows()
}

/// Whether each pattern works each of so many intervals.
pub fn read(params: &Params, intervals: usize) -> Result<Vec<Vec<bool>>> {
    let read_one = |(place, row): (usize, Vec<f64>)| {
        let fault = if row.len() != intervals {
            format!(
                "patterns[{place}] has {} entries; give one for each of the {intervals} intervals",
                row.len()
            )
        } else if row.iter().any(|entry| entry.fract() != 0.0) {
            format!(
                "patterns[{place}] has a fraction; give only 0 and 1, with shorter intervals if \
                 need be"
            )
        } else {
            return Ok(row.iter().map(|&entry| entry == 1.0).collect());
        };
        Err(params.invalid("patterns", fault))
    };
    params
        .rows("patterns")?
        .into_iter()
        .enumerate()
        .map(read_one)
        .collect()
}

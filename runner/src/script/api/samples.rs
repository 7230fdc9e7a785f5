//! Quantiles and histograms of a list. Empty cells are left out.

use crate::failure::bad_input;
use crate::language::convert;
use crate::language::gaps::number;
use crate::language::numbers::present;
use crate::language::outcome::{Outcome, raise};
use rhai::plugin::*;
use rhai::{Array, Dynamic, Map};
use serde::Deserialize;
use waitlab_study::{Bins, Sorted, Table};

fn sorted(items: &Array) -> Outcome<Sorted> {
    Sorted::new(present(items)?).map_err(raise)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Width {
    width: f64,
}

fn bins_of(bins: &Dynamic) -> Outcome<Bins> {
    if let Some(options) = bins.read_lock::<Map>() {
        let Width { width } = convert::options(&options).map_err(raise)?;
        return Ok(Bins::Width(width));
    }
    if let Some(edges) = bins.read_lock::<Array>() {
        return Ok(Bins::Edges(
            edges.iter().map(number).collect::<Outcome<_>>()?,
        ));
    }
    match number(bins) {
        Ok(count) if count.fract() == 0.0 => Ok(Bins::Count(count as usize)),
        _ => Err(raise(bad_input!(
            "give a whole number of bins, an array of their edges, or #{{ width: … }}"
        ))),
    }
}

#[export_module]
pub mod functions {
    /// The value with that share of the list below it, found between the two nearest as numpy and
    /// Excel do. An array of shares gives an array.
    #[rhai_fn(return_raw)]
    pub fn quantile(items: Array, share: Dynamic) -> Outcome<Dynamic> {
        let sorted = sorted(&items)?;
        let at = |share: &Dynamic| {
            Ok(Dynamic::from(
                sorted.quantile(number(share)?).map_err(raise)?,
            ))
        };
        match share.read_lock::<Array>() {
            Some(shares) => shares.iter().map(at).collect(),
            None => at(&share),
        }
    }

    /// The middle value of a list.
    #[rhai_fn(return_raw)]
    pub fn median(items: Array) -> Outcome<f64> {
        sorted(&items)?.quantile(0.5).map_err(raise)
    }

    /// A row for each bin of a round width: `from`, `to`, `count` and `share`.
    #[rhai_fn(return_raw)]
    pub fn histogram(items: Array) -> Outcome<Table> {
        sorted(&items)?.histogram(&Bins::Chosen).map_err(raise)
    }

    /// The same for a number of bins, an array of their edges, or `#{ width: … }`.
    #[rhai_fn(return_raw, name = "histogram")]
    pub fn histogram_in(items: Array, bins: Dynamic) -> Outcome<Table> {
        sorted(&items)?.histogram(&bins_of(&bins)?).map_err(raise)
    }
}

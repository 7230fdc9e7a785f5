//! Saying when a question lies outside the benchmarks that a replica was fitted to.

use crate::cluster::Cluster;
use crate::lengths::Lengths;
use waitlab_core::{Parameter, Params, Result, for_each_kind, short_number};

/// Lengths within this factor of the measured ones count as measured.
const NEAR: f64 = 1.25;

/// Benchmarks that came this close to capacity say enough about every load.
const SATURATED: f64 = 0.75;

pub fn parameters() -> [Parameter; 5] {
    [
        (
            "fitted_min_input",
            "the shortest mean prompt in the benchmarks, as fit writes it",
        ),
        ("fitted_max_input", "the longest"),
        ("fitted_min_output", "the shortest mean output"),
        ("fitted_max_output", "the longest"),
        (
            "fitted_max_load",
            "the highest load. A question beyond these five gets a note",
        ),
    ]
    .map(|(name, help)| Parameter::number(name, help).list().optional())
}

pub fn notes(
    params: &Params,
    cluster: &Cluster,
    lengths: &Lengths,
    load: Option<f64>,
) -> Result<Vec<String>> {
    let kinds = cluster.engines.len();
    let mut notes = Vec::new();
    for kind in cluster.kinds() {
        let bound = |name: &str| -> Result<Option<f64>> {
            let each = params.has(name).then(|| for_each_kind(params, name, kinds));
            Ok(each.transpose()?.map(|each| each[kind]))
        };
        let whose = if kinds > 1 {
            format!(" of kind {kind}")
        } else {
            String::new()
        };
        for (what, length) in [("input", &lengths.input), ("output", &lengths.output)] {
            let least =
                bound(&format!("fitted_min_{what}"))?.filter(|least| length.mean * NEAR < *least);
            let most =
                bound(&format!("fitted_max_{what}"))?.filter(|most| length.mean > most * NEAR);
            if let Some(nearest) = least.or(most) {
                notes.push(format!(
                    "{what}_tokens of {:.0} lies outside the benchmarks{whose}, whose nearest is \
                     {nearest:.0}, so this is an extrapolation; benchmark such lengths too",
                    length.mean
                ));
            }
        }
        let highest = bound("fitted_max_load")?.filter(|highest| *highest < SATURATED);
        if let Some(highest) = highest.filter(|highest| load.is_none_or(|load| load > *highest)) {
            notes.push(format!(
                "the benchmarks{whose} reached only {}% of capacity, so higher loads lie outside \
                 them and capacity may be far too high; benchmark up to saturation",
                short_number(100.0 * highest, 2)
            ));
        }
    }
    Ok(notes)
}

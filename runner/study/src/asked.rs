//! Metrics that a model works out only on request.

use waitlab_core::{Declaration, Metric, Presence, Record};

/// Naming such a metric in a target or a column is a request for it, so its parameter's default is
/// written out.
pub fn ask_for(metric: &Metric, declaration: &Declaration, inputs: &mut Record) {
    if let Presence::Asked(name) = &metric.presence
        && inputs.get(name).is_none()
        && let Ok(parameter) = declaration.parameter(name)
    {
        inputs.set(name.clone(), parameter.default.clone());
    }
}

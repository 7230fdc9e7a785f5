//! Which metrics a sweep has columns for, and in what order.

use crate::bad_input;
use crate::error::Result;
use crate::place::Place;
use waitlab_core::{Declaration, Metric, Presence};

/// A column after `status`.
pub enum Measure {
    Metric(Place),
    Accuracy,
}

/// The metrics that are one number, and then those that were `asked` for, each with any half-width.
pub fn choose(
    declaration: &Declaration,
    asked: &[Place],
    is_given: impl Fn(&str) -> bool + Copy,
    is_axis: impl Fn(&str) -> bool,
) -> Result<Vec<String>> {
    let is_usual = |metric: &&Metric| !metric.list && metric.can_appear(is_given);
    let usual = declaration.metrics.iter().filter(is_usual);
    let mut names: Vec<String> = usual.map(|metric| metric.name.to_string()).collect();
    for place in asked {
        check(declaration.metric(&place.name)?, place, is_given)?;
        let half_width =
            Some(place.half_width()).filter(|each| declaration.metric(&each.name).is_ok());
        for name in [place].into_iter().chain(&half_width).map(Place::to_string) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
    }
    names.retain(|name| !is_axis(name));
    Ok(names)
}

fn check(metric: &Metric, place: &Place, is_given: impl Fn(&str) -> bool) -> Result<()> {
    let name = &place.name;
    if place.indices.len() > usize::from(metric.list) {
        let form = if metric.list {
            "a flat list"
        } else {
            "one number"
        };
        return Err(bad_input!("there is no column {place}: {name} is {form}"));
    }
    match &metric.presence {
        _ if metric.can_appear(is_given) => Ok(()),
        Presence::With(needs) => Err(bad_input!(
            "the column {place} needs the parameter ",
            needs.join(" or "),
            "; add it"
        )),
        Presence::Without(others) => Err(bad_input!(
            "there is no column {place} with ",
            others.join(" or ")
        )),
        _ => Ok(()),
    }
}

/// Those metrics with `accuracy` among them. It stays where the model's first release had it.
pub fn arrange(declaration: &Declaration, names: &[String]) -> Vec<Measure> {
    let is_early = |name: &&String| match declaration.metric(name) {
        Ok(metric) => !metric.list && !metric.appended,
        Err(_) => !name.contains('['),
    };
    let measure = |name: &String| {
        let whole = || Place {
            name: name.clone(),
            indices: Vec::new(),
        };
        Measure::Metric(name.parse().unwrap_or_else(|_| whole()))
    };
    let (early, late): (Vec<_>, Vec<_>) = names.iter().partition(is_early);
    let early = early.into_iter().map(measure);
    early
        .chain([Measure::Accuracy])
        .chain(late.into_iter().map(measure))
        .collect()
}

//! What groups and failures ask of a run.

use super::failures::Reliability;
use super::servers::Pool;
use waitlab_core::{Kind, Metrics, Parameter, Params, Result, within_limit};
use waitlab_sim::Workload;

/// With fewer groups or failures than this in all, intervals cannot be trusted.
const LEAST_EVENTS: f64 = 1000.0;

pub fn group_size() -> Parameter {
    let help = "how many arrive together, or a list of equally likely sizes; \
        arrival_rate still counts customers";
    Parameter::new("group_size", Kind::Integers, help)
        .at_least(1.0)
        .at_most(1e6)
        .optional()
}

/// Refuses what groups or failures cannot go with.
pub fn check_run(params: &Params, workload: &Workload) -> Result<()> {
    let given = ["group_size", "uptime"]
        .into_iter()
        .find(|name| params.has(name));
    match (given, workload.steady_rate()) {
        (Some(name), Some(0.0)) => Err(params.invalid(name, "it needs an arrival_rate above 0")),
        (_, None) if params.has("uptime") => {
            Err(params.invalid("uptime", "it needs a steady run, and no replay or schedule"))
        }
        _ => Ok(()),
    }
}

/// Each failure is an event, so very frequent ones would never finish.
pub fn check_failure_rate(pool: &Pool, arrival_rate: f64) -> Result<()> {
    let each = |Reliability { uptime, .. }| pool.fleet.servers() as f64 / (uptime * arrival_rate);
    let remedy = "leave out uptime, and lower the rates by the share of time under repair";
    within_limit(
        "failures for each customer",
        pool.reliability.map_or(0.0, each),
        1000.0,
        remedy,
    )
}

/// Refuses a steady run that is too short for its groups, and notes one with few groups or
/// failures.
pub fn review(
    metrics: &mut Metrics,
    params: &Params,
    pool: &Pool,
    workload: &Workload,
) -> Result<()> {
    let (Ok(each), Ok(replications)) =
        (metrics.number("customers"), metrics.number("replications"))
    else {
        return Ok(());
    };
    let largest = workload.group_sizes.iter().copied().reduce(f64::max);
    if let Some(least) = largest
        .map(|size| 10.0 * size)
        .filter(|least| each < *least)
    {
        return Err(params.invalid(
            "group_size",
            format!("such groups need customers={least} or more"),
        ));
    }
    let customers = each * replications;
    let failures = pool.reliability.map(
        |Reliability {
             uptime,
             repair_time,
         }| {
            customers / workload.mean_rate() * pool.fleet.servers() as f64 / (uptime + repair_time)
        },
    );
    for (what, count) in [
        ("groups", largest.map(|size| customers / size)),
        ("failures", failures),
    ] {
        if let Some(count) = count.filter(|count| *count < LEAST_EVENTS) {
            metrics.notes.push(format!(
                "the run has too few {what} (about {count:.0}) for sound intervals; raise customers"
            ));
        }
    }
    Ok(())
}

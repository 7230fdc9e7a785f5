//! When customers come.

use waitlab_core::{Error, Params, Result, Shape, within_limit};

/// When customers come.
pub enum Arrivals {
    /// For ever, at this rate.
    Steady(f64),
    /// At one rate for each interval.
    Scheduled(Vec<f64>),
    /// At these times.
    Replayed(Vec<f64>),
}

pub fn read_arrivals(params: &Params) -> Result<Arrivals> {
    let given: Vec<&str> = ["arrival_rate", "arrival_rates", "arrival_times"]
        .into_iter()
        .filter(|name| params.has(name))
        .collect();
    match given[..] {
        [] if params.has("population") && params.declares("think_time") => Ok(Arrivals::Steady(
            params.optional_number("think_time").unwrap_or(0.0).recip(),
        )),
        [] => {
            let help = "arrivals per unit time; or give arrival_rates or arrival_times".into();
            Err(Error::Missing {
                parameter: "arrival_rate".into(),
                help,
            })
        }
        ["arrival_rate"] => Ok(Arrivals::Steady(params.number("arrival_rate")?)),
        ["arrival_rates"] => Ok(Arrivals::Scheduled(params.numbers("arrival_rates")?)),
        [_] => {
            let times = params.numbers("arrival_times")?;
            match times.windows(2).position(|pair| pair[1] < pair[0]) {
                Some(index) => {
                    let remedy = format!(
                        "it comes before the entry ahead of it, {}; sort the times",
                        times[index]
                    );
                    Err(Error::invalid(
                        format!("arrival_times[{}]", index + 1),
                        times[index + 1],
                        remedy,
                    ))
                }
                None => Ok(Arrivals::Replayed(times)),
            }
        }
        [first, second, ..] => {
            Err(params.invalid(first, format!("{second} is given too; keep one of them")))
        }
    }
}

/// Turns the rates of one source into those of them all.
pub fn scale_to_population(
    params: &Params,
    arrivals: &mut Arrivals,
    sources: usize,
    shape: &Shape,
) -> Result<()> {
    if params.has("group_size") {
        return Err(params.invalid(
            "group_size",
            "the sources of a population come singly; leave it out",
        ));
    }
    if *shape != Shape::Exponential {
        let remedy = "leave out the arrival shape, which hardly matters among so many";
        within_limit("sources", sources as f64, 1e6, remedy)?;
    }
    match arrivals {
        Arrivals::Steady(rate) => *rate *= sources as f64,
        Arrivals::Scheduled(rates) => rates.iter_mut().for_each(|rate| *rate *= sources as f64),
        Arrivals::Replayed(_) => {
            return Err(params.invalid("population", "a replay's arrivals are fixed; leave it out"));
        }
    }
    Ok(())
}

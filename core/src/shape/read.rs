//! A shape from its three parameters.

use super::form::Shape;
use crate::{Kind, Parameter, Params, Result};

const NAMES: [&str; 9] = [
    "exponential",
    "deterministic",
    "erlang",
    "gamma",
    "lognormal",
    "hyperexponential",
    "weibull",
    "pareto",
    "empirical",
];

impl Shape {
    /// `<what>_distribution`, `<what>_scv` and `<what>_samples`, for the `time` that they shape.
    pub fn parameters(what: &str, time: &str) -> [Parameter; 3] {
        let names = Kind::Choice(NAMES.map(Into::into).into());
        [
            Parameter::new(
                format!("{what}_distribution"),
                names,
                format!("shape of {time}; exponential, or gamma if an SCV is given"),
            ),
            Parameter::number(
                format!("{what}_scv"),
                format!("variance ÷ squared mean of {time}"),
            )
            .at_most(1e4),
            Parameter::number(
                format!("{what}_samples"),
                "observed times for the empirical shape; only their proportions count",
            )
            .at_most(1e50)
            .list(),
        ]
        .map(Parameter::optional)
    }

    /// The shape of that name in the parameter `<what>_distribution`, or else gamma, with another
    /// SCV. It is `None` if that shape cannot have it.
    pub fn with_scv(params: &Params, what: &str, scv: f64) -> Option<Self> {
        let usual = if scv == 1.0 { "exponential" } else { "gamma" };
        let name = params
            .text(&format!("{what}_distribution"))
            .unwrap_or(usual);
        named(name, scv)
            .ok()
            .filter(|_| !params.has(&format!("{what}_samples")))
    }

    /// Reads those parameters. `notes` is told of an SCV that had to be assumed.
    pub fn from_params(params: &Params, what: &str, notes: &mut Vec<String>) -> Result<Self> {
        let [name_key, scv_key, samples_key] =
            ["distribution", "scv", "samples"].map(|part| format!("{what}_{part}"));
        let given_scv = params.optional_number(&scv_key);
        let samples = params.optional_numbers(&samples_key);
        let name = params
            .text(&name_key)
            .unwrap_or(match (&samples, given_scv) {
                (Some(_), _) => "empirical",
                (_, None | Some(1.0)) => "exponential",
                (_, Some(_)) => "gamma",
            });
        let refuse_scv =
            |remedy: &str| params.invalid(&scv_key, format!("with {name_key} = {name}, {remedy}"));
        match (name, samples) {
            ("empirical", _) if given_scv.is_some() => {
                Err(refuse_scv("the samples decide it; leave it out"))
            }
            ("empirical", Some(samples)) => empirical(samples).ok_or_else(|| {
                params.invalid(&samples_key, "they are all 0; give at least one above 0")
            }),
            ("empirical", None) => Err(params.invalid(&name_key, format!("add {samples_key}"))),
            (_, Some(_)) => {
                Err(params.invalid(&name_key, format!("{samples_key} needs empirical")))
            }
            (_, None) => {
                let is_given_apart = what == "service" && params.has("station_scv");
                if given_scv.is_none()
                    && !is_given_apart
                    && !["exponential", "deterministic"].contains(&name)
                {
                    notes.push(format!(
                        "{scv_key} was not given, so the {name} shape has an SCV of 1"
                    ));
                }
                let scv = given_scv.unwrap_or(f64::from(name != "deterministic"));
                named(name, scv).map_err(refuse_scv)
            }
        }
    }
}

fn empirical(mut samples: Vec<f64>) -> Option<Shape> {
    let mean = samples.iter().sum::<f64>() / samples.len() as f64;
    samples.iter_mut().for_each(|sample| *sample /= mean);
    samples.sort_unstable_by(f64::total_cmp);
    (mean > 0.0).then_some(Shape::Empirical(samples))
}

/// The shape of that name and SCV, or what is wrong with the SCV.
fn named(name: &str, scv: f64) -> Result<Shape, &'static str> {
    Ok(match name {
        "exponential" if scv != 1.0 => return Err("it is 1; leave it out, or choose gamma"),
        "deterministic" if scv != 0.0 => return Err("it is 0; leave it out, or choose gamma"),
        "hyperexponential" if scv < 1.0 => return Err("give at least 1, or choose gamma"),
        "exponential" => Shape::Exponential,
        // Below this the spread is lost in rounding anyway.
        _ if scv < 1e-14 => Shape::Deterministic,
        "erlang" if ((1.0 / scv).round() * scv - 1.0).abs() > 1e-6 => {
            return Err("give 1 / phases, such as 1/3, or choose gamma");
        }
        "lognormal" => Shape::Lognormal {
            sigma: libm::log1p(scv).sqrt(),
        },
        "weibull" => weibull(scv),
        "hyperexponential" => Shape::Hyperexponential {
            likely: (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0,
        },
        "pareto" => Shape::Pareto {
            index: 1.0 + (1.0 + 1.0 / scv).sqrt(),
        },
        _ => Shape::Gamma { shape: 1.0 / scv },
    })
}

fn weibull(scv: f64) -> Shape {
    let mut low = 0.0_f64;
    let mut high = 32.0;
    for _ in 0..80 {
        let power = low.midpoint(high);
        let log_second_moment = libm::lgamma(1.0 + 2.0 * power) - 2.0 * libm::lgamma(1.0 + power);
        *(if log_second_moment < libm::log1p(scv) {
            &mut low
        } else {
            &mut high
        }) = power;
    }
    Shape::Weibull {
        power: low,
        scale: 1.0 / libm::tgamma(1.0 + low),
    }
}

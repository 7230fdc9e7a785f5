//! Fitting on a log's first days, and predicting each later hour from its calls and its roster.

use super::baselines::{Prediction, better_constant, erlang};
use super::calibrate::{TRIALS, simulate};
use super::calls::{self, Log, between};
use super::days::{self, Day, Hour, Scoring};
use super::fit::inferred_roster_warning;
use super::roster::Roster;
use super::scores::{Method, verdict};
use super::trained::{MODEL, Trained, check_roster, given_roster, no_hours};
use crate::dates::{date, date_time, day_of, some_dates};
use crate::fitted::{Predicted, Section, tidy};
use crate::options::{FitOptions, as_text, seconds};
use crate::styles::style_of;
use serde::Deserialize;
use waitlab_core::{Entry, Metrics, Record, Registry};
use waitlab_data::Source;
use waitlab_data::time::DAY;
use waitlab_study::{Error, Message, Observer, Quantity, Result, Style, Table, message};

const REPLICATIONS: usize = 300;
/// The observer's steps for all the predictions, beside those of the calibration.
const PREDICTING: u64 = 20;

/// What a backtest takes besides the options of `fit`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BacktestOptions {
    /// The days to fit on, from the log's first date, such as `14d`; half of them if left out.
    #[serde(deserialize_with = "as_text")]
    pub train: Option<String>,
}

impl BacktestOptions {
    /// The names of its fields.
    pub const OPTIONS: [&str; 1] = ["train"];

    /// The first day to predict, of a log with calls on these days.
    fn first_tested(&self, days: &[i64]) -> Result<i64> {
        let span = days[days.len() - 1] - days[0] + 1;
        let Some(text) = &self.train else {
            let advice = message!(
                "the log has one day, and a backtest needs some to fit on and later ones to predict"
            );
            return if span > 1 {
                Ok(days[days.len() / 2])
            } else {
                Err(Error::BadInput(advice))
            };
        };
        match seconds("train", Some(text))?.map(|length| length / DAY) {
            Some(length) if length.fract() != 0.0 => Err(Error::bad_option(
                "train",
                text,
                "give whole days, such as 14d",
            )),
            Some(length) if length < span as f64 => Ok(days[0] + length as i64),
            _ => Err(Error::bad_option(
                "train",
                text,
                format!("the log spans {span} days, so none would be left to predict"),
            )),
        }
    }
}

/// What the model says of one hour.
struct Simulated {
    middle: Prediction,
    wait_range: [f64; 2],
    service_level: f64,
}

fn hours_of(day: &Day, metrics: &Metrics) -> Result<Vec<Simulated>> {
    let hour = |hour: &Hour| {
        let entry = |name: &str| {
            Ok::<_, Error>(tidy(
                metrics.numbers(&format!("interval_{name}"))?[hour.place],
            ))
        };
        Ok(Simulated {
            middle: Prediction {
                wait: entry("mean_wait_median")?,
                p_abandon: entry("p_abandon_median")?,
            },
            wait_range: [entry("mean_wait_low")?, entry("mean_wait_high")?],
            service_level: entry("service_level_median")?,
        })
    };
    day.hours.iter().map(hour).collect()
}

fn predict(
    model: &Entry,
    days: &[Day],
    trained: &Trained,
    observer: &dyn Observer,
) -> Result<Vec<Simulated>> {
    let params = trained.shared.clone().with("replications", REPLICATIONS);
    let mut all = Vec::new();
    for (day, done) in days.iter().zip(0..) {
        observer.reached(
            TRIALS + PREDICTING * done / days.len() as u64,
            Some(TRIALS + PREDICTING),
        )?;
        all.extend(hours_of(day, &simulate(model, day, &params)?)?);
    }
    Ok(all)
}

fn by_hour(hours: &[Hour], simulated: &[Simulated], [erlang_c, erlang_a]: [&Method; 2]) -> Table {
    let row = |(place, (hour, model)): (usize, (&Hour, &Simulated))| {
        let wait_by = |method: &Method| method.predictions[place].map(|each| tidy(each.wait));
        Record::new()
            .with("start", date_time(hour.start))
            .with("arrivals", hour.arrivals)
            .with("wait", tidy(hour.wait))
            .with("predicted_wait", model.middle.wait)
            .with("wait_low", model.wait_range[0])
            .with("wait_high", model.wait_range[1])
            .with("heads", tidy(hour.heads))
            .with("p_abandon", tidy(hour.p_abandon))
            .with("predicted_p_abandon", model.middle.p_abandon)
            .with("service_level", tidy(hour.service_level))
            .with("predicted_service_level", model.service_level)
            .with("erlang_c_wait", wait_by(erlang_c))
            .with("erlang_a_wait", wait_by(erlang_a))
    };
    let style = |name: &str| match name {
        "start" => Some(Style::new("Hour", Quantity::Moment)),
        "erlang_c_wait" => Some(Style::new("Erlang C", Quantity::named("s"))),
        "erlang_a_wait" => Some(Style::new("Erlang A", Quantity::named("s"))),
        _ => style_of(name),
    };
    Table::from_records(hours.iter().zip(simulated).enumerate().map(row)).styled(style)
}

/// The later days that can be tested, and the roster for them.
fn tested_days(
    log: &Log,
    first: i64,
    given: Option<Roster>,
    warnings: &mut Vec<Message>,
) -> Result<(Vec<i64>, Roster)> {
    let later = between(&log.calls, first as f64 * DAY, f64::INFINITY);
    let numbers = days::numbers(later);
    let Some(roster) = given else {
        warnings.push(inferred_roster_warning());
        return Ok((
            numbers,
            Roster::infer(&calls::turns(&log.calls, log.names.all.len())),
        ));
    };
    let rostered = roster.days();
    let (numbers, mut missing): (Vec<i64>, Vec<i64>) =
        numbers.into_iter().partition(|day| rostered.contains(day));
    if numbers.is_empty() {
        return Err(Error::needs(
            "roster",
            message!(
                "the roster has no shifts on the days to predict, from ",
                date(first)
            ),
        ));
    }
    missing.retain(|&day| {
        later
            .iter()
            .any(|call| call.talk.is_some() && day_of(call.arrival) == day)
    });
    if !missing.is_empty() {
        warnings.push(message!(
            "the roster has no shifts on ",
            some_dates(&missing),
            ", so those days are not tested"
        ));
    }
    // Later waits must not decide whether there is a prediction, so here it is only a doubt.
    warnings.extend(
        check_roster(&roster, later)
            .unwrap_or_else(|error| Some(error.message()))
            .map(|doubt| message!("on the later days, ", doubt)),
    );
    Ok((numbers, roster))
}

/// The model's errors on the later days of a log, beside those of simpler methods. `models` must
/// have `roster_sim` and `mmc`. The tables are `by_hour`, `methods`, `agents` and `skipped`.
pub fn backtest(
    models: &Registry,
    source: &Source,
    options: &FitOptions,
    own: &BacktestOptions,
    observer: &dyn Observer,
) -> Result<Predicted> {
    if let Some(other) = options.model.as_ref().filter(|name| *name != MODEL) {
        return Err(Error::bad_option(
            "model",
            other,
            "a backtest is of roster_sim; leave it out",
        ));
    }
    let scoring = Scoring::of(options)?;
    let [model, mmc] = [models.get(MODEL)?, models.get("mmc")?];
    let mut log =
        Log::read(source, options, observer).map_err(|error| error.within(source.name()))?;
    let given = given_roster(options, &mut log)?;
    let first = own.first_tested(&days::numbers(&log.calls))?;

    let mut warnings = Vec::new();
    let (numbers, roster) = tested_days(&log, first, given.clone(), &mut warnings)?;
    let earlier = between(&log.calls, f64::NEG_INFINITY, first as f64 * DAY);
    let trained = Trained::new(
        model,
        earlier,
        &log.names,
        given.as_ref(),
        scoring,
        observer,
        TRIALS + PREDICTING,
    )?;
    let days = days::scored(&numbers, &log.calls, &roster, &trained.staff, scoring);
    if days.is_empty() {
        return Err(no_hours("later days", scoring));
    }
    let simulated = predict(model, &days, &trained, observer)?;

    let [training, hours] = [&trained.days, &days].map(|days| {
        days.iter()
            .flat_map(|day| day.hours.clone())
            .collect::<Vec<_>>()
    });
    let method = |name, predictions| Method {
        name,
        hours: &hours,
        predictions,
    };
    let steady = |has_patience| {
        hours
            .iter()
            .map(|hour| erlang(mmc, hour, &trained.staff, has_patience))
            .collect::<Result<_>>()
    };
    let ours = method(
        MODEL,
        simulated.iter().map(|hour| Some(hour.middle)).collect(),
    );
    let erlang_c = method("Erlang C", steady(false)?);
    let erlang_a = method("Erlang A", steady(true)?);
    let constant = method(
        "the better constant",
        vec![Some(better_constant(&training, &hours)); hours.len()],
    );
    let is_held = |(hour, model): &(&Hour, &Simulated)| {
        (model.wait_range[0]..=model.wait_range[1]).contains(&tidy(hour.wait))
    };
    let coverage = hours.iter().zip(&simulated).filter(is_held).count() as f64 / hours.len() as f64;

    let mut numbers = Record::new()
        .with("wait_error", ours.wait_error())
        .with("constant_wait_error", constant.wait_error())
        .with("erlang_a_wait_error", erlang_a.wait_error())
        .with("erlang_c_wait_error", erlang_c.wait_error())
        .with("coverage", tidy(coverage))
        .with("abandon_error", ours.abandon_error())
        .with("constant_abandon_error", constant.abandon_error())
        .with("beats_constant", ours.clearly_beats(&constant))
        .with(
            "mean_wait",
            tidy(hours.iter().map(|hour| hour.wait).sum::<f64>() / hours.len() as f64),
        )
        .with("training_hours", training.len())
        .with("tested_hours", hours.len())
        .with("tested_from", date(first))
        .with("roster", if given.is_some() { "given" } else { "inferred" });
    numbers.extend(trained.numbers());
    let methods = [&ours, &erlang_c, &erlang_a, &constant].map(Method::row);
    let sections = vec![
        Section {
            name: "by_hour",
            caption: "Each hour that was predicted",
            table: by_hour(&hours, &simulated, [&erlang_c, &erlang_a]),
        },
        Section {
            name: "methods",
            caption: "Mean errors in an hour, over the hours that each method can answer",
            table: Table::from_records(methods).styled(style_of),
        },
        trained.agents(&log.names),
        log.reading.skipped_section(),
    ];
    Ok(Predicted {
        verdict: verdict(&ours, &constant, &erlang_a, coverage),
        numbers,
        sections,
        params: trained.team_params(),
        chosen: log.reading.chosen.clone(),
        warnings: log
            .reading
            .into_warnings()
            .chain(warnings)
            .chain(trained.warnings)
            .collect(),
    })
}

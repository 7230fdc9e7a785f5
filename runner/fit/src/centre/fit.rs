//! `roster_sim`'s parameters from a whole log.

use super::calibrate::TRIALS;
use super::calls::Log;
use super::days::Scoring;
use super::roster::QUARTER;
use super::trained::{MODEL, Trained, given_roster};
use crate::dates::date_time;
use crate::fitted::{Fitted, tidy};
use crate::options::FitOptions;
use waitlab_core::{Record, Registry};
use waitlab_data::Source;
use waitlab_study::{Message, Observer, Result, message, option};

pub fn inferred_roster_warning() -> Message {
    message!(
        "the roster was inferred from each agent's calls, so it misses time on duty with no calls \
         and partly follows the waits; give the real one with ",
        option("roster")
    )
}

/// The parameters are those of the latest day that is at least as busy as the median one.
pub fn fit(
    models: &Registry,
    source: &Source,
    options: &FitOptions,
    observer: &dyn Observer,
) -> Result<Fitted> {
    let scoring = Scoring::of(options)?;
    let model = models.get(MODEL)?;
    let mut log =
        Log::read(source, options, observer).map_err(|error| error.within(source.name()))?;
    let given = given_roster(options, &mut log)?;
    let trained = Trained::new(
        model,
        &log.calls,
        &log.names,
        given.as_ref(),
        scoring,
        observer,
        TRIALS,
    )?;

    let mut sizes: Vec<usize> = trained.days.iter().map(|day| day.arrivals).collect();
    sizes.sort_unstable();
    let typical = trained
        .days
        .iter()
        .rfind(|day| day.arrivals >= sizes[sizes.len() / 2])
        .unwrap_or(&trained.days[0]);
    let mut params = typical.inputs.clone();
    let counts = params
        .remove("arrival_counts")
        .unwrap_or_default()
        .numbers();
    params.set(
        "arrival_rates",
        counts
            .iter()
            .map(|count| tidy(count / QUARTER))
            .collect::<Vec<_>>(),
    );
    params.extend(trained.shared.clone());

    let mut numbers = Record::new()
        .with("rows", log.reading.rows)
        .with("arrivals", log.calls.len());
    numbers.extend(trained.numbers());
    Ok(Fitted {
        numbers: numbers.with("day_start", date_time(typical.from)),
        sections: vec![trained.agents(&log.names), log.reading.skipped_section()],
        chosen: log.reading.chosen.clone(),
        warnings: log
            .reading
            .into_warnings()
            .chain(given.is_none().then(inferred_roster_warning))
            .chain(trained.warnings)
            .collect(),
        model: MODEL,
        params,
    })
}

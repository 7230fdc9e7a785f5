//! Reading, and then estimating.

use crate::centre;
use crate::estimate::{Sample, Settings, fit_curve};
use crate::fitted::Fitted;
use crate::llm::{self, BenchmarkOptions, fit_benchmarks};
use crate::options::{FitOptions, seconds};
use crate::read::{Opened, Reading, customers_of, read_measurements};
use waitlab_core::{Record, Registry};
use waitlab_data::Source;
use waitlab_study::{Error, Message, Observer, Result, bad_input, message, option, setting};

/// [`fit_benchmarks`] for the LLM models, and for any other [`fit_with`] on its one file.
pub fn fit_files(
    models: &Registry,
    sources: &[Source],
    options: &FitOptions,
    of_benchmarks: &BenchmarkOptions,
    observer: &dyn Observer,
) -> Result<Fitted> {
    if llm::is_asked_for(options) {
        return fit_benchmarks(models, sources, options, of_benchmarks, observer);
    }
    let needs_llm =
        |what: Message| Error::needs("model", message!(what, " for ", setting("model", "llm")));
    match (sources, of_benchmarks.first_given()) {
        (_, Some(name)) => Err(needs_llm(message!(option(name), " is"))),
        ([source], None) => fit_with(models, source, options, observer),
        ([], None) => Err(bad_input!("give a file to fit")),
        _ => Err(needs_llm("give one log; several files are".into())),
    }
}

/// The same as [`fit`], and also for `roster_sim` and `llm`, which are calibrated by running them.
/// `models` must have them.
pub fn fit_with(
    models: &Registry,
    source: &Source,
    options: &FitOptions,
    observer: &dyn Observer,
) -> Result<Fitted> {
    match options.model.as_deref() {
        Some(centre::MODEL) => centre::fit(models, source, options, observer),
        _ if llm::is_asked_for(options) => {
            let sources = std::slice::from_ref(source);
            fit_benchmarks(
                models,
                sources,
                options,
                &BenchmarkOptions::default(),
                observer,
            )
        }
        _ => fit(source, options, observer),
    }
}

/// A model's parameters from a log, or a rate curve from measurements. The observer hears of the
/// rows read.
pub fn fit(source: &Source, options: &FitOptions, observer: &dyn Observer) -> Result<Fitted> {
    options.refuse_those_of_rosters()?;
    let settings = settings(options)?;
    let opened = Opened::new(source, options)?;
    let (fitted, reading) = if opened.options.is_for_curve() {
        let (measurements, reading) = read_measurements(&opened)?;
        let column = opened
            .options
            .concurrency
            .as_deref()
            .unwrap_or("concurrency");
        (fit_curve(measurements, column), reading)
    } else {
        fit_log(&opened, settings, observer)?
    };
    let mut fitted = fitted.map_err(|error| reading.explain(error).within(source.name()))?;
    fitted.chosen = reading.chosen.clone();
    fitted.sections.push(reading.skipped_section());
    fitted.warnings.splice(..0, reading.into_warnings());
    Ok(fitted)
}

fn settings(options: &FitOptions) -> Result<Settings> {
    let usual = if options.replay == Some(true) {
        "pool_sim"
    } else if options.class.is_some() {
        "skills_sim"
    } else {
        "pool"
    };
    let mut settings = Settings::for_model(options.model.as_deref().unwrap_or(usual))?;
    settings.interval =
        seconds("interval", options.interval.as_ref())?.unwrap_or(settings.interval);
    settings.closed_after = seconds("closed_after", options.closed_after.as_ref())?;
    settings.replay = options.replay;
    if settings.has_classes() && options.class.is_none() {
        return Err(Error::needs(
            "class",
            message!(
                "that model has classes; name their column with ",
                option("class")
            ),
        ));
    }
    Ok(settings)
}

/// A failure to estimate comes with the reading, which may explain it.
fn fit_log(
    opened: &Opened,
    mut settings: Settings,
    observer: &dyn Observer,
) -> Result<(Result<Fitted>, Reading)> {
    let mut sample = if settings.may_replay() {
        Sample::for_replay()
    } else {
        Sample::default()
    };
    let reading = customers_of(opened, observer, |customer| sample.add(&customer))?;
    let options = &opened.options;
    settings.has_clock = reading.has_clock;
    settings.knows_who_gave_up = options.abandoned.is_some();
    let wants_service = options.service.is_some() || options.end.is_some();
    let fitted = sample.estimate(&settings).and_then(|mut fitted| {
        if wants_service && fitted.numbers.get("service_rate").is_none() {
            return Err(bad_input!("no row has a usable service time"));
        }
        let estimates = std::mem::replace(
            &mut fitted.numbers,
            Record::new().with("rows", reading.rows),
        );
        fitted.numbers.extend(estimates);
        Ok(fitted)
    });
    Ok((fitted, reading))
}

//! Reading, and then estimating.

use crate::estimate::{Sample, Settings, fit_curve};
use crate::fitted::{Fitted, Section};
use crate::options::{FitOptions, seconds};
use crate::read::{Reading, Skipped, read_customers, read_measurements};
use waitlab_core::Record;
use waitlab_data::Source;
use waitlab_study::{Error, Message, Observer, Result, bad_input, message, option};

/// A model's parameters from a log, or a rate curve from measurements. The observer hears of the
/// rows read.
pub fn fit(source: &Source, options: &FitOptions, observer: &dyn Observer) -> Result<Fitted> {
    if options.concurrency.is_some() != options.throughput.is_some() {
        let advice = message!(
            "a rate curve needs both ",
            option("concurrency"),
            " and ",
            option("throughput")
        );
        return Err(Error::needs("throughput", advice));
    }
    if let (Some(concurrency), Some(throughput)) = (&options.concurrency, &options.throughput) {
        let (measurements, skipped) =
            read_measurements(source, options, [concurrency, throughput])?;
        let mut fitted = fit_curve(measurements, concurrency)?;
        fitted.sections.push(skipped_section(&skipped));
        fitted.warnings.extend(skipped.warning());
        return Ok(fitted);
    }
    let mut settings = Settings::for_model(options.model.as_deref().unwrap_or("pool"))?;
    settings.interval =
        seconds("interval", options.interval.as_ref())?.unwrap_or(settings.interval);
    settings.closed_after = seconds("closed_after", options.closed_after.as_ref())?;
    settings.knows_who_gave_up = options.abandoned.is_some();
    let mut sample = Sample::default();
    let reading = read_customers(source, options, observer, |customer| sample.add(&customer))?;
    settings.has_clock = reading.has_clock;
    let explain = |error| with_skipped_rows(error, &reading).within(source.name());
    let mut fitted = sample.estimate(&settings).map_err(explain)?;
    let wants_service = options.service.is_some() || options.end.is_some();
    if wants_service && fitted.numbers.get("service_rate").is_none() {
        return Err(explain(bad_input!("no row has a usable service time")));
    }
    let estimates = std::mem::replace(
        &mut fitted.numbers,
        Record::new().with("rows", reading.rows),
    );
    fitted.numbers.extend(estimates);
    fitted.warnings.splice(
        ..0,
        reading
            .skipped
            .warning()
            .into_iter()
            .chain(reading.warnings),
    );
    fitted.sections.push(skipped_section(&reading.skipped));
    Ok(fitted)
}

fn skipped_section(skipped: &Skipped) -> Section {
    Section {
        name: "skipped",
        caption: "Rows not used in full",
        table: skipped.table(),
    }
}

/// Too few usable rows are best explained by what became of the others.
fn with_skipped_rows(error: Error, reading: &Reading) -> Error {
    let example = reading.first_unreadable.iter();
    let example =
        example.map(|text| message!("the first arrival that could not be read is {text:?}"));
    let lines = reading.skipped.lines().chain(example);
    let message = lines.fold(error.message(), |text: Message, line| {
        text.then("\n  ").then(line)
    });
    match error.option() {
        Some(option) => Error::needs(option, message),
        None => Error::BadInput(message),
    }
}

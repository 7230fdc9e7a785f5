//! A rate curve from throughput against concurrency.

use super::scalability::{Law, Level};
use crate::customer::Measurement;
use crate::fitted::{Fitted, Section, tidy};
use waitlab_core::{Record, short_number};
use waitlab_study::{Message, Result, Table, bad_input, message};

/// The curve that is written out has no more places than this.
const MAX_PLACES: f64 = 100_000.0;

/// `column` is what the user calls the concurrency.
pub fn fit_curve(mut points: Vec<Measurement>, column: &str) -> Result<Fitted> {
    points.sort_by(|a, b| {
        a.concurrency
            .total_cmp(&b.concurrency)
            .then(a.throughput.total_cmp(&b.throughput))
    });
    let level = |same: &[Measurement]| Level {
        concurrency: same[0].concurrency,
        weight: same.len() as f64,
        throughput: mean(same, |point| point.throughput),
    };
    let levels: Vec<Level> = points
        .chunk_by(|a, b| a.concurrency == b.concurrency)
        .map(level)
        .collect();
    let usable = levels.len();
    if usable < 3 {
        return Err(bad_input!(
            "the law has three coefficients, so it needs three different values of {column}; ",
            "there are {usable} usable"
        ));
    }
    let law = Law::fit(&levels);
    let squares = mean(&points, |point| {
        (point.throughput - law.throughput(point.concurrency)).powi(2)
    });
    let error = squares.sqrt() / mean(&points, |point| point.throughput);
    let numbers = [
        ("alpha", Some(law.alpha)),
        ("beta", Some(law.beta)),
        ("gamma", Some(law.gamma)),
        ("peak_concurrency", law.peak()),
        (
            "peak_throughput",
            law.peak().map(|peak| law.throughput(peak)),
        ),
        (
            "relative_error",
            Some(if error < 1e-9 { 0.0 } else { error }),
        ),
    ];
    let row = |level: &Level| {
        Record::new()
            .with("concurrency", level.concurrency)
            .with("throughput", tidy(level.throughput))
            .with("fitted", tidy(law.throughput(level.concurrency)))
    };
    let table = Table::from_records(levels.iter().map(row));
    let places = levels[usable - 1].concurrency.min(MAX_PLACES) as u32;
    let curve: Vec<f64> = (1..=places)
        .map(|concurrency| tidy(law.throughput(concurrency.into())))
        .collect();
    Ok(Fitted {
        numbers: numbers
            .into_iter()
            .filter_map(|(name, value)| Some((name, tidy(value?).into())))
            .collect(),
        sections: vec![Section {
            name: "curve",
            caption: "Measured and fitted throughput",
            table,
        }],
        warnings: doubts(&levels, &law, error),
        chosen: None,
        model: "concurrent",
        params: Record::new().with("rate_curves", vec![curve]),
    })
}

fn mean(points: &[Measurement], value: impl Fn(&Measurement) -> f64) -> f64 {
    points.iter().map(value).sum::<f64>() / points.len() as f64
}

fn doubts(levels: &[Level], law: &Law, error: f64) -> Vec<Message> {
    let least = levels[0].concurrency;
    let most = levels[levels.len() - 1].concurrency;
    let mut doubts = Vec::new();
    if levels.len() == 3 {
        doubts.push(message!(
            "three points cannot test a law of three coefficients; measure more"
        ));
    }
    if least > 1.0 {
        doubts.push(message!(
            "nothing was measured below a concurrency of {least}, ",
            "so the start of the curve is extrapolated"
        ));
    }
    if law.peak().is_none_or(|peak| peak > most) {
        doubts.push(message!(
            "throughput has not peaked by {most}, the most measured, and the curve ends there"
        ));
    }
    if error > 0.1 {
        let percent = short_number(100.0 * error, 2);
        doubts.push(message!(
            "the law misses the measurements by {percent}% on average; give rate_curves directly"
        ));
    }
    if most > MAX_PLACES {
        doubts.push(message!(
            "the curve in the parameters stops at {MAX_PLACES} places"
        ));
    }
    doubts
}

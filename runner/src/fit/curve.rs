//! A rate curve from throughput against concurrency: Gunther's universal scalability law,
//! X(N) = γN / (1 + α(N − 1) + βN(N − 1)), by least squares with no coefficient negative.

use super::filter::Test;
use super::log::Skipped;
use super::{FitOptions, Fitted, tidy};
use crate::data::number::NumberReader;
use crate::data::sheet::Sheet;
use crate::failure::{Result, bad_input};
use crate::table::Table;
use std::path::Path;
use waitlab_core::math::find_root;
use waitlab_core::{Record, short_number};

/// The curve that is written out has no more places than this.
const MAX_PLACES: f64 = 100_000.0;

/// The measurements at one concurrency: their number and their mean.
struct Level {
    concurrency: f64,
    weight: f64,
    throughput: f64,
}

fn shape(concurrency: f64, alpha: f64, beta: f64) -> f64 {
    concurrency / (1.0 + alpha * (concurrency - 1.0) + beta * concurrency * (concurrency - 1.0))
}

/// For given α and β: the best γ, the sum of squares, and its slopes in α and β.
fn assess(levels: &[Level], alpha: f64, beta: f64) -> (f64, f64, [f64; 2]) {
    let shaped = || levels.iter().map(|level| (level, shape(level.concurrency, alpha, beta)));
    let gamma = shaped().map(|(level, shape)| level.weight * shape * level.throughput).sum::<f64>()
        / shaped().map(|(level, shape)| level.weight * shape * shape).sum::<f64>();
    shaped().fold((gamma, 0.0, [0.0; 2]), |(_, squares, slopes), (level, shape)| {
        let residual = level.throughput - gamma * shape;
        let slope = level.weight * residual * shape * shape * (level.concurrency - 1.0);
        (
            gamma,
            squares + level.weight * residual * residual,
            [slopes[0] + slope / level.concurrency, slopes[1] + slope],
        )
    })
}

/// The least of a function on `[0, most]`, given its value and slope: the best of a wide grid, then the root of the
/// slope beside it.
fn minimize(most: f64, function: impl Fn(f64) -> (f64, f64)) -> f64 {
    let grid: Vec<f64> = [0.0].into_iter().chain((0..=56).rev().map(|step| most * 0.6_f64.powi(step))).collect();
    let values: Vec<(f64, f64)> = grid.iter().map(|&at| function(at)).collect();
    let best = (0..grid.len()).min_by(|&a, &b| values[a].0.total_cmp(&values[b].0)).unwrap_or(0);
    let (low, high) =
        if values[best].1 > 0.0 { (best.saturating_sub(1), best) } else { (best, (best + 1).min(grid.len() - 1)) };
    find_root(|at| Ok(function(at).1), grid[low], grid[high]).unwrap_or(grid[best])
}

/// α, β and γ.
fn fit_law(levels: &[Level]) -> [f64; 3] {
    let best_beta = |alpha: f64| {
        minimize(2.0, |beta| {
            let (_, squares, slopes) = assess(levels, alpha, beta);
            (squares, slopes[1])
        })
    };
    let alpha = minimize(1.0, |alpha| {
        let (_, squares, slopes) = assess(levels, alpha, best_beta(alpha));
        (squares, slopes[0])
    });
    // A term that changes no measured throughput in its tenth digit is rounding.
    let most = levels[levels.len() - 1].concurrency;
    let [alpha, beta] = [(alpha, most), (best_beta(alpha), most * most)]
        .map(|(value, reach)| if value * reach < 1e-10 { 0.0 } else { value });
    [alpha, beta, assess(levels, alpha, beta).0]
}

fn read_points(path: &Path, options: &FitOptions, names: [&str; 2]) -> Result<(Vec<[f64; 2]>, Skipped)> {
    let sheet = Sheet::open(path, &options.dialect, &names)?;
    let places = [sheet.column(names[0])?, sheet.column(names[1])?];
    let mut filters =
        options.filter.iter().map(|text| Test::parse(text, &sheet, &options.dialect)).collect::<Result<Vec<_>>>()?;
    let mut numbers = NumberReader::new(&sheet, &options.dialect);
    let (mut points, mut skipped) = (Vec::new(), Skipped::default());
    let repeats = sheet.for_each_row(|row| {
        for (filter, text) in filters.iter_mut().zip(&options.filter) {
            if !filter.passes(row)? {
                skipped.add(&format!("left out by {text}"), row.line);
                return Ok(true);
            }
        }
        match (
            numbers.read(&row.get(places[0]), row.line, places[0])?,
            numbers.read(&row.get(places[1]), row.line, places[1])?,
        ) {
            (Some(concurrency @ 1.0..1e12), Some(throughput @ 1e-50..1e50)) => points.push([concurrency, throughput]),
            (Some(_), Some(_)) => skipped.add("a concurrency below 1, or no throughput", row.line),
            _ => skipped.add("a missing or unreadable number", row.line),
        }
        Ok(true)
    })?;
    skipped.add_repeated_headers(repeats);
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    Ok((points, skipped))
}

pub fn fit(path: &Path, options: &FitOptions, names: [&str; 2]) -> Result<Fitted> {
    let (points, skipped) = read_points(path, options, names)?;
    let level = |same: &[[f64; 2]]| {
        let weight = same.len() as f64;
        Level { concurrency: same[0][0], weight, throughput: same.iter().map(|point| point[1]).sum::<f64>() / weight }
    };
    let levels: Vec<Level> = points.chunk_by(|a, b| a[0] == b[0]).map(level).collect();
    if levels.len() < 3 {
        return Err(bad_input!(
            "the law has three coefficients, so it needs three different values of {}; there are {} usable",
            names[0],
            levels.len()
        ));
    }
    let [alpha, beta, gamma] = fit_law(&levels);
    let fitted = |concurrency: f64| gamma * shape(concurrency, alpha, beta);
    let mean = points.iter().map(|point| point[1]).sum::<f64>() / points.len() as f64;
    let residual =
        (points.iter().map(|point| (point[1] - fitted(point[0])).powi(2)).sum::<f64>() / points.len() as f64).sqrt()
            / mean;
    let (least, most) = (levels[0].concurrency, levels[levels.len() - 1].concurrency);
    let peak = (beta > 0.0).then(|| ((1.0 - alpha) / beta).sqrt().max(1.0));

    let doubts = [
        (levels.len() == 3, "three points cannot test a law of three coefficients; measure more".into()),
        (
            least > 1.0,
            format!("nothing was measured below a concurrency of {least}, so the start of the curve is extrapolated"),
        ),
        (
            peak.is_none_or(|peak| peak > most),
            format!("throughput has not peaked by {most}, the most measured, and the curve ends there"),
        ),
        (
            residual > 0.1,
            format!(
                "the law misses the measurements by {}% on average; give rate_curves directly",
                short_number(100.0 * residual, 2)
            ),
        ),
        (most > MAX_PLACES, format!("the curve in the parameters stops at {MAX_PLACES} places")),
    ];
    let row = |level: &Level| {
        Record::new()
            .with("concurrency", level.concurrency)
            .with("throughput", tidy(level.throughput))
            .with("fitted", tidy(fitted(level.concurrency)))
    };
    let numbers = [
        ("alpha", Some(alpha)),
        ("beta", Some(beta)),
        ("gamma", Some(gamma)),
        ("peak_concurrency", peak),
        ("peak_throughput", peak.map(fitted)),
        ("relative_error", Some(if residual < 1e-9 { 0.0 } else { residual })),
    ];
    let curve: Vec<f64> =
        (1..=most.min(MAX_PLACES) as u32).map(|concurrency| tidy(fitted(concurrency.into()))).collect();
    Ok(Fitted {
        numbers: numbers.into_iter().filter_map(|(name, value)| Some((name, tidy(value?).into()))).collect(),
        tables: vec![
            ("curve", "Measured and fitted throughput", Table::from_records(levels.iter().map(row))),
            super::skipped_table(&skipped),
        ],
        warnings: doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| doubt.1).chain(skipped.warning()).collect(),
        model: "concurrent",
        params: Record::new().with("rate_curves", vec![curve]),
    })
}

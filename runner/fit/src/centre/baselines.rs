//! The simpler predictions that the model must beat.

use super::agents::Staff;
use super::days::Hour;
use waitlab_core::{Entry, Error, Record};
use waitlab_data::time::HOUR;
use waitlab_study::Result;

/// What one method predicts for an hour.
#[derive(Clone, Copy)]
pub struct Prediction {
    pub wait: f64,
    pub p_abandon: f64,
}

/// An hour as a steady state of equal agents who never pause, or `None` if that is unstable. With a
/// fraction of an agent, the two nearest whole numbers are weighted.
pub fn erlang(
    mmc: &Entry,
    hour: &Hour,
    staff: &Staff,
    has_patience: bool,
) -> Result<Option<Prediction>> {
    let queueing = 1.0 - staff.self_served - staff.leave_at_once;
    let queue = Record::new()
        .with(
            "arrival_rate",
            queueing.max(0.0) * hour.arrivals as f64 / HOUR,
        )
        .with("service_rate", staff.pooled.mean_talk.recip())
        .with("patience", staff.patience.filter(|_| has_patience));
    let heads = hour.heads.max(1.0);
    let mut prediction = Prediction {
        wait: 0.0,
        p_abandon: staff.leave_at_once,
    };
    for (servers, weight) in [
        (heads.floor(), 1.0 - heads.fract()),
        (heads.ceil(), heads.fract()),
    ] {
        let metrics = match mmc.evaluate(&queue.clone().with("servers", servers)) {
            Err(Error::Unstable { .. }) => return Ok(None),
            outcome => outcome?,
        };
        prediction.wait += weight * queueing * metrics.number("mean_wait")?;
        prediction.p_abandon += weight * queueing * metrics.number("p_abandon")?;
    }
    Ok(Some(prediction))
}

/// Of the mean and the median of the training hours, that which does better on the tested ones.
fn better_of_two(training: &[Hour], tested: &[Hour], value: fn(&Hour) -> f64) -> f64 {
    let mut values: Vec<f64> = training.iter().map(value).collect();
    values.sort_by(f64::total_cmp);
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let median = values[values.len() / 2].midpoint(values[(values.len() - 1) / 2]);
    let error = |constant: f64| {
        tested
            .iter()
            .map(|hour| (value(hour) - constant).abs())
            .sum::<f64>()
    };
    if error(mean) < error(median) {
        mean
    } else {
        median
    }
}

pub fn better_constant(training: &[Hour], tested: &[Hour]) -> Prediction {
    Prediction {
        wait: better_of_two(training, tested, |hour| hour.wait),
        p_abandon: better_of_two(training, tested, |hour| hour.p_abandon),
    }
}

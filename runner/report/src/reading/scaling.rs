//! The unit in which some numbers read best.

use waitlab_core::short_number;
use waitlab_study::{Quantity, TimeUnit};

/// A time stays in its own unit while it is of this size: a call of 229 s is not 3.82 min.
const FAMILIAR: std::ops::Range<f64> = 1.0..600.0;

/// How numbers are brought to the unit that they are shown in.
#[derive(Clone, Debug)]
pub struct Scaling {
    pub factor: f64,
    /// What follows each number, such as `%`.
    pub suffix: String,
    /// A unit too long for that, which follows the label.
    pub unit: Option<String>,
}

/// The sizes of the numbers that have one, in rising order.
pub fn magnitudes(numbers: &[f64]) -> Vec<f64> {
    let sizes = numbers.iter().map(|number| number.abs());
    let mut sizes: Vec<f64> = sizes
        .filter(|size| size.is_finite() && *size > 0.0)
        .collect();
    sizes.sort_by(f64::total_cmp);
    sizes
}

fn handy_time_unit(own: TimeUnit, typical: f64) -> TimeUnit {
    if FAMILIAR.contains(&typical) {
        return own;
    }
    let seconds = typical * own.seconds();
    let is_filled = |unit: &TimeUnit| match unit {
        TimeUnit::Minute | TimeUnit::Hour | TimeUnit::Day => seconds >= 2.0 * unit.seconds(),
        _ => seconds >= unit.seconds(),
    };
    TimeUnit::ALL
        .into_iter()
        .rfind(is_filled)
        .unwrap_or(TimeUnit::Microsecond)
}

fn handy_rate_unit(own: TimeUnit, greatest: f64) -> TimeUnit {
    let is_filled = |unit: &TimeUnit| *unit >= own && greatest * unit.seconds() >= own.seconds();
    let usual = [own, TimeUnit::Second].into_iter().find(is_filled);
    usual.unwrap_or(own.max(TimeUnit::Hour))
}

impl Scaling {
    /// For these numbers. With none, each keeps the unit that it has.
    pub fn choose(quantity: &Quantity, numbers: &[f64]) -> Self {
        let sizes = magnitudes(numbers);
        let mut scaling = Self {
            factor: 1.0,
            suffix: String::new(),
            unit: None,
        };
        match *quantity {
            Quantity::Share => {
                scaling.factor = 100.0;
                scaling.suffix = "%".into();
            }
            Quantity::Time(Some(own)) => {
                let typical = sizes.get(sizes.len() / 2);
                let unit = typical.map_or(own, |&typical| handy_time_unit(own, typical));
                scaling.factor = own.seconds() / unit.seconds();
                scaling.suffix = format!(" {}", unit.symbol());
            }
            Quantity::Rate(Some(own)) => {
                let unit = sizes
                    .last()
                    .map_or(own, |&greatest| handy_rate_unit(own, greatest));
                scaling.factor = unit.seconds() / own.seconds();
                scaling.unit = Some(format!("per {}", unit.word()));
            }
            Quantity::Other(ref unit) => scaling.unit = Some(unit.clone()),
            _ => {}
        }
        scaling
    }

    /// The label, with any unit that the numbers do not carry.
    pub fn heading(&self, label: &str) -> String {
        match &self.unit {
            Some(unit) => format!("{label} ({unit})"),
            None => label.into(),
        }
    }

    /// One number, with its unit.
    pub fn words(&self, number: f64, digits: usize) -> String {
        let unit = self
            .unit
            .as_ref()
            .map_or(String::new(), |unit| format!(" {unit}"));
        format!(
            "{}{}{unit}",
            short_number(number * self.factor, digits),
            self.suffix
        )
    }
}

/// One number to three digits, in the unit in which it reads best: `42.5 s`, `18 min`, `85%`.
pub fn in_words(number: f64, quantity: &Quantity) -> String {
    Scaling::choose(quantity, &[number]).words(number, 3)
}

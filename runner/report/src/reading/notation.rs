//! One way to write all the numbers of a column, so that their decimals line up.

use super::scaling::{Scaling, magnitudes};
use std::collections::HashSet;
use waitlab_study::{Quantity, Style};

const MOST_DECIMALS: usize = 16;
/// Numbers whose greatest lies outside this are written with an exponent.
const PLAIN: std::ops::Range<f64> = 1e-4..1e15;

/// One way to write all the numbers of a column.
pub struct Notation {
    pub scaling: Scaling,
    pub decimals: usize,
    pub has_exponent: bool,
    quantity: Quantity,
    /// Years and codes take no commas, so only numbers that are known to be amounts do.
    groups_thousands: bool,
}

/// The decimals that give a number of this size so many digits.
fn decimals_for(size: f64, digits: usize) -> usize {
    let whole_digits = libm::log10(size * (1.0 + 1e-12)).floor() + 1.0;
    (digits as f64 - whole_digits).max(0.0) as usize
}

/// The fewest decimals, up to `most`, that lose nothing.
fn exact_decimals(sizes: &[f64], most: usize) -> usize {
    let is_enough = |decimals: &usize| {
        let shift = libm::exp10(*decimals as f64);
        let is_whole = |shifted: f64| (shifted - shifted.round()).abs() <= 1e-13 * shifted;
        sizes.iter().all(|size| is_whole(size * shift))
    };
    (0..most).find(is_enough).unwrap_or(most)
}

fn with_commas(digits: &str) -> String {
    let start = usize::from(digits.starts_with('-'));
    let end = digits.find('.').unwrap_or(digits.len());
    let mut grouped = digits.to_owned();
    for place in (start + 1..end).rev().skip(2).step_by(3) {
        grouped.insert(place, ',');
    }
    grouped
}

impl Notation {
    /// For these numbers, of which some may be estimates with these half-widths.
    pub fn choose(style: &Style, numbers: &[f64], half_widths: &[f64]) -> Self {
        // Decimals that were asked for are those of the column's own unit.
        let scaling = Scaling::choose(
            &style.quantity,
            if style.decimals.is_some() {
                &[]
            } else {
                numbers
            },
        );
        let scaled = |numbers: &[f64]| {
            magnitudes(
                &numbers
                    .iter()
                    .map(|number| number * scaling.factor)
                    .collect::<Vec<_>>(),
            )
        };
        let sizes = scaled(numbers);
        let finest_spread = scaled(half_widths).first().copied();
        let greatest = sizes.last().copied().unwrap_or(1.0);
        let least = sizes.first().copied().unwrap_or(1.0);
        let covering = |digits, more| {
            let for_least = decimals_for(least, digits / 2 + digits % 2);
            for_least.clamp(
                decimals_for(greatest, digits),
                decimals_for(greatest, digits + more),
            )
        };
        let usual = match style.quantity {
            Quantity::Unknown => covering(6, 3),
            Quantity::Share => decimals_for(greatest, 2).max(1),
            Quantity::Time(Some(_)) => covering(3, 2),
            _ => covering(4, 3),
        };
        let has_exponent = style.decimals.is_none() && !PLAIN.contains(&greatest);
        let chosen = match finest_spread {
            _ if has_exponent => {
                if style.quantity == Quantity::Unknown {
                    5
                } else {
                    2
                }
            }
            Some(spread) => decimals_for(spread, 1).clamp(usual.min(1), usual + 1),
            None => exact_decimals(&sizes, usual),
        };
        let mut notation = Self {
            scaling,
            decimals: style.decimals.unwrap_or(chosen).min(MOST_DECIMALS),
            has_exponent,
            quantity: style.quantity.clone(),
            groups_thousands: style.quantity != Quantity::Unknown && greatest >= 10_000.0,
        };
        if style.is_key && style.decimals.is_none() {
            notation.tell_apart(numbers);
        }
        notation
    }

    /// Adds decimals until different numbers read differently, and none as a mere limit.
    fn tell_apart(&mut self, numbers: &[f64]) {
        let exact = numbers
            .iter()
            .map(|number| format!("{:.12e}", number + 0.0));
        let distinct = exact.collect::<HashSet<_>>().len();
        while self.decimals < MOST_DECIMALS {
            let texts: HashSet<String> =
                numbers.iter().map(|&number| self.number(number)).collect();
            if texts.len() >= distinct && !texts.iter().any(|text| text.starts_with(['<', '>'])) {
                return;
            }
            self.decimals += 1;
        }
    }

    /// The last decimal's worth.
    fn step(&self) -> f64 {
        libm::exp10(-(self.decimals as f64))
    }

    fn digits(&self, scaled: f64) -> String {
        let decimals = self.decimals;
        match format!("{:.decimals$}", scaled + 0.0) {
            _ if self.has_exponent && scaled != 0.0 => format!("{scaled:.decimals$e}"),
            digits if self.groups_thousands => with_commas(&digits),
            digits => digits,
        }
    }

    /// Without its suffix. What is not nothing never reads as 0, nor what is not all as 100%.
    pub fn number(&self, number: f64) -> String {
        let scaled = number * self.scaling.factor;
        let is_lost = |gap: f64| gap > 0.0 && gap <= self.step() / 2.0 && !self.has_exponent;
        let has_suffix = !self.scaling.suffix.is_empty();
        if is_lost(scaled) && has_suffix {
            format!("<{}", self.digits(self.step()))
        } else if is_lost(scaled.abs()) {
            format!("{scaled:.2e}")
        } else if self.quantity == Quantity::Share && is_lost(100.0 - scaled - 1e-12) {
            format!(">{}", self.digits(100.0 - self.step()))
        } else {
            self.digits(scaled)
        }
    }

    /// One that is not nothing is at least the last decimal.
    pub fn half_width(&self, half_width: f64) -> String {
        let scaled = half_width * self.scaling.factor;
        match scaled > 0.0 && !self.has_exponent {
            true => self.digits(scaled.max(self.step())),
            false => self.digits(scaled),
        }
    }
}

//! Lists of numbers, and numbers as text.

use super::gaps::number;
use super::memory;
use super::outcome::{Outcome, raise};
use crate::failure::bad_input;
use rhai::plugin::*;
use rhai::{Array, Dynamic};
use waitlab_study::Spacing;

fn listed(spacing: waitlab_study::Result<Spacing>) -> Outcome<Array> {
    let spacing = spacing.map_err(raise)?;
    memory::check_cells(spacing.count() as f64).map_err(raise)?;
    Ok((0..spacing.count())
        .map(|index| spacing.get(index).into())
        .collect())
}

/// The numbers of a list that must have some. Empty cells are left out.
pub fn present(items: &Array) -> Outcome<Vec<f64>> {
    let numbers = items
        .iter()
        .filter(|item| !item.is_unit())
        .map(number)
        .collect::<Outcome<Vec<_>>>()?;
    if numbers.is_empty() {
        Err(raise(bad_input!("the list has no numbers")))
    } else {
        Ok(numbers)
    }
}

fn extreme(items: &Array, pick: fn(f64, f64) -> f64) -> Outcome<Dynamic> {
    let found = present(items)?.into_iter().reduce(pick);
    Ok(items
        .iter()
        .find(|item| number(item).ok() == found)
        .cloned()
        .unwrap_or(f64::NAN.into()))
}

#[export_module]
pub mod functions {
    /// `count` evenly spaced numbers from `from` to `to`, both included.
    #[rhai_fn(return_raw)]
    pub fn linspace(from: Dynamic, to: Dynamic, count: Dynamic) -> Outcome<Array> {
        listed(Spacing::linear(
            number(&from)?,
            number(&to)?,
            number(&count)?,
        ))
    }

    /// `count` numbers from `from` to `to`, each the same multiple of the last.
    #[rhai_fn(return_raw)]
    pub fn logspace(from: Dynamic, to: Dynamic, count: Dynamic) -> Outcome<Array> {
        listed(Spacing::logarithmic(
            number(&from)?,
            number(&to)?,
            number(&count)?,
        ))
    }

    /// The total of a list. Empty cells are left out.
    #[rhai_fn(return_raw)]
    pub fn sum(items: Array) -> Outcome<Dynamic> {
        match items
            .iter()
            .filter(|item| !item.is_unit())
            .try_fold(0_i64, |total, item| total.checked_add(item.as_int().ok()?))
        {
            Some(whole) => Ok(whole.into()),
            None => Ok(waitlab_core::math::precise_sum(present(&items)?).into()),
        }
    }

    /// The mean of a list. Empty cells are left out.
    #[rhai_fn(return_raw)]
    pub fn mean(items: Array) -> Outcome<f64> {
        present(&items).map(|numbers| numbers.iter().sum::<f64>() / numbers.len() as f64)
    }

    /// The least number of a list.
    #[rhai_fn(return_raw)]
    pub fn min(items: Array) -> Outcome<Dynamic> {
        extreme(&items, f64::min)
    }

    /// The greatest number of a list.
    #[rhai_fn(return_raw)]
    pub fn max(items: Array) -> Outcome<Dynamic> {
        extreme(&items, f64::max)
    }

    /// `x` rounded to that many decimals.
    #[rhai_fn(return_raw)]
    pub fn round(x: Dynamic, decimals: i64) -> Outcome<Dynamic> {
        let scale = 10_f64.powi(decimals.clamp(-300, 300) as i32);
        let scaled = |x: f64| {
            if (x * scale).is_finite() {
                (x * scale).round() / scale
            } else {
                x
            }
        };
        Ok(if x.is_unit() {
            x
        } else {
            scaled(number(&x)?).into()
        })
    }

    /// `x` as text with that many significant digits.
    #[rhai_fn(return_raw)]
    pub fn digits(x: Dynamic, significant: i64) -> Outcome<String> {
        Ok(waitlab_core::short_number(
            number(&x)?,
            significant.clamp(1, 17) as usize,
        ))
    }

    /// A share as text, such as "12.5%".
    #[rhai_fn(return_raw)]
    pub fn percent(share: Dynamic) -> Outcome<String> {
        Ok(waitlab_core::short_number(100.0 * number(&share)?, 3) + "%")
    }
}

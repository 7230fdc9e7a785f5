//! One printed cell beside what a script found for it.

use super::verdict::Verdict;
use crate::failure::{Result, bad_input};
use serde::Deserialize;
use waitlab_core::{Record, short_number};

/// A printed formula counts as matching within this relative error.
const FORMULA_TOLERANCE: f64 = 1e-9;

/// Rounding may move a value by under this many of its last digit, and this share of itself.
const ROUNDING_UNITS: f64 = 10.0;
const ROUNDING_SHARE: f64 = 0.005;

/// What a script found for one cell.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Computed {
    pub(super) computed: Option<f64>,
    /// The error that the paper states for the printed value, beyond its rounding.
    error: f64,
    /// The printed value worked out again by making the same mistake.
    pub slip: Option<f64>,
    /// The value of a cell that is printed as a formula.
    pub(super) printed: Option<f64>,
    /// The right value again, by another method.
    pub check: Option<f64>,
    /// That method's own error.
    check_error: f64,
    /// An input that the source does not print. The cells that name it stand or fall together.
    pub(super) inferred: Option<String>,
    /// An input had to be guessed, so a difference proves no erratum.
    assumed: bool,
    /// An input is unknown, so agreement proves nothing either.
    missing: bool,
}

impl Computed {
    pub fn plain(computed: f64) -> Self {
        Self {
            computed: Some(computed).filter(|value| value.is_finite()),
            ..Self::default()
        }
    }
}

/// The power of ten of a printed number's last digit.
pub fn last_place(text: &str) -> i32 {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    exponent.parse().unwrap_or(0)
        - digits
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len() as i32)
}

pub struct Cell<'a> {
    /// Where it is, for messages.
    pub place: String,
    text: &'a str,
    printed: f64,
    is_formula: bool,
    pub found: &'a Computed,
}

impl<'a> Cell<'a> {
    pub fn new(place: String, text: &'a str, found: &'a Computed) -> Result<Self> {
        let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
        let Some(printed) = number.or(found.printed) else {
            return Err(bad_input!(
                "{place}: \"{text}\" is not a number; use a point for decimals, or for a formula \
                 give its value as `printed`"
            ));
        };
        if found.computed.is_none() && !found.missing {
            return Err(bad_input!(
                "{place}: there is no finite `computed` value; give one, or `missing: true`"
            ));
        }
        Ok(Self {
            place,
            text,
            printed,
            is_formula: number.is_none(),
            found,
        })
    }

    /// The size of the last printed digit.
    fn unit(&self) -> f64 {
        match self.is_formula {
            true => 2.0 * FORMULA_TOLERANCE * self.printed.abs(),
            false => 10_f64.powi(last_place(self.text)),
        }
    }

    fn agrees(&self, value: Option<f64>) -> bool {
        let allowed = 0.500_001 * self.unit() + self.found.error;
        value.is_some_and(|value| (value - self.printed).abs() <= allowed)
    }

    fn difference(&self) -> Option<f64> {
        self.found.computed.map(|computed| computed - self.printed)
    }

    fn is_near(&self) -> bool {
        let allowed = (ROUNDING_UNITS * self.unit()).min(ROUNDING_SHARE * self.printed.abs());
        self.difference()
            .is_some_and(|difference| difference.abs() < allowed)
    }

    /// Whether the print follows from the inputs, rightly or by a known slip.
    pub fn is_explained(&self, expected: Verdict) -> bool {
        self.agrees(self.found.computed)
            || self.agrees(self.found.slip)
            || (expected == Verdict::Rounding && self.is_near())
    }

    /// `has_inputs` is false if an inferred one has failed.
    pub fn verdict(&self, expected: Verdict, has_inputs: bool) -> Verdict {
        if self.found.missing || !has_inputs {
            Verdict::NotReproducible
        } else if self.agrees(self.found.computed) {
            Verdict::Matches
        } else if expected == Verdict::Rounding && self.is_near() {
            Verdict::Rounding
        } else if self.found.assumed {
            Verdict::NotReproducible
        } else {
            Verdict::Erratum
        }
    }

    /// How it departs from what was expected, if it does.
    pub fn surprise(
        &self,
        verdict: Verdict,
        expected: Verdict,
        off_by: Option<&str>,
    ) -> Option<String> {
        let Self {
            place, text, found, ..
        } = self;
        let computed = found
            .computed
            .map_or("nothing".into(), |value| short_number(value, 9));
        let wrong_slip = found
            .slip
            .filter(|_| verdict == Verdict::Erratum && !self.agrees(found.slip));
        let fault = if verdict != expected {
            let [expected, verdict] = [expected, verdict].map(Verdict::word);
            format!("expected {expected}, found {verdict} (printed {text}, computed {computed})")
        } else if let Some(slip) = wrong_slip {
            format!("the slip gives {slip}, not the printed {text}")
        } else if let Some(check) = found.check.filter(|check| !self.confirms(*check)) {
            format!("the check gives {check}, not the computed {computed}")
        } else {
            let off_by = off_by.filter(|off_by| !self.is_off_by(off_by))?;
            format!("computed {computed} is not {off_by} from the printed {text}")
        };
        Some(format!("{place}: {fault}"))
    }

    fn confirms(&self, check: f64) -> bool {
        let allowed = (0.01 * self.unit()).max(FORMULA_TOLERANCE * check.abs().max(1.0))
            + self.found.check_error.abs();
        self.found
            .computed
            .is_some_and(|computed| check.is_finite() && (computed - check).abs() <= allowed)
    }

    /// To within the last digit of that text.
    fn is_off_by(&self, text: &str) -> bool {
        let error = self
            .difference()
            .zip(text.parse::<f64>().ok())
            .map(|(found, stated)| found - stated);
        error.is_some_and(|error| error.abs() < 10_f64.powi(last_place(text)))
    }

    /// Two digits beyond the printed ones, and few enough to be the same on any machine.
    fn fixed(&self, value: f64) -> String {
        let largest = self
            .printed
            .abs()
            .max(self.found.computed.unwrap_or(0.0).abs());
        let size = largest.max(f64::MIN_POSITIVE).log10().floor() as i32;
        let decimals = if self.is_formula {
            6 - size
        } else {
            (2 - last_place(self.text)).min(10 - size)
        };
        let decimals = decimals.clamp(0, 20);
        let shown = if value.abs() < 0.5 * 10_f64.powi(-decimals) {
            0.0
        } else {
            value
        };
        format!("{shown:.*}", decimals as usize)
    }

    /// Adds its numbers and its verdict to a row.
    pub fn describe(&self, row: Record, verdict: Verdict, is_expected: bool) -> Record {
        let fixed = |value| self.fixed(value);
        let printed = match self.is_formula {
            true => format!("{} = {}", self.text, fixed(self.printed)),
            false => self.text.into(),
        };
        let mark = if is_expected { "" } else { " (UNEXPECTED)" };
        row.with("printed", printed)
            .with("computed", self.found.computed.map(fixed))
            .with("difference", self.difference().map(fixed))
            .with("verdict", format!("{}{mark}", verdict.word()))
            .with(
                "slip gives",
                self.found
                    .slip
                    .filter(|_| verdict == Verdict::Erratum)
                    .map(fixed),
            )
    }
}

//! What an axis measures: its label, its unit, and the values that options name on it.

use super::options::PlotOptions;
use super::scale::{Ends, Extent, Scale};
use super::time_scale;
use crate::reading::calendar::{self, DAY, Moments};
use crate::reading::{Scaling, magnitudes};
use waitlab_core::Value;
use waitlab_study::{Error, Quantity, Result, Table, bad_input};

/// A column's numbers. Anything else but an empty cell is an error.
pub fn numbers(table: &Table, name: &str) -> Result<Vec<Option<f64>>> {
    let number = |cell: &Value| match cell.as_number().or_else(|| cell.as_text()?.parse().ok()) {
        None if *cell != Value::Empty => Err(bad_input!(format!(
            "cannot plot {name}: it holds {}, which is not a number",
            cell.brief()
        ))),
        number => Ok(number.filter(|number: &f64| number.is_finite())),
    };
    table.column(name)?.iter().map(number).collect()
}

pub struct Axis {
    /// Without a unit.
    pub label: String,
    is_label_given: bool,
    quantity: Quantity,
    scaling: Scaling,
    /// On an axis of dates or times of day, all of them.
    pub moments: Option<Moments>,
}

/// What all these columns measure, if they agree.
fn shared_quantity(table: &Table, names: &[String]) -> Result<Quantity> {
    let first = &table.style(&names[0])?.quantity;
    let mut shared = first.clone();
    for name in &names[1..] {
        match (first, &table.style(name)?.quantity) {
            (first, other) if first == other => {}
            (Quantity::Time(Some(a)), Quantity::Time(Some(b)))
            | (Quantity::Rate(Some(a)), Quantity::Rate(Some(b))) => {
                let [first, a, b] = [&names[0], a.word(), b.word()];
                return Err(bad_input!(
                    "{first} goes by the {a} and {name} by the {b}; give them one unit to share \
                     an axis"
                ));
            }
            _ => shared = Quantity::Unknown,
        }
    }
    Ok(shared)
}

/// Times of day that run past midnight, as a night shift's do, go on into the next day.
fn pass_midnight(seconds: &mut [Option<f64>]) {
    let mut seen = std::collections::HashSet::new();
    let present = seconds.iter().flatten().copied();
    let distinct: Vec<f64> = present.filter(|each| seen.insert(each.to_bits())).collect();
    let drops: Vec<f64> = distinct
        .windows(2)
        .map(|pair| pair[0] - pair[1])
        .filter(|drop| *drop > 0.0)
        .collect();
    if matches!(drops[..], [drop] if drop > DAY / 2.0) && distinct[distinct.len() - 1] < distinct[0]
    {
        for each in seconds
            .iter_mut()
            .flatten()
            .filter(|each| **each < distinct[0])
        {
            *each += DAY;
        }
    }
}

impl Axis {
    /// For one or more columns, under the label given or else their own.
    pub fn new(
        table: &Table,
        names: &[String],
        label: Option<&String>,
        is_log: bool,
    ) -> Result<Self> {
        let quantity = shared_quantity(table, names)?;
        let mut values = Vec::new();
        let mut labels = Vec::new();
        for name in names {
            values.extend(table.column(name)?.iter().filter_map(Value::as_number));
            labels.push(table.style(name)?.label_for(name));
        }
        // Even ticks are spread over the whole axis, so their unit suits its far end.
        if !is_log {
            values = Vec::from_iter(magnitudes(&values).pop());
        }
        Ok(Self {
            label: label.cloned().unwrap_or(labels.join(", ")),
            is_label_given: label.is_some(),
            scaling: Scaling::choose(&quantity, &values),
            quantity,
            moments: None,
        })
    }

    /// For the column that goes across, which may hold dates or times of day.
    pub fn across(table: &Table, options: &PlotOptions) -> Result<Self> {
        let name = &options.x;
        let mut moments = Moments::of(table.column(name)?, table.style(name)?);
        if let Some(moments) = moments.as_mut().filter(|moments| !moments.has_dates) {
            pass_midnight(&mut moments.seconds);
        }
        Ok(Self {
            moments,
            ..Self::new(
                table,
                &[name.into()],
                options.x_label.as_ref(),
                options.log_x,
            )?
        })
    }

    /// For an axis of slots whose labels were scaled so.
    pub fn set_scaling(&mut self, scaling: Scaling) {
        self.scaling = scaling;
    }

    /// The label with what the ticks leave unsaid: their unit, or their dates.
    pub fn heading(&self) -> String {
        if let Some(moments) = self.moments.as_ref().filter(|moments| moments.has_dates) {
            let days = moments.seconds.iter().flatten().copied();
            let ends = [days.clone().reduce(f64::min), days.reduce(f64::max)];
            let mut ends = ends
                .map(|end| calendar::written(end.unwrap_or(0.0), "%-d %b %Y"))
                .to_vec();
            ends.dedup();
            return format!("{} ({})", self.label, ends.join(" to "));
        }
        match self.is_label_given && self.scaling.factor == 1.0 {
            true => self.label.clone(),
            false => self.scaling.heading(&self.label),
        }
    }

    /// A value of it, for hovering.
    pub fn reading(&self, value: f64) -> String {
        match (&self.moments, &self.quantity) {
            (Some(moments), _) => moments.text(value, "%a %-d %b %Y"),
            (_, Quantity::Unknown) => self.scaling.words(value, 6),
            (_, Quantity::Time(_)) => Scaling::choose(&self.quantity, &[value]).words(value, 4),
            _ => self.scaling.words(value, 4),
        }
    }

    /// Where a number lies on it, or on an axis of times such text as `09:30`.
    pub fn place(&self, value: &Value) -> Option<f64> {
        let Some((moments, text)) = self.moments.as_ref().zip(value.as_text()) else {
            return value.as_number().filter(|number| !number.is_nan());
        };
        let at = calendar::parse(text).filter(|at| moments.has_dates != (0.0..DAY).contains(at))?;
        let all = moments.seconds.iter().flatten().copied();
        let first = all.clone().fold(f64::MAX, f64::min);
        let last = all.fold(0.0, f64::max);
        let is_next_day = !moments.has_dates && last >= DAY && first - at > at + DAY - last;
        Some(if is_next_day { at + DAY } else { at })
    }

    /// The ends that the option of that name gives.
    pub fn ends(
        &self,
        option: &'static str,
        range: Option<&[Option<Value>; 2]>,
        is_log: bool,
    ) -> Result<Ends> {
        let Some(range) = range else {
            return Ok([None; 2]);
        };
        let range = range.clone().map(Option::unwrap_or_default);
        let ends = [0, 1].map(|end| self.place(&range[end]));
        let is_usable = |end: usize| match ends[end] {
            Some(at) => at.abs() < 1e300 && (!is_log || at > 0.0),
            None => range[end] == Value::Empty,
        };
        if is_usable(0)
            && is_usable(1)
            && ends[0]
                .zip(ends[1])
                .is_none_or(|(low, high)| high - low > 1e-11 * high.abs())
        {
            return Ok(ends);
        }
        let remedy = "give [low, high] as values that the axis can show, with () for an end that \
            follows the data";
        Err(Error::bad_option(
            option,
            Value::from(range.to_vec()).brief(),
            remedy,
        ))
    }

    /// A scale for these values, with ticks for so many pixels.
    pub fn scale(&self, extent: Extent, room: f64) -> Scale {
        match &self.moments {
            Some(moments) => time_scale::of_times(&extent, moments, room),
            None => Scale::covering(&extent, &self.scaling, room),
        }
    }
}

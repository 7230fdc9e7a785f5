//! From values to places along an axis, with round ticks.

use crate::reading::Scaling;
use waitlab_core::short_number;
use waitlab_study::round_step;

/// The low and the high end of an axis, where they are fixed.
pub type Ends = [Option<f64>; 2];

/// What an axis must show.
pub struct Extent {
    pub values: Vec<f64>,
    pub fixed: Ends,
    /// Then the values are above 0.
    pub is_log: bool,
    /// Whether its ends are ticks.
    pub has_round_ends: bool,
}

impl Extent {
    /// Two different ends that hold the values.
    pub fn span(&self) -> [f64; 2] {
        let [fixed_low, fixed_high] = self.fixed;
        let least = self.values.iter().copied().reduce(f64::min).unwrap_or(1.0);
        let most = self.values.iter().copied().reduce(f64::max).unwrap_or(1.0);
        let least = fixed_low.unwrap_or(least.min(fixed_high.unwrap_or(least)));
        let most = fixed_high.unwrap_or(most.max(least));
        // Beyond these the scale's own arithmetic would overflow.
        let floor = if self.is_log { 1e-300 } else { -1e300 };
        let [least, most] = [least, most].map(|end| {
            if end.abs() < 1e-300 && !self.is_log {
                0.0
            } else {
                end.clamp(floor, 1e300)
            }
        });
        if most - least > 1e-11 * most.abs().max(least.abs()) {
            return [least, most];
        }
        match most == 0.0 {
            true if fixed_high.is_some() => [-1.0, 0.0],
            true => [0.0, 1.0],
            false => [least - most.abs() / 10.0, most + most.abs() / 10.0],
        }
    }
}

pub struct Scale {
    low: f64,
    high: f64,
    is_log: bool,
    /// Each tick's share of the way along, and its label.
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    /// From `low` to `high`, with those of these ticks that lie between.
    pub fn new(
        [low, high]: [f64; 2],
        is_log: bool,
        ticks: impl Iterator<Item = (f64, String)>,
    ) -> Self {
        let mut scale = Self {
            low,
            high,
            is_log,
            ticks: Vec::new(),
        };
        let shown = ticks.filter(|(value, _)| scale.holds(*value));
        scale.ticks = shown
            .map(|(value, label)| (scale.share(value), label))
            .collect();
        scale
    }

    /// With ticks that are round in the unit shown, and spaced for so many pixels.
    pub fn covering(extent: &Extent, scaling: &Scaling, room: f64) -> Self {
        let [mut low, mut high] = extent.span();
        let factor = scaling.factor;
        let shown = |end: f64| (end * factor).clamp(-1e305, 1e305);
        let values = if extent.is_log && high / low >= 8.0 {
            let values = log_ticks(shown(low), shown(high));
            let margin = libm::pow(high, 0.03) / libm::pow(low, 0.03);
            low = (low / margin).max(1e-305);
            high = (high * margin).min(1e305);
            values
        } else {
            let steps = (room / 45.0).clamp(3.0, 6.0);
            let step = round_step((shown(high) - shown(low)) / steps);
            if extent.has_round_ends && !extent.is_log {
                low = (shown(low) / step + 1e-9).floor() * step / factor;
                high = (shown(high) / step - 1e-9).ceil() * step / factor;
            } else if !extent.is_log {
                let margin = (high - low) / 50.0;
                low -= margin;
                high += margin;
            }
            let indices = (shown(low) / step).floor() as i64..=(shown(high) / step).ceil() as i64;
            indices.map(|index| index as f64 * step).collect()
        };
        let ends = [
            extent.fixed[0].unwrap_or(low),
            extent.fixed[1].unwrap_or(high),
        ];
        let tick = |value: f64| (value / factor, tick_label(value) + &scaling.suffix);
        Self::new(ends, extent.is_log, values.into_iter().map(tick))
    }

    /// Equal slots, numbered from 0, with as many of the labels as there is `room` for in
    /// characters.
    pub fn slots(labels: &[String], room: usize) -> Self {
        // A name cannot be inferred from its neighbours as a number can, so names are shortened
        // before any is dropped.
        let is_numeral = |letter: char| letter.is_ascii_digit() || letter == '-';
        let each = (room / labels.len().max(1)).saturating_sub(1);
        if each >= 5 && labels.iter().any(|label| !label.starts_with(is_numeral)) {
            return Self::labelled(labels, 1, each);
        }
        let widest = labels
            .iter()
            .map(|label| label.chars().count().min(14))
            .max()
            .unwrap_or(0)
            + 2;
        Self::slots_with_stride(labels, (labels.len() * widest).div_ceil(room.max(1)).max(1))
    }

    pub fn slots_with_stride(labels: &[String], stride: usize) -> Self {
        Self::labelled(labels, stride, 14)
    }

    fn labelled(labels: &[String], stride: usize, letters: usize) -> Self {
        let shown = labels.iter().enumerate().step_by(stride);
        let ticks = shown.map(|(slot, label)| (slot as f64, clipped(label, letters)));
        Self::new([-0.5, labels.len().max(1) as f64 - 0.5], false, ticks)
    }

    /// How far along the axis a value lies: from 0 to 1 if it is on it.
    pub fn share(&self, value: f64) -> f64 {
        let warp = |value: f64| {
            if self.is_log {
                libm::log(value.max(1e-308))
            } else {
                value
            }
        };
        ((warp(value) - warp(self.low)) / (warp(self.high) - warp(self.low))).clamp(-1e4, 1e4)
    }

    pub fn holds(&self, value: f64) -> bool {
        (-1e-6..=1.0 + 1e-6).contains(&self.share(value))
    }
}

fn log_ticks(low: f64, high: f64) -> Vec<f64> {
    let first = libm::log10(low).floor() as i32;
    let last = libm::log10(high).ceil() as i32;
    let factors: &[f64] = if high / low < 400.0 {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    let stride = (last - first + 6) / 7;
    let decades = (first..=last)
        .filter(|decade| decade % stride.max(1) == 0)
        .map(|decade| libm::exp10(decade.into()));
    let ticks = decades.flat_map(|decade| factors.iter().map(move |factor| factor * decade));
    ticks
        .filter(|tick| (low * 0.999..=high * 1.001).contains(tick))
        .collect()
}

fn tick_label(value: f64) -> String {
    let short = short_number(value, 13);
    if value.abs() >= 1e6 && format!("{value:e}").len() < short.len() {
        format!("{value:e}")
    } else {
        short
    }
}

/// A label of at most so many letters.
pub fn clipped(text: &str, most: usize) -> String {
    // Like names often differ only at the end, so the middle goes.
    let length = text.chars().count();
    let most = most.max(3);
    let tail = (most - 1) / 2;
    match length <= most {
        true => text.into(),
        false => text
            .chars()
            .take(most - 1 - tail)
            .chain(['…'])
            .chain(text.chars().skip(length - tail))
            .collect(),
    }
}

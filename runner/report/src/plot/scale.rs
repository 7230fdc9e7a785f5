//! From values to places along an axis, with round ticks.

use waitlab_core::short_number;

pub struct Scale {
    low: f64,
    high: f64,
    is_log: bool,
    /// Each tick's share of the way along, and its label.
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    /// A scale that covers the values. A logarithmic one needs them above 0.
    pub fn covering(values: impl Iterator<Item = f64>, is_log: bool, round_ends: bool) -> Self {
        let (least, most) = values
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
                (low.min(value), high.max(value))
            });
        let (least, most) = if least > most {
            (1.0, 1.0)
        } else {
            (least, most)
        };
        // Beyond these the scale's own arithmetic would overflow.
        let [least, most] =
            [least, most].map(|end| end.clamp(if is_log { 1e-300 } else { -1e300 }, 1e300));
        let [least, most] = [least, most].map(|end| if end.abs() < 1e-300 { 0.0 } else { end });
        let is_flat = most - least <= 1e-11 * most.abs().max(least.abs());
        let pad = if !is_flat {
            0.0
        } else if most == 0.0 {
            1.0
        } else {
            most.abs() / 10.0
        };
        let mut low = if least == 0.0 { 0.0 } else { least - pad };
        let mut high = most + pad;
        let values = if is_log && high / low >= 8.0 {
            let values = log_ticks(low, high);
            let margin = libm::pow(high, 0.03) / libm::pow(low, 0.03);
            low = (low / margin).max(1e-305);
            high = (high * margin).min(1e305);
            values
        } else {
            let step = round_step((high - low) / 6.0);
            if round_ends && !is_log {
                low = (low / step + 1e-9).floor() * step;
                high = (high / step - 1e-9).ceil() * step;
            } else if !is_log {
                (low, high) = (low - (high - low) / 50.0, high + (high - low) / 50.0);
            }
            ((low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64)
                .map(|index| index as f64 * step)
                .collect()
        };
        let mut scale = Self {
            low,
            high,
            is_log,
            ticks: Vec::new(),
        };
        scale.ticks = values
            .into_iter()
            .map(|value| (scale.share(value), tick_label(value)))
            .collect();
        scale
    }

    /// Equal slots, numbered from 0, with as many of the labels as there is `room` for in
    /// characters.
    pub fn slots(labels: &[String], room: usize) -> Self {
        // A name cannot be inferred from its neighbours as a number can, so names are shortened
        // before any is dropped.
        let each = (room / labels.len().max(1)).saturating_sub(1);
        if each >= 5 && labels.iter().any(|label| label.parse::<f64>().is_err()) {
            return Self::labelled(labels, 1, each);
        }
        let widest = labels
            .iter()
            .map(|label| label.chars().count().min(14))
            .max()
            .unwrap_or(0)
            + 2;
        Self::slots_with_stride(labels, (labels.len() * widest).div_ceil(room).max(1))
    }

    pub fn slots_with_stride(labels: &[String], stride: usize) -> Self {
        Self::labelled(labels, stride, 14)
    }

    fn labelled(labels: &[String], stride: usize, letters: usize) -> Self {
        let mut scale = Self {
            low: -0.5,
            high: labels.len().max(1) as f64 - 0.5,
            is_log: false,
            ticks: Vec::new(),
        };
        scale.ticks = labels
            .iter()
            .enumerate()
            .step_by(stride)
            .map(|(slot, label)| (scale.share(slot as f64), clipped(label, letters)))
            .collect();
        scale
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let warp = |value: f64| if self.is_log { libm::log(value) } else { value };
        ((warp(value.clamp(self.low, self.high)) - warp(self.low))
            / (warp(self.high) - warp(self.low)))
        .clamp(0.0, 1.0)
    }
}

/// The least of 1, 2 or 5 times a power of ten that is no smaller.
fn round_step(least: f64) -> f64 {
    let decade = libm::exp10(libm::log10(least).floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * decade)
        .find(|step| *step >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * decade)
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

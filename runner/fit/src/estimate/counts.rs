//! The arrival rate from a count for each interval.

use super::arrivals::Arrivals;
use super::calendar::Calendar;
use super::opening::{SHORTEST_CLOSURE, Week, surprise};
use super::settings::Settings;
use waitlab_data::time::DAY;
use waitlab_study::{Result, bad_input, option};

/// One row of counts.
#[derive(Clone, Copy)]
pub struct Slot {
    pub start: f64,
    pub arrivals: f64,
    /// If the row says.
    pub length: Option<f64>,
}

/// One slot for each start, in order, and the length of each.
pub fn with_lengths(slots: Vec<Slot>) -> Result<(Vec<Slot>, Vec<f64>)> {
    let slots = merged(slots);
    let lengths = match slots.iter().map(|slot| slot.length).collect() {
        Some(stated) => without_overlap(&slots, stated)?,
        None => lengths(&slots)?,
    };
    Ok((slots, lengths))
}

pub fn estimate(slots: Vec<Slot>, settings: &Settings) -> Result<Arrivals> {
    let (slots, lengths) = with_lengths(slots)?;
    let count: f64 = slots.iter().map(|slot| slot.arrivals).sum();
    if count == 0.0 {
        return Err(bad_input!("every count is 0"));
    }
    let busy = || {
        slots
            .iter()
            .zip(&lengths)
            .filter(|(slot, _)| slot.arrivals > 0.0)
    };
    let busy_time: f64 = busy().map(|(_, length)| length).sum();
    // Time with no arrivals, whether it has rows of 0 or no rows, is closed only if it is too long
    // for chance.
    let by_chance = (surprise(slots.len()) * busy_time / count).max(SHORTEST_CLOSURE);
    let longest_lull = settings.closed_after.unwrap_or(by_chance);
    let week = Week::always_open();
    let add_lull = |calendar: &mut Calendar, from: f64, to: f64| {
        if to - from <= longest_lull {
            calendar.add_stretch(&week, from, to, 0.0);
        }
    };
    let mut calendar = Calendar::new(settings.interval)?;
    let mut quiet_since = slots[0].start;
    for (slot, length) in busy() {
        add_lull(&mut calendar, quiet_since, slot.start);
        quiet_since = slot.start + length;
        calendar.add_stretch(&week, slot.start, quiet_since, slot.arrivals / length);
    }
    let end = slots[slots.len() - 1].start + lengths[slots.len() - 1];
    add_lull(&mut calendar, quiet_since, end);
    Arrivals::new(count, end - slots[0].start, calendar)
}

/// In order, with one slot for each start.
fn merged(mut slots: Vec<Slot>) -> Vec<Slot> {
    slots.sort_unstable_by(|a, b| a.start.total_cmp(&b.start));
    let sum = |same: &[Slot]| Slot {
        start: same[0].start,
        arrivals: same.iter().map(|slot| slot.arrivals).sum(),
        length: same.iter().filter_map(|slot| slot.length).reduce(f64::max),
    };
    slots.chunk_by(|a, b| a.start == b.start).map(sum).collect()
}

fn without_overlap(slots: &[Slot], lengths: Vec<f64>) -> Result<Vec<f64>> {
    let overlaps = |(pair, length): &(&[Slot], &f64)| pair[0].start + *length > pair[1].start;
    let Some((pair, length)) = slots.windows(2).zip(&lengths).find(overlaps) else {
        return Ok(lengths);
    };
    let minute = (pair[0].start.rem_euclid(DAY) / 60.0) as u32;
    let from = format!("{:02}:{:02}", minute / 60, minute % 60);
    Err(bad_input!(
        "an interval of {length} s from {from} overlaps the next; \
         if it sums up others, leave it out with ",
        option("filter")
    ))
}

/// A slot lasts until the next if the slots around it are as far apart, and otherwise as long as
/// the one before.
fn lengths(slots: &[Slot]) -> Result<Vec<f64>> {
    let steps: Vec<f64> = slots
        .windows(2)
        .map(|pair| pair[1].start - pair[0].start)
        .collect();
    let Some(shortest) = steps.iter().copied().reduce(f64::min) else {
        return Err(bad_input!(
            "counts need rows at two different times at least"
        ));
    };
    let mut lengths = Vec::with_capacity(slots.len());
    let mut length = shortest;
    for (index, &step) in steps.iter().enumerate() {
        let neighbours = [steps.get(index.wrapping_sub(1)), steps.get(index + 1)];
        let is_month = shortest >= 28.0 * DAY && step <= 31.0 * DAY;
        let is_regular =
            is_month || (neighbours.contains(&Some(&step)) && step <= DAY.max(shortest));
        length = if is_regular { step } else { length.min(step) };
        lengths.push(length);
    }
    lengths.push(length);
    Ok(lengths)
}

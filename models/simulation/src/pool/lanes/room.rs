//! A limited number of places to wait in.

use super::vector::{BLOCK, each, lesser, raised};
use waitlab_sim::{LANES, Lanes};

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Place(Lanes);

/// The latest times at which anyone leaves the queue, in falling order. The room is full while the
/// last of them is still to come.
pub struct Room {
    places: usize,
    /// Only as many as the present block can fill.
    leaving: Vec<Place>,
}

impl Room {
    pub fn new(places: usize) -> Self {
        Self {
            places,
            leaving: vec![Place([0.0; LANES]); places.min(BLOCK)],
        }
    }

    /// Until when one who is offered that start would be turned away.
    #[inline(always)]
    pub fn full_until(&self, start: &Lanes) -> Lanes {
        match self.places.checked_sub(1) {
            None => *start,
            Some(last) => self.leaving.get(last).map_or([0.0; LANES], |place| place.0),
        }
    }

    /// Sorts in one more time. One that is past does no harm.
    #[inline(always)]
    pub fn admit(&mut self, leaving: &Lanes) {
        let mut carried = *leaving;
        for Place(held) in &mut self.leaving {
            let before = *held;
            *held = each!(|lane| raised(before[lane], carried[lane]));
            carried = each!(|lane| lesser(before[lane], leaving[lane]));
        }
    }

    /// Makes that time the new 0.
    #[inline(always)]
    pub fn restart_clock(&mut self, now: &Lanes) {
        for Place(held) in &mut self.leaving {
            *held = each!(|lane| held[lane] - now[lane]);
        }
        let longest = self
            .leaving
            .partition_point(|place| place.0.iter().any(|time| *time > 0.0));
        self.leaving.truncate(longest);
        self.leaving
            .resize(self.places.min(longest + BLOCK), Place([0.0; LANES]));
    }
}

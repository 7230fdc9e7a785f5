//! Events in order of time.

use crate::tournament::Tournament;

/// An event list. Each event has a slot, by which it can be cancelled or put off.
#[derive(Clone)]
pub struct Agenda<T> {
    times: Tournament,
    items: Vec<T>,
    free: Vec<usize>,
}

impl<T> Default for Agenda<T> {
    fn default() -> Self {
        Self {
            times: Tournament::new(1),
            items: Vec::new(),
            free: Vec::new(),
        }
    }
}

impl<T> Agenda<T> {
    /// The time of the first event; infinite if there is none.
    #[inline]
    pub fn earliest(&self) -> f64 {
        self.times.earliest()
    }

    /// The slot of the first event, if there is one.
    #[inline]
    pub fn first(&self) -> usize {
        self.times.winner()
    }

    /// When the event in a slot is due.
    #[inline]
    pub fn time(&self, slot: usize) -> f64 {
        f64::from_bits(self.times.key(slot))
    }

    /// Adds an event, and gives its slot.
    #[inline(always)]
    pub fn push(&mut self, time: f64, item: T) -> usize {
        let slot = match self.free.pop() {
            Some(slot) => {
                self.items[slot] = item;
                slot
            }
            None => self.add_slot(item),
        };
        self.times.set_time(slot, time);
        slot
    }

    #[cold]
    fn add_slot(&mut self, item: T) -> usize {
        let slot = self.items.len();
        self.items.push(item);
        if slot == self.times.places() {
            let mut wider = Tournament::new(2 * slot);
            (0..slot).for_each(|place| wider.set(place, self.times.key(place)));
            self.times = wider;
        }
        slot
    }

    /// Moves an event to another time.
    #[inline(always)]
    pub fn put_off(&mut self, slot: usize, time: f64) {
        self.times.set_time(slot, time);
    }

    /// Takes an event off the list. Its item stays in the slot until that is used again.
    #[inline(always)]
    pub fn cancel(&mut self, slot: usize) -> &mut T {
        self.times.set(slot, Tournament::ABSENT);
        self.free.push(slot);
        &mut self.items[slot]
    }

    /// Takes the first event off the list, which must have one.
    #[inline]
    pub fn pop(&mut self) -> &mut T {
        self.cancel(self.first())
    }
}

impl<T> std::ops::Index<usize> for Agenda<T> {
    type Output = T;

    #[inline]
    fn index(&self, slot: usize) -> &T {
        &self.items[slot]
    }
}

impl<T> std::ops::IndexMut<usize> for Agenda<T> {
    #[inline]
    fn index_mut(&mut self, slot: usize) -> &mut T {
        &mut self.items[slot]
    }
}

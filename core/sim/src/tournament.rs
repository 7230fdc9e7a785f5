//! The least of many keys, kept up without a branch.

use std::hint::select_unpredictable;

/// The least of one key for each of a fixed number of places. Of equal keys, the earlier place's.
#[derive(Clone)]
pub struct Tournament {
    /// A binary tree whose leaves are the second half. Each node has its key above its place.
    nodes: Vec<u128>,
}

impl Tournament {
    /// The key of a place that is not in the running. It is that of an infinite time.
    pub const ABSENT: u64 = f64::INFINITY.to_bits();

    /// With room for at least that many places, all absent.
    pub fn new(places: usize) -> Self {
        let leaves = places.next_power_of_two();
        Self {
            nodes: vec![u128::from(Self::ABSENT) << 64; 2 * leaves],
        }
    }

    /// How many places it has room for.
    #[inline]
    pub fn places(&self) -> usize {
        self.nodes.len() / 2
    }

    /// The least key.
    #[inline]
    pub fn least(&self) -> u64 {
        (self.nodes[1] >> 64) as u64
    }

    /// Its place, unless all are absent.
    #[inline]
    pub fn winner(&self) -> usize {
        self.nodes[1] as u64 as usize
    }

    /// One place's key.
    #[inline]
    pub fn key(&self, place: usize) -> u64 {
        (self.nodes[self.places() + place] >> 64) as u64
    }

    /// Changes one place's key.
    #[inline]
    pub fn set(&mut self, place: usize, key: u64) {
        let mut node = self.places() + place;
        let mut entry = u128::from(key) << 64 | place as u128;
        self.nodes[node] = entry;
        while node > 1 {
            let rival = self.nodes[node ^ 1];
            entry = select_unpredictable(rival < entry, rival, entry);
            node /= 2;
            self.nodes[node] = entry;
        }
    }

    /// The least key, as a time.
    #[inline]
    pub fn earliest(&self) -> f64 {
        f64::from_bits(self.least())
    }

    /// Makes a time the key. Times are never negative, so their bits sort as they do.
    #[inline]
    pub fn set_time(&mut self, place: usize, time: f64) {
        self.set(place, time.to_bits());
    }
}

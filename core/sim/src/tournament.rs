//! The least of many keys, kept up without a branch.

use std::hint::select_unpredictable;

/// The least of one key for each of a fixed number of places. Of equal keys, the earlier place's.
#[derive(Clone)]
pub struct Tournament {
    /// A binary tree whose leaves are the second half. Each node has the least below it.
    nodes: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    key: u64,
    place: usize,
}

impl Tournament {
    /// The key of a place that is not in the running. It is that of an infinite time.
    pub const ABSENT: u64 = f64::INFINITY.to_bits();

    /// With room for at least that many places, all absent.
    pub fn new(places: usize) -> Self {
        let leaves = places.next_power_of_two();
        Self {
            nodes: vec![
                Entry {
                    key: Self::ABSENT,
                    place: 0
                };
                2 * leaves
            ],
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
        self.nodes[1].key
    }

    /// Its place, unless all are absent.
    #[inline]
    pub fn winner(&self) -> usize {
        self.nodes[1].place
    }

    /// One place's key.
    #[inline]
    pub fn key(&self, place: usize) -> u64 {
        self.nodes[self.places() + place].key
    }

    /// Changes one place's key.
    #[inline(always)]
    pub fn set(&mut self, mut place: usize, mut key: u64) {
        // Masking with this changes no index, and shows that none is out of bounds.
        let last = self.nodes.len() - 1;
        let nodes = &mut self.nodes[..=last];
        let mut node = nodes.len() / 2 + place;
        nodes[node] = Entry { key, place };
        while node > 1 {
            let rival = nodes[(node ^ 1) & last];
            // A rival on the left wins a tie.
            let loses = rival.key < key + (node & 1) as u64;
            key = select_unpredictable(loses, rival.key, key);
            place = select_unpredictable(loses, rival.place, place);
            node /= 2;
            nodes[node & last] = Entry { key, place };
        }
    }

    /// The least key, as a time.
    #[inline]
    pub fn earliest(&self) -> f64 {
        f64::from_bits(self.least())
    }

    /// Makes a time the key. Times are never negative, so their bits sort as they do.
    #[inline(always)]
    pub fn set_time(&mut self, place: usize, time: f64) {
        self.set(place, time.to_bits());
    }
}

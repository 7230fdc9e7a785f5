//! When each of many servers is next free, in a tree that finds the first free one without a
//! branch.

use std::hint::select_unpredictable;
use waitlab_sim::{LANES, Lanes};

/// One tree for each of the lanes. They are walked level by level, so that the steps of
/// one fill the waits of another.
pub struct FreeTimes {
    /// Each node holds the least of its two children. The leaves are the second half. Times are
    /// never negative, and are held as bits, which compare more quickly.
    nodes: Vec<[u64; LANES]>,
    depth: u32,
}

impl FreeTimes {
    /// That many servers, all free from 0.
    pub fn new(servers: usize) -> Self {
        let leaves = servers.next_power_of_two();
        let mut nodes = vec![[f64::INFINITY.to_bits(); LANES]; 2 * leaves];
        nodes[leaves..leaves + servers].fill([0; LANES]);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node];
        }
        Self {
            nodes,
            depth: leaves.ilog2(),
        }
    }

    #[inline(always)]
    pub fn earliest(&self) -> Lanes {
        self.nodes[1].map(f64::from_bits)
    }

    #[inline(always)]
    pub fn get(&self, server: usize, tree: usize) -> f64 {
        f64::from_bits(self.nodes[self.nodes.len() / 2 + server][tree])
    }

    /// The first server that is free by that time, which is no earlier than the earliest.
    #[inline(always)]
    pub fn first_free(&self, by: &Lanes) -> [usize; LANES] {
        // Masking with this changes no index, and shows that none is out of bounds.
        let last = self.nodes.len() - 1;
        let nodes = &self.nodes[..=last];
        let mut places = [1; LANES];
        for _ in 0..self.depth {
            for tree in 0..LANES {
                let left = (2 * places[tree]) & last;
                places[tree] = left + usize::from(nodes[left][tree] > by[tree].to_bits());
            }
        }
        places.map(|place| place - nodes.len() / 2)
    }

    #[inline(always)]
    pub fn set(&mut self, server: usize, tree: usize, time: f64) {
        let last = self.nodes.len() - 1;
        let nodes = &mut self.nodes[..=last];
        let mut place = nodes.len() / 2 + server;
        let mut least = time.to_bits();
        for _ in 0..self.depth {
            nodes[place & last][tree] = least;
            let rival = nodes[(place ^ 1) & last][tree];
            least = select_unpredictable(rival < least, rival, least);
            place /= 2;
        }
        nodes[1][tree] = least;
    }

    /// Takes that much off every time. One that it would make negative becomes 0.
    pub fn move_back(&mut self, by: &Lanes) {
        for node in &mut self.nodes {
            for (time, by) in node.iter_mut().zip(by) {
                *time = (f64::from_bits(*time) - by).max(0.0).to_bits();
            }
        }
    }
}

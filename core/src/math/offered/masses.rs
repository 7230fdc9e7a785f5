//! What one panel adds to each result.

use super::density::{Density, Edge, Node};

/// Integrals of the density, alone and times other things.
#[derive(Clone, Copy, Default)]
pub struct Masses {
    pub joining: f64,
    pub served: f64,
    pub abandoning: f64,
    pub waiting: f64,
    pub blocked: f64,
}

impl Masses {
    pub fn add(&mut self, node: Node) {
        self.joining += node.mass;
        self.served += node.mass * node.patience.above;
        self.abandoning += node.mass * node.patience.below;
        self.waiting += node.mass * node.waited;
        self.blocked += node.mass * node.blocked;
    }

    pub fn add_scaled(&mut self, other: &Self, factor: f64) {
        self.joining += factor * other.joining;
        self.served += factor * other.served;
        self.abandoning += factor * other.abandoning;
        self.waiting += factor * other.waiting;
        self.blocked += factor * other.blocked;
    }
}

impl Density {
    /// The masses of a panel, or of a part of one, if the density is 1 at its start; and its far
    /// edge.
    pub fn masses(&self, from: Edge, to: f64) -> (Masses, Edge) {
        let most_waited = from.waited + (to - from.time);
        if self.is_stepped() && self.arrivals.sources.is_none() && !self.is_limited(most_waited) {
            return self.exponential_masses(from, to);
        }
        let mut masses = Masses::default();
        let edge = self.cross(from, to, |node| masses.add(node));
        (masses, edge)
    }

    /// Samples of patience make a panel each, in which the density is a plain exponential.
    fn exponential_masses(&self, from: Edge, to: f64) -> (Masses, Edge) {
        let width = to - from.time;
        let patience = self.patience_at(from.time);
        let rise = width * (patience.above * self.arrivals.rate - self.capacity);
        // The integrals of exp(rise × t) and of t exp(rise × t), over the unit interval.
        let mean = if rise == 0.0 {
            1.0
        } else {
            rise.exp_m1() / rise
        };
        let moment = match rise.abs() < 1e-3 {
            true => 0.5 + rise * (1.0 / 3.0 + rise * (1.0 / 8.0 + rise / 30.0)),
            false => mean + (1.0 - mean) / rise,
        };
        let joining = width * mean;
        let masses = Masses {
            joining,
            served: joining * patience.above,
            abandoning: joining * patience.below,
            waiting: joining * from.waited + width * width * patience.above * moment,
            blocked: 0.0,
        };
        let edge = Edge {
            time: to,
            waited: from.waited + width * patience.above,
            log: from.log + rise,
        };
        (masses, edge)
    }
}

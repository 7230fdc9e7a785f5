//! Gauss–Legendre rules. The crates that offer them would add a linear algebra library to every
//! plugin's build.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The nodes of one panel.
pub const NODES: usize = 20;

/// Rising nodes on [0, 1] with their weights, by Newton's method.
pub fn gauss_legendre<const ORDER: usize>() -> [(f64, f64); ORDER] {
    std::array::from_fn(|index| {
        let mut x = (PI * (index as f64 + 0.75) / (ORDER as f64 + 0.5)).cos();
        let mut slope = 0.0;
        for _ in 0..8 {
            let mut value = 1.0;
            let mut previous = 0.0;
            for degree in (1..=ORDER).map(|degree| degree as f64) {
                (value, previous) = (
                    ((2.0 * degree - 1.0) * x * value - (degree - 1.0) * previous) / degree,
                    value,
                );
            }
            slope = ORDER as f64 * (x * value - previous) / (x * x - 1.0);
            x -= value / slope;
        }
        ((1.0 - x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    })
}

/// A rule that also integrates from the start of its panel to each of its nodes.
pub struct PanelRule {
    pub nodes: [f64; NODES],
    pub weights: [f64; NODES],
    /// Row i: what the value at node i adds to the integral up to each node.
    running: [[f64; NODES]; NODES],
    /// Each node's Lagrange polynomial, before scaling, at that node.
    scales: [f64; NODES],
}

pub static PANEL: LazyLock<PanelRule> = LazyLock::new(|| {
    let points = gauss_legendre::<NODES>();
    let nodes = points.map(|(node, _)| node);
    let mut rule = PanelRule {
        nodes,
        weights: points.map(|(_, weight)| weight),
        running: [[0.0; NODES]; NODES],
        scales: nodes.map(|own| {
            nodes
                .iter()
                .filter(|node| **node != own)
                .map(|node| own - node)
                .product()
        }),
    };
    for (up_to, end) in nodes.into_iter().enumerate() {
        for (node, weight) in points {
            for (from, share) in rule.interpolation(end * node).into_iter().enumerate() {
                rule.running[from][up_to] += end * weight * share;
            }
        }
    }
    rule
});

impl PanelRule {
    /// The weights that take values at the nodes to the value at `point`.
    pub fn interpolation(&self, point: f64) -> [f64; NODES] {
        // The tiny offset matters only where the point is a node, and then gives it all the weight.
        let gaps = self.nodes.map(|node| (point - node) + 1e-200);
        let product: f64 = gaps.iter().product();
        std::array::from_fn(|node| product / gaps[node] / self.scales[node])
    }

    /// The integral over [0, 1].
    pub fn total(&self, values: &[f64; NODES]) -> f64 {
        self.weights
            .iter()
            .zip(values)
            .map(|(weight, value)| weight * value)
            .sum()
    }

    /// The integral from 0 to each node.
    pub fn running(&self, values: &[f64; NODES]) -> [f64; NODES] {
        if values[0] == values[NODES - 1] {
            // The integrands here are monotone, so this one is constant.
            return self.nodes.map(|node| node * values[0]);
        }
        let mut sums = [0.0; NODES];
        for (row, value) in self.running.iter().zip(values) {
            for (sum, share) in sums.iter_mut().zip(row) {
                *sum += share * value;
            }
        }
        sums
    }
}

/// Twenty Gauss–Legendre nodes on [0, 1], each with its weight.
pub fn panel_rule() -> impl Iterator<Item = (f64, f64)> {
    PANEL.nodes.into_iter().zip(PANEL.weights)
}

//! The density of the offered wait, over one panel. The unit of time is the mean patience.

use super::joining::Arrivals;
use crate::math::quadrature::{NODES, PANEL};
use crate::{Shape, Split};

/// The waiting room, and the shape of the patience if customers give up.
pub struct Density {
    pub arrivals: Arrivals,
    pub capacity: f64,
    pub patience: Option<Shape>,
}

/// The density's state at one time.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub time: f64,
    /// H: the mean time that a customer who is offered this wait really waits.
    pub waited: f64,
    /// The logarithm of the density, up to a constant.
    pub log: f64,
}

/// A quadrature point.
#[derive(Clone, Copy)]
pub struct Node {
    pub time: f64,
    pub waited: f64,
    /// The mass that it stands for, if the density is 1 at the start of the panel.
    pub mass: f64,
    /// `below` gives up, and `above` is served.
    pub patience: Split,
    /// Arrivals turned away, for each that joins.
    pub blocked: f64,
}

impl Density {
    pub fn patience_at(&self, time: f64) -> Split {
        self.patience
            .as_ref()
            .map_or(Split::with_below(0.0), |shape| shape.split(time))
    }

    pub fn next_break(&self, time: f64) -> f64 {
        self.patience
            .as_ref()
            .map_or(f64::INFINITY, |shape| shape.next_break(time))
    }

    /// Whether the share who stay is constant between breaks.
    pub fn is_stepped(&self) -> bool {
        self.patience.as_ref().is_none_or(Shape::is_discrete)
    }

    /// Whether the capacity makes any difference up to that value of H.
    pub fn is_limited(&self, waited: f64) -> bool {
        self.arrivals.places == Some(1) || self.arrivals.joining(waited).blocked > 0.0
    }

    fn patience_at_nodes(&self, from: f64, width: f64) -> [Split; NODES] {
        if self.is_stepped() {
            return [self.patience_at(from); NODES];
        }
        PANEL
            .nodes
            .map(|node| self.patience_at(from + width * node))
    }

    /// The integral of the share who stay, over a panel.
    pub fn waited_over(&self, from: f64, to: f64) -> f64 {
        let staying = self
            .patience_at_nodes(from, to - from)
            .map(|split| split.above);
        (to - from) * PANEL.total(&staying)
    }

    /// Crosses a panel, or a part of one, and gives its far edge.
    pub fn cross(&self, from: Edge, to: f64, mut visit: impl FnMut(Node)) -> Edge {
        let width = to - from.time;
        let patience = self.patience_at_nodes(from.time, width);
        let staying = patience.map(|split| split.above);
        let waited = PANEL
            .running(&staying)
            .map(|sum| from.waited + width * sum.max(0.0));
        let waited_at_end = from.waited + width * PANEL.total(&staying);
        let is_limited = self.is_limited(waited_at_end);
        let joining = waited.map(|waited| match is_limited {
            true => self.arrivals.joining(waited),
            false => self.arrivals.unlimited(waited),
        });
        let slopes =
            std::array::from_fn(|node| staying[node] * joining[node].growth - self.capacity);
        for (node, rise) in PANEL.running(&slopes).into_iter().enumerate() {
            visit(Node {
                time: from.time + width * PANEL.nodes[node],
                waited: waited[node],
                mass: width * PANEL.weights[node] * (width * rise).exp(),
                patience: patience[node],
                blocked: joining[node].blocked,
            });
        }
        Edge {
            time: to,
            waited: waited_at_end,
            log: from.log + width * PANEL.total(&slopes),
        }
    }
}

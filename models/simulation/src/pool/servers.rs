//! The system that both engines simulate.

use super::failures::Reliability;
use waitlab_core::Fleet;
use waitlab_sim::{Ranking, Shape};

pub struct Pool {
    pub fleet: Fleet,
    pub ranking: Ranking,
    pub capacity: Option<usize>,
    /// The mean, and the shape.
    pub patience: Option<(f64, Shape)>,
    pub reliability: Option<Reliability>,
}

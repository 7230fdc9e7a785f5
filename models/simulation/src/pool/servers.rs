//! The system that both engines simulate.

use super::failures::Reliability;
use waitlab_core::Fleet;
use waitlab_sim::Ranking;

pub struct Pool {
    pub fleet: Fleet,
    pub ranking: Ranking,
    pub reliability: Option<Reliability>,
}

//! The servers, before a limit is chosen.

use super::curves::Curves;
use super::placement::{BestSplits, Vacancies};

pub struct Floor {
    pub curves: Curves,
    pub counts: Vec<usize>,
    /// Present when customers move freely.
    pub splits: Option<BestSplits>,
    pub is_staffed: bool,
}

impl Floor {
    /// The split that a queue which never empties keeps, and its total rate.
    pub fn when_full(&self, limit: usize) -> (Vec<usize>, f64) {
        let split = match &self.splits {
            Some(splits) => splits.split(limit),
            None => Vacancies::settled(&self.curves, limit),
        };
        let total = split
            .iter()
            .enumerate()
            .map(|(server, &customers)| self.curves.rate(server, customers))
            .sum();
        (split, total)
    }
}

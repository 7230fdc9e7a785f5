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

    /// A number in service that cannot keep up with arrivals, though a smaller number can.
    pub fn trap(&self, limit: usize, arrival_rate: f64) -> Option<usize> {
        let rises = |curve: &Vec<f64>| curve.is_sorted();
        if self.curves.by_kind.iter().all(rises) {
            return None;
        }
        let keeps_up = |present: &usize| self.when_full(*present).1 > arrival_rate;
        let mut numbers = (1..=limit).step_by(limit.div_ceil(500).max(1));
        numbers.find(keeps_up)?;
        numbers.find(|present| !keeps_up(present))
    }
}

//! The servers one by one, and the rule that chooses among them.

use crate::farm::Farm;
use waitlab_core::{Allocation, Result};
use waitlab_sim::{Rule, Speeds};

/// What a server's score is.
#[derive(Clone, Copy, PartialEq)]
pub enum Score {
    Unused,
    /// When it would finish all that it has; 0 while it is idle.
    Work,
    /// How long one more customer of mean work would take.
    Delay,
    /// The same while it has a free place. There is then one line for all the servers.
    Shared,
}

#[derive(Clone)]
pub struct Layout<'a> {
    pub curves: &'a [Vec<f64>],
    pub speeds: Vec<Speeds>,
    /// The kind of each server.
    pub kinds: Vec<usize>,
    pub rule: Rule,
    pub score: Score,
    /// Of each line, with those whom it has let into service.
    pub capacity: usize,
    /// The most arrivals that the rule can carry.
    pub most_demand: f64,
    pub lone_response: f64,
}

/// The servers that are quickest for a lone customer come first, since ties go to the first.
fn quickest_first(curves: &[Vec<f64>], mut kinds: Vec<usize>) -> Vec<usize> {
    kinds.sort_by(|&a, &b| curves[b][0].total_cmp(&curves[a][0]));
    kinds
}

impl<'a> Layout<'a> {
    pub fn new(farm: &Farm, curves: &'a [Vec<f64>], capacity: Option<usize>) -> Result<Self> {
        let mut kinds = farm.fleet.kind_of_each(Allocation::Listed);
        let shares = farm.shares();
        let weighted = |shares: &[f64]| Rule::by_shares(kinds.iter().map(|&kind| shares[kind]));
        let (rule, score) = match (farm.balancer, &shares) {
            ("random", _) => (Rule::Random, Score::Unused),
            ("weighted_random", Some(shares)) => (weighted(shares), Score::Unused),
            ("least_requests", _) => (Rule::Fewest, Score::Unused),
            ("two_choices", _) => (Rule::BetterOfTwo, Score::Unused),
            ("least_work", _) => (Rule::LeastScore, Score::Work),
            ("shortest_delay", _) => (Rule::LeastScore, Score::Delay),
            _ => (Rule::Cycle(farm.cycle()?), Score::Unused),
        };
        let share_of = |kind: usize| {
            shares
                .as_ref()
                .map_or((kinds.len() as f64).recip(), |shares| shares[kind])
        };
        let mut lone_response = kinds
            .iter()
            .map(|&kind| share_of(kind) / curves[kind][0])
            .sum();
        let limits = shares
            .iter()
            .flatten()
            .zip(&farm.fleet.rates)
            .map(|(share, rate)| rate / share);
        let most_demand = limits.fold(farm.fleet.total_rate(), f64::min);
        if rule == Rule::LeastScore {
            kinds = quickest_first(curves, kinds);
            lone_response = curves[kinds[0]][0].recip();
        }
        Ok(Self {
            curves,
            speeds: curves.iter().map(|curve| Speeds::new(curve)).collect(),
            kinds,
            rule,
            score,
            capacity: capacity.unwrap_or(usize::MAX),
            most_demand,
            lone_response,
        })
    }

    /// The same servers behind one queue.
    pub fn shared(&self) -> Self {
        Self {
            kinds: quickest_first(self.curves, self.kinds.clone()),
            rule: Rule::LeastScore,
            score: Score::Shared,
            capacity: self.capacity.saturating_mul(self.kinds.len()),
            most_demand: self
                .kinds
                .iter()
                .map(|&kind| self.curves[kind][self.curves[kind].len() - 1])
                .sum(),
            ..self.clone()
        }
    }

    /// How long a customer of mean work would take on that server, behind or beside `load` others.
    #[inline]
    pub fn delay(&self, server: usize, load: usize) -> f64 {
        let curve = &self.curves[self.kinds[server]];
        (load + 1) as f64 / curve[load.min(curve.len() - 1)]
    }
}

//! Whether a fleet meets the targets, by simulating it behind its balancer.

use crate::cluster::Cluster;
use crate::twin::{Capacities, Experiment, Length, Load, Pooled, Routing};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;
use waitlab_core::{Params, Result};
use waitlab_sim::weights;

/// The share of requests that meet each target, and that target's parameter.
const GOALS: [(&str, &str); 2] = [
    ("p_ttft_met", "ttft_target_ms"),
    ("p_itl_met", "itl_target_ms"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// The whole 95% interval of each share is at or above the quantile.
    Meets,
    /// One lies wholly below it, or the fleet cannot keep up with the mean rate.
    Misses,
    Unclear,
}

pub struct Judge<'a> {
    pub params: &'a Params<'a>,
    pub cluster: Cluster<'a>,
    pub load: &'a Load,
    pub capacities: Capacities,
    /// Requests a second.
    pub demand: f64,
    pub budget: f64,
    /// The least share of requests that any fleet has found too large.
    pub least_too_large: Cell<f64>,
    spent: Cell<f64>,
    verdicts: RefCell<BTreeMap<Vec<usize>, Verdict>>,
}

impl<'a> Judge<'a> {
    pub fn new(
        params: &'a Params<'a>,
        cluster: Cluster<'a>,
        load: &'a Load,
        capacities: Capacities,
        demand: f64,
    ) -> Result<Self> {
        Ok(Self {
            params,
            cluster,
            load,
            capacities,
            demand,
            budget: params.number("max_customers")?,
            least_too_large: Cell::new(1.0),
            spent: Cell::new(0.0),
            verdicts: RefCell::default(),
        })
    }

    pub fn is_spent(&self) -> bool {
        self.spent.get() >= self.budget
    }

    /// Every fleet that has been judged.
    pub fn verdicts(&self) -> BTreeMap<Vec<usize>, Verdict> {
        self.verdicts.borrow().clone()
    }

    /// Gives `work` the experiment on that fleet with the demand grown by a factor, unless the
    /// fleet could not keep up.
    pub fn on_fleet<T>(
        &self,
        counts: &[usize],
        growth: f64,
        work: impl FnOnce(&Experiment) -> Result<T>,
    ) -> Result<Option<T>> {
        let cluster = Cluster {
            counts: counts.to_vec(),
            ..self.cluster.clone()
        };
        let rates = weights::in_use(&self.capacities.rates, counts);
        if cluster
            .weights(&rates)
            .is_some_and(|weights| weights.iter().all(|weight| *weight == 0.0))
        {
            return Ok(None);
        }
        let routing = Routing::new(&cluster, &self.load.lengths, &rates)?;
        let limit = routing.limit(&cluster, &rates).rate;
        let mut experiment =
            Experiment::new(self.params, &cluster, &routing, self.load, Some(limit))?;
        experiment.setup.speed_up *= growth;
        (self.demand * growth < limit)
            .then(|| work(&experiment))
            .transpose()
    }

    fn spend(&self, experiment: &Experiment, length: &Length) {
        self.spent
            .set(self.spent.get() + experiment.requests_each(length) * length.replications as f64);
        self.params
            .report_progress((self.spent.get() / self.budget).min(1.0));
    }

    /// With `margins` half-widths counted against it, whether every target is met.
    fn meets(&self, pooled: &Pooled, margins: f64) -> Result<bool> {
        let quantile = self.params.number("quantile")?;
        let goals = GOALS
            .into_iter()
            .filter(|(_, target)| self.params.has(target));
        let mut shares = goals.filter_map(|(share, _)| pooled.estimate(share));
        // Where no request missed, the margin stands only for what a longer run might show.
        Ok(shares.all(|share| {
            share.value == 1.0 || share.value - margins * share.half_width >= quantile - 1e-12
        }))
    }

    fn look(&self, experiment: &Experiment) -> Result<Pooled> {
        let length = experiment.short_length();
        self.spend(experiment, &length);
        let pooled = experiment.run(&length)?;
        self.least_too_large
            .update(|least| least.min(pooled.value("p_too_large")));
        Ok(pooled)
    }

    /// A quick guess.
    pub fn seems_enough(&self, counts: &[usize], growth: f64) -> Result<bool> {
        let found = self.on_fleet(counts, growth, |experiment| {
            self.meets(&self.look(experiment)?, 0.0)
        })?;
        Ok(found == Some(true))
    }

    /// The run that `llm_sim` makes of it, and whether that settled.
    pub fn confirm(&self, experiment: &Experiment) -> Result<(Pooled, bool)> {
        let mut length = experiment.usual_length();
        let floor = 4.0 * (length.customers * length.replications as u64) as f64;
        let found = experiment.run_settled(&mut length, floor.max(self.budget / 4.0));
        self.spend(experiment, &length);
        found
    }

    fn try_fleet(&self, experiment: &Experiment) -> Result<Verdict> {
        // Many fleets get this look, so it must be sure before it turns one down.
        if !self.meets(&self.look(experiment)?, -2.0)? {
            return Ok(Verdict::Misses);
        }
        let (pooled, is_settled) = self.confirm(experiment)?;
        Ok(if !self.meets(&pooled, -1.0)? {
            Verdict::Misses
        } else if is_settled && self.meets(&pooled, 1.0)? {
            Verdict::Meets
        } else {
            Verdict::Unclear
        })
    }

    pub fn verdict(&self, counts: &[usize]) -> Result<Verdict> {
        if let Some(known) = self.verdicts.borrow().get(counts) {
            return Ok(*known);
        }
        let found = self.on_fleet(counts, 1.0, |experiment| self.try_fleet(experiment))?;
        let verdict = found.unwrap_or(Verdict::Misses);
        self.verdicts.borrow_mut().insert(counts.to_vec(), verdict);
        Ok(verdict)
    }

    /// The share by which the demand can grow with the targets still met, to about a per cent.
    pub fn headroom(&self, counts: &[usize], load: f64) -> Result<f64> {
        let is_met = |growth| {
            let found = self.on_fleet(counts, growth, |experiment| {
                let mut length = experiment.short_length();
                length.warm_up = experiment.usual_length().warm_up.min(20 * length.warm_up);
                length.customers *= 8;
                self.meets(&experiment.run(&length)?, 0.0)
            })?;
            Ok(found == Some(true))
        };
        Ok(greatest_met(1.0..load.recip(), 0.01, is_met)? - 1.0)
    }
}

/// Bisects between a value that is met and one that is not, to that relative width.
pub fn greatest_met(
    mut range: Range<f64>,
    width: f64,
    is_met: impl Fn(f64) -> Result<bool>,
) -> Result<f64> {
    while range.end > (1.0 + width) * range.start {
        let middle = (range.start * range.end).sqrt();
        if is_met(middle)? {
            range.start = middle;
        } else {
            range.end = middle;
        }
    }
    Ok(range.start)
}

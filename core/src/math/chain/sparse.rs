//! A waiting customer's chain of any form.

use super::passage::Ticks;
use super::transitions::Transitions;

/// A chain from which a waiting customer is served or gives up.
pub struct WaitingChain {
    transitions: Transitions,
    /// Each state's rate of beginning its service.
    serving: Vec<f64>,
    /// Each state's chance of staying as it is at a tick.
    staying: Vec<f64>,
    pace: f64,
    flows: Vec<f64>,
    spare: Vec<f64>,
}

impl WaitingChain {
    /// From its moves, each state's rate of being served, the rate of giving up, and the rates at
    /// which customers join in each state.
    pub fn new(
        transitions: Transitions,
        serving: Vec<f64>,
        abandon_rate: f64,
        joining: impl IntoIterator<Item = (usize, f64)>,
    ) -> Self {
        let leaving = |(state, serving): (usize, &f64)| {
            let moving: f64 = transitions.out_of(state).iter().map(|(_, rate)| rate).sum();
            moving + serving + abandon_rate
        };
        let leaving: Vec<f64> = serving.iter().enumerate().map(leaving).collect();
        let pace = leaving.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mut flows = vec![0.0; serving.len()];
        joining
            .into_iter()
            .for_each(|(state, rate)| flows[state] += rate);
        Self {
            staying: leaving.iter().map(|rate| 1.0 - rate / pace).collect(),
            spare: flows.clone(),
            flows,
            transitions,
            serving,
            pace,
        }
    }
}

impl Ticks for WaitingChain {
    fn pace(&self) -> f64 {
        self.pace
    }

    fn work(&self) -> f64 {
        (self.transitions.count() + 3 * self.flows.len()) as f64
    }

    fn waiting(&self) -> f64 {
        self.flows.iter().sum()
    }

    fn tick(&mut self, negligible: f64) -> f64 {
        let next = &mut self.spare;
        let step = self.pace.recip();
        let mut served = 0.0;
        next.fill(0.0);
        for (state, &flow) in self
            .flows
            .iter()
            .enumerate()
            .filter(|(_, flow)| **flow > negligible)
        {
            let time = flow * step;
            next[state] += flow * self.staying[state];
            served += time * self.serving[state];
            for &(to, rate) in self.transitions.out_of(state) {
                next[to] += time * rate;
            }
        }
        std::mem::swap(&mut self.flows, next);
        served
    }
}

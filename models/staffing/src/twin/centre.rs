//! Everything about a centre that is the same on every simulated day.

use super::demand::Demand;
use super::pauses::Pauses;
use super::roster::Roster;
use waitlab_core::{Params, Patience, Result, Shape};

pub struct Centre {
    pub demand: Demand,
    pub roster: Roster,
    pub pauses: Pauses,
    pub talk: Shape,
    pub talk_sigma: f64,
    /// For each interval.
    pub talk_factors: Vec<f64>,
    pub patience: Option<Patience>,
    pub absence: f64,
    pub self_served: f64,
    pub leave_at_once: f64,
    pub wait_target: f64,
    /// How many intervals make a period, which is one entry of the results.
    pub together: usize,
    pub seed: u64,
}

impl Centre {
    pub fn from_params(params: &Params, notes: &mut Vec<String>) -> Result<Self> {
        let demand = Demand::from_params(params)?;
        let roster = Roster::from_params(params, &demand)?;
        let intervals = demand.sizes.len();
        let talk_factors = params
            .optional_numbers("talk_factors")
            .unwrap_or(vec![1.0; intervals]);
        if talk_factors.len() != intervals {
            return Err(params.invalid(
                "talk_factors",
                format!("give one for each of the {intervals} intervals"),
            ));
        }
        let centre = Self {
            talk_factors,
            pauses: Pauses::from_params(params, roster.kinds, roster.kind_of.len())?,
            demand,
            roster,
            talk: Shape::from_params(params, "service", notes)?,
            talk_sigma: params.number("talk_sigma")?,
            patience: Patience::from_params(params, notes)?,
            absence: params.number("absence")?,
            self_served: params.number("self_served")?,
            leave_at_once: params.number("leave_at_once")?,
            wait_target: params.optional_number("wait_target").unwrap_or(0.0),
            together: params.count("intervals_together")?,
            seed: params.count("seed")? as u64,
        };
        if centre.self_served + centre.leave_at_once > 1.0 {
            return Err(params.invalid(
                "leave_at_once",
                "with self_served it is more than all the callers",
            ));
        }
        Ok(centre)
    }

    pub fn periods(&self) -> usize {
        self.demand.sizes.len().div_ceil(self.together)
    }

    /// When that period ends. The last may be short.
    pub fn end_of(&self, period: usize) -> f64 {
        let intervals = ((period + 1) * self.together).min(self.demand.sizes.len());
        self.demand.interval * intervals as f64
    }
}

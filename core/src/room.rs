//! What keeps a queue from growing: a capacity, impatience, or a finite population.

use crate::shape::Shape;
use crate::{Params, Result, Value};

const PATIENCE_SHAPE: [&str; 3] = ["patience_distribution", "patience_scv", "patience_samples"];

/// How long customers wait before they give up.
#[derive(Clone, Debug, PartialEq)]
pub struct Patience {
    /// Its mean; the longest, if there are several.
    pub mean: f64,
    /// Its shape.
    pub shape: Shape,
}

/// Some models give each class or station a mean of its own.
#[inline]
fn longest_mean(params: &Params) -> Option<f64> {
    let means = params
        .get("patience")
        .or_else(|| params.get("class_patience"))?;
    let finite = means
        .items()
        .iter()
        .filter_map(Value::as_number)
        .filter(|mean| mean.is_finite());
    finite.reduce(f64::max)
}

impl Patience {
    /// Reads `patience` and its shape, where a model declares them.
    #[inline]
    pub fn from_params(params: &Params, notes: &mut Vec<String>) -> Result<Option<Self>> {
        let shaping = PATIENCE_SHAPE.into_iter().find(|name| params.has(name));
        let shape = match shaping {
            Some(_) => Shape::from_params(params, "patience", notes)?,
            None => Shape::Exponential,
        };
        match (longest_mean(params), shaping) {
            (Some(mean), _) => Ok(Some(Self { mean, shape })),
            (None, Some(name)) if !params.is_unlimited("patience") => {
                Err(params.invalid(name, "it gives only the shape; add patience for the mean"))
            }
            (None, _) => Ok(None),
        }
    }
}

/// The parameters `capacity`, `patience` and `population`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Room {
    /// The most customers present, those in service included.
    pub capacity: Option<usize>,
    /// How long they wait, if they give up.
    pub patience: Option<Patience>,
    /// The number of sources. The arrival rate is then that of each idle one.
    pub population: Option<usize>,
}

impl Room {
    /// Reads those that the model declares. `notes` is told of anything that had to be assumed.
    #[inline]
    pub fn from_params(params: &Params, notes: &mut Vec<String>) -> Result<Self> {
        Ok(Self {
            capacity: params.optional_count("capacity"),
            patience: Patience::from_params(params, notes)?,
            population: params.optional_count("population"),
        })
    }

    /// Whether the queue is stable at any load.
    #[inline]
    pub fn is_bounded(&self) -> bool {
        self.capacity.is_some() || self.patience.is_some() || self.population.is_some()
    }

    /// The most customers that can be present.
    pub fn most_present(&self) -> Option<usize> {
        self.capacity.into_iter().chain(self.population).min()
    }

    /// The rate of all arrivals, blocked ones included, with that many present.
    pub fn arrivals_at(&self, arrival_rate: f64, present: usize) -> f64 {
        let idle_sources = self
            .population
            .map_or(1, |sources| sources.saturating_sub(present));
        arrival_rate * idle_sources as f64
    }

    /// Whether an arrival that finds so many present is turned away.
    #[inline]
    pub fn is_full(&self, present: usize) -> bool {
        self.capacity.is_some_and(|capacity| present >= capacity)
    }
}

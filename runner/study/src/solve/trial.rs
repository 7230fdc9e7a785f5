//! One value tried, and how it compares with others.

use waitlab_core::Error;

/// Misses that differ by less than this, relatively, differ by rounding.
const ROUNDING: f64 = 1e-9;

/// How one target stands at one value.
#[derive(Clone, Copy)]
pub struct Reading {
    pub metric: f64,
    /// How far it is on the wrong side, relative to the bound.
    pub miss: f64,
    /// A simulation's half-width, in the unit of the miss.
    pub margin: f64,
    pub is_met: bool,
}

impl Reading {
    /// A change in the miss that is no greater than this means nothing.
    pub fn noise(&self) -> f64 {
        self.margin.max(ROUNDING * self.miss.abs())
    }
}

/// How far a trial is from success. Each kind is worse than any of the kinds above it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Distance {
    /// The worst miss.
    Miss(f64),
    /// The load of an unstable queue.
    Overload(f64),
    Refused,
}

#[derive(Clone)]
pub struct Trial {
    pub value: f64,
    /// A reading for each target, or why there are no metrics.
    pub outcome: Result<Vec<Reading>, Error>,
}

impl Trial {
    pub fn readings(&self) -> &[Reading] {
        self.outcome.as_deref().unwrap_or_default()
    }

    pub fn succeeds(&self) -> bool {
        self.outcome.is_ok() && self.readings().iter().all(|reading| reading.is_met)
    }

    /// Whether the model gave up, which says nothing of the targets.
    pub fn is_out_of_reach(&self) -> bool {
        matches!(
            self.outcome,
            Err(Error::TooLarge { .. } | Error::Numerical(_))
        )
    }

    pub fn distance(&self) -> Distance {
        match &self.outcome {
            Ok(readings) => Distance::Miss(
                readings
                    .iter()
                    .map(|reading| reading.miss)
                    .fold(f64::MIN, f64::max),
            ),
            Err(error) => error
                .overload()
                .map_or(Distance::Refused, Distance::Overload),
        }
    }

    /// Whether it is nearer to success than the other by more than noise.
    pub fn is_clearly_nearer_than(&self, other: &Self) -> bool {
        match (self.distance(), other.distance()) {
            (Distance::Miss(here), Distance::Miss(there)) => {
                there - here
                    > self
                        .readings()
                        .iter()
                        .map(Reading::noise)
                        .fold(1e-13, f64::max)
            }
            (here, there) => here < there,
        }
    }

    fn beside<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a Reading, &'a Reading)> {
        self.readings().iter().zip(other.readings())
    }

    /// Whether a target that `other` misses is missed by more here.
    pub fn is_worse_than(&self, other: &Self) -> bool {
        self.beside(other)
            .any(|(here, there)| there.miss > 0.0 && here.miss > there.miss)
    }

    /// Unless a metric turns, an answer can lie between two values only if each target is met at
    /// one of them, or the model stops refusing somewhere between.
    pub fn may_hide_an_answer(&self, other: &Self) -> bool {
        match (&self.outcome, &other.outcome) {
            (Ok(_), Ok(_)) => self
                .beside(other)
                .all(|(here, there)| here.is_met || there.is_met),
            (Err(here), Err(there)) => here.overload().is_some() != there.overload().is_some(),
            _ => true,
        }
    }
}

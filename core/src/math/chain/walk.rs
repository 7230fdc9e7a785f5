//! The moves of a queue in front of its servers.

use super::servers::{GeometricTail, Servers, Start};
use crate::Room;

/// The state of a queue.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Place<State> {
    pub servers: State,
    pub waiting: usize,
}

/// A move, and any service that it begins.
pub struct Step<'a, State> {
    pub to: Place<State>,
    pub rate: f64,
    pub start: Option<&'a Start<State>>,
}

/// A queue that is followed up to the length `longest`.
pub struct Walk<'a, S> {
    pub servers: &'a S,
    pub room: &'a Room,
    pub arrival_rate: f64,
    pub longest: usize,
    /// If present, `longest` stands for that length and all greater ones.
    pub tail: Option<GeometricTail>,
}

impl<S: Servers> Walk<'_, S> {
    pub fn present(&self, place: &Place<S::State>) -> usize {
        self.servers.in_service(&place.servers) + place.waiting
    }

    pub fn offered_rate(&self, place: &Place<S::State>) -> f64 {
        self.room
            .arrivals_at(self.arrival_rate, self.present(place))
    }

    pub fn admitted_rate(&self, place: &Place<S::State>) -> f64 {
        if self.room.is_full(self.present(place)) {
            0.0
        } else {
            self.offered_rate(place)
        }
    }

    pub fn abandon_rate(&self) -> f64 {
        self.room
            .patience
            .as_ref()
            .map_or(0.0, |patience| patience.mean.recip())
    }

    /// The real lengths that a length stands for, with their chances. The last stands for all that
    /// one service cannot bring below the tail.
    pub fn lengths(&self, length: usize) -> Vec<(usize, f64)> {
        let Some(GeometricTail { decay, .. }) = self.tail.filter(|_| length >= self.longest) else {
            return vec![(length, 1.0)];
        };
        let most = self.servers.most_taken();
        let chance = |more: usize| {
            let stops_here = if more < most { -(-decay).exp_m1() } else { 1.0 };
            (-decay * more as f64).exp() * stops_here
        };
        (0..=most)
            .map(|more| (self.longest + more, chance(more)))
            .collect()
    }

    /// Lets a service begin if one can.
    pub fn settle(
        &self,
        servers: S::State,
        waiting: usize,
        rate: f64,
        visit: &mut dyn FnMut(Step<S::State>),
    ) {
        let starts = self.servers.starts(&servers, waiting);
        for start in &starts {
            let to = Place {
                servers: start.servers.clone(),
                waiting: waiting - start.taken,
            };
            visit(Step {
                to,
                rate: rate * start.chance,
                start: Some(start),
            });
        }
        if starts.is_empty() {
            visit(Step {
                to: Place { servers, waiting },
                rate,
                start: None,
            });
        }
    }

    /// Where an arrival leads.
    pub fn arrive(&self, place: &Place<S::State>, visit: &mut dyn FnMut(Step<S::State>)) {
        self.settle(
            place.servers.clone(),
            place.waiting + 1,
            self.admitted_rate(place),
            visit,
        );
    }

    /// Every move. Their lengths may pass `longest`.
    pub fn steps(&self, place: &Place<S::State>, visit: &mut dyn FnMut(Step<S::State>)) {
        self.arrive(place, visit);
        for (waiting, chance) in self.lengths(place.waiting) {
            for (servers, rate) in self.servers.changes(&place.servers, waiting) {
                self.settle(servers, waiting, chance * rate, visit);
            }
        }
        if let Some(waiting) = place.waiting.checked_sub(1) {
            let rate = place.waiting as f64 * self.abandon_rate();
            visit(Step {
                to: Place {
                    servers: place.servers.clone(),
                    waiting,
                },
                rate,
                start: None,
            });
        }
    }
}

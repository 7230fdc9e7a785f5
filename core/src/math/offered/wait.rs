//! What follows from the offered wait, given that every server is busy.

use super::density::{Density, Edge};
use super::joining::Arrivals;
use super::masses::Masses;
use super::panels::Panel;
use crate::math::waiting_room::{Flows, WaitingRoom};
use crate::{Result, Shape};

/// A waiting room, solved through the wait that it offers.
pub struct OfferedWait {
    density: Density,
    /// The density's unit of time.
    unit: f64,
    panels: Vec<Panel>,
    /// From a mass to a rate of arrivals in the density's unit.
    to_rate: f64,
    pub flows: Flows,
}

impl OfferedWait {
    /// The room must be stable, have arrivals, and have a place to wait in. `shape` is that of its
    /// patience, if it has any.
    pub fn solve(room: &WaitingRoom, shape: &Shape) -> Result<Self> {
        let unit = room.patience.unwrap_or(room.service_capacity.recip());
        let density = Density {
            arrivals: Arrivals {
                rate: room.arrival_rate * unit,
                sources: room.sources,
                places: room.places,
            },
            capacity: room.service_capacity * unit,
            patience: room.patience.map(|_| shape.clone()),
        };
        let panels = density.cover(density.first_edge()?)?;
        let mut total = Masses::default();
        for panel in &panels {
            total.add_scaled(&panel.masses, panel.scale);
        }
        let none_waiting = panels[0].scale * f64::from(panels[0].start.time == 0.0);
        // Customers are served from the queue at the full capacity whenever anyone waits.
        let some_waiting = density.arrivals.rate_at(0.0) * total.served;
        let weight = none_waiting + some_waiting;
        let to_rate = density.arrivals.rate_at(0.0) * density.capacity / weight;
        let flows = Flows {
            none_waiting: none_waiting / weight,
            some_waiting: some_waiting / weight,
            mean_waiting: to_rate * total.waiting,
            join_rate: to_rate * total.joining / unit,
            block_rate: to_rate * total.blocked / unit,
            abandon_rate: to_rate * total.abandoning / unit,
        };
        Ok(Self {
            density,
            unit,
            panels,
            to_rate,
            flows,
        })
    }

    /// From a mass that is relative to the density at this edge, to a rate of arrivals.
    fn scale_at(&self, edge: Edge) -> f64 {
        edge.log.exp() * self.to_rate / self.unit
    }

    /// The panels' parts between two times in the density's unit: each one's first edge, and end.
    fn parts(&self, from: f64, to: f64) -> impl Iterator<Item = (&Panel, Edge, f64)> {
        let first = self.panels.partition_point(|panel| panel.end <= from);
        let overlapping = self.panels[first..]
            .iter()
            .take_while(move |panel| panel.start.time < to);
        overlapping.map(move |panel| {
            let start = match panel.start.time < from {
                true => self.density.masses(panel.start, from).1,
                false => panel.start,
            };
            (panel, start, panel.end.min(to))
        })
    }

    /// The rates of arrivals that are offered a wait between two times.
    fn rates_between(&self, from: f64, to: f64) -> Masses {
        let mut rates = Masses::default();
        let per_mass = self.to_rate / self.unit;
        for (panel, start, end) in self.parts(from / self.unit, to / self.unit) {
            if start.time > panel.start.time || end < panel.end {
                rates.add_scaled(&self.density.masses(start, end).0, self.scale_at(start));
            } else {
                rates.add_scaled(&panel.masses, panel.scale * per_mass);
            }
        }
        rates
    }

    /// The rate of customers who join and are still waiting after `time`.
    pub fn rate_waiting_longer(&self, time: f64) -> f64 {
        self.density.patience_at(time / self.unit).above
            * self.rates_between(time, f64::INFINITY).joining
    }

    /// The rate of customers who join and start service within `time`.
    pub fn rate_served_within(&self, time: f64) -> f64 {
        self.rates_between(0.0, time).served
    }

    /// The rate of those who start service between two times, each weighted by a smooth function
    /// of its wait.
    pub fn weigh_served(&self, from: f64, to: f64, weight: impl Fn(f64) -> f64) -> f64 {
        let over_part = |(_, start, end)| {
            let mut sum = 0.0;
            self.density.cross(start, end, |node| {
                sum += node.mass * node.patience.above * weight(node.time * self.unit);
            });
            sum * self.scale_at(start)
        };
        self.parts(from / self.unit, to / self.unit)
            .map(over_part)
            .sum()
    }

    /// A time that a search has brought within rounding of a value of the patience, as that value.
    pub fn snapped(&self, time: f64) -> f64 {
        let value = self.density.next_break(time / self.unit * (1.0 - 1e-13)) * self.unit;
        if value <= time * (1.0 + 1e-13) {
            value
        } else {
            time
        }
    }

    /// P(0 waiting), P(1 waiting), …, to about 1e-12 absolutely. Those who join behind k and are
    /// served balance the time with k + 1 waiting.
    pub fn distribution(&self, states: usize) -> Vec<f64> {
        let arrivals = self.density.arrivals;
        let spread_at = |waited: f64| arrivals.likeliest(waited).sqrt();
        let mut shares = vec![0.0; states];
        let mut nodes = Vec::new();
        for panel in self.panels.iter().filter(|panel| panel.start.log > -120.0) {
            let mut edge = panel.start;
            let width = panel.end - edge.time;
            // The law of the number waiting must move by no more than its own spread in one step.
            let moved = spread_at(edge.waited + width) - spread_at(edge.waited);
            let steps = moved.ceil().max(1.0);
            for step in 1..=steps as usize {
                if spread_at(edge.waited) > (states as f64).sqrt() + 12.0 {
                    break;
                }
                let scale = self.scale_at(edge) * self.unit / self.density.capacity;
                nodes.clear();
                let to = panel.start.time + width * step as f64 / steps;
                edge = self.density.cross(edge, to, |node| nodes.push(node));
                for node in &nodes {
                    let served = scale * node.mass * node.patience.above;
                    arrivals.deal_out(node.waited, served, &mut shares);
                }
            }
        }
        shares
            .iter_mut()
            .take(1)
            .for_each(|none| *none = self.flows.none_waiting);
        shares
    }
}

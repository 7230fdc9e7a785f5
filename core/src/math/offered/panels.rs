//! Cutting time into panels, over each of which everything is smooth enough for one Gauss rule.

use super::density::{Density, Edge};
use super::masses::Masses;
use crate::math::NEGLIGIBLE;
use crate::{Result, Shape, Split, within_limit};

/// Where the density is e to the minus this of its peak, a float can no longer hold it.
const DEPTH: f64 = 745.0;
/// What lies beyond e to the minus this of a result cannot move its last digit.
const ROUNDING_DEPTH: f64 = 50.0;
/// The most that the density's logarithm may change over a panel.
const MAX_CHANGE: f64 = 40.0;
/// The most that its slope may change, times the width: three and a half deviations of a bell.
const MAX_BEND: f64 = 12.0;
/// A panel ends at most this many times later than it starts, since 0 can be a singularity.
const MAX_GROWTH: f64 = 4.0;
/// Beyond this the clock cannot resolve the time between two services.
const MAX_SERVICES: f64 = 1e13;

/// A stretch of time. The density is 1 at its highest edge.
pub struct Panel {
    pub start: Edge,
    pub end: f64,
    /// Relative to `scale`, the density at the start.
    pub masses: Masses,
    pub scale: f64,
}

/// How much the logarithm of a share changes, as far as it is above `floor`.
fn log_change(from: f64, to: f64, floor: f64) -> f64 {
    if from == to {
        return 0.0;
    }
    (to.max(floor) / from.max(floor)).ln().abs()
}

/// A tail's logarithm is nearly straight, so a panel may cover more of it the further out it lies.
fn is_gradual(from: f64, to: f64, floor: f64) -> bool {
    let depth = -from.max(to).max(floor).ln();
    log_change(from, to, floor) <= (5.0 + depth / 2.0).min(30.0)
}

impl Density {
    fn slope(&self, staying: f64, waited: f64) -> f64 {
        staying * self.arrivals.joining(waited).growth - self.capacity
    }

    /// The patience just before that time, for a panel that began with `at_start`.
    fn patience_before(&self, time: f64, at_start: Split) -> Split {
        if self.is_stepped() {
            at_start
        } else {
            self.patience_at(time)
        }
    }

    fn is_patience_smooth(&self, from: Split, to: Split) -> bool {
        // At the peak the share who stay is at least the capacity over the arrival rate.
        let least_staying = 1e-17 * (self.capacity / self.arrivals.rate_at(0.0)).min(1.0);
        // Pareto's share who leave rises from 0 in a straight line.
        let has_corner = matches!(self.patience, Some(Shape::Pareto { .. }));
        is_gradual(from.above, to.above, least_staying)
            && (has_corner || is_gradual(from.below, to.below, NEGLIGIBLE))
    }

    /// So short that whatever the patience does in it cannot matter.
    fn first_width(&self) -> f64 {
        let usual = (self.capacity + self.arrivals.rate_at(0.0))
            .recip()
            .min(self.next_break(0.0));
        if self.is_stepped() {
            return usual;
        }
        let giving_up = |width: f64| width * self.patience_at(width).below;
        let scale = usual.min(1.0);
        let allowed = 1e-10 * giving_up(scale);
        let mut width = scale;
        while giving_up(width) > allowed {
            width /= MAX_GROWTH;
        }
        width
    }

    /// The end of the next panel: the furthest, up to `width` on, that `is_short_enough` accepts.
    /// That is told the width, and the patience at both ends.
    fn next_end(
        &self,
        from: f64,
        width: f64,
        is_short_enough: impl Fn(f64, [Split; 2]) -> bool,
    ) -> Result<f64> {
        let what = "or more services during one wait";
        let remedy = "shorten patience, or lower capacity or the load";
        within_limit(what, from * self.capacity, MAX_SERVICES, remedy)?;
        if from == 0.0 {
            return Ok(self.first_width());
        }
        let at_start = self.patience_at(from);
        let mut to = (from + width)
            .max(from.next_up())
            .min(MAX_GROWTH * from)
            .min(self.next_break(from));
        while to - from > 4.0 * f64::EPSILON * from {
            let at_end = self.patience_before(to, at_start);
            let is_smooth = at_start == at_end || self.is_patience_smooth(at_start, at_end);
            if is_smooth && is_short_enough(to - from, [at_start, at_end]) {
                break;
            }
            to = from + 0.6 * (to - from);
        }
        Ok(to)
    }

    /// In overload, passes over the start of the rise, where the density is too small to hold.
    pub fn first_edge(&self) -> Result<Edge> {
        let mut edge = Edge::default();
        let mut width = f64::INFINITY;
        let slope_here = |edge: Edge| self.slope(self.patience_at(edge.time).above, edge.waited);
        // By concavity the rise after a panel is at least a further width times the slope there.
        let rise_after = |edge: Edge, width: f64| {
            let staying = self.patience_at(edge.time + 2.0 * width).above;
            width
                * self.slope(
                    staying,
                    edge.waited + 2.0 * width * self.patience_at(edge.time).above,
                )
        };
        loop {
            let slope = slope_here(edge);
            if slope <= 0.0 {
                return Ok(edge);
            }
            let mut leap = edge.time.max(2.0 * DEPTH / slope).min(width);
            while leap * slope > DEPTH && rise_after(edge, leap) <= DEPTH {
                leap /= 2.0;
            }
            if leap * slope <= DEPTH {
                return Ok(edge);
            }
            let target = edge.time + leap;
            while edge.time < target {
                let to = self
                    .next_end(edge.time, target - edge.time, |_, _| true)?
                    .min(target);
                edge.waited += self.waited_over(edge.time, to);
                edge.time = to;
            }
            width = 4.0 * leap;
        }
    }

    /// The least of the masses whose digits matter.
    fn rarest(&self, masses: &Masses) -> f64 {
        let abandoning = self.patience.as_ref().map(|_| masses.abandoning);
        let blocked = self.arrivals.places.map(|_| masses.blocked);
        abandoning
            .into_iter()
            .chain(blocked)
            .fold(masses.joining, f64::min)
    }

    /// Panels from `edge` until the density has died away.
    pub fn cover(&self, mut edge: Edge) -> Result<Vec<Panel>> {
        let mut panels = Vec::new();
        let mut peak = edge.log;
        // The logarithm of a lower bound on the rarest result, as a density over this span.
        let mut rarest = f64::NEG_INFINITY;
        let mut width = f64::INFINITY;
        while edge.log > (peak - DEPTH).max(rarest - ROUNDING_DEPTH) {
            let here = self.arrivals.joining(edge.waited);
            let is_short_enough = |width: f64, [at_start, at_end]: [Split; 2]| {
                let there = self.arrivals.joining(edge.waited + width * at_start.above);
                let first_slope = at_start.above * here.growth - self.capacity;
                let last_slope = at_end.above * there.growth - self.capacity;
                width * first_slope.abs().max(last_slope.abs()) <= MAX_CHANGE
                    && width * (first_slope - last_slope) <= MAX_BEND
                    && log_change(here.blocked, there.blocked, 1e-200) <= 24.0
            };
            let to = self.next_end(edge.time, width, is_short_enough)?;
            let was_cut_short = to == self.next_break(edge.time);
            width = if was_cut_short {
                width
            } else {
                MAX_GROWTH * (to - edge.time)
            };
            let (masses, next) = self.masses(edge, to);
            rarest = rarest.max(edge.log + (self.rarest(&masses) / to).ln());
            panels.push(Panel {
                start: edge,
                end: to,
                masses,
                scale: 0.0,
            });
            edge = next;
            peak = peak.max(edge.log);
        }
        for panel in &mut panels {
            panel.start.log -= peak;
            panel.scale = panel.start.log.exp();
        }
        Ok(panels)
    }
}

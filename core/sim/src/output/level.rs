//! A number that changes in steps.

/// A count whose integral over time costs nothing between changes.
#[derive(Clone, Copy, Default)]
pub struct Level {
    count: f64,
    area: f64,
    since: f64,
}

impl Level {
    #[inline]
    pub fn change(&mut self, now: f64, step: f64) {
        self.area += self.count * (now - self.since);
        self.count += step;
        self.since = now;
    }

    pub fn take_area(&mut self, now: f64) -> f64 {
        self.change(now, 0.0);
        std::mem::take(&mut self.area)
    }
}

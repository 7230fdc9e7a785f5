//! Steps in a row that nobody joins or leaves. Each is longer than the last by the same amount, so
//! any number of them can be taken at once.

/// Times this close, relatively, differ only by rounding.
pub const TIE: f64 = 1e-13;

#[derive(Clone, Copy, Default)]
pub struct Stretch {
    pub start: f64,
    pub first_step: f64,
    pub growth: f64,
    pub steps: u64,
}

impl Stretch {
    #[inline]
    pub fn end(&self) -> f64 {
        let steps = self.steps as i64 as f64;
        self.start + steps * (self.first_step + 0.5 * self.growth * (steps - 1.0))
    }

    /// How many steps would have ended by then, were there enough.
    #[inline]
    pub fn steps_by(&self, time: f64) -> u64 {
        let elapsed = (time - self.start).max(0.0);
        let linear = self.first_step - 0.5 * self.growth;
        let root = (linear * linear + 2.0 * self.growth * elapsed).sqrt();
        (2.0 * elapsed / (linear + root)) as i64 as u64
    }

    /// Stops at the first end of a step after that time.
    #[inline]
    pub fn stop_after(&mut self, time: f64) {
        self.steps = self.steps.min(self.steps_by(time) + 1);
    }
}

//! The queue length under a capacity.

/// Weights loadᵏ on `0..=places`, in closed forms that hold on both sides of load 1 and at it.
pub(super) struct CutGeometric {
    pub log_load: f64,
    pub places: u64,
}

impl CutGeometric {
    /// The probability of `from..to`.
    pub fn mass(&self, from: u64, to: u64) -> f64 {
        let to = to.min(self.places + 1);
        if from >= to {
            return 0.0;
        }
        let states = (self.places + 1) as f64;
        let span = (to - from) as f64;
        let decay = -self.log_load.abs();
        if decay == 0.0 {
            return span / states;
        }
        let from_peak = if self.log_load < 0.0 {
            from
        } else {
            self.places + 1 - to
        };
        (decay * from_peak as f64).exp() * (decay * span).exp_m1() / (decay * states).exp_m1()
    }

    pub fn mean(&self) -> f64 {
        let states = (self.places + 1) as f64;
        let decay = self.log_load.abs();
        // Near load 1 the closed form is a difference of two huge terms, so its series takes over.
        let series =
            |x: f64| x / 12.0 - x.powi(3) / 720.0 + x.powi(5) / 30_240.0 - x.powi(7) / 1_209_600.0;
        let from_peak = match decay * states < 0.1 {
            true => (states - 1.0) / 2.0 + series(decay) - states * series(decay * states),
            false => 1.0 / decay.exp_m1() - states / (decay * states).exp_m1(),
        };
        if self.log_load < 0.0 {
            from_peak
        } else {
            self.places as f64 - from_peak
        }
    }
}

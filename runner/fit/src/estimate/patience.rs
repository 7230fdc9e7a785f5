//! Mean patience. A customer who was served shows only that their patience was longer than their
//! wait.

use waitlab_core::short_number;
use waitlab_study::{Message, message, option};

/// The mean, and its 95% interval.
#[derive(Clone, Copy)]
pub struct Patience {
    pub mean: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Default)]
pub struct Waits {
    served: Vec<f32>,
    abandoned: Vec<f32>,
    total: f64,
    count: f64,
}

impl Waits {
    pub fn add(&mut self, wait: f64, gave_up: bool) {
        self.total += wait;
        self.count += 1.0;
        if gave_up {
            self.abandoned.push(wait as f32);
        } else if wait > 0.0 {
            self.served.push(wait as f32);
        }
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0.0).then(|| self.total / self.count)
    }

    /// The exponential maximum-likelihood estimate: all waiting ÷ the number who gave up.
    pub fn patience(&self) -> Option<Patience> {
        let gave_up = self.abandoned.len() as f64;
        let mean = self.total / gave_up;
        let factor = (1.96 / gave_up.sqrt()).exp();
        (gave_up > 0.0 && self.total > 0.0).then_some(Patience {
            mean,
            low: mean / factor,
            high: mean * factor,
        })
    }

    /// Exponential patience means the same rate of giving up early and late in a wait.
    pub fn warning(&mut self) -> Option<Message> {
        self.abandoned.sort_unstable_by(f32::total_cmp);
        let at_once = self.abandoned.partition_point(|wait| *wait == 0.0);
        if 10 * at_once > self.abandoned.len() {
            return Some(message!(
                "{at_once} customers gave up with no wait at all, which shortens patience; ",
                "if they never joined the queue, leave them out with ",
                option("filter")
            ));
        }
        let middle = *self.abandoned.get(self.abandoned.len() / 2)?;
        let early_count = self.abandoned.partition_point(|wait| *wait <= middle) as f64;
        let late_count = self.abandoned.len() as f64 - early_count;
        let early_time: f64 = self
            .served
            .iter()
            .chain(&self.abandoned)
            .map(|wait| f64::from(wait.min(middle)))
            .sum();
        let ratio = (early_count / early_time) / (late_count / (self.total - early_time));
        let noise = 3.0 * (early_count.recip() + late_count.recip()).sqrt();
        (ratio.is_finite() && ratio.ln().abs() > noise.max(0.3)).then(|| {
            let ratio = short_number(ratio, 2);
            let early = short_number(middle.into(), 3);
            message!(
                "customers give up {ratio} times as fast in the first {early} s of a wait as \
                 later, ",
                "where the exact models assume one rate; pool_sim takes other shapes"
            )
        })
    }
}

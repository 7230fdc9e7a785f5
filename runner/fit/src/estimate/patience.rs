//! Mean patience. A customer who was served shows only that their patience was longer than their
//! wait.

use crate::customer::Customer;
use waitlab_core::short_number;
use waitlab_study::{Message, message, option};

/// The mean, and its 95% interval.
#[derive(Clone, Copy)]
pub struct Patience {
    pub mean: f64,
    pub low: f64,
    pub high: f64,
}

/// How many, and how long they waited in all.
#[derive(Clone, Copy, Default)]
struct Total {
    count: f64,
    time: f64,
}

#[derive(Default)]
pub struct Waits {
    served: Vec<f32>,
    abandoned: Vec<f32>,
    /// Of those whose waits are known.
    all: Total,
    timed_leavers: Total,
    /// All who gave up.
    pub leavers: f64,
}

impl Waits {
    pub fn add(&mut self, customer: &Customer) {
        let count = customer.count.unwrap_or(1.0);
        let leavers = if customer.abandoned { count } else { 0.0 };
        self.leavers += leavers;
        let Some(wait) = customer.wait else { return };
        for (total, count) in [(&mut self.all, count), (&mut self.timed_leavers, leavers)] {
            total.count += count;
            total.time += count * wait;
        }
        // A mean says nothing of the shape.
        match (customer.count, customer.abandoned) {
            (None, true) => self.abandoned.push(wait as f32),
            (None, false) if wait > 0.0 => self.served.push(wait as f32),
            _ => {}
        }
    }

    pub fn mean(&self) -> Option<f64> {
        (self.all.count > 0.0).then(|| self.all.time / self.all.count)
    }

    /// The exponential maximum-likelihood estimate: all waiting ÷ the number who gave up. A few of
    /// those with no wait are taken to have waited like the others.
    pub fn patience(&self) -> Option<Patience> {
        let Total { count, time } = self.timed_leavers;
        let unrecorded = (self.leavers - count) * time / count;
        let mean = (self.all.time + unrecorded) / self.leavers;
        let factor = (1.96 / count.sqrt()).exp();
        (time > 0.0 && 2.0 * count >= self.leavers).then_some(Patience {
            mean,
            low: mean / factor,
            high: mean * factor,
        })
    }

    pub fn warnings(&mut self) -> Vec<Message> {
        let leavers = short_number(self.leavers, 9);
        let untimed = short_number(self.leavers - self.timed_leavers.count, 9);
        if self.leavers > 0.0 && self.patience().is_none() {
            return vec![message!(
                "{leavers} customers gave up, but their waits are blank or 0, \
                 so patience is unknown; ",
                "until it is set, the model has nobody giving up"
            )];
        }
        let filled_in = (self.leavers > self.timed_leavers.count).then(|| {
            message!(
                "{untimed} of the {leavers} who gave up have no wait; \
             patience takes them to have waited like the rest"
            )
        });
        filled_in.into_iter().chain(self.shape_warning()).collect()
    }

    /// Exponential patience means the same rate of giving up early and late in a wait.
    fn shape_warning(&mut self) -> Option<Message> {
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
        let ratio = (early_count / early_time) / (late_count / (self.all.time - early_time));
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

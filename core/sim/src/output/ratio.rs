//! Estimates with 95% half-widths, from independent replications.

use statrs::distribution::{ContinuousCDF, StudentsT};
use std::sync::OnceLock;

/// A simulated value.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// Half the width of its 95% interval.
    pub half_width: f64,
}

/// The factor from a standard error to a 95% half-width. One replication is run only when nothing
/// is random.
pub fn student_factor(replications: usize) -> f64 {
    // Every metric asks, and the inversion takes longer than a short run.
    static KNOWN: [OnceLock<f64>; 129] = [const { OnceLock::new() }; 129];
    let work_out = || invert_student(replications as f64 - 1.0);
    KNOWN
        .get(replications)
        .map_or_else(work_out, |known| *known.get_or_init(work_out))
}

fn invert_student(freedom: f64) -> f64 {
    let factor = match freedom > 1e4 {
        true => 1.959_964 + 2.372_3 / freedom,
        false => StudentsT::new(0.0, 1.0, freedom).map_or(0.0, |law| law.inverse_cdf(0.975)),
    };
    // Rounded, so that the system's logarithm cannot change a digit.
    (factor * 1e6).round() / 1e6
}

/// What is so rare that some replications miss it errs by a factor, and Student's interval falls
/// short above. This is its upper half on a logarithmic scale, which for a few single events is
/// near that of their Poisson count.
fn of_rare_event(half_width: f64, value: f64) -> f64 {
    if half_width <= 0.0 || value <= 0.0 {
        return half_width;
    }
    let error = (half_width / value).min(2.0);
    half_width * libm::expm1(error) / error
}

/// A total over all replications divided by another, such as wait over customers. Dividing the
/// totals avoids the bias of averaging each replication's own ratio.
#[derive(Clone, Copy, Default)]
pub struct Ratio {
    count: f64,
    top: f64,
    bottom: f64,
    /// Centred sums of squares and products.
    top_top: f64,
    top_bottom: f64,
    bottom_bottom: f64,
    /// How many replications saw none of it, and how many saw nothing else.
    saw_none: f64,
    saw_only: f64,
}

impl Ratio {
    /// Adds one replication's totals.
    pub fn add(&mut self, top: f64, bottom: f64) {
        self.count += 1.0;
        self.saw_none += f64::from(top == 0.0);
        self.saw_only += f64::from(top == bottom);
        let top_step = top - self.top;
        let bottom_step = bottom - self.bottom;
        self.top += top_step / self.count;
        self.bottom += bottom_step / self.count;
        self.top_top += top_step * (top - self.top);
        self.top_bottom += top_step * (bottom - self.bottom);
        self.bottom_bottom += bottom_step * (bottom - self.bottom);
    }

    /// Of a share: how many replications saw the rarer of the event and its opposite.
    pub fn sightings(&self) -> f64 {
        self.count - self.saw_none.max(self.saw_only)
    }

    /// `if_empty` stands in when there was nothing to divide by.
    pub fn estimate(&self, student_factor: f64, if_empty: f64) -> Estimate {
        if self.bottom <= 0.0 {
            return Estimate {
                value: if_empty,
                half_width: 0.0,
            };
        }
        let value = self.top / self.bottom;
        let spread = (self.top_top - 2.0 * value * self.top_bottom
            + value * value * self.bottom_bottom)
            .max(0.0);
        Estimate {
            value,
            half_width: student_factor
                * (spread / (self.count * (self.count - 1.0).max(1.0))).sqrt()
                / self.bottom,
        }
    }

    /// A mean of something that is never negative.
    pub fn mean(&self, student_factor: f64) -> Estimate {
        let mut found = self.estimate(student_factor, 0.0);
        if self.saw_none > 0.0 {
            found.half_width = of_rare_event(found.half_width, found.value);
        }
        found
    }

    /// A share. `unseen` is its half-width if it was 0, or 1, in every replication.
    pub fn share(&self, student_factor: f64, if_empty: f64, unseen: f64) -> Estimate {
        let mut found = self.estimate(student_factor, if_empty);
        let rarer = found.value.min(1.0 - found.value);
        if self.bottom > 0.0 && rarer <= 0.0 {
            found.half_width = unseen;
        } else if self.saw_none + self.saw_only > 0.0 {
            found.half_width = of_rare_event(found.half_width, rarer);
        }
        found
    }

    /// For a statistic that is no ratio: its `pooled` value, with the spread of the replications'
    /// own values about it.
    pub fn around(&self, student_factor: f64, pooled: f64) -> Estimate {
        let spread = self.top_top + self.count * (self.top - pooled) * (self.top - pooled);
        Estimate {
            value: pooled,
            half_width: student_factor
                * (spread / (self.count * (self.count - 1.0).max(1.0))).sqrt(),
        }
    }
}

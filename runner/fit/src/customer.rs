//! What reading hands to estimating.

use waitlab_study::{Result, bad_input};

/// One usable row of a log. Times are in seconds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Customer<'a> {
    /// In UTC if the log gives offsets, and otherwise on its own clock.
    pub arrival: f64,
    /// How far the clock in the row was ahead of UTC.
    pub offset: f64,
    /// How many arrivals the row stands for, if it is an interval and not one customer.
    pub count: Option<f64>,
    /// The length of the interval that starts at `arrival`, if the row names one.
    pub length: Option<f64>,
    /// The length of the service. With a `count` it is the mean, as is the wait.
    pub service: Option<f64>,
    /// The wait, up to service or to giving up.
    pub wait: Option<f64>,
    /// Whether the customer gave up.
    pub abandoned: bool,
    /// Who served.
    pub server: Option<&'a str>,
    /// The customer's class.
    pub class: Option<&'a str>,
}

impl Customer<'_> {
    pub(crate) fn check(&self) -> Result<()> {
        let is_amount = |amount: Option<f64>| {
            amount.is_none_or(|amount| (0.0..f64::INFINITY).contains(&amount))
        };
        let has_time = self.arrival.is_finite() && self.offset.is_finite();
        if has_time
            && [self.count, self.wait, self.service, self.length]
                .into_iter()
                .all(is_amount)
            && ![self.service, self.length].contains(&Some(0.0))
        {
            return Ok(());
        }
        Err(bad_input!(
            "{self:?} cannot be: every number is finite, a count or a wait is at least 0, and a \
             service is above 0"
        ))
    }
}

/// One usable row of a benchmark.
#[derive(Clone, Copy, Debug)]
pub struct Measurement {
    /// How many were served at once.
    pub concurrency: f64,
    /// Their total rate.
    pub throughput: f64,
}

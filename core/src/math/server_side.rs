//! Where a loss system meets a waiting room.

/// All that a waiting room needs to know about the servers, taken from their loss system.
#[derive(Clone, Copy, Debug)]
pub struct ServerSide {
    /// P(every server is busy).
    pub all_busy: f64,
    /// 1 − `all_busy`, computed apart so that it keeps its digits under overload.
    pub some_idle: f64,
    /// The rate of arrivals that find an idle server.
    pub start_rate: f64,
}

impl ServerSide {
    /// For Poisson arrivals, which see time averages.
    pub fn poisson(arrival_rate: f64, all_busy: f64, some_idle: f64) -> Self {
        Self {
            all_busy,
            some_idle,
            start_rate: arrival_rate * some_idle,
        }
    }
}

//! A number of equal servers that need not be whole, as workforce planners use it.

use super::random::random_all_busy;
use crate::math::ServerSide;
use crate::shape::gamma;

/// [`ErlangLoss::solve`](crate::math::ErlangLoss::solve) for a number of servers above 1 that need
/// not be whole, by Jagerman's continuous form of Erlang B.
pub fn fractional_loss(
    arrival_rate: f64,
    service_rate: f64,
    servers: f64,
) -> (ServerSide, f64, f64) {
    let offered = arrival_rate / service_rate;
    if offered == 0.0 {
        return (ServerSide::poisson(0.0, 0.0, 1.0), 0.0, 1.0);
    }
    // The last step of Erlang's recursion gives both shares without a subtraction.
    let one_fewer = std::iter::once((service_rate, servers - 1.0));
    let overflow = offered * random_all_busy(arrival_rate, one_fewer);
    let all_busy = overflow / (servers + overflow);
    let some_idle = servers / (servers + overflow);
    let empty = if offered <= servers {
        (-offered).exp() / gamma::split(servers + 1.0, offered).above
    } else {
        all_busy * (libm::lgamma(servers + 1.0) - servers * offered.ln()).exp()
    };
    (
        ServerSide::poisson(arrival_rate, all_busy, some_idle),
        offered * some_idle,
        empty,
    )
}

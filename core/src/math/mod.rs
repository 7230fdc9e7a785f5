//! Numerics that more than one model needs.
//!
//! While anyone waits, every server is busy. So a queue splits into a [`loss`] system, which knows
//! about the servers, and a waiting room, which does not. [`Queue`] joins the two.

mod birth_death;
pub mod chain;
mod cut_geometric;
mod departures;
mod erlang;
pub mod loss;
mod offered;
mod quadrature;
mod queue;
mod response;
mod roots;
mod server_side;
mod wait_law;
mod waiting_room;

pub use birth_death::{BirthDeath, NEGLIGIBLE, walk_from_mode};
pub use erlang::{AllenCunneen, ErlangLoss};
pub use quadrature::panel_rule;
pub use queue::Queue;
pub use response::Taker;
pub use roots::{find_root, time_until};
pub use server_side::ServerSide;
pub use wait_law::{ExponentialWait, WaitLaw};
pub use waiting_room::WaitingRoom;

/// A sum whose rounding error does not grow with the number of terms (Neumaier's method).
pub fn precise_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let mut sum = 0.0_f64;
    let mut lost = 0.0;
    for term in terms {
        let next = sum + term;
        lost += if sum.abs() >= term.abs() {
            (sum - next) + term
        } else {
            (term - next) + sum
        };
        sum = next;
    }
    sum + lost
}

/// ln(eᵃ + eᵇ) without overflow.
pub fn log_add(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low == f64::NEG_INFINITY {
        high
    } else {
        high + (low - high).exp().ln_1p()
    }
}

/// Weights given by their logarithms, scaled to sum to 1.
pub fn normalize_logs(mut weights: Vec<f64>) -> Vec<f64> {
    let peak = weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    weights
        .iter_mut()
        .for_each(|weight| *weight = (*weight - peak).exp());
    let total = precise_sum(weights.iter().copied());
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

//! M/M^[a,b]/m.
//!
//! With every server busy the queue is geometric. With a server free, fewer than a wait, and the
//! next batch starts after a more arrivals. Between two starts the number of busy servers can only
//! fall, so the rate of starts at each level follows from those above it by balancing the flow
//! across a cut. No step subtracts.

use crate::system::{Solution, System};
use waitlab_core::math::find_root;
use waitlab_core::{Result, within_limit};

pub fn solve(system: &System) -> Result<Solution> {
    let System {
        servers, min_batch, ..
    } = *system;
    let work = (servers as f64).powi(2) * min_batch as f64;
    within_limit(
        "steps (servers² × min_batch)",
        work,
        4e9,
        "use method=approx or batch_sim",
    )?;
    let all_servers = (
        system.service_rate * servers as f64,
        system.max_batch as f64,
    );
    let decay = queue_decay(system.arrival_rate, &[all_servers])?;

    // Everything is relative to `full`, the weight of all busy with nobody waiting.
    let mut full = 1.0;
    let mut starts = vec![0.0; servers];
    let mut survivors = gather(system, decay, full, &starts, |_, _, _| {});
    for level in (1..servers).rev() {
        let falling: f64 = survivors[..level].iter().sum();
        if falling == 0.0 {
            break;
        }
        let mut unit = vec![0.0; level + 1];
        unit[level] = 1.0;
        let from_level = gather(system, decay, 0.0, &unit, |_, _, _| {});
        // starts × P(none ends before the next start) = falling. That chance can underflow, so when
        // the level outweighs the ones above, they are scaled down instead.
        let staying = from_level[level];
        let (weight, shrink) = if falling > staying {
            (1.0, staying / falling)
        } else {
            (falling / staying, 1.0)
        };
        full *= shrink;
        starts
            .iter_mut()
            .chain(&mut survivors)
            .for_each(|value| *value *= shrink);
        starts[level] = weight;
        survivors
            .iter_mut()
            .zip(from_level)
            .for_each(|(total, share)| *total += weight * share);
    }

    let all_busy = full / -(-decay).exp_m1();
    let mut total = all_busy;
    let mut waiting = all_busy / decay.exp_m1();
    let mut busy = all_busy * servers as f64;
    let mut empty = 0.0;
    let mut delayed = all_busy;
    gather(system, decay, full, &starts, |level, queue, weight| {
        total += weight;
        waiting += weight * queue as f64;
        busy += weight * level as f64;
        delayed += if queue + 1 < min_batch { weight } else { 0.0 };
        empty += if level + queue == 0 { weight } else { 0.0 };
    });
    Ok(Solution {
        in_queue: waiting / total,
        busy: busy / total,
        p_wait: delayed / total,
        p_empty: Some(empty / total),
    })
}

/// −ln r, for the ratio r of the geometric queue. With each kind's total rate of batches μ and its
/// full size b, Σ μ (r + r² + … + rᵇ) = λ.
pub fn queue_decay(arrival_rate: f64, kinds: &[(f64, f64)]) -> Result<f64> {
    let excess = |decay: f64| {
        let served = |(rate, most): &(f64, f64)| rate * -(-most * decay).exp_m1();
        Ok((kinds.iter().map(served).sum::<f64>() / decay.exp_m1() / arrival_rate).ln())
    };
    // The root is below ln(1 + Σμ / λ) by less than rounding when batches are large.
    let total_rate: f64 = kinds.iter().map(|(rate, _)| rate).sum();
    let fastest = 1.001 * (total_rate / arrival_rate).ln_1p();
    find_root(excess, 1e-30_f64.min(fastest), fastest)
}

/// Follows the gathering of one batch through queue lengths 0 to a − 1, and returns the weights at
/// the last, by the number of busy servers. Weight enters at queue length 0 by `starts`, and at
/// every length from the all-busy states.
fn gather(
    system: &System,
    decay: f64,
    full: f64,
    starts: &[f64],
    mut visit: impl FnMut(usize, usize, f64),
) -> Vec<f64> {
    let relative_rate = system.service_rate / system.arrival_rate;
    let staying: Vec<f64> = (0..starts.len())
        .map(|level| 1.0 / (1.0 + level as f64 * relative_rate))
        .collect();
    let mut weights = starts.to_vec();
    for queue in 0..system.min_batch {
        let mut above = full * (-decay * queue as f64).exp();
        for (level, weight) in weights.iter_mut().enumerate().rev() {
            *weight = (*weight + (level + 1) as f64 * relative_rate * above) * staying[level];
            above = *weight;
            visit(level, queue, *weight);
        }
    }
    weights
}

//! Which fleets the matrix-geometric solver can take.

use waitlab_core::{Fleet, Result, within_limit};

/// The solver's time is cubic in the size of each level, and is several seconds at these limits.
const MAX_ALL_BUSY_STATES: f64 = 1024.0;
const MAX_WORK: f64 = 5e10;
const MAX_SERVERS: f64 = 5000.0;

/// The number of states with 0, 1, … busy servers.
fn level_sizes(fleet: &Fleet, phases: usize) -> Vec<f64> {
    let mut sizes = vec![1.0];
    for &count in &fleet.counts {
        let mut with_kind = vec![0.0; sizes.len() + count];
        // The ways to spread so many servers over the phases.
        let mut ways = 1.0;
        for busy in 0..=count {
            for (total, size) in with_kind[busy..].iter_mut().zip(&sizes) {
                *total = f64::min(*total + ways * size, 1e100);
            }
            ways = f64::min(ways * (busy + phases) as f64 / (busy + 1) as f64, 1e100);
        }
        sizes = with_kind;
    }
    sizes
}

pub fn check(fleet: &Fleet, phases: usize) -> Result<()> {
    let servers = fleet.servers();
    let remedy = format!(
        "{servers} such servers of {phases} phases are past pool_phase; use pool_sim or pool_approx"
    );
    within_limit("servers", servers as f64, MAX_SERVERS, &remedy)?;
    let sizes = level_sizes(fleet, phases);
    within_limit(
        "states with every server busy",
        sizes[servers].round(),
        MAX_ALL_BUSY_STATES,
        &remedy,
    )?;
    let work = sizes.iter().map(|size| size.powi(3)).sum();
    within_limit("steps to solve the chain", work, MAX_WORK, &remedy)
}

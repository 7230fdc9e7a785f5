//! The spread of k customers over the servers that gives the highest total rate (the paper's
//! equation 1).

use multiversion::multiversion;
use waitlab_core::{Result, within_limit};

/// Entries updated together, so that they stay in vector registers while a curve passes over them.
const BLOCK: usize = 32;

/// A dynamic programme over the servers. A row holds the best total rate for each number of
/// customers.
pub struct Splits<'a> {
    servers: &'a [&'a [f64]],
    /// The row before every `stride`-th server. Keeping all rows would take memory quadratic in the
    /// fleet.
    checkpoints: Vec<Vec<f64>>,
    stride: usize,
    last_row: Vec<f64>,
}

impl<'a> Splits<'a> {
    /// Solves it for up to `most` customers.
    pub fn new(servers: &'a [&'a [f64]], most: usize) -> Result<Self> {
        let places: usize = servers.iter().map(|curve| curve.len()).sum();
        within_limit(
            "steps (places × limit)",
            places as f64 * most as f64,
            1e11,
            "give a lower limit or fewer servers",
        )?;
        let stride = 2 * servers.len().isqrt();
        let mut row = vec![0.0];
        let mut checkpoints = Vec::new();
        for group in servers.chunks(stride) {
            checkpoints.push(row.clone());
            for curve in group {
                row = add_server(&row, curve);
                row.truncate(most + 1);
            }
        }
        Ok(Self {
            servers,
            checkpoints,
            stride,
            last_row: row,
        })
    }

    /// The best total rate with 1, 2, … customers.
    pub fn total_rates(&self) -> &[f64] {
        &self.last_row[1..]
    }

    /// How many of `customers` each server holds.
    pub fn best_for(&self, mut customers: usize) -> Vec<usize> {
        let mut split = Vec::with_capacity(self.servers.len());
        for (group, checkpoint) in self
            .servers
            .chunks(self.stride)
            .zip(&self.checkpoints)
            .rev()
        {
            // Only the band that this group can reach from `customers` is worked out again.
            let low = customers.saturating_sub(group.iter().map(|curve| curve.len()).sum());
            let mut rows = vec![checkpoint[low..checkpoint.len().min(customers + 1)].to_vec()];
            for curve in &group[..group.len() - 1] {
                rows.push(add_server(&rows[rows.len() - 1], curve));
            }
            for (curve, row) in group.iter().zip(&rows).rev() {
                let total = |taken: usize| {
                    let own = taken.checked_sub(1).map_or(0.0, |index| curve[index]);
                    row.get(customers - low - taken)
                        .map_or(f64::NEG_INFINITY, |others| others + own)
                };
                let options = (0..=curve.len().min(customers - low)).rev();
                let taken = options
                    .max_by(|&a, &b| total(a).total_cmp(&total(b)))
                    .unwrap_or(0);
                split.push(taken);
                customers -= taken;
            }
        }
        split.reverse();
        split
    }
}

/// The max-plus convolution of a row with one server's curve.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_server(row: &[f64], curve: &[f64]) -> Vec<f64> {
    let places = curve.len();
    let length = row.len() + curve.len();
    let mut padded = vec![f64::NEG_INFINITY; places + length.next_multiple_of(BLOCK)];
    padded[places..places + row.len()].copy_from_slice(row);
    let mut next = padded[places..].to_vec();
    for (index, block) in next.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let mut best = *block;
        for (rate, others) in curve
            .iter()
            .rev()
            .zip(padded[index * BLOCK..].windows(BLOCK))
        {
            for lane in 0..BLOCK {
                let total = others[lane] + rate;
                best[lane] = if total > best[lane] {
                    total
                } else {
                    best[lane]
                };
            }
        }
        *block = best;
    }
    next.truncate(length);
    next
}

//! Random and longest-idle allocation, which share one stationary law.
//!
//! With xᵢ = μᵢ/λ, an idle set I has weight |I|! Π xᵢ. Writing |I|! as an integral sums all sets at
//! once: 1 / P(all busy) = ∫₀^∞ e⁻ᵗ Π (1 + xᵢt) dt. The integrand is log-concave, so Gauss–Legendre
//! rules on each side of its peak converge quickly.

use super::symmetric;
use crate::math::quadrature::gauss_legendre;
use crate::math::{find_root, normalize_logs, precise_sum};
use crate::{Fleet, Result};
use std::sync::LazyLock;

/// The integral stops where the integrand is e to the minus this of its peak.
const DEPTH: f64 = 42.0;

const ORDER: usize = 40;

static RULE: LazyLock<[(f64, f64); ORDER]> = LazyLock::new(gauss_legendre);

/// The integrand, about its peak.
struct Integrand {
    /// x and the count of each kind.
    kinds: Vec<(f64, f64)>,
    /// x / (1 + x × peak) for each kind.
    slopes: Vec<f64>,
    peak: f64,
    /// With a finite population, how many sources are idle when every server is busy. Then e⁻ᵗ
    /// becomes (1 − t/s)ˢ⁻¹ on 0 ≤ t ≤ s, and λ is the rate of those s together.
    sources: Option<f64>,
}

impl Integrand {
    fn new(arrival_rate: f64, kinds: impl Iterator<Item = (f64, f64)>) -> Self {
        Self::with_sources(arrival_rate, kinds, None)
    }

    fn with_sources(
        arrival_rate: f64,
        kinds: impl Iterator<Item = (f64, f64)>,
        sources: Option<f64>,
    ) -> Self {
        let kinds: Vec<(f64, f64)> = kinds
            .map(|(rate, count)| (rate / arrival_rate, count))
            .collect();
        let rise = |t: f64| {
            kinds
                .iter()
                .map(|(x, count)| count * x / (1.0 + x * t))
                .sum::<f64>()
        };
        let servers: f64 = kinds.iter().map(|(_, count)| count).sum();
        let fall = |t: f64| sources.map_or(1.0, |sources| (sources - 1.0) / (sources - t));
        // Near the end the fall is infinite, unless there is just one source.
        let furthest = sources.map_or(servers, |sources| {
            sources * servers / (servers + sources - 1.0)
        });
        // The ratio is nearly straight in t. The closure never fails.
        let peak = if sources == Some(1.0) {
            1.0
        } else if rise(0.0) > fall(0.0) {
            find_root(|t| Ok(fall(t) / rise(t) - 1.0), 0.0, furthest).unwrap_or(furthest)
        } else {
            0.0
        };
        let slopes = kinds.iter().map(|(x, _)| x / (1.0 + x * peak)).collect();
        Self {
            kinds,
            slopes,
            peak,
            sources,
        }
    }

    /// The logarithm of the factor e⁻ᵗ, or of what stands for it, from `start` to `offset` on.
    fn log_fall(&self, start: f64, offset: f64) -> f64 {
        match self.sources {
            None => -offset,
            Some(1.0) => 0.0,
            Some(sources) => (sources - 1.0) * (-offset / (sources - start)).max(-1.0).ln_1p(),
        }
    }

    /// The logarithm at `peak + offset`, less that at the peak.
    fn log_at(&self, offset: f64) -> f64 {
        let mut log = self.log_fall(self.peak, offset);
        let mut product = 1.0_f64;
        for ((_, count), slope) in self.kinds.iter().zip(&self.slopes) {
            if *count != 1.0 {
                log += count * (slope * offset).max(-1.0).ln_1p();
                continue;
            }
            // Single servers are multiplied up, to save a logarithm for each.
            product *= (1.0 + slope * offset).max(0.0);
            if !(1e-100..1e100).contains(&product) {
                log += std::mem::replace(&mut product, 1.0).ln();
            }
        }
        log + product.ln()
    }

    /// An offset in `direction`, no further than `most`, a little past where the integrand has
    /// fallen by `depth`.
    fn reach(&self, direction: f64, most: f64, depth: f64) -> f64 {
        let mut inside = 0.0;
        let mut outside = most.min(8.0 * (1.0 + self.peak).sqrt());
        while outside < most && self.log_at(direction * outside) > -depth {
            inside = outside;
            outside = most.min(2.0 * outside);
        }
        for _ in 0..if self.sources.is_some() { 24 } else { 3 } {
            let middle = inside.midpoint(outside);
            *(if self.log_at(direction * middle) > -depth {
                &mut inside
            } else {
                &mut outside
            }) = middle;
        }
        direction * outside
    }

    /// Quadrature points t with their weights, and the logarithm of the integral. The weights sum
    /// to 1.
    fn quadrature(&self) -> (Vec<(f64, f64)>, f64) {
        let mut points = Vec::with_capacity(2 * ORDER);
        let to_the_end = self
            .sources
            .map_or(f64::INFINITY, |sources| sources - self.peak);
        for end in [
            self.reach(-1.0, self.peak, DEPTH),
            self.reach(1.0, to_the_end, DEPTH),
        ] {
            if end != 0.0 {
                let point = |(node, weight): &(f64, f64)| {
                    (
                        self.peak + end * node,
                        end.abs() * weight * self.log_at(end * node).exp(),
                    )
                };
                points.extend(RULE.iter().map(point));
            }
        }
        let total: f64 = points.iter().map(|(_, weight)| weight).sum();
        points.iter_mut().for_each(|(_, weight)| *weight /= total);
        let factors = self
            .kinds
            .iter()
            .map(|(x, count)| count * (x * self.peak).ln_1p());
        (
            points,
            precise_sum(factors.chain([self.log_fall(0.0, self.peak), total.ln()])),
        )
    }
}

fn integrand_of(arrival_rate: f64, fleet: &Fleet) -> Integrand {
    Integrand::new(
        arrival_rate,
        fleet.kinds().map(|(rate, count)| (rate, count as f64)),
    )
}

/// P(all busy) under random allocation, for a positive arrival rate and pairs of rate and count.
/// Counts may be fractions, which gives bounds over ranges of fleets.
pub fn random_all_busy(arrival_rate: f64, kinds: impl Iterator<Item = (f64, f64)>) -> f64 {
    (-Integrand::new(arrival_rate, kinds.filter(|(_, count)| *count > 0.0))
        .quadrature()
        .1)
        .exp()
        .min(1.0)
}

/// P(all busy), each kind's busy share, and P(none busy).
/// `sources` are those of a finite population that are idle when every server is busy, and
/// `arrival_rate` is then that of them all.
pub(super) fn solve(
    arrival_rate: f64,
    fleet: &Fleet,
    sources: Option<f64>,
) -> (f64, Vec<f64>, Option<f64>) {
    let kinds = fleet.kinds().map(|(rate, count)| (rate, count as f64));
    let (points, log_total) = Integrand::with_sources(arrival_rate, kinds, sources).quadrature();
    let busy_share = |(rate, &count): (&f64, &usize)| match count {
        0 => 0.0,
        _ => points
            .iter()
            .map(|(t, weight)| weight / (1.0 + rate / arrival_rate * t))
            .sum(),
    };
    let utilization = fleet
        .rates
        .iter()
        .zip(&fleet.counts)
        .map(busy_share)
        .collect();
    let each_rate = fleet
        .kinds()
        .flat_map(|(rate, count)| std::iter::repeat_n(rate, count));
    let arrivals_at =
        |idle: f64| arrival_rate * sources.map_or(1.0, |sources| 1.0 + idle / sources);
    let all_idle = each_rate
        .zip((1..).map(f64::from))
        .map(|(rate, idle)| (idle * rate / arrivals_at(idle)).ln());
    (
        (-log_total).exp(),
        utilization,
        Some(precise_sum(all_idle.chain([-log_total])).exp()),
    )
}

/// The first `states` of P(0 busy), P(1 busy), ….
///
/// k idle servers have weight k! eₖ(x), with eₖ the elementary symmetric polynomial.
pub(super) fn distribution(arrival_rate: f64, fleet: &Fleet, states: usize) -> Result<Vec<f64>> {
    let servers = fleet.servers();
    // Given k idle, t is gamma with mean k + 1. So where t has no weight that a float can hold,
    // neither has k.
    let integrand = integrand_of(arrival_rate, fleet);
    let far = integrand.peak + integrand.reach(1.0, f64::INFINITY, 750.0);
    let most_idle = servers.min(far as usize + 1);
    let kinds = fleet
        .kinds()
        .map(|(rate, count)| (rate / arrival_rate, count));
    let remedy = "leave out states; the other metrics have no such limit";
    let ratios = symmetric::ratios(
        kinds.collect(),
        most_idle,
        "steps for the distribution",
        remedy,
    )?;
    // Summing outward from the peak keeps the logarithms small where the weight is.
    let steps: Vec<f64> = ratios
        .iter()
        .zip(1..)
        .map(|(ratio, idle)| (f64::from(idle) * ratio).ln())
        .collect();
    let peak = steps.partition_point(|step| *step > 0.0);
    let mut logs = vec![0.0; most_idle + 1];
    (peak..most_idle).for_each(|idle| logs[idle + 1] = logs[idle] + steps[idle]);
    (0..peak)
        .rev()
        .for_each(|idle| logs[idle] = logs[idle + 1] - steps[idle]);
    let by_idle = normalize_logs(logs);
    Ok((0..states)
        .map(|busy| by_idle.get(servers - busy).copied().unwrap_or(0.0))
        .collect())
}

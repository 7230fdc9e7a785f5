//! Gunther's universal scalability law, X(N) = γN / (1 + α(N − 1) + βN(N − 1)), by least squares
//! with no coefficient negative.

use waitlab_core::math::find_root;

/// The measurements at one concurrency: their number and their mean.
pub struct Level {
    pub concurrency: f64,
    pub weight: f64,
    pub throughput: f64,
}

#[derive(Clone, Copy)]
pub struct Law {
    pub alpha: f64,
    pub beta: f64,
    pub gamma: f64,
}

/// How well some α and β do, with their best γ.
#[derive(Default)]
struct Assessment {
    gamma: f64,
    squares: f64,
    slope_in_alpha: f64,
    slope_in_beta: f64,
}

fn shape(concurrency: f64, alpha: f64, beta: f64) -> f64 {
    concurrency / (1.0 + alpha * (concurrency - 1.0) + beta * concurrency * (concurrency - 1.0))
}

fn assess(levels: &[Level], alpha: f64, beta: f64) -> Assessment {
    let shaped = || {
        levels
            .iter()
            .map(|level| (level, shape(level.concurrency, alpha, beta)))
    };
    let cross: f64 = shaped()
        .map(|(level, shape)| level.weight * shape * level.throughput)
        .sum();
    let own: f64 = shaped()
        .map(|(level, shape)| level.weight * shape * shape)
        .sum();
    let mut found = Assessment {
        gamma: cross / own,
        ..Assessment::default()
    };
    for (level, shape) in shaped() {
        let residual = level.throughput - found.gamma * shape;
        let slope = level.weight * residual * shape * shape * (level.concurrency - 1.0);
        found.squares += level.weight * residual * residual;
        found.slope_in_alpha += slope / level.concurrency;
        found.slope_in_beta += slope;
    }
    found
}

/// Where on `[0, most]` the squares are least: the best of a wide grid, then the root of the slope
/// beside it.
fn minimize(most: f64, assess: impl Fn(f64) -> Assessment, slope: fn(&Assessment) -> f64) -> f64 {
    let mut grid = vec![0.0];
    grid.extend((0..=56).rev().map(|step| most * 0.6_f64.powi(step)));
    let found: Vec<Assessment> = grid.iter().map(|&at| assess(at)).collect();
    let best = (0..grid.len())
        .min_by(|&a, &b| found[a].squares.total_cmp(&found[b].squares))
        .unwrap_or(0);
    let downhill = if slope(&found[best]) > 0.0 {
        best.saturating_sub(1)
    } else {
        (best + 1).min(grid.len() - 1)
    };
    find_root(
        |at| Ok(slope(&assess(at))),
        grid[best.min(downhill)],
        grid[best.max(downhill)],
    )
    .unwrap_or(grid[best])
}

impl Law {
    /// `levels` rise in concurrency.
    pub fn fit(levels: &[Level]) -> Self {
        let best_beta = |alpha: f64| {
            minimize(
                2.0,
                |beta| assess(levels, alpha, beta),
                |at| at.slope_in_beta,
            )
        };
        let alpha = minimize(
            1.0,
            |alpha| assess(levels, alpha, best_beta(alpha)),
            |at| at.slope_in_alpha,
        );
        // A term that changes no measured throughput in its tenth digit is rounding.
        let unless_rounding =
            |value: f64, reach: f64| if value * reach < 1e-10 { 0.0 } else { value };
        let most = levels[levels.len() - 1].concurrency;
        let beta = unless_rounding(best_beta(alpha), most * most);
        let alpha = unless_rounding(alpha, most);
        Self {
            alpha,
            beta,
            gamma: assess(levels, alpha, beta).gamma,
        }
    }

    pub fn throughput(&self, concurrency: f64) -> f64 {
        self.gamma * shape(concurrency, self.alpha, self.beta)
    }

    /// The concurrency with the highest throughput, if there is one.
    pub fn peak(&self) -> Option<f64> {
        (self.beta > 0.0).then(|| ((1.0 - self.alpha) / self.beta).sqrt().max(1.0))
    }
}

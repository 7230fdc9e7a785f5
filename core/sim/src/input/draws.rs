//! Times of any shape, each from one uniform number by inversion. So under one seed a customer's
//! time moves smoothly with the shape's parameters.

use super::purpose::Purpose;
use super::random::{LANES, LaneStream, Lanes, Stream, minus_log};
use super::table::{CHUNK, Table};
use std::sync::Arc;
use waitlab_core::Shape;

/// A shape, ready to turn uniform numbers into times.
enum Inverse<'a> {
    Exponential,
    Fixed,
    Samples(&'a [f64]),
    Tabled(Arc<Table>),
}

impl<'a> Inverse<'a> {
    fn of(shape: &'a Shape) -> Self {
        match shape {
            Shape::Exponential => Self::Exponential,
            Shape::Deterministic => Self::Fixed,
            Shape::Empirical(samples) => Self::Samples(samples),
            _ => Self::Tabled(Table::of(shape)),
        }
    }

    #[inline(always)]
    fn transform(&self, values: &mut [f64; CHUNK]) {
        match self {
            Self::Exponential => {
                for value in values {
                    *value = minus_log(*value);
                }
            }
            Self::Fixed => values.fill(1.0),
            Self::Samples(samples) => {
                for value in values {
                    let place = (*value * samples.len() as f64) as i64 as usize;
                    *value = samples[place.min(samples.len() - 1)];
                }
            }
            Self::Tabled(table) => table.transform(values),
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
fn transform(inverse: &Inverse, values: &mut [f64; CHUNK]) {
    inverse.transform(values);
}

/// One replication's draws from one shape, made a block at a time so that the work vectorises.
pub struct Draws<'a> {
    inverse: Inverse<'a>,
    stream: Stream,
    block: [f64; CHUNK],
    used: usize,
}

impl<'a> Draws<'a> {
    /// The draws of one replication for one purpose.
    pub fn new(shape: &'a Shape, seed: u64, replication: u64, purpose: Purpose) -> Self {
        Self {
            inverse: Inverse::of(shape),
            stream: Stream::new(seed, replication, purpose),
            block: [0.0; CHUNK],
            used: CHUNK,
        }
    }

    /// The next time.
    #[inline]
    pub fn take(&mut self) -> f64 {
        if self.used >= CHUNK {
            self.refill();
        }
        self.used += 1;
        self.block[(self.used - 1) % CHUNK]
    }

    #[inline(never)]
    fn refill(&mut self) {
        self.stream.fill_uniform(&mut self.block);
        transform(&self.inverse, &mut self.block);
        self.used = 0;
    }
}

/// The [`Draws`] of [`LANES`] replications side by side.
pub struct LaneDraws<'a> {
    inverse: Inverse<'a>,
    stream: LaneStream,
}

impl<'a> LaneDraws<'a> {
    /// Lane i has the draws of replication `first_replication` + i.
    pub fn new(shape: &'a Shape, seed: u64, first_replication: u64, purpose: Purpose) -> Self {
        Self {
            inverse: Inverse::of(shape),
            stream: LaneStream::new(seed, first_replication, purpose),
        }
    }

    /// Fills the first `count` rows with every lane's next draws, and may spoil the others. It
    /// takes the vector instructions of its caller.
    #[inline(always)]
    pub fn fill<const ROWS: usize>(&mut self, rows: &mut [Lanes; ROWS], count: usize) {
        const { assert!((ROWS * LANES).is_multiple_of(CHUNK)) };
        let covered = count.next_multiple_of(CHUNK / LANES);
        self.stream.fill_uniform(&mut rows[..count]);
        rows[count..covered].fill([0.25; LANES]);
        for chunk in rows[..covered].as_flattened_mut().as_chunks_mut().0 {
            self.inverse.transform(chunk);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use statrs::distribution::{ContinuousCDF, Gamma, LogNormal, Pareto, Weibull};

    /// Distances from either end, down to the least that a stream gives.
    fn distances() -> impl Iterator<Item = f64> {
        let on_grid = |distance: f64| ((distance / f64::EPSILON).floor() + 0.5) * f64::EPSILON;
        (1..5300).map(move |step| on_grid(0.5 * 0.993_f64.powi(step)))
    }

    fn time_at(inverse: &Inverse, uniform: f64) -> f64 {
        let mut values = [0.25; CHUNK];
        values[7] = uniform;
        transform(inverse, &mut values);
        values[7]
    }

    /// The exact quantile must lie within a millionth of each time. `tails` gives both shares.
    #[track_caller]
    fn assert_inverts(shape: &Shape, tails: impl Fn(f64) -> [f64; 2]) {
        let inverse = Inverse::of(shape);
        for distance in distances() {
            for (side, uniform) in [distance, 1.0 - distance].into_iter().enumerate() {
                let time = time_at(&inverse, uniform);
                let slack = 1e-6 * time + 2e-15;
                let ends = [(time - slack).max(0.0), time + slack].map(|end| tails(end)[side]);
                let encloses = ends[side] <= distance * (1.0 + 1e-9)
                    && distance <= ends[1 - side] * (1.0 + 1e-9);
                assert!(
                    encloses || time < 1e-14,
                    "{shape:?} at {uniform:e} gives {time:e}: {ends:?}"
                );
            }
        }
    }

    fn tails_of(law: impl ContinuousCDF<f64, f64>) -> impl Fn(f64) -> [f64; 2] {
        move |time| [law.cdf(time), law.sf(time)]
    }

    fn shapes() -> Vec<Shape> {
        let gammas = [1e-4, 0.01, 1.0 / 3.0, 4.0, 3e4].map(|shape| Shape::Gamma { shape });
        let lognormals = [1e-5, 1.05, 2.0].map(|sigma| Shape::Lognormal { sigma });
        let weibulls = [0.1, 2.0, 4.0].map(|power| Shape::Weibull {
            power,
            scale: 1.0 / libm::tgamma(1.0 + power),
        });
        let mixtures = [0.6, 0.99995].map(|likely| Shape::Hyperexponential { likely });
        let paretos = [3.5, 30.0].map(|index| Shape::Pareto { index });
        [&gammas[..], &lognormals, &weibulls, &mixtures, &paretos].concat()
    }

    #[test]
    fn every_table_has_its_exact_quantiles_far_into_both_tails() {
        for shape in shapes() {
            match shape {
                Shape::Gamma { shape: a } => {
                    assert_inverts(&shape, tails_of(Gamma::new(a, a).unwrap()))
                }
                Shape::Lognormal { sigma } => {
                    assert_inverts(
                        &shape,
                        tails_of(LogNormal::new(-sigma * sigma / 2.0, sigma).unwrap()),
                    );
                }
                Shape::Weibull { power, scale } => assert_inverts(
                    &shape,
                    tails_of(Weibull::new(power.recip(), scale).unwrap()),
                ),
                Shape::Pareto { index } => assert_inverts(
                    &shape,
                    tails_of(Pareto::new(1.0 - index.recip(), index).unwrap()),
                ),
                Shape::Hyperexponential { likely } => assert_inverts(&shape, |time| {
                    let phases = [likely, 1.0 - likely].into_iter();
                    let below = phases
                        .clone()
                        .map(|chance| -chance * (-2.0 * chance * time).exp_m1());
                    [
                        below.sum(),
                        phases
                            .map(|chance| chance * (-2.0 * chance * time).exp())
                            .sum(),
                    ]
                }),
                _ => unreachable!(),
            }
        }
    }

    #[test]
    fn every_table_has_its_mean_and_variance() {
        for shape in shapes() {
            let inverse = Inverse::of(&shape);
            let mut moments = [0.0; 2];
            let edges: Vec<f64> = [0.5].into_iter().chain(distances()).collect();
            for pair in edges.windows(2) {
                // Simpson's rule, on each side.
                let nodes = [
                    (pair[0].min(0.5 - 1e-15), 1.0),
                    (pair[0].midpoint(pair[1]), 4.0),
                    (pair[1], 1.0),
                ];
                for (distance, weight) in nodes {
                    for time in [distance, 1.0 - distance].map(|uniform| time_at(&inverse, uniform))
                    {
                        let share = weight / 6.0 * (pair[0] - pair[1]);
                        moments = [
                            moments[0] + share * time,
                            moments[1] + share * (time - 1.0).powi(2),
                        ];
                    }
                }
            }
            let is_right =
                (moments[0] - 1.0).abs() < 1e-6 && (moments[1] / shape.scv() - 1.0).abs() < 1e-4;
            assert!(is_right, "{shape:?}: {moments:?}");
        }
    }

    #[test]
    fn the_lanes_draw_what_each_replication_draws_alone() {
        for shape in [
            Shape::Lognormal { sigma: 1.0 },
            Shape::Empirical(vec![0.5, 1.0, 1.5]),
        ] {
            let mut together = LaneDraws::new(&shape, 3, 16, Purpose::WORK);
            let mut alone = Draws::new(&shape, 3, 21, Purpose::WORK);
            let mut rows = [[0.0; LANES]; 8];
            for count in (1..=8).cycle().take(3000) {
                together.fill(&mut rows, count);
                assert!(rows[..count].iter().all(|row| row[5] == alone.take()));
            }
        }
    }
}

//! One exponential server that gets some turns of a cycle of Poisson arrivals.
//!
//! With w turns in a cycle of C, the number that each turn finds is a mixture of w geometric laws.
//! Their ratios are the roots of zʷ = A(z)ᶜ inside the unit circle, where A(z) = λ / (λ + μ(1 −
//! z)).

use faer::linalg::solvers::Solve;
use faer::{Mat, c64};
use std::f64::consts::TAU;
use waitlab_core::math::find_root;
use waitlab_core::{Error, Result};

/// Below this ratio the mixture cancels too much, and following the queue itself is quick.
const LIGHT: f64 = 0.5;
/// At such a load no more than this many are ever found.
const MOST_FOUND: usize = 160;

/// The wait at one server, over all its turns.
pub enum Wait {
    /// The share that each geometric law keeps waiting, and its rate; complex ones come in pairs.
    Mixture(Vec<(c64, c64)>),
    /// The shares who find more than 0, 1, … present, and the service rate.
    Found(Vec<f64>, f64),
}

impl Wait {
    /// At a server that gets arrivals at random.
    pub fn exponential(flow: f64, service_rate: f64) -> Self {
        Self::Mixture(vec![(
            (flow / service_rate).into(),
            (service_rate - flow).into(),
        )])
    }

    /// `gaps` are the arrivals from each of its turns to the next. The server must keep up.
    pub fn of_turns(arrival_rate: f64, service_rate: f64, gaps: &[usize]) -> Result<Self> {
        let turns = Turns {
            speed: service_rate / arrival_rate,
            gaps,
        };
        let slack = turns.real_slack()?;
        if gaps.len() == 1 {
            let ratio = turns.transform(slack.into()).re.powi(gaps[0] as i32);
            return Ok(Self::Mixture(vec![(
                ratio.into(),
                (service_rate * slack).into(),
            )]));
        }
        if 1.0 - slack < LIGHT {
            return Ok(Self::Found(turns.follow_the_queue(), service_rate));
        }
        let parts = turns.mixture(slack)?.into_iter();
        Ok(Self::Mixture(
            parts
                .map(|(share, slack)| (share, slack * service_rate))
                .collect(),
        ))
    }

    pub fn mean(&self) -> f64 {
        match self {
            Self::Mixture(parts) => parts.iter().map(|(share, rate)| (share / rate).re).sum(),
            Self::Found(more_than, rate) => more_than.iter().sum::<f64>() / rate,
        }
    }

    /// The share who wait longer than that.
    pub fn share_longer(&self, time: f64) -> f64 {
        match self {
            Self::Mixture(parts) => parts
                .iter()
                .map(|(share, rate)| (share * (-rate * time).exp()).re)
                .sum::<f64>()
                .max(0.0),
            Self::Found(more_than, rate) => {
                let mut chance = (-rate * time).exp();
                let mut share = 0.0;
                for (found, services) in more_than.iter().zip(1..) {
                    share += found * chance;
                    chance *= rate * time / f64::from(services);
                }
                share
            }
        }
    }
}

struct Turns<'a> {
    /// The service rate ÷ the rate of all arrivals.
    speed: f64,
    gaps: &'a [usize],
}

impl Turns<'_> {
    fn mean_gap(&self) -> f64 {
        self.gaps.iter().sum::<usize>() as f64 / self.gaps.len() as f64
    }

    /// A(z), from 1 − z.
    fn transform(&self, slack: c64) -> c64 {
        (slack * self.speed + 1.0).inv()
    }

    /// 1 − z for the real root, which keeps its digits near a load of 1.
    fn real_slack(&self) -> Result<f64> {
        let mean_gap = self.mean_gap();
        let excess =
            |slack: f64| Ok(-(-mean_gap * (self.speed * slack).ln_1p()).exp_m1() / slack - 1.0);
        find_root(excess, 1e-100, 1.0)
    }

    /// 1 − z for the root that is `rotation` × A(z) to the mean gap. Plain steps come near it, and
    /// Newton's finish.
    fn complex_slack(&self, rotation: c64) -> c64 {
        let mut root = c64::from(0.0);
        for step in 0..220 {
            let transform = self.transform(1.0 - root);
            let image = rotation * transform.powf(self.mean_gap());
            let slope = image * transform * self.mean_gap() * self.speed;
            root = if step < 200 {
                image
            } else {
                root + (image - root) / (1.0 - slope)
            };
        }
        1.0 - root
    }

    /// The weights follow from each turn's shares adding up to 1.
    fn mixture(&self, real_slack: f64) -> Result<Vec<(c64, c64)>> {
        let count = self.gaps.len();
        let rotated = |root: usize| self.complex_slack(c64::cis(TAU * root as f64 / count as f64));
        let slacks: Vec<c64> = [real_slack.into()]
            .into_iter()
            .chain((1..count).map(rotated))
            .collect();
        let mut masses = Mat::<c64>::zeros(count, count);
        for (root, &slack) in slacks.iter().enumerate() {
            let mut mass = c64::from(1.0);
            for (turn, &gap) in self.gaps.iter().enumerate() {
                masses[(turn, root)] = mass;
                mass *= self.transform(slack).powi(gap as i32) / (1.0 - slack);
            }
        }
        let weights = masses.partial_piv_lu().solve(Mat::<c64>::ones(count, 1));
        let share_of = |root: usize| weights[(root, 0)] * masses.col(root).sum() / count as f64;
        let parts: Vec<(c64, c64)> = (0..count)
            .map(|root| (share_of(root) * (1.0 - slacks[root]), slacks[root]))
            .collect();
        // Turns are more regular than chance, so fewer wait than the load.
        let load = (self.speed * self.mean_gap()).recip();
        let size: f64 = parts.iter().map(|(share, _)| share.norm()).sum();
        if size < 1e3 && parts.iter().map(|(share, _)| share.re).sum::<f64>() <= load * (1.0 + 1e-9)
        {
            return Ok(parts);
        }
        Err(Error::Numerical(
            "the cycle is too uneven to solve; use dispatch_sim".into(),
        ))
    }

    /// Goes round the cycle from an empty server until nothing changes.
    fn follow_the_queue(&self) -> Vec<f64> {
        let serving = self.speed / (1.0 + self.speed);
        let mut present = vec![0.0; MOST_FOUND + 1];
        present[0] = 1.0;
        let mut before = f64::NAN;
        loop {
            let mut found = vec![0.0; MOST_FOUND + 1];
            for &gap in self.gaps {
                found
                    .iter_mut()
                    .zip(&present)
                    .for_each(|(sum, share)| *sum += share);
                present.rotate_right(1);
                for _ in 0..gap {
                    // Until the next arrival anywhere, services come one after another.
                    let mut passing = 0.0;
                    for share in present[1..].iter_mut().rev() {
                        let here = *share + passing;
                        *share = if here > 1e-280 {
                            here / (1.0 + self.speed)
                        } else {
                            0.0
                        };
                        passing = here * serving;
                    }
                    present[0] += passing;
                }
            }
            let mut more_than = vec![0.0; MOST_FOUND + 1];
            for count in (0..MOST_FOUND).rev() {
                more_than[count] = more_than[count + 1] + found[count + 1] / self.gaps.len() as f64;
            }
            // It only ever rises, so any fall is rounding.
            let mean: f64 = more_than.iter().sum();
            if mean <= before * (1.0 + 1e-15) {
                return more_than;
            }
            before = mean;
        }
    }
}

//! A class's wait when customers give up. The number ahead is a birth–death chain, whose births are
//! the arrivals of the higher classes.

use crate::waits::Law;
use waitlab_core::math::chain::{Passage, Ticks};
use waitlab_core::math::walk_from_mode;
use waitlab_core::{Result, within_limit};

const REMEDY: &str = "shorten patience, or use priority_sim";
/// Queue lengths this much rarer than the likeliest are left out.
const CUTOFF: f64 = 1e-40;

/// The law of the number waiting in some classes, given that every server is busy.
struct Waiting {
    first: usize,
    shares: Vec<f64>,
}

impl Waiting {
    fn solve(arrival_rate: f64, total_rate: f64, abandon_rate: f64) -> Result<Self> {
        let mode = ((arrival_rate - total_rate) / abandon_rate).max(0.0);
        within_limit("customers waiting", mode, 1e8, REMEDY)?;
        let rates = |waiting: f64| (arrival_rate, total_rate + (waiting + 1.0) * abandon_rate);
        let mut first = mode as usize;
        let mut shares = Vec::new();
        walk_from_mode(mode as u64, u64::MAX, CUTOFF, rates, |waiting, weight| {
            first = first.min(waiting as usize);
            shares.push(weight);
        })?;
        shares[..=mode as usize - first].reverse();
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        Ok(Self { first, shares })
    }
}

/// One customer's progress, over the numbers ahead that carry any flow.
struct Ahead {
    higher: f64,
    total_rate: f64,
    abandon_rate: f64,
    pace: f64,
    /// No more are ever ahead.
    most: usize,
    first: usize,
    flows: Vec<f64>,
    padded: Vec<f64>,
    waiting: f64,
}

impl Ahead {
    /// From the top down: the chance of giving up before getting one place further, times that of
    /// ever standing there.
    fn chance_of_giving_up(&self) -> f64 {
        let mut at_place = 0.0;
        let mut passing = 0.0;
        let mut lost = 0.0;
        for ahead in (0..=self.most).rev() {
            let forward = self.total_rate + ahead as f64 * self.abandon_rate;
            let failing = self.abandon_rate + self.higher * at_place;
            let standing = passing
                + ahead
                    .checked_sub(self.first)
                    .map_or(0.0, |place| self.flows[place]);
            let scale = (forward + failing).recip();
            at_place = failing * scale;
            lost += standing * at_place;
            passing = standing * forward * scale;
            if ahead < self.first && passing < CUTOFF {
                break;
            }
        }
        lost
    }
}

impl Ticks for Ahead {
    fn pace(&self) -> f64 {
        self.pace
    }

    fn work(&self) -> f64 {
        self.flows.len() as f64
    }

    fn waiting(&self) -> f64 {
        self.waiting
    }

    fn tick(&mut self, negligible: f64) -> f64 {
        let back = self.higher / self.pace;
        let each = self.abandon_rate / self.pace;
        let service = self.total_rate / self.pace;
        let served = if self.first == 0 {
            self.flows[0] * service
        } else {
            0.0
        };
        // The window grows by a place on each side, as far as there are places.
        let first = self.first.saturating_sub(1);
        let last = self.most.min(self.first + self.flows.len());
        self.padded.clear();
        self.padded.resize(1 + self.first - first, 0.0);
        self.padded.extend(&self.flows);
        self.padded.extend([0.0; 2]);
        let lowest = service + each * first as f64;
        let around = self.padded.windows(3).zip(0..=(last - first) as i32);
        self.flows.clear();
        self.flows.extend(around.map(|(near, place)| {
            let forward = lowest + each * f64::from(place);
            near[0] * back + near[1] * (1.0 - back - each - forward) + near[2] * (forward + each)
        }));
        let matters = |flow: &f64| *flow > negligible;
        self.flows
            .truncate(self.flows.iter().rposition(matters).unwrap_or(0) + 1);
        let dropped = self.flows.iter().position(matters).unwrap_or(0);
        self.flows.drain(..dropped);
        self.first = first + dropped;
        self.waiting = sum_in_lanes(&self.flows);
        served
    }
}

/// A plain sum would wait on each addition in turn.
fn sum_in_lanes(values: &[f64]) -> f64 {
    let (rows, rest) = values.as_chunks::<8>();
    let add_row =
        |sums: [f64; 8], row: &[f64; 8]| std::array::from_fn(|lane| sums[lane] + row[lane]);
    rows.iter().fold([0.0; 8], add_row).iter().chain(rest).sum()
}

/// The mean and the law. `higher` is the arrival rate of the classes above, and `with_own` adds
/// this one's.
pub fn wait(
    higher: f64,
    with_own: f64,
    total_rate: f64,
    patience: f64,
    p_wait: f64,
) -> Result<(f64, Law)> {
    let abandon_rate = patience.recip();
    if Waiting::solve(higher, total_rate, abandon_rate)?.first > 0 {
        // The higher classes alone never let the queue empty.
        return Ok((
            p_wait * patience,
            Law::Hopeless {
                waiting: p_wait,
                abandon_rate,
            },
        ));
    }
    let Waiting { first, shares } = Waiting::solve(with_own, total_rate, abandon_rate)?;
    let most = first + shares.len() - 1;
    let mut ahead = Ahead {
        higher,
        total_rate,
        abandon_rate,
        pace: (1.0 + 1e-12) * (higher + total_rate + (most + 1) as f64 * abandon_rate),
        most,
        first,
        flows: shares,
        padded: Vec::new(),
        waiting: p_wait,
    };
    let mean_wait = p_wait * patience * ahead.chance_of_giving_up();
    ahead.flows.iter_mut().for_each(|flow| *flow *= p_wait);
    Ok((
        mean_wait,
        Law::Chain(Passage::new(ahead, 1.0, 1.0 - p_wait, REMEDY)),
    ))
}

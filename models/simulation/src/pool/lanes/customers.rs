//! A block of customers in each lane: what was drawn for them, and what became of them.

use super::vector::{BLOCK, Block};
use waitlab_core::Allocation;
use waitlab_sim::{LANES, LaneDraws, LaneStream, Purpose, Run, Sampler, Tally};

/// A source of times, with a block of them.
pub struct Drawn<'a> {
    pub block: Block,
    draws: Option<LaneDraws<'a>>,
}

pub struct Customers<'a> {
    /// All three have a mean of 1.
    pub gaps: Drawn<'a>,
    pub work: Drawn<'a>,
    pub patience: Drawn<'a>,
    pub mean_patience: f64,
    pub choices: Block,
    chooser: Option<LaneStream>,
    /// They are negative for one who was not let in.
    pub waits: Block,
    pub responses: Block,
    samplers: [Sampler; LANES],
}

impl<'a> Customers<'a> {
    pub fn new(run: &Run<'a>, allocation: Allocation) -> Self {
        let workload = run.workload;
        let seed = run.plan.seed;
        let ones = || Block([[1.0; LANES]; BLOCK]);
        let drawn = |shape: Option<_>, purpose| Drawn {
            block: ones(),
            draws: shape.map(|shape| LaneDraws::new(shape, seed, run.replication, purpose)),
        };
        let patience = workload.room.patience.as_ref();
        let chooser = || LaneStream::new(seed, run.replication, Purpose::CHOICE);
        Self {
            gaps: drawn(Some(&workload.gap_shape), Purpose::ARRIVALS),
            work: drawn(Some(&workload.work_shape), Purpose::WORK),
            patience: drawn(patience.map(|patience| &patience.shape), Purpose::PATIENCE),
            mean_patience: patience.map_or(f64::INFINITY, |patience| patience.mean),
            choices: ones(),
            chooser: (allocation == Allocation::Random).then(chooser),
            waits: ones(),
            responses: ones(),
            samplers: std::array::from_fn(|lane| in_lane(run, lane).sampler()),
        }
    }

    #[inline(always)]
    pub fn draw(&mut self, count: usize) {
        for drawn in [&mut self.gaps, &mut self.work, &mut self.patience] {
            if let Some(draws) = &mut drawn.draws {
                draws.fill(&mut drawn.block.0, count);
            }
        }
        if let Some(chooser) = &mut self.chooser {
            chooser.fill_uniform(&mut self.choices.0[..count]);
        }
    }

    /// Puts some of the block's customers, who are numbered from `first`, into the quantiles.
    pub fn sample(&self, first: u64, count: u64, tallies: &mut [Tally]) {
        for near in (first..first + count).step_by(self.samplers[0].stride() as usize) {
            for (lane, (tally, sampler)) in tallies.iter_mut().zip(&self.samplers).enumerate() {
                let row = sampler.chosen_near(near).wrapping_sub(first);
                if row < count && self.waits.0[row as usize][lane] >= 0.0 {
                    tally.waits.add(self.waits.0[row as usize][lane]);
                    tally.responses.add(self.responses.0[row as usize][lane]);
                }
            }
        }
    }
}

/// The replication that one lane runs.
pub fn in_lane<'a>(run: &Run<'a>, lane: usize) -> Run<'a> {
    Run {
        replication: run.replication + lane as u64,
        ..*run
    }
}

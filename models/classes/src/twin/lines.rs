//! A line for each class.

use std::hint::select_unpredictable;
use waitlab_sim::{Customer, Line};

/// Customers' numbers stay below 2 to this power.
const INDEX_BITS: u32 = 46;
const NO_CLAIM: u64 = u64::MAX;

/// A customer, with the work that it has left.
#[derive(Clone, Copy)]
pub struct Job {
    pub customer: Customer,
    /// Below 0 until it has first started.
    pub interrupted_at: f64,
}

struct ClassLine {
    line: Line<Job>,
    /// The number of classes that go before it, in the high bits.
    rank: u64,
    /// That, and the number of its first customer. The least claim is the best.
    claim: u64,
}

impl ClassLine {
    #[inline(always)]
    fn renew_claim(&mut self) {
        self.claim = self
            .line
            .front()
            .map_or(NO_CLAIM, |job| self.rank | job.customer.index);
    }
}

pub struct Lines(Vec<ClassLine>);

impl Lines {
    pub fn new(priorities: &[f64]) -> Self {
        let mut sorted = priorities.to_vec();
        sorted.sort_by(f64::total_cmp);
        let line = |priority: &f64| ClassLine {
            line: Line::default(),
            rank: (sorted.partition_point(|other| other < priority) as u64) << INDEX_BITS,
            claim: NO_CLAIM,
        };
        Self(priorities.iter().map(line).collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = &Line<Job>> {
        self.0.iter().map(|class| &class.line)
    }

    #[inline]
    pub fn front(&self, class: usize) -> Option<&Job> {
        self.0[class].line.front()
    }

    /// Of these classes, the one whose first customer goes first by fixed priorities.
    #[inline(always)]
    pub fn foremost(&self, classes: &[usize]) -> Option<usize> {
        let mut least = NO_CLAIM;
        let mut best = 0;
        for &class in classes {
            let claim = self.0[class].claim;
            best = select_unpredictable(claim < least, class, best);
            least = least.min(claim);
        }
        (least < NO_CLAIM).then_some(best)
    }

    #[inline(always)]
    pub fn join(&mut self, job: Job, deadline: f64) {
        let class = &mut self.0[job.customer.class as usize];
        let claim = class.rank | job.customer.index;
        class.claim = select_unpredictable(class.line.is_empty(), claim, class.claim);
        class.line.join(job, deadline);
    }

    pub fn put_back(&mut self, job: Job) {
        let class = &mut self.0[job.customer.class as usize];
        class.line.put_back(job);
        class.renew_claim();
    }

    #[inline(always)]
    pub fn take(&mut self, class: usize) -> Option<Job> {
        let class = &mut self.0[class];
        let job = class.line.take();
        class.renew_claim();
        job
    }

    /// Takes one whose patience ends by then, if there is any.
    pub fn take_impatient(&mut self, due: f64) -> Option<Job> {
        let class = self
            .0
            .iter_mut()
            .find(|class| class.line.next_deadline() <= due)?;
        let job = class.line.take_impatient();
        class.renew_claim();
        Some(job)
    }

    pub fn into_waiting(self) -> impl Iterator<Item = Job> {
        self.0
            .into_iter()
            .flat_map(|class| class.line.into_waiting())
    }
}

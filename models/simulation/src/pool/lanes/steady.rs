//! Warming up and measuring a steady run.

use super::group::Group;
use super::instructions::InstructionSet;
use super::servers::Servers;
use super::vector::BLOCK;
use waitlab_sim::{Duty, LANES, REPORT_EVERY, Run, Sums, Tally};

pub fn measure<'a>(
    group: Box<Group<'a, impl Servers>>,
    run: &'a Run<'a>,
    counts: &[usize],
    instructions: InstructionSet,
) -> Vec<Tally> {
    Runner {
        group,
        run,
        instructions,
        unreported: 0,
    }
    .measure(counts)
}

struct Runner<'a, S> {
    group: Box<Group<'a, S>>,
    run: &'a Run<'a>,
    instructions: InstructionSet,
    unreported: u64,
}

impl<S: Servers> Runner<'_, S> {
    fn serve(&mut self, count: u64) {
        self.instructions
            .serve_block(&mut *self.group, count as usize);
        self.unreported += count * LANES as u64;
        if self.unreported >= 16 * REPORT_EVERY {
            (self.run.progress)(std::mem::take(&mut self.unreported));
        }
    }

    fn busy_times(&self, lane: usize, kinds: usize) -> Vec<f64> {
        let mut by_kind = vec![0.0; kinds];
        self.group.servers.busy_times(lane, 0.0, &mut by_kind);
        by_kind
    }

    fn measure(mut self, counts: &[usize]) -> Vec<Tally> {
        let plan = self.run.plan;
        for done in (0..plan.warm_up).step_by(BLOCK) {
            self.serve((plan.warm_up - done).min(BLOCK as u64));
        }
        self.group.sums = Default::default();
        let busy_before: Vec<_> = (0..LANES)
            .map(|lane| self.busy_times(lane, counts.len()))
            .collect();
        let mut tallies = vec![Tally::new(counts.len()); LANES];
        let segment_bits = plan.segment_bits();
        let step = (BLOCK as u64).min(1 << segment_bits);
        for done in (0..plan.customers).step_by(step as usize) {
            let count = step.min(plan.customers - done);
            self.serve(count);
            self.group.customers.sample(done, count, &mut tallies);
            if (done + count).trailing_zeros() >= segment_bits || done + count == plan.customers {
                let responses = std::mem::take(&mut self.group.sums.response);
                for (tally, sum) in tallies.iter_mut().zip(responses) {
                    tally.trace[(done >> segment_bits) as usize] = sum;
                }
            }
        }
        for (lane, tally) in tallies.iter_mut().enumerate() {
            self.close(lane, tally, counts, &busy_before[lane]);
        }
        tallies
    }

    fn close(&self, lane: usize, tally: &mut Tally, counts: &[usize], busy_before: &[f64]) {
        let sums = &self.group.sums;
        let time = sums.time[lane];
        for (kind, busy) in self.busy_times(lane, counts.len()).into_iter().enumerate() {
            let on_duty = time * counts[kind] as f64;
            tally.kinds[kind] = Duty {
                busy: (busy - busy_before[kind]).clamp(0.0, on_duty),
                on_duty,
            };
        }
        let busy_time = tally.kinds.iter().map(|kind| kind.busy).sum();
        let arrivals = self.run.plan.customers as f64;
        tally.total = Sums {
            arrivals,
            blocked: sums.blocked[lane],
            abandoned: arrivals - sums.blocked[lane] - sums.served[lane],
            unserved: 0.0,
            waited: sums.waited[lane],
            on_time: sums.on_time[lane],
            wait: sums.wait[lane],
            response: tally.trace.iter().sum(),
            time,
            waiting_time: sums.wait[lane],
            present_time: sums.wait[lane] + busy_time,
            empty_time: sums.empty_time[lane],
            busy_time,
            duty_time: time * counts.iter().sum::<usize>() as f64,
        };
    }
}

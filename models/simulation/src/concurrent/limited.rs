//! The servers under one limit.

use super::floor::Floor;
use super::rebalance::Moving;
use super::stay::Staying;
use waitlab_core::Result;
use waitlab_sim::{Run, Simulator, Station, Tally, Workload, warm_up};

pub struct Limited<'a> {
    pub floor: &'a Floor,
    pub limit: usize,
}

impl Simulator for Limited<'_> {
    fn run(&self, run: Run) -> Result<Vec<Tally>> {
        let Floor {
            curves,
            counts,
            splits,
            ..
        } = self.floor;
        let tally = match splits {
            Some(splits) => {
                let service =
                    Moving::new(curves, splits, self.limit, run.workload.has_fixed_work());
                run.simulate(Station::new(service, &run), counts)?
            }
            None => run.simulate(
                Station::new(Staying::new(self.floor, self.limit), &run),
                counts,
            )?,
        };
        Ok(vec![tally])
    }

    fn settling(&self, workload: &Workload) -> f64 {
        warm_up::to_settle(workload, self.floor.when_full(self.limit).1, 1.0)
    }

    fn longest_service(&self) -> f64 {
        let (split, _) = self.floor.when_full(self.limit);
        let in_use = split
            .into_iter()
            .enumerate()
            .filter(|(_, sharing)| *sharing > 0);
        in_use
            .map(|(server, sharing)| sharing as f64 / self.floor.curves.rate(server, sharing))
            .fold(0.0, f64::max)
    }

    fn is_random(&self) -> bool {
        false
    }

    fn places(&self) -> usize {
        self.limit
    }
}

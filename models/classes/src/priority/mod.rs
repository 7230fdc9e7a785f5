//! Priorities at a pool, with nobody interrupted.
//!
//! The order of the queue makes no difference to the servers, so they are as in `pool`. While all
//! are busy, a customer waits for those of its own and higher classes whom it finds, and for the
//! higher ones who come meanwhile.

mod impatient;
mod patient;

use crate::waits::{self, Busy, ClassWait};
use waitlab_core::math::loss::LossSystem;
use waitlab_core::math::{Queue, WaitingRoom};
use waitlab_core::{
    Allocation, Declaration, Fleet, Metrics, Model, Params, Record, Result, vocabulary as v,
};

/// Classes that are served in order of priority by unequal servers.
pub struct Priority;

impl Model for Priority {
    fn declare(&self) -> Declaration {
        let about = Declaration::new(
            "priority",
            "Classes served in order of priority by unequal servers, exact at any size",
        )
        .about(
            "The first class is the highest, each is first come first served, and no service \
                 is interrupted. The classes have the same exponential service and patience, and \
                 the pool may be as large as in pool. With patience, the service levels and \
                 quantiles take seconds for an overloaded pool of 100,000 servers.",
        )
        .twin("priority_sim")
        .parameters([
            v::arrival_rate(),
            v::class_shares(),
            v::service_rates(),
            v::counts(),
        ])
        .parameters([
            v::allocation(),
            v::patience(),
            v::wait_target(),
            v::quantile(),
        ]);
        waits::declare(about).example(
            Record::new()
                .with("arrival_rate", 11)
                .with("class_shares", [0.2, 0.8])
                .with("service_rates", [3, 1])
                .with("counts", [2, 7])
                .with("wait_target", 0.1),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let shares = v::read_shares(params, "class_shares")?;
        let fleet = Fleet::from_params(params)?;
        let allocation = Allocation::from_params(params)?;
        let total_rate = fleet.total_rate();
        let room = WaitingRoom::from_params(params, fleet.servers(), total_rate)?;
        room.check_stable()?;
        let arrival_rate = room.arrival_rate;
        let loss = LossSystem::solve(arrival_rate, &fleet, allocation)?;
        let queue = Queue::new(loss.side, room)?;
        let mut classes = Vec::new();
        let mut higher = 0.0;
        for share in shares {
            let with_own = f64::min(higher + share * arrival_rate, arrival_rate);
            let (mean_wait, law) = match room.patience {
                None => patient::wait(higher, with_own, total_rate, queue.all_busy),
                Some(patience) => {
                    impatient::wait(higher, with_own, total_rate, patience, queue.all_busy)?
                }
            };
            let p_abandon = room.patience.map_or(0.0, |patience| mean_wait / patience);
            classes.push(ClassWait {
                share,
                p_wait: queue.all_busy,
                p_abandon,
                mean_wait,
                law,
            });
            higher = with_own;
        }
        let busy_share =
            |(&share, &count): (&f64, &usize)| queue.extend(share, f64::from(count > 0));
        let busy = Busy {
            total_rate,
            servers: fleet.servers(),
            mean_busy: queue.extend(loss.mean_busy(&fleet), fleet.servers() as f64),
            shares: loss
                .utilization
                .iter()
                .zip(&fleet.counts)
                .map(busy_share)
                .collect(),
            throughput: queue.extend(loss.side.start_rate, total_rate),
            lone_response: fleet.lone_service_time(allocation),
        };
        waits::add(params, arrival_rate, busy, classes)
    }
}

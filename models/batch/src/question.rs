//! Choosing the method, and turning what it finds into metrics.

use crate::chain::BatchServers;
use crate::system::{Solution, System};
use crate::{approx, exact};
use waitlab_core::math::chain::QueueChain;
use waitlab_core::math::{ExponentialWait, WaitLaw};
use waitlab_core::{
    Accuracy, Batching, Metrics, Params, Result, Room, stable_load, vocabulary as v,
};

const REMEDY: &str = "use batch_sim";

pub fn answer(params: &Params) -> Result<Metrics> {
    let question = Question {
        params,
        arrival_rate: params.number("arrival_rate")?,
        batching: Batching::from_params(params)?,
        room: Room::from_params(params, &mut Vec::new())?,
        is_exact: params.text("method")? == "exact",
    };
    question.check()?;
    match question.as_equal_servers() {
        _ if question.arrival_rate == 0.0 => question.answer_idle(),
        Some(system) if !question.room.is_bounded() => question.answer_equal(&system),
        _ => question.answer_by_chain(),
    }
}

struct Question<'a> {
    params: &'a Params<'a>,
    arrival_rate: f64,
    batching: Batching,
    room: Room,
    is_exact: bool,
}

/// What every method finds.
struct Found {
    offered_rate: f64,
    admitted_rate: f64,
    throughput: f64,
    /// The mean number of busy servers of each kind.
    busy: Vec<f64>,
    in_service: f64,
    in_queue: f64,
    p_wait: f64,
    p_empty: Option<f64>,
    mean_batch_size: f64,
}

impl Question<'_> {
    fn check(&self) -> Result<()> {
        let params = self.params;
        self.batching.check_room(params, &self.room)?;
        if !self.room.is_bounded() {
            stable_load(self.arrival_rate, self.batching.full_rate())?;
        }
        if self.is_exact {
            let is_shaped = |name: &&str| params.optional_number(name) != Some(1.0);
            let remedy = "the exact method needs 1; add method=approx, or use batch_sim";
            let shaped = ["arrival_scv", "service_scv"].into_iter().find(is_shaped);
            return shaped.map_or(Ok(()), |name| Err(params.invalid(name, remedy)));
        }
        let unsolved = ["capacity", "patience", "population"]
            .into_iter()
            .find(|name| params.has(name));
        let name = match (unsolved, self.as_equal_servers()) {
            (Some(name), _) => name,
            (None, None) if self.batching.in_use().count() > 1 => "service_rates",
            (None, None) => "time_per_item",
            (None, Some(_)) => return Ok(()),
        };
        Err(params.invalid(
            name,
            "method=approx has no formula for it; use method=exact, or batch_sim",
        ))
    }

    /// The servers, if they are all alike and every batch takes as long.
    fn as_equal_servers(&self) -> Option<System> {
        let mut kinds = self.batching.in_use();
        let (kind, servers) = kinds.next()?;
        let is_one_time = kind.time_per_item == 0.0 || kind.min_batch == kind.max_batch;
        (is_one_time && kinds.next().is_none()).then(|| System {
            arrival_rate: self.arrival_rate,
            service_rate: kind.mean_time(kind.max_batch).recip(),
            servers,
            min_batch: kind.min_batch,
            max_batch: kind.max_batch,
        })
    }

    fn metrics(&self, found: Found) -> Metrics {
        let fleet = &self.batching.fleet;
        let share = |(busy, &count): (&f64, &usize)| busy / count.max(1) as f64;
        let busy_shares: Vec<f64> = found.busy.iter().zip(&fleet.counts).map(share).collect();
        let accuracy = if self.is_exact {
            Accuracy::Exact
        } else {
            Accuracy::Approximation
        };
        let in_system = found.in_queue + found.in_service;
        Metrics::new(accuracy)
            .with("load", found.offered_rate / self.batching.full_rate())
            .with(
                "utilization",
                found.busy.iter().sum::<f64>() / fleet.servers() as f64,
            )
            .with("throughput", found.throughput)
            .with("p_empty", found.p_empty)
            .with("p_wait", found.p_wait)
            .with_means(
                found.admitted_rate,
                found.in_queue,
                in_system,
                self.batching.lone_service_time(),
            )
            .with("mean_batch_size", found.mean_batch_size)
            .with("server_utilization", busy_shares)
    }

    /// The metrics up to `p_abandon`, for one kind of server that serves everyone.
    fn lossless_metrics(&self, solution: Solution, in_service: f64) -> Metrics {
        let counts = self.batching.fleet.counts.iter();
        let found = Found {
            offered_rate: self.arrival_rate,
            admitted_rate: self.arrival_rate,
            throughput: self.arrival_rate,
            busy: counts
                .map(|&count| solution.busy * f64::from(count > 0))
                .collect(),
            in_service,
            in_queue: solution.in_queue,
            p_wait: solution.p_wait,
            p_empty: solution.p_empty,
            mean_batch_size: match solution.busy > 0.0 {
                true => in_service / solution.busy,
                false => self.batching.least_batch() as f64,
            },
        };
        self.metrics(found)
            .with("p_block", 0.0)
            .with("p_abandon", 0.0)
    }

    fn answer_idle(&self) -> Result<Metrics> {
        if self.room.patience.is_some() && self.batching.least_batch() > 1 {
            let remedy = "with no arrivals no batch gathers, and a lone customer only gives up; \
                give a rate above 0";
            return Err(self.params.invalid("arrival_rate", remedy));
        }
        let solution = Solution {
            p_empty: self.is_exact.then_some(1.0),
            ..Solution::default()
        };
        let mut metrics = self.lossless_metrics(solution, 0.0);
        ExponentialWait::default().add_asked(&mut metrics, self.params)?;
        Ok(metrics)
    }

    fn answer_equal(&self, system: &System) -> Result<Metrics> {
        let params = self.params;
        let solution = match self.is_exact {
            true => exact::solve(system)?,
            false => approx::solve(
                system,
                params.number("arrival_scv")?,
                params.number("service_scv")?,
            )?,
        };
        let mut metrics = self.lossless_metrics(solution, self.arrival_rate / system.service_rate);
        if !self.is_exact {
            ExponentialWait::of(&metrics)?.add_asked(&mut metrics, params)?;
        } else if v::asks_for_waits(params) {
            let servers = BatchServers::new(&self.batching, &self.room);
            QueueChain::solve(&servers, self.arrival_rate, &self.room, REMEDY)?
                .add_waits(&mut metrics, params)?;
        }
        Ok(metrics)
    }

    fn answer_by_chain(&self) -> Result<Metrics> {
        let servers = BatchServers::new(&self.batching, &self.room);
        servers.check_size(&self.room, REMEDY)?;
        let chain = QueueChain::solve(&servers, self.arrival_rate, &self.room, REMEDY)?;
        let kinds = &self.batching.kinds;
        let throughput = chain.start_rate(|start| start.taken as f64);
        let batches = chain.start_rate(|_| 1.0);
        let mut metrics = self.metrics(Found {
            offered_rate: chain.offered_rate,
            admitted_rate: chain.admitted_rate,
            throughput,
            busy: (0..kinds.len())
                .map(|kind| chain.mean(|state, _| state.busy(kind) as f64))
                .collect(),
            in_service: chain
                .start_rate(|start| start.taken as f64 * kinds[start.kind].mean_time(start.taken)),
            in_queue: chain.mean_in_queue(),
            p_wait: chain.p_wait(),
            p_empty: Some(chain.p_empty()),
            mean_batch_size: if batches > 0.0 {
                throughput / batches
            } else {
                self.batching.least_batch() as f64
            },
        });
        chain.add_losses_and_waits(&mut metrics, self.params)?;
        Ok(metrics)
    }
}

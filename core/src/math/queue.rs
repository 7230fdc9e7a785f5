//! A loss system and a waiting room, joined at the state where every server is busy and nobody
//! waits.

use super::offered::OfferedWait;
use super::waiting_room::{Flows, Law, Tail};
use super::{ServerSide, WaitingRoom, time_until};
use crate::{Metrics, Params, Patience, Result, Shape};

/// How the waiting room was solved.
pub(super) enum Solved {
    /// As a birth–death chain, which needs exponential patience or none.
    ByStates(Tail),
    ByOfferedWait(Box<OfferedWait>),
}

/// The stationary queue. The states with nobody waiting keep the proportions of the loss system.
pub struct Queue {
    pub(super) room: WaitingRoom,
    pub(super) solved: Solved,
    pub(super) tail: Flows,
    /// P(nobody waits): the factor from loss-system probabilities to the queue's.
    pub none_waiting: f64,
    /// P(every server is busy).
    pub all_busy: f64,
    /// The rate of all arrivals, blocked ones included.
    pub offered_rate: f64,
    /// The rate of arrivals that are let in.
    pub admitted_rate: f64,
    pub(super) start_rate: f64,
}

impl Queue {
    /// Joins the two halves.
    #[inline]
    pub fn new(servers: ServerSide, room: WaitingRoom) -> Result<Self> {
        let tail = room.solve()?;
        Ok(Self::joined(
            servers,
            room,
            tail.flows,
            Solved::ByStates(tail),
        ))
    }

    /// The same for patience of any shape. The room holds its mean.
    #[inline]
    pub fn with_patience(
        servers: ServerSide,
        room: WaitingRoom,
        patience: Option<&Patience>,
    ) -> Result<Self> {
        match patience {
            Some(Patience { shape, .. })
                if room.is_used() && (*shape != Shape::Exponential || room.spreads_widely()) =>
            {
                let wait = Box::new(OfferedWait::solve(&room, shape)?);
                Ok(Self::joined(
                    servers,
                    room,
                    wait.flows,
                    Solved::ByOfferedWait(wait),
                ))
            }
            _ => Self::new(servers, room),
        }
    }

    #[inline]
    fn joined(servers: ServerSide, room: WaitingRoom, tail: Flows, solved: Solved) -> Self {
        let total = servers.some_idle * tail.none_waiting + servers.all_busy;
        let none_waiting = tail.none_waiting / total;
        let all_busy = servers.all_busy / total;
        let start_rate = none_waiting * servers.start_rate;
        let admitted_rate = start_rate + all_busy * tail.join_rate;
        let offered_rate = admitted_rate + all_busy * tail.block_rate;
        Self {
            room,
            solved,
            tail,
            none_waiting,
            all_busy,
            offered_rate,
            admitted_rate,
            start_rate,
        }
    }

    #[inline]
    fn share_of_arrivals(&self, rate: f64) -> f64 {
        if self.offered_rate > 0.0 {
            rate / self.offered_rate
        } else {
            0.0
        }
    }

    /// The share of all arrivals that join the queue.
    pub fn p_wait(&self) -> f64 {
        self.share_of_arrivals(self.all_busy * self.tail.join_rate)
    }

    /// The share of all arrivals that give up.
    pub fn p_abandon(&self) -> f64 {
        self.share_of_arrivals(self.all_busy * self.tail.abandon_rate)
    }

    /// The share of all arrivals that are turned away.
    pub fn p_block(&self) -> f64 {
        self.share_of_arrivals(self.all_busy * self.tail.block_rate)
    }

    /// The mean number waiting.
    pub fn mean_in_queue(&self) -> f64 {
        self.all_busy * self.tail.mean_waiting
    }

    /// The mean wait of admitted customers.
    pub fn mean_wait(&self) -> f64 {
        if self.admitted_rate > 0.0 {
            self.mean_in_queue() / self.admitted_rate
        } else {
            0.0
        }
    }

    /// The queue's mean of a quantity that averages `in_loss_system` there and is `when_full` with
    /// every server busy.
    pub fn extend(&self, in_loss_system: f64, when_full: f64) -> f64 {
        self.none_waiting * in_loss_system + self.all_busy * self.tail.some_waiting * when_full
    }

    /// The share of all arrivals whose service starts within `target`.
    pub fn service_level(&self, target: f64) -> Result<f64> {
        if self.offered_rate == 0.0 {
            return Ok(1.0);
        }
        let from_queue = match &self.solved {
            Solved::ByStates(tail) => tail.rate_served_within(&self.room, target)?,
            Solved::ByOfferedWait(wait) => wait.rate_served_within(target),
        };
        Ok((self.start_rate + self.all_busy * from_queue) / self.offered_rate)
    }

    /// The rate of customers who are still waiting after `time`.
    pub fn rate_waiting_longer(&self, time: f64) -> Result<f64> {
        let when_busy = match &self.solved {
            Solved::ByStates(tail) => tail.rate_waiting_longer(&self.room, time)?,
            Solved::ByOfferedWait(wait) => wait.rate_waiting_longer(time),
        };
        Ok(self.all_busy * when_busy)
    }

    /// Whether the queue length is geometric, and so the wait exponential.
    pub(super) fn is_geometric(&self) -> bool {
        matches!(
            self.solved,
            Solved::ByStates(Tail {
                law: Law::Endless,
                ..
            })
        )
    }

    /// A time that a search has brought within rounding of a value of the patience, as that value.
    pub(super) fn snapped(&self, time: f64) -> f64 {
        match &self.solved {
            Solved::ByStates(_) => time,
            Solved::ByOfferedWait(wait) => wait.snapped(time),
        }
    }

    /// The wait that this share of admitted customers stay within, whether they are served or give
    /// up.
    pub fn wait_quantile(&self, share: f64) -> Result<f64> {
        let allowed_rate = (1.0 - share) * self.admitted_rate;
        let join_rate = self.all_busy * self.tail.join_rate;
        if join_rate <= allowed_rate {
            return Ok(0.0);
        }
        if self.is_geometric() {
            return Ok((join_rate / allowed_rate).ln()
                / (self.room.service_capacity - self.room.arrival_rate));
        }
        let guess = self.mean_in_queue() / join_rate;
        let time = time_until(|time| self.rate_waiting_longer(time), allowed_rate, guess)?;
        Ok(self.snapped(time))
    }

    /// P(0 present), P(1 present), … from the loss system's distribution, which must cover those
    /// states. For patience that is not exponential they are right to about 1e-12 absolutely.
    pub fn distribution(&self, in_loss_system: &[f64], servers: usize, states: usize) -> Vec<f64> {
        let queue_states = states.saturating_sub(servers);
        let by_waiting = match &self.solved {
            Solved::ByStates(tail) => (0..queue_states as u64)
                .map(|count| tail.share(count))
                .collect(),
            Solved::ByOfferedWait(wait) => wait.distribution(queue_states),
        };
        let with_one_idle = in_loss_system[..states - queue_states].iter();
        with_one_idle
            .map(|share| self.none_waiting * share)
            .chain(by_waiting.into_iter().map(|share| self.all_busy * share))
            .collect()
    }

    /// Adds the standard metrics from `p_wait` to `wait_quantile`, reading `wait_target` and
    /// `quantile`.
    #[inline]
    pub fn add_waits(
        &self,
        metrics: Metrics,
        params: &Params,
        mean_busy: f64,
        lone_response: f64,
    ) -> Result<Metrics> {
        let in_queue = self.mean_in_queue();
        let service_level = params
            .optional_number("wait_target")
            .map(|target| self.service_level(target));
        Ok(metrics
            .with("p_wait", self.p_wait())
            .with("p_block", self.p_block())
            .with("p_abandon", self.p_abandon())
            .with_means(
                self.admitted_rate,
                in_queue,
                in_queue + mean_busy,
                lone_response,
            )
            .with("service_level", service_level.transpose()?)
            .with(
                "wait_quantile",
                self.wait_quantile(params.number("quantile")?)?,
            ))
    }
}

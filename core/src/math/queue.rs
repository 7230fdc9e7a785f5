//! A loss system and a waiting room, joined at the state where every server is busy and nobody
//! waits.

use super::waiting_room::{Shape, Tail};
use super::{ServerSide, WaitingRoom, find_root};
use crate::{Metrics, Params, Result};

/// The stationary queue. The states with nobody waiting keep the proportions of the loss system.
pub struct Queue {
    room: WaitingRoom,
    tail: Tail,
    /// P(nobody waits): the factor from loss-system probabilities to the queue's.
    pub none_waiting: f64,
    /// P(every server is busy).
    pub all_busy: f64,
    /// The rate of all arrivals, blocked ones included.
    pub offered_rate: f64,
    /// The rate of arrivals that are let in.
    pub admitted_rate: f64,
    start_rate: f64,
}

impl Queue {
    /// Joins the two halves.
    #[inline]
    pub fn new(servers: ServerSide, room: WaitingRoom) -> Result<Self> {
        let tail = room.solve()?;
        let total = servers.some_idle * tail.none_waiting + servers.all_busy;
        let none_waiting = tail.none_waiting / total;
        let all_busy = servers.all_busy / total;
        let start_rate = none_waiting * servers.start_rate;
        let admitted_rate = start_rate + all_busy * tail.join_rate;
        let offered_rate = admitted_rate + all_busy * tail.block_rate;
        Ok(Self {
            room,
            tail,
            none_waiting,
            all_busy,
            offered_rate,
            admitted_rate,
            start_rate,
        })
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
        self.share_of_arrivals(self.mean_in_queue() * self.room.abandon_rate())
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
        Ok(
            (self.start_rate + self.all_busy * self.tail.rate_served_within(&self.room, target)?)
                / self.offered_rate,
        )
    }

    /// The wait that this share of admitted customers stay within, whether they are served or give
    /// up.
    pub fn wait_quantile(&self, share: f64) -> Result<f64> {
        let allowed_rate = (1.0 - share) * self.admitted_rate;
        let join_rate = self.all_busy * self.tail.join_rate;
        if join_rate <= allowed_rate {
            return Ok(0.0);
        }
        if let Shape::Endless = self.tail.shape {
            return Ok((join_rate / allowed_rate).ln()
                / (self.room.service_capacity - self.room.arrival_rate));
        }
        // The logarithm of the tail is nearly straight, which suits the root finder.
        let excess = |time| {
            Ok(
                (self.all_busy * self.tail.rate_waiting_longer(&self.room, time)? / allowed_rate)
                    .ln(),
            )
        };
        // Those who wait may outnumber the allowed by no more than rounding.
        if excess(0.0)? <= 0.0 {
            return Ok(0.0);
        }
        let mut low = 0.0;
        let mut high = self.mean_in_queue() / join_rate;
        while excess(high)? > 0.0 {
            low = high;
            high = (2.0 * high).max(f64::MIN_POSITIVE);
        }
        find_root(excess, low, high)
    }

    /// P(0 present), P(1 present), … from the loss system's distribution, which must cover those
    /// states.
    pub fn distribution(&self, in_loss_system: &[f64], servers: usize, states: usize) -> Vec<f64> {
        let share = |present: usize| match present.checked_sub(servers) {
            Some(waiting) => self.all_busy * self.tail.share(waiting as u64),
            None => self.none_waiting * in_loss_system[present],
        };
        (0..states).map(share).collect()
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
            .with(
                "p_block",
                self.share_of_arrivals(self.all_busy * self.tail.block_rate),
            )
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

//! What the lanes ask of a way of keeping the times at which servers are next free.

use waitlab_sim::Lanes;

/// When a server that is off duty is next free. It is finite, so that its last bits can be used.
pub const OFF_DUTY: f64 = 1e300;

/// One customer in each lane.
pub struct Booking<'a> {
    pub start: Lanes,
    /// 1 where the customer is served, and 0 where it is lost.
    pub is_served: Lanes,
    pub work: &'a Lanes,
    /// A uniform number, under the random rule.
    pub choice: &'a Lanes,
    /// The next customer comes no earlier.
    pub next: Lanes,
}

pub trait Servers {
    /// Each lane's offer to the first customer of a block, who comes `now`.
    fn first_offer(&self, now: &Lanes) -> Lanes;

    /// The time from which an offer holds.
    fn free_from(offer: f64) -> f64;

    /// Gives the service times, and the offers to the next customers. `WIDTH` lanes fit the
    /// registers.
    fn book<const WIDTH: usize>(&mut self, offer: &Lanes, booking: &Booking) -> (Lanes, Lanes);

    /// Makes that time the new 0.
    fn restart_clock(&mut self, now: &Lanes);

    /// The kind of each server, the most preferred first.
    fn kinds(&self) -> &[usize];

    /// When a server is next free. For an idle one it may be any time up to the last `next`.
    fn free_at(&self, server: usize, lane: usize) -> f64;

    fn set_free_at(&mut self, server: usize, lane: usize, time: f64);

    /// Adds the service that each kind has been given, done or not.
    fn add_work_booked(&self, lane: usize, by_kind: &mut [f64]);

    /// Sets the time that each kind has been busy up to `now`, by which every service has begun.
    fn busy_times(&self, lane: usize, now: f64, by_kind: &mut [f64]) {
        by_kind.fill(0.0);
        self.add_work_booked(lane, by_kind);
        for (server, &kind) in self.kinds().iter().enumerate() {
            let free_at = self.free_at(server, lane);
            by_kind[kind] -= if free_at < OFF_DUTY {
                (free_at - now).max(0.0)
            } else {
                0.0
            };
        }
    }
}

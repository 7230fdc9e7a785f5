//! Who is let in, and how long they will wait.

use crate::engine::Run;
use crate::input::draws::Draws;
use crate::input::purpose::Purpose;

/// One replication's capacity, and its draws of patience.
pub struct Door<'a> {
    capacity: usize,
    patience: Option<Draws<'a>>,
    /// The mean patience; infinite if nobody gives up.
    pub mean_patience: f64,
}

impl<'a> Door<'a> {
    /// From the parameters of [`declare::room`](crate::declare::room).
    pub fn new(run: &Run<'a>) -> Self {
        let room = &run.workload.room;
        let patience = room.patience.as_ref();
        Self {
            capacity: room.capacity.unwrap_or(usize::MAX),
            patience: patience.map(|patience| run.draws(&patience.shape, Purpose::PATIENCE)),
            mean_patience: patience.map_or(f64::INFINITY, |patience| patience.mean),
        }
    }

    /// Whether anyone gives up.
    #[inline]
    pub fn has_patience(&self) -> bool {
        self.patience.is_some()
    }

    /// Whether an arrival who makes that many present is turned away.
    #[inline]
    pub fn is_shut(&self, present: usize) -> bool {
        present > self.capacity
    }

    /// When one who comes now, with that mean patience, gives up. Ask for everyone, so that each
    /// customer has the same patience under every policy.
    #[inline]
    pub fn deadline(&mut self, mean: f64, now: f64) -> f64 {
        let draw = self.patience.as_mut().map(Draws::take);
        draw.filter(|_| mean < f64::INFINITY)
            .map_or(f64::INFINITY, |draw| now + mean * draw)
    }
}

//! The running requests. A step changes two totals, and never visits a request.

use super::request::Request;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A key has the seat in these low bits, and the step above them.
const SEAT_BITS: u32 = 20;

/// The most steps that a key can hold.
pub const MAX_STEPS: f64 = (1_u64 << (63 - SEAT_BITS)) as f64;

/// Seats are linked in a ring, in order of admission. This one is empty, and closes the ring.
const ANCHOR: usize = 0;

#[derive(Clone, Copy, Default)]
struct Seat {
    request: Request,
    /// The step that makes its last token; 0 while the seat is free.
    last_step: u64,
    older: u32,
    newer: u32,
}

pub struct Batch {
    seats: Vec<Seat>,
    free: Vec<u32>,
    /// The key of an evicted request stays, and is passed over when it comes up.
    finishes: BinaryHeap<Reverse<u64>>,
    steps: u64,
    pub running: u64,
    /// Their prompts and their output so far.
    pub context: u64,
}

impl Batch {
    pub fn new() -> Self {
        Self {
            seats: vec![Seat::default()],
            free: Vec::new(),
            finishes: BinaryHeap::new(),
            steps: 0,
            running: 0,
            context: 0,
        }
    }

    /// Takes a request that has just made one more token, and has others still to make.
    #[inline(always)]
    pub fn join(&mut self, request: &Request, first_token: f64) {
        let place = self.free.pop().unwrap_or_else(|| {
            self.seats.push(Seat::default());
            self.seats.len() as u32 - 1
        });
        let last_step = self.steps + u64::from(request.tokens.output - request.made - 1);
        let older = std::mem::replace(&mut self.seats[ANCHOR].older, place);
        self.seats[older as usize].newer = place;
        self.seats[place as usize] = Seat {
            request: *request,
            last_step,
            older,
            newer: ANCHOR as u32,
        };
        self.seats[place as usize].request.first_token = first_token;
        self.finishes
            .push(Reverse(last_step << SEAT_BITS | u64::from(place)));
        self.running += 1;
        self.context += request.prompt() + 1;
    }

    #[inline]
    fn vacate(&mut self, place: usize) -> &Request {
        let Seat {
            older,
            newer,
            last_step,
            ..
        } = self.seats[place];
        self.seats[older as usize].newer = newer;
        self.seats[newer as usize].older = older;
        self.free.push(place as u32);
        let seat = &mut self.seats[place];
        seat.last_step = 0;
        seat.request.made = seat.request.tokens.output - (last_step - self.steps) as u32;
        self.running -= 1;
        self.context -= seat.request.prompt();
        &seat.request
    }

    pub fn evict_newest(&mut self) -> Request {
        *self.vacate(self.seats[ANCHOR].older as usize)
    }

    /// No request finishes sooner. Some must be running.
    #[inline]
    pub fn steps_to_a_finish(&self) -> u64 {
        self.finishes
            .peek()
            .map_or(1, |key| (key.0 >> SEAT_BITS) - self.steps)
    }

    /// Takes no more steps than [`Self::steps_to_a_finish`].
    #[inline]
    pub fn advance(&mut self, steps: u64) {
        self.steps += steps;
        self.context += steps * self.running;
    }

    /// A request whose last step has been taken.
    #[inline(always)]
    pub fn pop_finished(&mut self) -> Option<&Request> {
        while let Some(&Reverse(key)) = self.finishes.peek()
            && key >> SEAT_BITS <= self.steps
        {
            self.finishes.pop();
            let place = (key & ((1 << SEAT_BITS) - 1)) as usize;
            if self.seats[place].last_step == self.steps {
                return Some(self.vacate(place));
            }
        }
        None
    }
}

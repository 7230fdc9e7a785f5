//! The tokens of one request after another.

use crate::lengths::{Length, Lengths, Tokens};
use waitlab_sim::{Draws, Purpose, Stream};

const INPUT: Purpose = Purpose::named("llm input");
const OUTPUT: Purpose = Purpose::named("llm output");
const PICK: Purpose = Purpose::named("llm pick");

const BLOCK: usize = 32;

/// A shape's tail stops here, where no cache could hold the request.
const LONGEST: f64 = 2e9;

struct Counts<'a> {
    draws: Draws<'a>,
    beyond_first: f64,
    /// What rounding left over. Carrying it on keeps the mean, and whole numbers as they are.
    carried: f64,
}

impl<'a> Counts<'a> {
    fn new(length: &'a Length, seed: u64, replication: u64, purpose: Purpose) -> Self {
        Self {
            draws: Draws::new(&length.shape, seed, replication, purpose),
            beyond_first: length.mean - 1.0,
            carried: 0.5,
        }
    }

    #[inline]
    fn take(&mut self) -> u32 {
        let exact = (self.draws.take() * self.beyond_first + self.carried).min(LONGEST);
        let whole = exact as i64;
        self.carried = exact - whole as f64;
        1 + whole as u32
    }
}

pub struct TokenSource<'a> {
    listed: &'a [Tokens],
    /// For listed requests that are drawn at random, and not taken in order.
    picks: Option<Stream>,
    next: usize,
    input: Counts<'a>,
    output: Counts<'a>,
    /// Drawn ahead, so that the event loop never waits for the arithmetic.
    block: [Tokens; BLOCK],
    used: usize,
}

impl<'a> TokenSource<'a> {
    pub fn new(lengths: &'a Lengths, in_order: bool, seed: u64, replication: u64) -> Self {
        Self {
            listed: &lengths.listed,
            picks: (!in_order).then(|| Stream::new(seed, replication, PICK)),
            next: 0,
            input: Counts::new(&lengths.input, seed, replication, INPUT),
            output: Counts::new(&lengths.output, seed, replication, OUTPUT),
            block: [Tokens::default(); BLOCK],
            used: BLOCK,
        }
    }

    #[inline(always)]
    pub fn take(&mut self) -> Tokens {
        if self.used >= BLOCK {
            self.refill();
        }
        self.used += 1;
        self.block[(self.used - 1) % BLOCK]
    }

    #[inline(never)]
    fn refill(&mut self) {
        for place in 0..BLOCK {
            self.block[place] = self.draw();
        }
        self.used = 0;
    }

    #[inline(always)]
    fn draw(&mut self) -> Tokens {
        if self.listed.is_empty() {
            return Tokens {
                input: self.input.take(),
                output: self.output.take(),
            };
        }
        if let Some(picks) = &mut self.picks {
            return self.listed[picks.below(self.listed.len())];
        }
        self.next += 1;
        self.listed[(self.next - 1) % self.listed.len()]
    }
}

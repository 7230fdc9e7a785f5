//! One replica's scheduler: chunked prompts, a batch, and eviction from a full KV cache.

use super::batch::Batch;
use super::request::Request;
use super::stretch::{Stretch, TIE};
use crate::engine::Engine;
use std::collections::VecDeque;

pub struct Replica {
    pub engine: Engine,
    timeout_ms: f64,
    batch: Batch,
    waiting: VecDeque<Request>,
    /// These go before the waiting, the last first.
    evicted: Vec<Request>,
    /// Those whose prompts are being read. Only the last can need another step.
    reading: Vec<Request>,
    /// What is left of that last prompt after the step in progress.
    unread: u64,
    /// The prompts of all who are present and not running.
    queued_tokens: u64,
    /// What it is doing. With no steps, it is between them.
    stretch: Stretch,
    /// The end of that.
    due: f64,
    busy_ms: f64,
}

impl Replica {
    pub fn new(engine: Engine, timeout_ms: f64) -> Self {
        Self {
            engine,
            timeout_ms,
            batch: Batch::new(),
            waiting: VecDeque::new(),
            evicted: Vec::new(),
            reading: Vec::new(),
            unread: 0,
            queued_tokens: 0,
            stretch: Stretch::default(),
            due: 0.0,
            busy_ms: 0.0,
        }
    }

    #[inline]
    pub fn can_hold(&self, request: &Request) -> bool {
        request.tokens.total() <= self.engine.kv_cache_tokens
    }

    #[inline]
    pub fn is_stepping(&self) -> bool {
        self.stretch.steps > 0
    }

    /// When its steps end, or else when they last did.
    #[inline]
    pub fn due(&self) -> f64 {
        self.due
    }

    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    pub fn busy_until(&self, now: f64) -> f64 {
        self.busy_ms
            + if self.is_stepping() {
                (now - self.stretch.start).max(0.0)
            } else {
                0.0
            }
    }

    /// The tokens that it holds or has yet to read, as of its last event.
    #[inline]
    pub fn claimed(&self) -> u64 {
        self.batch.context + self.queued_tokens
    }

    /// The same with the output of the steps that have ended since.
    pub fn claimed_at(&self, now: f64) -> u64 {
        if self.stretch.steps < 2 {
            return self.claimed();
        }
        let ended = self
            .stretch
            .steps_by(now * (1.0 + TIE))
            .min(self.stretch.steps - 1);
        self.claimed() + ended * self.batch.running
    }

    /// Puts a request in the queue, and says whether that changed when the replica is due.
    #[inline]
    pub fn enqueue(&mut self, request: Request) -> bool {
        let was_due_after = self.stretch.steps;
        if !self.is_stepping() {
            self.stretch.start = request.arrival;
            self.due = request.arrival;
        } else if self.stretch.steps > 1 && self.waiting.is_empty() {
            self.stretch.stop_after(request.arrival * (1.0 - TIE));
            self.due = self.stretch.end();
        }
        self.queued_tokens += request.prompt();
        self.waiting.push_back(request);
        self.stretch.steps != was_due_after || was_due_after == 0
    }

    /// Ends the steps in progress. `finish` is given each request that they complete.
    #[inline(always)]
    pub fn complete(&mut self, mut finish: impl FnMut(&Request)) {
        if !self.is_stepping() {
            return;
        }
        let now = self.due;
        self.busy_ms += now - self.stretch.start;
        self.batch.advance(self.stretch.steps);
        self.stretch.start = now;
        self.stretch.steps = 0;
        while let Some(request) = self.batch.pop_finished() {
            finish(request);
        }
        if !self.reading.is_empty() {
            self.finish_prompts(now, finish);
        }
    }

    /// A prompt that has been read yields a token.
    #[inline(always)]
    fn finish_prompts(&mut self, now: f64, mut finish: impl FnMut(&Request)) {
        let read = self.reading.len() - usize::from(self.unread > 0);
        for request in &self.reading[..read] {
            self.queued_tokens -= request.prompt();
            let first_token = if request.made == 0 {
                now
            } else {
                request.first_token
            };
            match request.made + 1 == request.tokens.output {
                true => finish(&Request {
                    first_token,
                    ..*request
                }),
                false => self.batch.join(request, first_token),
            }
        }
        if self.unread > 0 {
            self.reading[0] = self.reading[read];
        }
        self.reading.truncate(usize::from(self.unread > 0));
    }

    /// Starts as many steps as can pass with nothing to decide; none if it has no work.
    #[inline(always)]
    pub fn plan(&mut self, time_out: impl FnMut(&Request)) {
        let deadline = match self.timeout_ms < f64::INFINITY {
            true => self.drop_late(time_out),
            false => f64::INFINITY,
        };
        let has_evicted = self.held() > self.engine.kv_cache_tokens;
        let prompt_tokens = if has_evicted {
            self.make_room();
            0
        } else if self.queued_tokens == 0 {
            0
        } else {
            self.read_prompts()
        };

        let Batch {
            running, context, ..
        } = self.batch;
        let as_float = |tokens: u64| tokens as i64 as f64;
        self.stretch.growth = self.engine.kv_token_ms * as_float(running);
        self.stretch.first_step = self.engine.step_ms
            + self.engine.token_ms * as_float(running + prompt_tokens)
            + self.engine.kv_token_ms * as_float(context);
        if prompt_tokens > 0 || has_evicted {
            self.stretch.steps = 1;
            self.due += self.stretch.first_step;
        } else if running > 0 {
            // Whoever could not be admitted now cannot be until a request leaves.
            let room = self.engine.kv_cache_tokens - context;
            let to_finish = self.batch.steps_to_a_finish();
            self.stretch.steps = if to_finish * running > room {
                room / running
            } else {
                to_finish
            };
            if deadline < f64::INFINITY {
                self.stretch.stop_after(deadline);
            }
            self.due = self.stretch.end();
        }
    }

    /// Gives the time after which the next would be late.
    #[inline(never)]
    fn drop_late(&mut self, mut time_out: impl FnMut(&Request)) -> f64 {
        let deadline = |request: &Request| (request.arrival + self.timeout_ms) * (1.0 + TIE);
        while let Some(late) = self
            .waiting
            .pop_front_if(|first| deadline(first) < self.stretch.start)
        {
            self.queued_tokens -= late.prompt();
            time_out(&late);
        }
        self.waiting.front().map_or(f64::INFINITY, deadline)
    }

    /// The cache that the next step needs, if nobody is admitted.
    #[inline]
    fn held(&self) -> u64 {
        self.batch.context + self.batch.running + self.reading.first().map_or(0, Request::prompt)
    }

    #[cold]
    fn make_room(&mut self) {
        while self.held() > self.engine.kv_cache_tokens {
            let mut newest = self.reading.pop().unwrap_or_else(|| {
                let request = self.batch.evict_newest();
                self.queued_tokens += request.prompt();
                request
            });
            newest.evictions += 1;
            self.evicted.push(newest);
        }
        self.unread = 0;
    }

    /// Spends the step's spare budget on prompts, and says how much.
    #[inline]
    fn read_prompts(&mut self) -> u64 {
        let budget = self.engine.max_num_batched_tokens - self.batch.running;
        let mut room = self.engine.kv_cache_tokens - self.held();
        let mut wanted = self.unread;
        while wanted < budget
            && self.batch.running + (self.reading.len() as u64) < self.engine.max_num_seqs
            && let Some(request) = self.admit(room)
        {
            room -= request.prompt();
            wanted += request.prompt();
            self.reading.push(request);
        }
        self.unread = wanted.saturating_sub(budget);
        wanted - self.unread
    }

    /// The head of the queue, if its whole prompt fits.
    #[inline]
    fn admit(&mut self, room: u64) -> Option<Request> {
        if !self.evicted.is_empty() {
            return self.evicted.pop_if(|head| head.prompt() <= room);
        }
        let mut request = self.waiting.pop_front_if(|head| head.prompt() <= room)?;
        request.started = self.stretch.start;
        Some(request)
    }
}

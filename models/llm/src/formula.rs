//! One replica's mean times, from a birth–death chain of the number running.
//!
//! With n running, a request takes O × step_ms + n × its work, where O is its output. That is
//! Zhao's concurrent server, with the rates given by the tokens.

use crate::engine::Engine;
use crate::lengths::Lengths;
use waitlab_core::Result;
use waitlab_core::math::walk_from_mode;

pub struct Formula<'a> {
    engine: &'a Engine,
    lengths: &'a Lengths,
    work: f64,
    places: f64,
}

/// Means, in milliseconds.
pub struct Times {
    pub ttft: f64,
    pub itl: f64,
    pub latency: f64,
    pub running: f64,
    /// The part of the TTFT that is spent waiting for a place.
    pub wait: f64,
}

struct Occupancy {
    running: f64,
    waiting: f64,
}

impl<'a> Formula<'a> {
    pub fn new(engine: &'a Engine, lengths: &'a Lengths) -> Self {
        // Where prompts fill the budget of every step, they start no more requests than this keeps.
        let tokens = lengths.input.mean + lengths.output.mean - 1.0;
        let fed = lengths.output.mean * engine.max_num_batched_tokens as f64 / tokens;
        Self {
            engine,
            lengths,
            work: engine.work_ms(lengths),
            places: engine.most_running(lengths).min(fed.ceil()),
        }
    }

    /// Requests a millisecond, when it is never short of them.
    pub fn max_rate(&self) -> f64 {
        let Lengths { input, output, .. } = self.lengths;
        let budget = self.engine.max_num_batched_tokens as f64;
        let steps_each = output.mean - 1.0 + (input.mean / budget).max(1.0);
        let by_seats = steps_each / self.engine.most_running(self.lengths);
        let by_budget = (input.mean + output.mean - 1.0) / budget;
        (by_seats.max(by_budget) * self.engine.step_ms + self.work).recip()
    }

    fn occupancy(&self, rate: f64) -> Result<Occupancy> {
        let alone = self.lengths.output.mean * self.engine.step_ms;
        let finishing = |running: f64| running / (alone + running * self.work);
        let mode = (rate * alone / (1.0 - rate * self.work)).min(self.places);
        let last = self.places as u64;
        let mut total = 0.0;
        let mut running = 0.0;
        let mut full = 0.0;
        let rates = |present| (rate, finishing(present + 1.0));
        walk_from_mode(mode as u64, last, 1e-60, rates, |present, weight| {
            total += weight;
            running += present as f64 * weight;
            full = if present == last { weight } else { full };
        })?;
        let load = rate / self.max_rate();
        let beyond = full * load / (1.0 - load);
        Ok(Occupancy {
            running: (running + self.places * beyond) / (total + beyond),
            waiting: beyond / (1.0 - load) / (total + beyond),
        })
    }

    /// At a rate per millisecond below the greatest, with gaps of that SCV.
    pub fn times(&self, rate: f64, arrival_scv: f64) -> Result<Times> {
        let Engine {
            step_ms,
            token_ms,
            kv_token_ms,
            overhead_ms,
            ..
        } = *self.engine;
        let Lengths {
            input,
            output,
            context,
            ..
        } = self.lengths;
        // A rate of 0 gives the times of a lone request.
        let rate = rate.max(1e-20 * self.max_rate());
        let occupancy = self.occupancy(rate)?;
        let wait = occupancy.waiting / rate * (arrival_scv + output.scv) / 2.0;
        let prompt = token_ms * input.mean;

        // Steps are found for random and for evenly spaced arrivals, and the SCV mixes the two.
        let randomness = arrival_scv.min(1.0);
        let mix = |random: f64, even: f64| randomness * random + (1.0 - randomness) * even;
        let lone_step = step_ms + token_ms + kv_token_ms * context;
        let random_step = ((occupancy.running / rate - prompt) / output.mean).max(0.0);
        let fluid_step = step_ms / (1.0 - rate * self.work) - prompt / output.mean;
        let step = mix(random_step, random_step.min(fluid_step.max(lone_step)));

        let prompt_share = rate * prompt;
        let decoding = step * (1.0 - prompt_share);
        let busy = (rate * output.mean * step).min(1.0);
        let prompts_ahead = rate * prompt * prompt * (1.0 + input.scv)
            / (2.0 * (1.0 - prompt_share * prompt_share));
        let rest_of_step = busy * step / 2.0 + prompts_ahead;
        let random_first = decoding + prompt + (1.0 + 2.0 * prompt_share) * rest_of_step;
        let even_first = (decoding * (1.0 + busy / 2.0) + prompt).max(1.5 * step * busy);
        // A prompt that passes the budget takes a step for each further chunk.
        let more_chunks = (input.mean / self.engine.max_num_batched_tokens as f64).ceil() - 1.0;
        let ttft = overhead_ms + wait + mix(random_first, even_first) + more_chunks * decoding;
        Ok(Times {
            ttft,
            itl: if output.mean > 1.0 { step } else { 0.0 },
            latency: ttft + (output.mean - 1.0) * step,
            running: occupancy.running,
            wait,
        })
    }
}

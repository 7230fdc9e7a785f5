//! One kind of replica: what a step costs, and the limits of its scheduler.

use crate::lengths::Lengths;
use crate::vocabulary::milliseconds;
use waitlab_core::{Error, Parameter, Params, Result, for_each_kind};

/// No cache is this large, and sums of tokens stay exact below it.
const UNLIMITED: f64 = 1e15;

#[derive(Clone, Copy, Debug)]
pub struct Engine {
    pub step_ms: f64,
    pub token_ms: f64,
    pub kv_token_ms: f64,
    pub overhead_ms: f64,
    pub max_num_seqs: u64,
    pub max_num_batched_tokens: u64,
    pub kv_cache_tokens: u64,
}

/// Each is a number, or a list by kind.
pub fn parameters() -> [Parameter; 7] {
    let limit = |name, help| Parameter::count(name, help).at_least(1.0);
    [
        milliseconds("step_ms", "the time of a step with nothing in it"),
        milliseconds(
            "token_ms",
            "what each running request or prompt token adds to a step",
        ),
        milliseconds(
            "kv_token_ms",
            "what each token of context of the running adds to a step",
        ),
        milliseconds(
            "overhead_ms",
            "added once to TTFT and latency; it occupies nobody",
        )
        .or(0),
        limit("max_num_seqs", "most requests running at once")
            .at_most(1e6)
            .or(1024),
        limit("max_num_batched_tokens", "most tokens in a step")
            .at_most(1e9)
            .or(8192),
        limit("kv_cache_tokens", "tokens that the KV cache holds")
            .or_infinity()
            .or_unlimited(),
    ]
    .map(Parameter::list)
}

impl Engine {
    /// As many kinds as the longest list by kind has entries.
    pub fn each_kind(params: &Params) -> Result<Vec<Self>> {
        const BY_KIND: [&str; 8] = [
            "step_ms",
            "token_ms",
            "kv_token_ms",
            "overhead_ms",
            "max_num_seqs",
            "max_num_batched_tokens",
            "kv_cache_tokens",
            "costs",
        ];
        let lists = BY_KIND.iter().filter_map(|name| params.get(name));
        let kinds = lists.map(|list| list.items().len()).max().unwrap_or(1);
        let read = |name| for_each_kind(params, name, kinds);
        let step_ms = read("step_ms")?;
        let token_ms = read("token_ms")?;
        let kv_token_ms = read("kv_token_ms")?;
        let overhead_ms = read("overhead_ms")?;
        let max_num_seqs = read("max_num_seqs")?;
        let max_num_batched_tokens = read("max_num_batched_tokens")?;
        let kv_cache_tokens = match params.has("kv_cache_tokens") {
            true => read("kv_cache_tokens")?,
            false => vec![UNLIMITED; kinds],
        };
        if (0..kinds).any(|kind| step_ms[kind] + token_ms[kind] < 1e-9) {
            return Err(params.invalid("step_ms", "a step takes no time; raise it, or token_ms"));
        }
        let engine = |kind: usize| Self {
            step_ms: step_ms[kind],
            token_ms: token_ms[kind],
            kv_token_ms: kv_token_ms[kind],
            overhead_ms: overhead_ms[kind],
            max_num_seqs: max_num_seqs[kind] as u64,
            max_num_batched_tokens: max_num_batched_tokens[kind] as u64,
            kv_cache_tokens: kv_cache_tokens[kind].min(UNLIMITED) as u64,
        };
        Ok((0..kinds).map(engine).collect())
    }

    /// Each running request takes a token of every step's budget.
    #[inline]
    pub fn seats(&self) -> u64 {
        self.max_num_seqs.min(self.max_num_batched_tokens)
    }

    /// About how many requests of those lengths run at once when it is full.
    pub fn most_running(&self, lengths: &Lengths) -> f64 {
        let fitting = (self.kv_cache_tokens as f64 / lengths.context).floor();
        fitting.clamp(1.0, self.seats() as f64)
    }

    /// What a request of mean lengths adds to the steps that it is in, in all.
    pub fn work_ms(&self, lengths: &Lengths) -> f64 {
        let each_token = self.token_ms + self.kv_token_ms * lengths.context;
        self.token_ms * lengths.input.mean + (lengths.output.mean - 1.0) * each_token
    }

    /// Refuses lengths of which it could serve few or none.
    pub fn check_room(&self, kind: usize, kinds: usize, lengths: &Lengths) -> Result<()> {
        let needed = lengths.least_room();
        if needed <= self.kv_cache_tokens as f64 {
            return Ok(());
        }
        let entry = if kinds > 1 {
            format!("[{kind}]")
        } else {
            String::new()
        };
        let which = if lengths.listed.is_empty() {
            "mean"
        } else {
            "smallest"
        };
        let remedy = format!(
            "the {which} request is too large for the cache, since its prompt and output need \
             {needed} tokens; give a larger cache, or shorter requests"
        );
        Err(Error::invalid(
            format!("kv_cache_tokens{entry}"),
            self.kv_cache_tokens,
            remedy,
        ))
    }
}

//! What benchmark files do not say.

use crate::options::FitOptions;
use serde::{Deserialize, Deserializer};
use waitlab_core::Value;
use waitlab_data::Source;
use waitlab_study::{Error, Result, message, option};

/// The options of a fit to benchmarks. Each limit has one value, or one for each kind of replica.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BenchmarkOptions {
    /// The most requests that the engine runs at once.
    #[serde(deserialize_with = "limits")]
    pub max_num_seqs: Vec<u64>,
    /// The most tokens in one of its steps.
    #[serde(deserialize_with = "limits")]
    pub max_num_batched_tokens: Vec<u64>,
    /// The tokens that its KV cache holds.
    #[serde(deserialize_with = "limits")]
    pub kv_cache_tokens: Vec<u64>,
    /// Whether each file is of a kind of replica of its own.
    pub each_file: bool,
    /// Benchmarks that are only predicted, to test the fit.
    #[serde(skip)]
    pub check: Vec<Source>,
}

fn limits<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u64>, D::Error> {
    let whole = |value: &Value| {
        let number = value
            .as_number()
            .filter(|number| number.fract() == 0.0 && *number >= 0.0);
        number
            .map(|number| number as u64)
            .ok_or_else(|| serde::de::Error::custom("give whole numbers"))
    };
    match Value::deserialize(deserializer)? {
        Value::Empty => Ok(Vec::new()),
        value => value.items().iter().map(whole).collect(),
    }
}

impl BenchmarkOptions {
    /// The names of its fields, but for `check`.
    pub const OPTIONS: [&str; 4] = [
        "max_num_seqs",
        "max_num_batched_tokens",
        "kv_cache_tokens",
        "each_file",
    ];

    fn lists(&self) -> [&Vec<u64>; 3] {
        [
            &self.max_num_seqs,
            &self.max_num_batched_tokens,
            &self.kv_cache_tokens,
        ]
    }

    pub(crate) fn first_given(&self) -> Option<&'static str> {
        let limits = Self::OPTIONS
            .into_iter()
            .zip(self.lists().map(|list| !list.is_empty()));
        let mut all = limits.chain([
            ("each_file", self.each_file),
            ("check", !self.check.is_empty()),
        ]);
        all.find(|(_, is_given)| *is_given).map(|(name, _)| name)
    }

    /// The three limits of one of that many kinds, as far as they are given.
    pub(super) fn limits_of(&self, kind: usize, kinds: usize) -> Result<[Option<f64>; 3]> {
        let mut limits = [None; 3];
        for ((limit, list), name) in limits.iter_mut().zip(self.lists()).zip(Self::OPTIONS) {
            let refusal =
                |remedy: String| Error::bad_option(name, Value::from(list.clone()), remedy);
            if list.len() > 1 && list.len() != kinds {
                return Err(refusal(format!(
                    "give one value, or one for each of the {kinds} kinds of replica"
                )));
            }
            if list.contains(&0) {
                return Err(refusal("give 1 or more".into()));
            }
            *limit = list.get(kind).or(list.first()).map(|&limit| limit as f64);
        }
        Ok(limits)
    }
}

pub fn is_asked_for(options: &FitOptions) -> bool {
    matches!(
        options.model.as_deref(),
        Some("llm" | "llm_sim" | "llm_mix")
    )
}

/// A fit to benchmarks would pass over them.
pub fn refuse_those_of_logs(options: &FitOptions) -> Result<()> {
    options.refuse_those_of_rosters()?;
    let of_logs = [
        ("date", &options.date),
        ("service", &options.service),
        ("start", &options.start),
        ("end", &options.end),
        ("server", &options.server),
        ("class", &options.class),
        ("wait", &options.wait),
        ("abandoned", &options.abandoned),
        ("days", &options.days),
        ("count", &options.count),
        ("service_unit", &options.service_unit),
        ("wait_unit", &options.wait_unit),
        ("timezone", &options.timezone),
        ("log_timezone", &options.log_timezone),
        ("interval", &options.interval),
        ("closed_after", &options.closed_after),
        ("concurrency", &options.concurrency),
        ("throughput", &options.throughput),
        ("latency", &options.latency),
    ];
    match of_logs.into_iter().find(|(_, value)| value.is_some()) {
        Some((name, _)) => Err(Error::needs(
            name,
            message!(
                option(name),
                " has no use in a fit to benchmarks; leave it out"
            ),
        )),
        None => Ok(()),
    }
}

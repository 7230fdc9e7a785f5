//! The flags of `fit --model llm`.

use clap::Args;
use std::path::PathBuf;
use waitlab_data::Source;
use waitlab_fit::BenchmarkOptions;

#[derive(Args)]
#[command(next_help_heading = "Benchmarks (repeat a limit for each kind of replica)")]
pub struct BenchmarkFlags {
    /// For llm: the most requests that the engine runs at once [default: from the runs]
    #[arg(long, value_name = "N")]
    max_num_seqs: Vec<u64>,
    /// For llm: the most tokens in one step [default: from the runs]
    #[arg(long, value_name = "N")]
    max_num_batched_tokens: Vec<u64>,
    /// For llm: the tokens that the KV cache holds, as vLLM logs them [default: from the runs]
    #[arg(long, value_name = "N")]
    kv_cache_tokens: Vec<u64>,
    /// For llm: each file is of a kind of replica of its own, such as another GPU
    #[arg(long)]
    each_file: bool,
    /// For llm: a benchmark that is only predicted, to test the fit; repeatable
    #[arg(long, value_name = "FILE")]
    check: Vec<PathBuf>,
}

impl From<BenchmarkFlags> for BenchmarkOptions {
    fn from(flags: BenchmarkFlags) -> Self {
        Self {
            max_num_seqs: flags.max_num_seqs,
            max_num_batched_tokens: flags.max_num_batched_tokens,
            kv_cache_tokens: flags.kv_cache_tokens,
            each_file: flags.each_file,
            check: flags.check.iter().map(Source::path).collect(),
        }
    }
}

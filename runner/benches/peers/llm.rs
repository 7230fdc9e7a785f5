//! `llm_sim` beside vllm-sr-sim, on the requests of `benchmarks/llm.py`. The models differ, so only
//! their speeds are compared.

use crate::timing::{Simulated, each_call};
use waitlab_core::{Record, Registry};

fn system(replicas: u32) -> Record {
    Record::new()
        .with("step_ms", 6.53)
        .with("token_ms", 0.0237)
        .with("kv_token_ms", 0.000_043_4)
        .with("kv_cache_tokens", 420_000)
        .with("input_tokens", 1024)
        .with("output_tokens", 256)
        .with("input_scv", 1.0 / 12.0)
        .with("output_scv", 1.0 / 12.0)
        .with("input_distribution", "uniform")
        .with("output_distribution", "uniform")
        .with("counts", f64::from(replicas))
        .with("balancer", "least_requests")
        .with("arrival_rate", f64::from(12 * replicas))
}

/// `theirs` has the requests a second on one replica and on 128.
pub fn compare(registry: &Registry, theirs: Option<[f64; 2]>) {
    println!("\n| replicas | llm_sim, requests a second | vllm-sr-sim |\n|--:|--:|--:|");
    for (place, replicas) in [1, 128].into_iter().enumerate() {
        let inputs = system(replicas)
            .with("customers", 2_000_000)
            .with("replications", 2);
        let ours = Simulated::on_waitlab(registry, "llm_sim", &inputs, "mean_ttft_ms", 1)
            .expect("it simulates");
        let peer = theirs.map_or("not run".into(), |each| format!("{:.0}", each[place]));
        println!("| {replicas} | {:.0} | {peer} |", ours.per_second);
    }
    let (seconds, _) = each_call(registry, "llm", &system(1), 2000);
    println!("\nOne evaluation of llm takes {:.1} µs.", 1e6 * seconds);
}

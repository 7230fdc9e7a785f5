// Makes the files of llm_fleet.rhai. They are simulated: no real GPU or request is in them.
//   waitlab run scripts/tools/generate_llm_data.rhai --out generated

let gpus = #{
    generated_large: #{ step_ms: 7, token_ms: 0.025, kv_token_ms: 0.00004, cache: 400000 },
    generated_small: #{ step_ms: 15, token_ms: 0.08, kv_token_ms: 0.00012, cache: 60000 },
};
let runs = [];
for name in gpus.keys() {
    let replica = gpus[name];
    let cache = replica.remove("cache");
    let limits = #{ max_num_seqs: 256, max_num_batched_tokens: 8192, kv_cache_tokens: cache };
    for lengths in [[256, 512], [1024, 256], [4096, 64]] {
        let tokens = #{
            input_tokens: lengths[0],
            output_tokens: lengths[1],
            input_scv: 0.08,
            output_scv: 0.08,
        };
        let bench = replica + limits + tokens + #{ overhead_ms: 8, duration: 180, replications: 2 };
        let full = evaluate("llm_sim", bench + #{ population: 256 }).throughput;
        for share in [0.1, 0.3, 0.5, 0.7, 0.85, ()] {
            let rate = if share != () { round(share * full, 2) };
            let clients = if share == () { 256 };
            let sending = #{ arrival_rate: rate, population: clients, seed: runs.len() };
            let found = evaluate("llm_sim", bench + sending);
            // A fixed wobble stands in for all that the model leaves out.
            let wobble = 1 + 0.03 * sin(2.4 * runs.len());
            runs.push(tokens + limits + #{
                setup: name,
                arrival: if share == () { "closed" } else { "poisson" },
                arrival_rate: rate,
                concurrency: clients,
                duration_s: 180,
                throughput: round(found.throughput, 3),
                mean_ttft_ms: round(found.mean_ttft_ms * wobble, 1),
                mean_itl_ms: round(found.mean_itl_ms / wobble, 2),
            });
        }
    }
}
save("generated_benchmarks.csv", table(runs).select([
    "setup", "input_tokens", "output_tokens", "input_scv", "output_scv", "arrival", "arrival_rate",
    "concurrency", "duration_s", "throughput", "mean_ttft_ms", "mean_itl_ms",
    "max_num_seqs", "max_num_batched_tokens", "kv_cache_tokens",
]));

// Two minutes of chat that swell and ebb, with prompts and answers of very different lengths.
let chat = evaluate("llm_sim", #{
    step_ms: 1,
    token_ms: 0,
    kv_token_ms: 0,
    interval_length: 30,
    arrival_rates: [20, 26, 30, 24],
    input_tokens: 1000,
    input_distribution: "lognormal",
    input_scv: 0.8,
    output_tokens: 220,
    output_scv: 0.6,
    records: true,
});
save("generated_trace.csv", table(#{
    arrival_s: chat.record_arrival.map(|time| round(time, 3)),
    input_tokens: chat.record_input_tokens,
    output_tokens: chat.record_output_tokens,
}));

//! `fit --model llm` on files that were simulated from a known replica, and the example.

use crate::{Desk, assert_near, checkout};
use serde_json::{Value, json};

const REPLICA: &str = "step_ms=8 token_ms=0.03 kv_token_ms=0.00006 overhead_ms=10 max_num_seqs=128";

/// Each run's input, output and rate; a rate of 0 stands for 128 clients.
const RUNS: [[u32; 3]; 6] = [
    [200, 400, 2],
    [200, 400, 9],
    [200, 400, 0],
    [2000, 50, 1],
    [2000, 50, 8],
    [2000, 50, 0],
];

/// The runs with 600 requests each, and what they measured.
fn measure(desk: &Desk) -> Vec<([u32; 3], Value)> {
    let run = |[input, output, rate]: [u32; 3]| {
        let sending = if rate == 0 {
            "population=128".into()
        } else {
            format!("arrival_rate={rate}")
        };
        let lengths =
            format!("input_tokens={input} output_tokens={output} input_scv=0.1 output_scv=0.1");
        let found = desk.json(&format!(
            "eval llm_sim {REPLICA} {lengths} {sending} requests=600 seed=9 records=true"
        ));
        ([input, output, rate], found["metrics"].clone())
    };
    RUNS.map(run).into()
}

fn as_table(runs: &[([u32; 3], Value)]) -> String {
    let header = "input_tokens,output_tokens,input_scv,output_scv,arrival,\
                  arrival_rate,concurrency,completed,throughput,mean_ttft_ms,mean_itl_ms\n";
    let row = |([input, output, rate], found): &([u32; 3], Value)| {
        let sending = if *rate == 0 {
            "closed,,128".into()
        } else {
            format!("poisson,{rate},")
        };
        let [throughput, ttft, itl] =
            ["throughput", "mean_ttft_ms", "mean_itl_ms"].map(|name| &found[name]);
        format!("{input},{output},0.1,0.1,{sending},600,{throughput},{ttft},{itl}\n")
    };
    header.to_owned() + &runs.iter().map(row).collect::<String>()
}

fn as_guidellm(([input, output, rate], found): &([u32; 3], Value), section: &str) -> Value {
    let strategy = match rate {
        0 => json!({ "type_": "throughput", "max_concurrency": null }),
        _ => json!({ "type_": "poisson", "rate": rate }),
    };
    let mean = |name: &str| json!({ "successful": { "mean": found[name] } });
    let tokens =
        |mean: &u32| json!({ "successful": { "mean": mean, "std_dev": f64::from(*mean) * 0.316 } });
    json!({
        section: { "strategy": strategy },
        "metrics": {
            "request_totals": { "successful": 600, "errored": 0, "incomplete": 0 },
            "request_concurrency": { "total": { "max": 128 } },
            "requests_per_second": mean("throughput"),
            "time_to_first_token_ms": mean("mean_ttft_ms"),
            "inter_token_latency_ms": mean("mean_itl_ms"),
            "prompt_token_count": tokens(input),
            "output_token_count": tokens(output),
        },
    })
}

fn as_vllm(([.., rate], found): &([u32; 3], Value)) -> String {
    let result = json!({
        "num_prompts": 600,
        "completed": 600,
        "request_rate": if *rate == 0 { json!("inf") } else { json!(rate) },
        "max_concurrency": 128,
        "total_input_tokens": 1,
        "input_lens": found["record_input_tokens"],
        "output_lens": found["record_output_tokens"],
        "generated_texts": ["an \"Infinity\" of NaN\\"],
        "request_throughput": found["throughput"],
        "mean_ttft_ms": found["mean_ttft_ms"],
        "mean_tpot_ms": found["mean_itl_ms"],
        "mean_itl_ms": 999,
        "std_itl_ms": "bare",
    });
    result.to_string().replace("\"bare\"", "NaN") + "\n"
}

#[track_caller]
fn assert_recovered(fitted: &Value) {
    assert_near(&fitted["params"]["step_ms"], 8.0, 0.05);
    assert_near(&fitted["params"]["token_ms"], 0.03, 0.06);
    assert_near(&fitted["params"]["kv_token_ms"], 0.000_06, 0.3);
    assert!(fitted["itl_error"].as_f64().unwrap() < 0.03, "{fitted}");
}

#[test]
fn every_form_of_the_same_runs_gives_back_the_replica() {
    let desk = Desk::new();
    let runs = measure(&desk);
    let sweep = |runs: &[_], section| {
        let benchmarks: Vec<_> = runs.iter().map(|run| as_guidellm(run, section)).collect();
        json!({ "benchmarks": benchmarks }).to_string()
    };
    desk.write("runs.csv", as_table(&runs))
        .write("old.json", sweep(&runs[..3], "args"))
        .write("new.json", sweep(&runs[3..], "config"))
        .write("vllm.json", runs.iter().map(as_vllm).collect::<String>());
    for files in ["runs.csv", "old.json new.json", "vllm.json"] {
        let fitted = desk.json(&format!(
            "fit {files} --model llm --max-num-seqs 128 --out gpu.ron"
        ));
        assert_recovered(&fitted);
        assert_eq!(
            [
                &fitted["runs"],
                &fitted["left_out"],
                &fitted["max_num_seqs"]
            ],
            [&json!(6), &json!("sweeps"), &json!(128)]
        );
    }
    let far = "--params gpu.ron arrival_rate=1 input_tokens=9000 output_tokens=100";
    for model in ["llm", "llm_sim"] {
        desk.run(&format!("eval {model} {far}"))
            .says(0, &["input_tokens of 9000 lies outside"]);
    }
    let apart = desk.json(
        "fit old.json new.json --model llm --each-file --max-num-seqs 128 --max-num-seqs 200",
    );
    assert_eq!(apart["params"]["max_num_seqs"], json!([128, 200]));
}

#[test]
fn what_is_left_out_cannot_move_its_own_prediction() {
    let desk = Desk::new();
    let mut runs = measure(&desk);
    for (_, found) in &mut runs[3..] {
        found["mean_itl_ms"] = (2.0 * found["mean_itl_ms"].as_f64().unwrap()).into();
    }
    desk.write("all.csv", as_table(&runs))
        .write("first.csv", as_table(&runs[..3]))
        .write("rest.csv", as_table(&runs[3..]));
    let limits =
        "--model llm --max-num-seqs 128 --max-num-batched-tokens 8192 --kv-cache-tokens 900000";
    let checked = desk.json(&format!("fit first.csv --check rest.csv {limits}"));
    assert_eq!(
        checked["params"],
        desk.json(&format!("fit first.csv {limits}"))["params"]
    );
    assert_near(&checked["left_out_itl_error"], 0.5, 0.25);
    let crossed = desk.json(&format!("fit all.csv {limits}"));
    assert_near(
        &crossed["by_sweep"][1]["left_out_itl_error"],
        checked["left_out_itl_error"].as_f64().unwrap(),
        0.01,
    );
}

#[test]
fn a_log_of_an_overloaded_replica_shows_its_cache() {
    let desk = Desk::new();
    let load = "input_tokens=800 output_tokens=500 input_scv=0.3 output_scv=0.3 arrival_rate=10 \
     requests=300";
    let found = desk.json(&format!(
        "eval llm_sim {REPLICA} {load} kv_cache_tokens=40000 records=true"
    ));
    let line = |request: usize| {
        let cell = |name: &str| {
            found["metrics"][format!("record_{name}")][request]
                .as_f64()
                .unwrap()
        };
        let queued = 500.0 + cell("arrival");
        let row = json!({
            "input_toks": cell("input_tokens"),
            "output_toks": cell("output_tokens"),
            "arrival_time": 1.7e9 + queued,
            "queued_ts": queued,
            "first_token_ts": queued + cell("ttft_ms") / 1e3,
            "last_token_ts": queued + cell("latency_ms") / 1e3,
        });
        format!("{row}\n")
    };
    desk.write("log.jsonl", (0..300).rev().map(line).collect::<String>());
    let fitted = desk.json("fit log.jsonl --model llm");
    assert_near(&fitted["kv_cache_tokens"], 40_000.0, 0.08);
    assert!(
        fitted["left_out_ttft_error"].as_f64().unwrap() < 0.1,
        "{fitted}"
    );
    assert!(
        fitted["warnings"]
            .to_string()
            .contains("inferred from the waits")
    );
    let script = checkout().join("scripts/examples/llm_fleet.rhai");
    desk.run(&format!(
        "run {} --set benchmarks=log.jsonl --out report",
        script.display()
    ))
    .ok();
    assert!(desk.read("report/report.html").contains("Part of the log"));
    desk.run("fit log.jsonl --model llm --arrival arrival_time")
        .says(2, &["another clock"]);
}

#[test]
fn a_run_that_failed_is_shown_and_moves_nothing() {
    let desk = Desk::new();
    let table = as_table(&measure(&desk)).replace("mean_itl_ms\n", "mean_itl_ms,errors\n");
    desk.write("sound.csv", &table).write(
        "failed.csv",
        table + "200,400,0.1,0.1,closed,,512,60,1,9,900,540\n",
    );
    let [sound, failed] =
        ["sound", "failed"].map(|name| desk.json(&format!("fit {name}.csv --model llm")));
    for name in ["params", "capacity_error", "left_out_itl_error"] {
        assert_eq!(sound[name], failed[name], "{name}");
    }
    assert_eq!(failed["by_run"][6]["fitted_to"], false);
}

#[test]
fn a_trace_becomes_a_replay_or_a_rate() {
    let desk = Desk::new();
    let rows = "2023-11-16 18:15:48.25,300,0\n2023-11-16 \
     18:15:46.25,100,7\nnever,1,1\n2023-11-16 18:15:50.25,200,4\n";
    desk.write(
        "trace.csv",
        format!("TIMESTAMP,ContextTokens,GENERATEDTOKENS\n{rows}"),
    );
    let replay = desk.json("fit trace.csv --model llm_sim");
    let expected = json!({
        "arrival_times": [0.0, 2.0, 4.0],
        "input_tokens": [100, 300, 200],
        "output_tokens": [7, 1, 4],
    });
    assert_eq!(replay["params"], expected);
    assert_near(
        &desk.json("fit trace.csv --model llm")["params"]["arrival_rate"],
        0.5,
        1e-9,
    );
    desk.run("fit trace.csv --model llm")
        .says(0, &["0 tokens count as 1", "line 4"]);
}

#[test]
fn doubtful_and_bad_files_are_named() {
    let desk = Desk::new();
    let mut runs = measure(&desk);
    runs[1].1["mean_ttft_ms"] = (-1e8).into();
    desk.write("light.csv", as_table(&runs[..2]))
        .write("ragged.csv", "Run Info,Run Info\nRun ID,Profile\n1,2,3\n")
        .write("cut.json", &as_vllm(&runs[0])[..900])
        .write(
            "zero.csv",
            "input_tokens,output_tokens,concurrency,mean_itl_ms\n9,9,1,5\n9,0,1,5\n",
        )
        .write(
            "night.csv",
            "time,input_tokens,output_tokens\n23:59:58,1,1\n00:00:01,1,1\n",
        )
        .write(
            "bare.csv",
            "time,input_tokens,output_tokens,ttft\n0,1,1,1\n1,1,1,1\n",
        );
    desk.run("fit light.csv --model llm").says(
        0,
        &["negative", "do not reach saturation", "would help most"],
    );
    for (arguments, words) in [
        ("ragged.csv --model llm", "give the JSON"),
        ("cut.json --model llm", "cut short"),
        ("zero.csv --model llm", "line 3: output_tokens is 0"),
        ("bare.csv --model llm", "--unit"),
        ("night.csv --model llm", "midnight"),
        ("light.csv --model llm --wait x", "--wait has no use"),
        ("light.csv zero.csv", "--model llm"),
        ("light.csv --kv-cache-tokens 5", "--model llm"),
    ] {
        desk.run(&format!("fit {arguments}")).says(2, &[words]);
    }
}

#[test]
fn the_example_saves_a_fleet_that_meets_its_targets() {
    let desk = Desk::new();
    let script = checkout().join("scripts/examples/llm_fleet.rhai");
    let ran = desk.run(&format!(
        "run {} --set ttft=800ms --set itl=35ms --out report",
        script.display()
    ));
    assert!(ran.ok().contains("× generated_large"));
    let found = desk.json("eval llm_sim --params report/fleet.ron");
    assert!(found["metrics"]["ttft_quantile_ms"].as_f64().unwrap() <= 800.0);
    assert!(found["metrics"]["itl_quantile_ms"].as_f64().unwrap() <= 35.0);
    assert!(
        desk.read("report/report.md")
            .contains("benchmarks are generated")
    );
}

//! guidellm's `benchmarks.json`. Version 0.4 moved `args` to `config`, and both are read.

use super::contents::Contents;
use super::documents::{finite, first};
use crate::llm::run::{Lengths, MOST_FAILED, Means, Run, Sending};
use serde_json::Value;
use waitlab_study::{Result, bad_input, message};

struct Benchmark<'a>(&'a Value);

impl Benchmark<'_> {
    /// Of the requests that succeeded.
    fn statistic(&self, metric: &str, name: &str) -> Option<f64> {
        finite(&self.0["metrics"][metric]["successful"][name])
    }

    fn count(&self, status: &str) -> f64 {
        finite(&first(self.0, &["/request_totals", "/metrics/request_totals"])[status])
            .unwrap_or(0.0)
    }

    fn sent(&self) -> f64 {
        self.count("successful") + self.count("errored") + self.count("incomplete")
    }

    fn lengths(&self, metric: &str) -> Option<Lengths> {
        let mean = self.statistic(metric, "mean").filter(|mean| *mean >= 1.0)?;
        Some(Lengths::shaped(
            mean,
            (self.statistic(metric, "std_dev").unwrap_or(0.0) / mean).powi(2),
        ))
    }

    /// Each request's tokens in the order of sending, unless the file has only a sample.
    fn listed(&self, name: &str) -> Option<Lengths> {
        let mut requests: Vec<&Value> = self.0["requests"]["successful"]
            .as_array()?
            .iter()
            .collect();
        let start = |request: &Value| {
            finite(first(request, &["/request_start_time", "/start_time"])).unwrap_or(0.0)
        };
        requests.sort_by(|a, b| start(a).total_cmp(&start(b)));
        let each: Vec<f64> = requests
            .iter()
            .filter_map(|request| Some(finite(&request[name])?.round().max(1.0)))
            .collect();
        (each.len() > 1 && each.len() as f64 == self.sent()).then(|| Lengths::listed(each))
    }

    fn sending(&self) -> Result<Option<Sending>> {
        let strategy = first(
            self.0,
            &["/config/strategy", "/args/strategy", "/scheduler/strategy"],
        );
        let kind = strategy["type_"]
            .as_str()
            .ok_or_else(|| bad_input!("a benchmark names no strategy"))?;
        let positive = |value: &Value| finite(value).filter(|number| *number > 0.0);
        let at_rate = |scv| positive(&strategy["rate"]).map(|rate| Sending::Rate { rate, scv });
        let most_seen = positive(&self.0["metrics"]["request_concurrency"]["total"]["max"]);
        Ok(match kind {
            "synchronous" => Some(Sending::Clients(1.0)),
            "concurrent" => positive(&strategy["streams"]).map(Sending::Clients),
            "throughput" => most_seen
                .or(positive(&strategy["max_concurrency"]))
                .map(Sending::Clients),
            "constant" => at_rate(0.0),
            "poisson" => at_rate(1.0),
            _ => None,
        })
    }

    /// The share that the end of the run cut off. Those are the long ones.
    fn cut_share(&self) -> f64 {
        self.count("incomplete") / self.sent()
    }

    fn run(&self, file: &str, sending: Sending, output: Lengths) -> Option<Run> {
        let measured = Means {
            ttft: self.statistic("time_to_first_token_ms", "mean"),
            itl: self.statistic("inter_token_latency_ms", "mean"),
            throughput: self.statistic("requests_per_second", "mean"),
        };
        let mut run = Run::new(
            file,
            sending,
            self.lengths("prompt_token_count")?,
            output,
            measured,
        );
        if let Some((input, output)) = self
            .listed("prompt_tokens")
            .zip(self.listed("output_tokens"))
        {
            run.input = input;
            run.output = output;
        }
        run.duration =
            finite(&self.0["duration"]).filter(|seconds| *seconds > 0.0 && self.cut_share() > 0.0);
        run.requests = run.duration.is_none().then(|| self.sent());
        run.failed_share = self.count("errored") / self.sent();
        run.served = first(self.0, &["/config/backend/model", "/worker/backend_model"])
            .as_str()
            .map(String::from);
        Some(run)
    }
}

/// The outputs that the runs were sent with, from those that lost the fewest to their end.
fn uncut_outputs(benchmarks: &[Benchmark]) -> Option<Lengths> {
    let benchmarks = benchmarks
        .iter()
        .filter(|each| each.count("errored") <= MOST_FAILED * each.sent());
    let least = benchmarks
        .clone()
        .map(Benchmark::cut_share)
        .fold(1.0, f64::min);
    let mut sums = [0.0; 3];
    for benchmark in benchmarks.filter(|each| each.cut_share() <= least + 0.05) {
        let Lengths { mean, scv, .. } = benchmark.lengths("output_token_count")?;
        let moments = [1.0, mean, mean * mean * (1.0 + scv)];
        sums.iter_mut()
            .zip(moments)
            .for_each(|(sum, moment)| *sum += benchmark.count("successful") * moment);
    }
    let [count, total, squares] = sums;
    (count > 0.0).then(|| {
        Lengths::shaped(
            total / count,
            (squares * count / (total * total) - 1.0).max(0.0),
        )
    })
}

pub fn read(file: &str, benchmarks: &[Value], contents: &mut Contents) -> Result<()> {
    let (useful, idle): (Vec<_>, Vec<_>) = benchmarks
        .iter()
        .map(Benchmark)
        .partition(|each| each.count("successful") > 0.0);
    idle.iter().for_each(|_| contents.pass_over());
    let uncut = uncut_outputs(&useful);
    for benchmark in &useful {
        let Some(sending) = benchmark.sending()? else {
            contents.warnings.push(message!(
                "a run was passed over, since its strategy cannot be replayed"
            ));
            continue;
        };
        let own = benchmark.lengths("output_token_count");
        // Runs with other data in the same file keep their own lengths.
        let is_same_data = |uncut: &Lengths| {
            own.as_ref()
                .is_some_and(|own| (0.5..1.05).contains(&(own.mean / uncut.mean)))
        };
        let output = uncut
            .clone()
            .filter(|uncut| benchmark.cut_share() > 0.05 && is_same_data(uncut))
            .or(own);
        match output.and_then(|output| benchmark.run(file, sending, output)) {
            Some(run) => contents.add(run),
            None => contents
                .warnings
                .push(message!("a run was passed over, since it counts no tokens")),
        }
    }
    Ok(())
}

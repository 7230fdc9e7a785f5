// From benchmarks of each GPU and a trace of requests, to the cheapest fleet and its balancer.
// The files that it starts with are generated, and the prices are made up.

time_unit("ms");
const EXAMPLE = "data/generated_benchmarks.csv";
let benchmarks = setting("benchmarks", ["data/generated_benchmarks.csv"],
    "guidellm's or vLLM's JSON, a table of runs, or a log of timed requests");
let each_file = setting("each_file", false, "whether each of those files is of another GPU");
let trace = setting("trace", "data/generated_trace.csv", "requests with their times and tokens");
let growth = setting("growth", 1, "how many times the trace's traffic to plan for", #{ above: 0 });
let spare = setting("spare", "10%", "the headroom to keep beyond that, for the errors of the fit");
let costs = setting("costs", (), "what a replica on each GPU costs an hour, such as [3,0.6]");
let available = setting("available", (), "how many of each can be rented, such as [4,20]");
let ttft = setting("ttft", "600ms", "the time to the first token to keep within");
let itl = setting("itl", "40ms", "the time between tokens to keep within");
let share = setting("share", "95%", "the share of requests to keep within each", #{ below: 1 });
let balancers = setting("balancers",
    ["weighted_round_robin", "least_requests", "shortest_delay", "least_kv"], "the rules to try");
let engine = #{
    max_num_seqs: setting("max_num_seqs", (), "the engine's limit, if the files do not state it"),
    max_num_batched_tokens: setting("max_num_batched_tokens", (), "the same"),
    kv_cache_tokens: setting("kv_cache_tokens", (), "the same; a list has one for each GPU"),
};

fn average(times) {
    if times.some(|time| time != ()) { mean(times) }
}

// ---- Fit each GPU, and read the trace

let fitted = fit(benchmarks, engine + #{ model: "llm", each_file: each_file });
let traffic = fit(trace, #{ model: "llm_sim", replay: true });
if !("replicas" in fitted) {
    throw "the benchmarks have no TTFT or ITL; a file of requests alone belongs in trace";
}
let gpus = fitted.replicas["setup"];
caution(fitted.warnings);
caution(traffic.warnings);
if costs == () && benchmarks == [EXAMPLE] {
    costs = [3, 0.6];
    available = available ?? [4, 4];
    caution("The benchmarks are generated, and the prices and the supply are made up.");
} else if costs == () {
    costs = gpus.map(|gpu| 1);
    caution("No costs were given, so every replica costs 1 an hour.");
}
let question = fitted.params + #{
    arrival_times: traffic.params.arrival_times,
    input_tokens: traffic.params.input_tokens,
    output_tokens: traffic.params.output_tokens,
    speed_up: growth,
    quantile: share,
    ttft_target_ms: ttft,
    itl_target_ms: itl,
};

// ---- The cheapest fleet behind each balancer

let market = #{ costs: costs, available: available, speed_up: growth * (1 + spare) };
let fleets = [];
let refusal = ();
for balancer in balancers {
    try {
        let mix = evaluate("llm_mix", question + market + #{ balancer: balancer });
        let fleet = question + #{ counts: mix.counts, balancer: balancer };
        let planned = evaluate("llm_sim", fleet);
        fleets.push(mix + planned + #{
            balancer: balancer,
            headroom: (1 + spare) * (1 + mix.headroom) - 1,
            cost_per_million_tokens: (1 + spare) * mix.cost_per_million_tokens,
        });
    } catch (error) {
        refusal = error;
        caution(`No fleet was found for ${balancer}.`);
    }
}
if fleets.is_empty() {
    throw refusal;
}
let cheapest = min(fleets.map(|fleet| fleet.cost));
let best = ();
for fleet in fleets.filter(|fleet| fleet.cost == cheapest) {
    if best == () || fleet.headroom > best.headroom {
        best = fleet;
    }
}

// ---- The answer

let tail = `p${digits(100 * share, 4)}`;
let order = gpus.zip(best.counts, |gpu, count| if count > 0 { `${count} × ${gpu}` });
let proof = if best.proven_cheapest == 1 {
    "No cheaper fleet does as much behind that balancer."
} else {
    `It is not proven cheapest: fleets from ${digits(best.cost_lower_bound, 4)} an hour were not
    ruled out.`
};
let weights = if "weights" in best { `, with the weights ${listed(best.weights)}` } else { "" };

title("The cheapest fleet for this traffic");
headline("Cost an hour", best.cost,
    `${digits(best.cost_per_million_tokens, 3)} a million output tokens`);
headline(`TTFT ${tail}`, duration(best.ttft_quantile_ms), `the aim is ${duration(ttft)}`);
headline(`ITL ${tail}`, duration(best.itl_quantile_ms), `the aim is ${duration(itl)}`);
headline("Headroom", percent(best.headroom),
    `over ${digits(growth * traffic.arrival_rate, 3)} requests a second`);
recommend(`Run ${listed(order.filter(|part| part != ()))} behind ${best.balancer}${weights}.`);
recommend(`It meets the targets with ${percent(spare)} more traffic than planned. ${proof}
    Keep spare above the fit's error in capacity, which is below.`);

// ---- The evidence

heading("Each balancer");
let columns = ["balancer", "counts", "cost", "headroom", "ttft_quantile_ms", "itl_quantile_ms"];
let compared = table(fleets).select(columns).label_as("llm_mix").unit("headroom", "%");
show(compared, `The cheapest fleet behind each rule, as replicas of ${listed(gpus)}`);

heading("As the traffic grows");
let chosen = question + #{ counts: best.counts, balancer: best.balancer };
let most = growth / best.load;
chosen.remove("speed_up");
let curve = sweep("llm_sim", chosen, #{ speed_up: linspace(most / 5, 0.95 * most, 12) })
    .derive("rate", |row| row.speed_up * traffic.arrival_rate)
    .label("rate", "Requests a second", "");
let planned = [[growth * traffic.arrival_rate, "Planned"]];
for time in [["TTFT", "ttft_quantile_ms", ttft], ["ITL", "itl_quantile_ms", itl]] {
    plot(curve, #{
        x: "rate",
        y: time[1],
        x_lines: planned,
        y_lines: [[time[2], "Target"]],
        title: `${time[0]} ${tail} of that fleet`,
    });
}

heading("How well the benchmarks are matched");
text(`Points are measured, and lines are the model's for the same runs. Each GPU is shown at the
    benchmark's lengths that are nearest to the trace's.`);
let distance = |row| abs(ln(row.input_tokens / traffic.input_tokens))
    + abs(ln(row.output_tokens / traffic.output_tokens));
for gpu in gpus {
    let runs = fitted.by_run.filter(|row| row.setup == gpu).derive("distance", distance);
    let nearest = runs.sort("distance")[0];
    let lengths = `${nearest.input_tokens} tokens in and ${nearest.output_tokens} out`;
    let runs = runs.filter(|row| row.sweep == nearest.sweep);
    // A log has one load, so its parts go in order of time instead.
    let is_log = nearest.arrival.starts_with("requests");
    let places = if is_log { (1..=runs.len()).to_array() } else { runs["throughput"] };
    let points = table(runs.rows().map(|row, index| row + #{ place: places[index] }))
        .summarize("place", |rows| #{
            predicted_ttft_ms: average(rows["predicted_ttft_ms"]),
            mean_ttft_ms: average(rows["mean_ttft_ms"]),
            predicted_itl_ms: average(rows["predicted_itl_ms"]),
            mean_itl_ms: average(rows["mean_itl_ms"]),
        })
        .sort("place")
        .label("predicted_ttft_ms", "Predicted TTFT", "ms")
        .label("mean_ttft_ms", "Measured TTFT", "ms")
        .label("predicted_itl_ms", "Predicted ITL", "ms")
        .label("mean_itl_ms", "Measured ITL", "ms");
    plot(points, #{
        x: "place",
        x_label: if is_log { "Part of the log" } else { "Requests a second" },
        y: ["predicted_ttft_ms", "mean_ttft_ms", "predicted_itl_ms", "mean_itl_ms"],
        points: ["mean_ttft_ms", "mean_itl_ms"],
        log_y: true,
        y_label: "Mean time",
        title: `${gpu}, ${lengths}`,
    });
}
let errors = fitted.replicas.columns().filter(|name| name.ends_with("_error"));
show(fitted.replicas.select(["setup"] + errors), "Median errors, and those on runs left out");

details("The fitted numbers");
show(fitted.replicas.select(fitted.replicas.columns().filter(|name| !(name in errors))));
details("Every run");
show(fitted.by_run);
save("fleet.ron", chosen + #{ speed_up: growth });

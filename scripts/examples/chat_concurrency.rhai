// How many chats should an agent take at once?
// It fits a curve to measured chats an hour, and then tries every cap. The measurements that come
// with it are generated, not real.

time_unit("h");
let agents = setting("agents", 10, "how many agents there are", #{ kind: "whole", at_least: 1 });
let demand = setting("demand", 105, "chats that arrive in an hour", #{ above: 0 });
let log = setting("log", "data/generated_chats.csv", "one agent's measured chats an hour");
let reading = fit_settings(#{ concurrency: "chats_at_once", throughput: "chats_an_hour" });

// The curve is the chats that one agent finishes in an hour with 1, 2, 3 and so on open at once.
let found = fit(log, reading);
let curve = found.params.rate_curves[0];

// ---- Every cap: exactly if chats can be handed over, and simulated if they cannot

let team = |point| #{
    arrival_rate: demand,
    rate_curves: [curve.extract(0, point.cap)],
    counts: [agents],
    limit: agents * point.cap,
};
let caps = #{ cap: 1..=curve.len() };
let no_hand_overs = #{ placement: "stay", customers: 10000, replications: 16 };
let handed_over = sweep("concurrent", caps, team)
    .select(["cap", "mean_response"])
    .rename("mean_response", "with_hand_overs");
let results = sweep("concurrent_sim", caps, |point| team.call(point) + no_hand_overs)
    .select([
        "cap",
        "mean_response", "mean_response_half_width",
        "mean_wait", "mean_wait_half_width",
        "status",
    ])
    .join(handed_over, "cap")
    .label("cap", "Cap")
    .label("mean_wait", "To the first reply")
    .label("mean_response", "To the end")
    .label("with_hand_overs", "To the end, if chats are handed over")
    .key_columns(["cap", "mean_response"]);
let stable = results.filter(|row| row.status == "ok");

// ---- The answer

title("How many chats at once?");
if stable.len() == 0 {
    let needed = floor(demand / max(curve)) + 1;
    headline("Agents needed", needed, `at the least; there are ${agents}`);
    recommend(`No cap copes with ${demand} chats an hour. Have at least ${needed} agents.`);
} else {
    let best = stable.sort("mean_response")[0];
    headline("Chats at once", best.cap, "at most, for each agent");
    headline("To the first reply", duration(best.mean_wait), "on average");
    headline("To the end of the chat", duration(best.mean_response), "on average");
    recommend(`Cap each agent at ${best.cap} chats: customers are then done soonest. The quickest
        first reply alone comes at a cap of ${stable.sort("mean_wait")[0].cap}.`);
}

// ---- The evidence

heading("Each cap");
text(`${agents} agents face ${demand} chats an hour. A cap is unstable if they cannot keep up.`);
plot(results, #{
    x: "cap",
    y: ["mean_wait", "mean_response", "with_hand_overs"],
    title: "A customer's time, by the cap",
    x_label: "Most chats for each agent",
    y_label: "Mean time",
});
show(results, "Mean times from a customer's arrival");

heading("One agent");
text(`An agent finishes ${digits(curve[0], 3)} chats an hour when taking one at a time, and at best
    ${digits(max(curve), 3)}. Past that, switching between chats costs more than it gains.`);
plot(found.curve.label("throughput", "Measured"), #{
    x: "concurrency",
    y: ["fitted", "throughput"],
    points: ["throughput"],
    title: "One agent's pace",
    x_label: "Chats at once",
    y_label: "Chats an hour",
    height: 320,
});
caution(found.warnings);

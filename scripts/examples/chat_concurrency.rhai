// How many chats should an agent take at once? Fits a rate curve, then tries every limit.
// The measurements that come with it are generated, not real.

let agents = arg("agents", 10);
let demand = arg("demand", 105);   // chats an hour
let log = arg("log", "data/generated_chats.csv");
let found = fit(log, #{ concurrency: "chats_at_once", throughput: "chats_an_hour" });
let curve = found.params.rate_curves[0];

title("How many chats at once?");
text(`${agents} agents face ${demand} chats an hour. One agent finishes ${digits(curve[0], 3)} an
      hour when taking one at a time, and at best ${digits(max(curve), 3)}; past that, switching
      between chats costs more than it gains.`);
plot(found.curve, #{
    x: "concurrency",
    y: ["fitted", "throughput"],
    points: ["throughput"],
    title: "One agent's throughput",
    x_label: "chats at once",
    y_label: "chats an hour",
});

// A cap on each agent is a shorter curve with every place in use.
let team = |point| #{
    arrival_rate: demand,
    rate_curves: [curve.extract(0, point.cap)],
    counts: [agents],
    limit: agents * point.cap,
};
let caps = #{ cap: 1..=curve.len() };
let no_hand_overs = #{ placement: "stay", customers: 10000, replications: 16 };
let moved = sweep("concurrent", caps, team);
let staying = sweep("concurrent_sim", caps, |point| team.call(point) + no_hand_overs);
let results = moved.join(staying, "cap", "_stay")
    .derive("wait", |row| 60 * row.mean_wait)
    .derive("total", |row| 60 * row.mean_response)
    .derive("total_if_chats_stay", |row| 60 * row.mean_response_stay)
    .derive("total_if_chats_stay_half_width", |row| round(60 * row.mean_response_half_width, 2))
    .select([
        "cap", "status", "wait", "total", "total_if_chats_stay", "total_if_chats_stay_half_width",
    ]);

show(results, "Minutes to the first reply and to the end of the chat: "
    + "exact with free hand-overs, and simulated with none");
plot(results, #{
    x: "cap",
    y: ["wait", "total", "total_if_chats_stay"],
    title: "Time against the cap",
    x_label: "most chats for each agent",
    y_label: "minutes",
});

heading("Recommendation");
let stable = results.filter(|row| row.status == "ok");
if stable.len() == 0 {
    text(`No cap copes with this demand. Have at least ${floor(demand / max(curve)) + 1} agents.`);
} else {
    let best = stable.sort("total")[0];
    text(`Cap each agent at ${best.cap} chats. A customer then waits ${digits(60 * best.wait, 2)} s
          for a first reply and is done in ${digits(best.total_if_chats_stay, 3)} minutes. The
          shortest wait alone comes at a cap of ${stable.sort("wait")[0].cap}.`);
}

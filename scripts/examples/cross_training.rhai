// How many support agents should learn to take sales calls too?
// It finds the fewest with which both lines meet their target.

time_unit("h");
let calls = setting("calls", 330, "calls an hour, on both lines together", #{ above: 0 });
let sales_share = setting("sales_share", "55%", "the share of calls that are for sales");
let sales_agents = setting("sales_agents", 16, "agents on the sales line", #{ kind: "whole" });
let support_agents = setting("support_agents", 17, "agents on support", #{ kind: "whole" });
let handled = setting("handled", 12, "calls that a specialist handles in an hour", #{ above: 0 });
let slowdown = setting("slowdown", "5%", "the speed lost by taking both lines", #{ below: 1 });
let within = setting("within", "30s", "the wait that counts as in time");
let target = setting("target", "75%", "the share of each line's calls to answer in time");

// ---- Every number of agents trained

// There are three kinds of agent: sales, both and support. A 1 marks a line that a kind takes.
let centre = |point| #{
    arrival_rate: calls,
    class_shares: [sales_share, 1 - sales_share],
    service_rates: [handled, handled * (1 - slowdown), handled],
    counts: [sales_agents, point.trained, support_agents - point.trained],
    skills: [[1, 0], [1, 1], [0, 1]],
    wait_target: within,
};
let by_line = ["class_service_level[0]", "class_service_level[1]"];
let designs = sweep("skills", #{ trained: 0..=support_agents }, centre, by_line)
    .filter(|row| row.status == "ok")
    .rename(by_line[0], "sales")
    .rename(by_line[1], "support")
    .select(["trained", "sales", "support"]);
if designs.len() == 0 {
    throw "these agents cannot keep up with the calls, however many are trained";
}

// ---- The answer

let enough = designs.filter(|row| row.sales >= target && row.support >= target);
let closest = designs.derive("worse", |row| min(row.sales, row.support)).sort("worse")[-1];
let best = if enough.len() > 0 { enough[0] } else { closest };

title("How many agents to cross-train");
headline("Agents to train", best.trained, `of ${support_agents} on support`);
headline("Sales calls in time", percent(best.sales), `the aim is ${percent(target)}`);
headline("Support calls in time", percent(best.support), `the aim is ${percent(target)}`);
if enough.len() > 0 {
    recommend(`Train ${best.trained} support agents for sales. Both lines then answer at least
        ${percent(target)} of their calls within ${duration(within)}.`);
} else {
    recommend(`Add agents: no amount of training brings both lines to ${percent(target)}. Training
        ${best.trained} comes closest.`);
}

// ---- The evidence

heading("Each number trained");
plot(designs, #{
    x: "trained",
    y: ["sales", "support"],
    y_lines: [[target, "Target"]],
    title: `Calls answered within ${duration(within)}`,
    x_label: "Support agents who also take sales",
    y_label: "Answered in time",
});
show(designs, `The share of each line's calls answered within ${duration(within)}`);
caution("Calls arrive at one steady rate, and nobody is taken to hang up.");

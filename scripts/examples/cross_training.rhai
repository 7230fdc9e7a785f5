// How many agents should learn a second skill? The fewest with which both lines meet their target.

let calls = arg("calls", 330);                 // an hour, on both lines together
let sales_share = arg("sales_share", 0.55);
let sales_agents = arg("sales_agents", 16);
let support_agents = arg("support_agents", 17);
let handled = arg("handled", 12);              // calls an hour by a specialist
let slowdown = arg("slowdown", 0.05);          // the speed that an agent loses by taking both
let seconds = arg("seconds", 30);
let target = arg("target", 0.75);              // the share to answer within those seconds

// Support agents are the ones who are trained.
let centre = |point| #{
    arrival_rate: calls,
    class_shares: [sales_share, 1 - sales_share],
    service_rates: [handled, handled * (1 - slowdown), handled],
    counts: [sales_agents, point.trained, support_agents - point.trained],
    skills: [[1, 0], [1, 1], [0, 1]],
    wait_target: seconds / 3600,
};
let level = |row, line| evaluate("skills", centre.call(row)).class_service_level[line];
let designs = sweep("skills", #{ trained: 0..=support_agents }, centre)
    .filter(|row| row.status == "ok")
    .derive("sales", |row| level.call(row, 0))
    .derive("support", |row| level.call(row, 1))
    .select(["trained", "sales", "support"]);
if designs.len() == 0 {
    throw "these agents cannot keep up with the calls, however many are trained";
}

title("How many agents to cross-train");
show(designs, `The share of each line's calls answered within ${seconds} seconds`);
plot(designs, #{
    x: "trained",
    y: ["sales", "support"],
    y_lines: [[target, "target"]],
    title: "Service level by the number trained",
    x_label: "support agents who also take sales",
    y_label: "share answered in time",
});

heading("Recommendation");
let enough = designs.filter(|row| row.sales >= target && row.support >= target);
if enough.len() == 0 {
    text(`No amount of training brings both lines to ${percent(target)}. Add agents.`);
} else {
    let best = enough[0];
    text(`Train ${best.trained} support agents for sales. Sales then answers ${percent(best.sales)}
          of its calls in time, and support ${percent(best.support)}.`);
}

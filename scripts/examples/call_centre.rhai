// Staff a call centre hour by hour from its log: Erlang C beside Erlang A, with shrinkage.
// The log that comes with it is generated, not real. For your own, --set log=… and the names of
// its columns.

let log = arg("log", "data/generated_calls.csv");
let growth = arg("growth", 1);               // demand to plan for, against the log's
let within = arg("within", 20);              // seconds
let share = arg("share", 0.8);               // of calls to answer within that
let occupancy_cap = arg("occupancy", 0.85);  // the most that agents may be busy
let shrinkage = arg("shrinkage", 0.3);       // paid time lost to breaks, training and absence
for setting in [share, occupancy_cap, shrinkage] {
    if setting < 0 || setting > 1 || shrinkage == 1 {
        throw `share, occupancy and shrinkage are shares such as 0.3, not ${setting}`;
    }
}

fn agent_hours(agents) {
    digits(sum(agents) * arg("interval", 3600) / 3600, 4)
}

let found = fit(log, #{
    date: arg("date", "date"),
    arrival: arg("arrival", "time"),
    service: arg("service", "talk"),
    server: arg("server", "agent"),
    wait: arg("wait", "wait"),
    abandoned: arg("abandoned", "outcome=abandoned"),
    filter: arg("filter", []),
    no_server: arg("no_server", []),
    interval: arg("interval", 3600),
    days: arg("days", ()),
});
let patience = found.get("patience") ?? inf;
let callers = if patience == inf {
    "nobody who hung up"
} else {
    `callers who hold on for ${digits(patience, 3)} s
     (${digits(found.patience_low, 3)} to ${digits(found.patience_high, 3)})`
};

title("Staffing a call centre");
text(`From ${log}: ${found.arrivals} calls, ${digits(found.mean_service, 3)} s of talk on average,
      and ${callers}. The aim is ${percent(share)} of calls answered within ${within} s, with agents
      at most ${percent(occupancy_cap)} busy and ${percent(shrinkage)} shrinkage.`);
show(found.groups, "Groups of like agents, with rates per second");
for warning in found.warnings {
    text(`Caution: ${warning}.`);
}
if found.skipped.len() > 0 {
    show(found.skipped, "Rows not used in full");
}

let goal = #{
    min: "servers",
    targets: [`service_level>=${share}`, `utilization<=${occupancy_cap}`],
};
let rows = [];
for slot in found.by_time_of_day {
    let queue = #{
        arrival_rate: growth * slot.arrival_rate,
        service_rate: found.service_rate,
        wait_target: within,
    };
    let erlang_c = solve("mmc", queue, goal);
    let erlang_a = solve("mmc", queue + #{ patience: patience }, goal);
    rows.push(#{
        time: slot.time,
        calls_an_hour: round(3600 * queue.arrival_rate),
        erlang_c: erlang_c.value,
        erlang_a: erlang_a.value,
        to_roster: ceil(erlang_a.value / (1 - shrinkage) - 1e-9),
        service_level: round(erlang_a.metrics.service_level, 3),
        occupancy: round(erlang_a.metrics.utilization, 3),
        p_abandon: round(erlang_a.metrics.p_abandon, 3),
    });
}
let plan = table(rows);

heading("The plan");
show(plan, "Agents on the phones by Erlang C and Erlang A, and agents to roster for Erlang A");
plot(plan, #{
    x: "time",
    y: ["erlang_c", "erlang_a", "to_roster"],
    kind: "bars",
    title: "Agents needed",
    y_label: "agents",
});

heading("Recommendation");
let peak = plan.sort("calls_an_hour")[-1];
text(`Roster ${peak.to_roster} agents at the ${peak.time} peak and ${agent_hours(plan["to_roster"])}
      agent-hours a day, as in to_roster. Expect up to ${percent(max(plan["p_abandon"]))} of callers
      to hang up. Erlang C, which assumes that nobody does, asks for
      ${agent_hours(plan["erlang_c"])} hours on the phones against
      ${agent_hours(plan["erlang_a"])}.`);

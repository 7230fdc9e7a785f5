// Staff a call centre hour by hour, from its log of calls.
// The log that comes with it is generated, not real. For your own, add --set log=FILE.

time_unit("s");
let log = setting("log", "data/generated_calls.csv", "the log, with a row for each call");
let share = setting("share", "80%", "the share of calls to answer in time", #{ below: 1 });
let within = setting("within", "20s", "the wait that counts as in time");
let occupancy = setting("occupancy", "85%", "the most that agents may be busy", #{ above: 0 });
let shrinkage = setting("shrinkage", "30%",
    "paid time lost to breaks, training and absence", #{ below: 1 });
let growth = setting("growth", 1,
    "demand to plan for, against the log's: 1.2 or 120% is a fifth more", #{ above: 0 });
let known_patience = setting("patience", (),
    "how long callers hold on, on average, in place of what the log shows",
    #{ kind: "time", above: 0 });
let staff_strays = setting("staff_strays", false, "also staff the hours with only stray calls");
let reading = fit_settings(#{ interval: "1h" });

// ---- What the log shows

let usual_columns = #{
    date: "date",
    service: "talk",
    server: "agent",
    wait: "wait",
    abandoned: "outcome=abandoned",
};
reading.otherwise = usual_columns;
let found = fit(log, reading);
if !("service_rate" in found) {
    throw "the log's talk times were not found; name their column with --set service=COLUMN";
}
if found.by_time_of_day.len() == 0 {
    throw "the log has no times of day, so it cannot be planned by the hour";
}
let interval = seconds(reading.interval);

// A log in which nobody is marked as hanging up may just not record it.
let hung_up = found.get("p_abandon") ?? 0;
let patience = known_patience ?? found.get("patience");

// ---- Which hours to staff

// A call a day, or a handful beside a hundred at the peak, is no reason to open.
fn is_stray(calls, at_the_peak) {
    (calls <= 1 && calls < 0.15 * at_the_peak) || (calls < 5 && calls < 0.05 * at_the_peak)
}

// A fit takes the quietest hours for closed, so their calls are counted apart.
let slots = found.by_time_of_day;
if sum(slots["arrivals"]) < found.arrivals - 0.5 {
    let open = slots["time"];
    let all_day = fit(log, reading + #{ closed_after: "1d" }).by_time_of_day;
    slots = slots.stack(all_day.filter(|slot| !(slot.time in open))).sort("start");
}
let days = max(found.by_time_of_day["open_days"]);
let slots = slots.derive("hour", |slot| hour(slot.start));
let hours = slots.summarize("hour", |rows| #{
    calls: sum(rows["arrivals"]) / days / max(1, interval / 3600),
});
let busiest = max(hours["calls"]);
let slots = slots.join(hours, "hour")
    .derive("is_staffed", |slot| !is_stray(slot.calls, busiest) || staff_strays && slot.calls > 0);
let staffed = slots.filter(|slot| slot.is_staffed);
let strays = slots.filter(|slot| !slot.is_staffed && slot.arrivals > 0);

// ---- The fewest agents for each interval

let goal = #{
    min: "servers",
    targets: [`service_level>=${share}`, `utilization<=${occupancy}`],
};
let rows = [];
for slot in staffed {
    let queue = #{
        arrival_rate: growth * slot.arrival_rate,
        service_rate: found.service_rate,
        wait_target: within,
    };
    // In Erlang C everyone holds on. In Erlang A some hang up, which shortens the queue.
    let erlang_c = solve("mmc", queue, goal);
    let erlang_a = solve("mmc", queue + #{ patience: patience }, goal);
    rows.push(#{
        time: slot.time,
        calls_an_hour: round(3600 * queue.arrival_rate, 1),
        erlang_c: erlang_c.value,
        erlang_a: erlang_a.value,
        to_roster: ceil(erlang_a.value / (1 - shrinkage) - 1e-9),
        service_level: erlang_a.metrics.service_level,
        occupancy: erlang_a.metrics.utilization,
        p_abandon: if patience != () { erlang_a.metrics.p_abandon },
    });
}
let plan = table(rows)
    .label("time", "From")
    .label("calls_an_hour", "Calls an hour", "")
    .label("erlang_c", "If nobody hangs up")
    .label("erlang_a", "On the phones")
    .label("to_roster", "To roster")
    .label("service_level", "Answered in time", "%")
    .label("occupancy", "Busy", "%")
    .label("p_abandon", "Hang up", "%")
    .key_columns(["time", "to_roster"]);

// ---- The answer

let agent_hours = |column| digits(sum(plan[column]) * interval / 3600, 4);
let average = |column| {
    let weighted = plan.rows().map(|row| row.calls_an_hour * row[column]);
    sum(weighted) / sum(plan["calls_an_hour"])
};
let peak = plan.sort(["to_roster", "calls_an_hour"])[-1];

title("Staffing a call centre");
headline("Agents to roster", peak.to_roster, `at the ${peak.time} peak`);
headline("Agent-hours a day", agent_hours.call("to_roster"), `${percent(shrinkage)} shrinkage`);
headline(`Answered within ${duration(within)}`, percent(average.call("service_level")),
    `planned; the aim is ${percent(share)}`);
if hung_up > 0 {
    headline("Hung up in the log", percent(hung_up), `of ${found.arrivals} calls`);
} else {
    headline("Hung up in the log", "unknown", "no call is marked so");
}

let demand = if growth == 1 { "" } else { `, for ${percent(growth)} of the log's demand` };
recommend(`Roster ${peak.to_roster} agents at the ${peak.time} peak and
    ${agent_hours.call("to_roster")} agent-hours a day${demand}.`);
if found.by_weekday.len() > 1 {
    let heaviest = found.by_weekday.sort("arrival_rate")[-1];
    let excess = heaviest.arrival_rate / found.arrival_rate - 1;
    if excess > 0.1 {
        recommend(`That is for an average day, and too few for the busiest: ${heaviest.day} has
            ${percent(excess)} more calls an hour. Plan like days together, as with
            --set days=${heaviest.day}, or plan each date with staffing_plan.rhai.`);
    }
}
let on_some_days = staffed.filter(|slot| slot.open_days < 0.5 * days)["time"];
if on_some_days.len() > 0 && days > 2 {
    recommend(`The log is open at ${listed(on_some_days)} on under half of its days. The others need
        fewer agent-hours.`);
}
if patience != () {
    recommend(`Callers hold on for ${duration(patience)} on average, so with this roster expect
        ${percent(average.call("p_abandon"))} of them to hang up.`);
} else if hung_up > 0 {
    recommend(`${percent(hung_up)} of callers hung up, but the log does not say how long they
        waited, so their patience is unknown. The plan has enough agents for all of them to hold
        on. If you know it, add for example --set patience=2min.`);
} else {
    recommend(`The log does not show who hung up, so their patience is unknown. The plan has enough
        agents for every caller to hold on. If it does show that, give its column and its own word
        as --set abandoned=COLUMN=WORD, and their waits as --set wait=COLUMN.`);
}
if strays.len() > 0 {
    recommend(`Leave ${listed(strays["time"])} unstaffed: only ${round(sum(strays["arrivals"]))} of
        the log's calls came then. To cover those too, add --set staff_strays=true.`);
}

// ---- The evidence

heading("The plan");
text(`A call takes ${duration(found.mean_service)} on average. Each interval has the fewest agents
    on the phones who answer ${percent(share)} of calls within ${duration(within)}, and are at most
    ${percent(occupancy)} busy. The roster adds those who are away from the phones.`);

// Every interval from opening to closing, so that a closed one shows as a gap.
let intervals = round(staffed[0].start / interval)..=round(staffed[-1].start / interval);
let day = table(#{ time: intervals.map(|number| time_of_day(number * interval)) })
    .join(plan, "time")
    .derive("away", |row| row.to_roster - row.erlang_a)
    .label("away", "Away from the phones");
plot(day, #{
    kind: "steps",
    stacked: true,
    x: "time",
    y: ["erlang_a", "away"],
    title: "Agents to roster through the day",
    x_label: "Time of day",
    y_label: "Agents",
    height: 330,
});

let columns = ["time", "to_roster", "erlang_a", "calls_an_hour", "service_level", "occupancy"];
if patience != () {
    columns += ["p_abandon", "erlang_c"];
}
show(plan.select(columns), "Agents for each interval");
save("plan.xlsx", #{ Plan: plan.select(columns) });

caution(`Each interval is planned as a steady state, with no wrap-up or pauses between calls beyond
    the shrinkage. Real waits are often longer, so compare a day of this plan with what happens.`);
caution(found.warnings);

details("Data quality");
text(`The plan rests on ${found.arrivals} calls in ${log}.`);
if found.groups.len() > 0 {
    show(found.groups, "Groups of agents of like speed");
}
if found.skipped.len() > 0 {
    show(found.skipped, "Rows not used in full");
}

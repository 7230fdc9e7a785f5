// The shifts for the coming days, from a log of calls or from a forecast by interval.
// It forecasts the calls, finds the agents that each interval needs, picks the cheapest shifts that
// cover them, and simulates that roster, adding to it until it meets the target. The log that comes
// with it is generated, not real. For your own, add --set log=FILE.

time_unit("s");
let log = setting("log", "data/generated_weeks.csv", "a log of calls, or of counts by interval");
let is_forecast = setting("is_forecast", (),
    "whether a file of counts is itself the forecast; if not set, up to two weeks of them are",
    #{ kind: "flag" });
let uncertainty = setting("uncertainty", "10%", "how far demand may stray from such a forecast");
let ahead = setting("ahead", (), "the days to plan, such as 3d: a week, or all of a forecast",
    #{ kind: "time" });
let closed = setting("closed", [], "holidays among them, such as 2026-12-25", #{ kind: "text" });
let interval = setting("interval", (), "the step of the plan: 30min, or else the file's own",
    #{ kind: "time", at_least: 300 });
let share = setting("share", "80%", "the share of a day's calls to answer in time", #{ below: 1 });
let within = setting("within", "20s", "the wait that counts as in time", #{ above: 0 });
let confidence = setting("confidence", "90%", "the share of days on which to reach that",
    #{ at_least: 0.5, at_most: 0.99 });
let lengths = setting("lengths", ["4h", "8h"], "the lengths of shifts, with their breaks");
let lunch = setting("lunch", "30min", "the unpaid break, 3 to 5 hours into a shift of over 6");
let wage = setting("wage", 20, "the cost of a paid hour", #{ above: 0 });
let shift_cost = setting("shift_cost", 10, "the cost of a shift beyond that", #{ at_least: 0 });
let shrinkage = setting("shrinkage", "10%", "rostered agents lost to absence and training",
    #{ at_most: 0.8 });
let known_talk = setting("talk", (), "the mean length of a call, where the file has none",
    #{ kind: "time", above: 0 });
let known_patience = setting("patience", (), "how long callers hold on, in place of the log's",
    #{ kind: "time", above: 0 });
let reading = fit_settings();

// ---- 1. The calls to expect

let for_backtest = reading;
for name in ["roster", "wait_target", "least_calls"] {
    reading.remove(name);
}
let found = fit(log, reading);
let has_counts = !("arrival_scv" in found);
let is_short = found.open_time + found.closed_time <= seconds("14d");
let outlook = forecast(log, reading + #{
    ahead: ahead,
    closed: closed,
    interval: interval,
    level: 2 * confidence - 1,
    as_given: if is_forecast ?? (has_counts && is_short) { uncertainty },
});
let step = round(outlook.interval);
if step > seconds("2h") {
    throw `shifts need calls for each hour or less, and these are for each ${duration(step)}`;
}

// Times with under a call an hour, far below the peak, have only stray callers.
let least = min(step / 3600, 0.1 * max(outlook.by_interval["arrivals"] + [0]));
let demand = outlook.by_interval.filter(|row| row.arrivals >= least)
    .derive("date", |row| if row.start.len() > 5 { date(row.start) } else { "any day" })
    .derive("from", |row| moment(row.start) % seconds("1d"));
if demand.len() == 0 {
    throw "the centre is closed on every day asked for; plan further with --set ahead=14d";
}

// ---- 2. How the agents work: the tested model if the log allows one, or else a plain one

let tested = ();
let why_untested = ();
try {
    tested = backtest(log, #{ wait_target: within } + for_backtest);
} catch (cause) {
    if "roster" in for_backtest {
        throw cause;
    }
    why_untested = cause;
}
let agents = if tested != () { tested.params } else { #{ patience: found.get("patience") } };
let talk = known_talk ?? tested?.mean_talk ?? found.get("mean_service");
if talk == () {
    throw "the file has no lengths of calls; give their mean, as in --set talk=4min";
}
agents.service_rates = 1 / talk;
if known_patience != () {
    agents += #{ patience: known_patience, patience_distribution: (), patience_scv: () };
}
agents += outlook.params + #{ absence: shrinkage, wait_target: within };

// A file of counts may give each interval's calls a length of their own.
let talk_at = #{};
if has_counts && known_talk == () {
    let timed = read_log(log, reading).filter(|row| row.service > 0)
        .derive("from", |row| time_of_day(start_of(row.arrival, step)))
        .derive("work", |row| row.count * row.service)
        .summarize("from", |rows| #{ talk: sum(rows["work"]) / sum(rows["count"]) });
    for row in timed {
        talk_at[row.from] = row.talk;
    }
}

// ---- 3. The shifts of one day

// The agents that Erlang A asks for if so many calls come, with those who will be away.
let needed = |calls, length| {
    let queue = #{
        arrival_rate: calls / step,
        service_rate: 1 / length,
        patience: known_patience ?? found.get("patience"),
        wait_target: within,
    };
    let goal = #{ min: "servers", targets: [`service_level>=${share}`] };
    if calls == 0 { 0 } else { ceil(solve("mmc", queue, goal).value / (1 - shrinkage) - 1e-9) }
};

// The day's intervals from opening to closing, which is at least the shortest shift.
let in_steps = |time| step * ceil(time / step);
let intervals_of = |rows| {
    let shortest = in_steps.call(min(lengths));
    let opens = min(rows[0].from, seconds("1d") - shortest);
    let closes = max(rows[-1].from + step, opens + shortest);
    table(#{ from: (opens / step..closes / step).map(|number| number * step) })
        .join(rows.select(["from", "arrivals", "high"]), "from")
        .derive("arrivals", |row| row.arrivals ?? 0)
        .derive("talk", |row| talk_at.get(time_of_day(row.from)) ?? talk)
        .derive("required", |row| needed.call(row.high ?? 0, row.talk))
};

let shifts_for = |day| {
    let breaks = [#{ length: in_steps.call(lunch), from: "3h", to: "5h", over: "6h" }];
    let open_for = day.len() * step;
    shift_patterns(#{
        from: day[0].from,
        to: day[-1].from + step,
        interval: step,
        lengths: lengths.map(|length| in_steps.call(length)).filter(|length| length <= open_for),
        breaks: if lunch > 0 { breaks } else { [] },
    }).derive("cost", |shift| shift_cost + wage * shift.hours)
};

// The cheapest cover, simulated. While it misses the target, the worst intervals get more agents.
let plan_day = |day, shifts| {
    let required = day["required"];
    let patterns = shifts["pattern"];
    let rates = day["arrivals"].map(|calls| calls / step);
    for attempt in 0..40 {
        let choice = #{ patterns: patterns, costs: shifts["cost"], max_nodes: 1000 };
        let cover = evaluate("shifts", choice + #{ required: required });
        let run = evaluate("roster_sim", agents + #{
            arrival_rates: rates,
            talk_factors: day["talk"].map(|length| length / talk),
            patterns: patterns,
            counts: cover.counts,
            prediction: 2 * confidence - 1,
            replications: max(400, min(4000, ceil(3e6 / sum(day["arrivals"])))),
            seed: attempt,
        });
        let short_by = share - min(run.service_level_low, run.service_level);
        if short_by <= 0 {
            return #{ required: required, cover: cover, run: run, rounds: attempt };
        }
        let worst = min(run.interval_service_level);
        for (level, place) in run.interval_service_level {
            if rates[place] > 0 && level <= max(worst + 0.02, share) {
                let has = cover.coverage[place];
                required[place] = has + ceil(0.3 * short_by * has);
            }
        }
    }
    throw "adding agents does not reach the target; lower share or confidence";
};

// ---- 4. Every day

let roster = table([]);
let intervals = table([]);
let days = [];
for open in demand.summarize("date", |rows| #{}) {
    let day = intervals_of.call(demand.filter(|row| row.date == open.date));
    let shifts = shifts_for.call(day);
    let plan = plan_day.call(day, shifts);
    let with_agents = |shift, count| shift + #{ date: open.date, agents: count };
    let chosen = table(shifts.rows().zip(plan.cover.counts, with_agents))
        .filter(|shift| shift.agents > 0);
    roster = roster.stack(chosen.sort(["start", "end", "breaks"]));
    intervals = intervals.stack(table(#{
        date: day["from"].map(|from| open.date),
        from: day["from"].map(|from| time_of_day(from)),
        rostered: plan.cover.coverage,
        required: plan.required,
        calls: day["arrivals"],
        service_level: plan.run.interval_service_level,
        mean_wait: plan.run.interval_mean_wait,
    }));
    days.push(#{
        date: open.date,
        shifts: plan.cover.shifts,
        cost: plan.cover.cost,
        calls: round(sum(day["arrivals"])),
        service_level: plan.run.service_level,
        on_a_bad_day: plan.run.service_level_low,
        mended: plan.rounds,
    });
}
let paid_hours = sum(roster.rows().map(|shift| shift.agents * shift.hours));
let roster = roster.derive("cost", |shift| shift.agents * shift.cost)
    .select(["date", "start", "end", "agents", "breaks", "hours", "cost"])
    .label("hours", "Paid hours each", "")
    .unit("cost", "")
    .key_columns(["date", "start", "agents"]);
let days = table(days)
    .unit(["cost", "calls"], "")
    .label("service_level", "Answered in time", "%")
    .label("on_a_bad_day", `On ${percent(confidence)} of days, at least`, "%")
    .label("mended", "Times mended");
let intervals = intervals.label_as("roster_sim")
    .label("service_level", "Answered in time")
    .decimals("calls", 1)
    .key_columns(["date", "from"]);

// ---- The answer

title("Shifts for the coming days");
headline("Shifts", sum(days["shifts"]), `${digits(paid_hours, 5)} paid hours`);
headline("Cost", round(sum(days["cost"])), `at ${wage} an hour and ${shift_cost} a shift`);
headline(`Answered within ${duration(within)}`, percent(min(days["on_a_bad_day"])),
    `or more, on ${percent(confidence)} of simulated days`);
if tested != () {
    headline("Error in an hour's wait", duration(tested.wait_error),
        `on the log; a constant's is ${duration(tested.constant_wait_error)}`);
} else {
    headline("Error in an hour's wait", "untested", "see below");
}
let busiest = days.sort("cost")[-1];
recommend(`Roster the ${sum(days["shifts"])} shifts below. They allow for calls of ${duration(talk)}
    on average, and for ${percent(shrinkage)} of the agents being away.`);
if outlook.doubt != () {
    recommend(outlook.doubt);
}
if min(days["on_a_bad_day"]) > share + 0.05 {
    recommend(`They pass the target of ${percent(share)} by a wide margin, because every interval is
        staffed for a busy day. A lower share or confidence would cost less.`);
}
if tested == () {
    recommend(`This file cannot test the model, so agents are taken never to pause between calls.
        Real waits are likely to be longer.`);
} else if !tested.beats_constant {
    recommend("On this log the model is not clearly better than a constant, so treat it as rough.");
}
let on_duty = intervals.rows().map(|row| row.calls * row.rostered * (1 - shrinkage));
let on_duty = sum(on_duty) / sum(intervals["calls"]);
if tested != () && on_duty > 1.5 * tested.usual_heads {
    recommend(`A caller would find ${digits(on_duty, 2)} agents on duty, against
        ${digits(tested.usual_heads, 2)} in the log. The model has agents pause more when there are
        more of them, which is untested so far from the log; add them by steps, and test again.`);
}

// ---- The evidence

heading("The shifts");
show(days, "Each day");
show(roster, "Each shift");
save("staffing_plan.xlsx", #{ Shifts: roster, Days: days, Intervals: intervals });
plot(intervals.filter(|row| row.date == busiest.date), #{
    kind: "steps",
    x: "from",
    y: ["rostered", "required"],
    y_range: [0, ()],
    title: `Agents on ${busiest.date}`,
    x_label: "Time of day",
    y_label: "Agents",
    height: 330,
});

heading("How far to trust it");
text(outlook.verdict);
if tested != () {
    text(tested.verdict);
    show(tested.methods, `Mean errors in the log's last ${tested.tested_hours} busy hours`);
    plot(tested.by_hour, #{
        x: "start",
        y: ["predicted_wait", "wait"],
        points: "wait",
        band: ["wait_low", "wait_high"],
        gaps: true,
        title: "Each of those hours, with the model's 90% interval",
        y_label: "Mean wait",
    });
    caution(`The test knew how many calls came. With only a forecast, no single hour's wait can be
        promised. Agents may also pause differently under a new roster.`);
    caution(tested.warnings);
} else {
    text(`The model of waiting was not tested: ${why_untested}`);
}
if agents.get("patience") == () {
    caution("Callers' patience is unknown, so all are taken to hold on; --set patience gives it.");
}
let rounded = (lengths + [lunch]).filter(|time| time % step != 0).map(|time| duration(time));
if rounded.len() > 0 {
    recommend(`Shifts and breaks go by steps of ${duration(step)}, so ${listed(rounded)} had to be
        rounded up.`);
}
let strays = outlook.arrivals - sum(demand["arrivals"]);
if strays >= 1 {
    caution(`About ${round(strays)} stray calls are expected at times that are left unstaffed.`);
}
caution(outlook.warnings);

details("Each interval");
show(intervals, "Agents, calls and service in each interval");

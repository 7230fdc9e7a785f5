// Tests the models on a call log: fits its first half, then predicts each hour of the second half.
// docs/real-data.md gives the method. The default log is generated.

let options = #{
    date: arg("date", "date"),
    arrival: arg("arrival", "time"),
    service: arg("service", "talk"),
    server: arg("server", "agent"),
    wait: arg("wait", "wait"),
    abandoned: arg("abandoned", "outcome=abandoned"),
    filter: arg("filter", []),
    no_server: arg("no_server", []),
};
let calls = read_log(arg("log", "../examples/data/generated_calls.csv"), options)
    .derive("hour", |row| floor(row.arrival / 3600));
// Seconds between an agent's calls that still count as on duty.
let longest_pause = arg("longest_pause", 600);

// A log does not say who was on duty, so that is worked out from each agent's calls.
let served = calls.filter(|row| row.service != ())
    .derive("start", |row| row.arrival + row.wait)
    .sort("start");
let duty = #{};
let last_end = #{};
let wrap_ups = [];
let halfway = 24 * round((calls[0].hour + calls[-1].hour) / 48);
for row in served {
    let before = last_end.get(row.server) ?? -inf;
    let from = if row.start - before <= longest_pause { before } else { row.start };
    let to = max(from, row.start + row.service);
    // If the caller was already waiting when the agent finished, the pause is work on the last
    // call, not idleness.
    if row.hour < halfway && row.arrival <= before && from == before {
        wrap_ups.push(max(0, row.start - before));
    }
    last_end[row.server] = to;
    for hour in floor(from / 3600)..=floor(to / 3600) {
        let seconds = min(to, 3600 * (hour + 1)) - max(from, 3600 * hour);
        duty[`${hour}`] = (duty.get(`${hour}`) ?? 0) + seconds / 3600;
    }
}

let training = calls.filter(|row| row.hour < halfway);
let talk = mean(training["service"]);
let wrap_up = mean(wrap_ups);
let patience = sum(training["wait"]) / training.filter(|row| row.abandoned).len();

// With a fraction of an agent, the two nearest whole numbers are weighted. Unstable hours give ().
fn predict(queue, agents) {
    let below = floor(agents);
    let both = sweep("mmc", queue, #{ servers: [below, below + 1] })
        .derive("weight", |row| 1 - abs(row.servers - agents));
    if both[0].status != "ok" {
        return #{ wait: (), abandon: () };
    }
    #{
        wait: sum(both.rows().map(|row| row.weight * row.mean_wait)),
        abandon: sum(both.rows().map(|row| row.weight * row.p_abandon)),
    }
}

fn errors_of(rows) {
    let answered = rows.filter(|row| row.predicted_wait != ()).rows();
    let wait_misses = answered.map(|row| row.predicted_wait - row.wait);
    let abandon_misses = answered.map(|row| row.predicted_abandon - row.abandon);
    let wait_errors = wait_misses.map(|miss| abs(miss));
    wait_errors.sort();
    #{
        unstable_hours: rows.len() - answered.len(),
        wait_error: round(mean(wait_errors), 1),
        median_wait_error: round(wait_errors[floor(wait_errors.len() / 2)], 1),
        wait_bias: round(mean(wait_misses), 1),
        abandon_error: round(100 * mean(abandon_misses.map(|miss| abs(miss))), 1),
        abandon_bias: round(100 * mean(abandon_misses), 1),
    }
}

let hours = calls.filter(|row| row.hour >= halfway)
    .summarize("hour", |rows| #{
        calls: rows.len(),
        wait: mean(rows["wait"]),
        abandon: rows.filter(|row| row.abandoned).len() / rows.len(),
    })
    .derive("agents", |row| duty.get(`${row.hour}`) ?? 0)
    .filter(|row| row.calls >= 20 && row.agents >= 1);

let models = [
    #{ name: "Erlang C", handling: talk, patience: inf },
    #{ name: "Erlang C with wrap-up", handling: talk + wrap_up, patience: inf },
    #{ name: "Erlang A", handling: talk, patience: patience },
    #{ name: "Erlang A with wrap-up", handling: talk + wrap_up, patience: patience },
];
let predictions = [];
for model in models {
    let queue = #{ service_rate: 1 / model.handling, patience: model.patience };
    for row in hours {
        let predicted = predict(queue + #{ arrival_rate: row.calls / 3600 }, row.agents);
        predictions.push(row + #{
            model: model.name,
            predicted_wait: predicted.wait,
            predicted_abandon: predicted.abandon,
        });
    }
}
let usual_wait = mean(training["wait"]);
for row in hours {
    predictions.push(row + #{
        model: "the first half's averages",
        predicted_wait: usual_wait,
        predicted_abandon: usual_wait / patience,
    });
}
let predictions = table(predictions);

title("Predicted against observed, hour by hour");
text(`Fitted on ${training.len()} calls: talk ${digits(talk, 4)} s, wrap-up ${digits(wrap_up, 3)} s,
      patience ${digits(patience, 3)} s. Tested on ${hours.len()} later hours of 20 calls or more,
      in which the mean wait was ${digits(mean(hours["wait"]), 3)} s and
      ${percent(mean(hours["abandon"]))} hung up.`);
show(predictions.summarize("model", |rows| errors_of(rows)),
    "Mean absolute errors and biases, in seconds and percentage points, "
    + "over the hours that each model can answer");
plot(predictions.filter(|row| row.model.ends_with("wrap-up")), #{
    x: "wait",
    y: "predicted_wait",
    by: "model",
    kind: "points",
    log_x: true,
    log_y: true,
    title: "Mean wait in each hour",
    x_label: "observed, seconds",
    y_label: "predicted, seconds",
});

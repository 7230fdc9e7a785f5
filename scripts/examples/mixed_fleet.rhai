// How wrong is it to treat fast and slow servers as equal?
// It shows the exact wait as demand rises, beside that of as many average servers.

time_unit("h");
let rates = setting("rates", [8, 3, 1], "the jobs that each kind of server does in an hour");
let counts = setting("counts", [2, 6, 12], "how many servers there are of each kind");
if rates.len() != counts.len() {
    throw "give a count for each rate";
}

// ---- Both answers, from a half-idle fleet to a nearly full one

let servers = sum(counts);
let capacity = sum(rates.zip(counts, |rate, count| rate * count));
let loads = #{ load: linspace(0.5, 0.95, 10) };

let exact = sweep("pool", loads, |point| #{
    arrival_rate: point.load * capacity,
    service_rates: rates,
    counts: counts,
});
let averaged = sweep("mmc", loads, |point| #{
    arrival_rate: point.load * capacity,
    service_rate: capacity / servers,
    servers: servers,
});
let waits = exact.join(averaged, "load", "_averaged")
    .derive("error", |row| row.mean_wait_averaged / row.mean_wait - 1)
    .select(["load", "mean_wait", "mean_wait_averaged", "error"])
    .label("load", "Load", "%")
    .label("mean_wait", "Exact")
    .label("mean_wait_averaged", "If averaged")
    .label("error", "Off by", "%");

// ---- The answer

let worst = waits.derive("size", |row| abs(row.error)).sort("size")[-1];

title("A mixed fleet, exactly and averaged");
headline("Exact mean wait", duration(worst.mean_wait), `at a load of ${percent(worst.load)}`);
headline("If the servers are averaged", duration(worst.mean_wait_averaged), "at the same load");
headline("Off by", percent(worst.size), "at worst");
recommend(`Size a mixed fleet with the model pool. The usual formula, Erlang C or mmc, treats the
    servers as equal, and so overlooks that a job takes the fastest one that is idle.`);

// ---- The evidence

heading("Each load");
let kinds = counts.zip(rates, |count, rate| `${count} at ${rate}`);
text(`There are ${servers} servers: ${listed(kinds)} jobs an hour. The load is the demand as a share
    of the ${capacity} jobs an hour that they can do together.`);
plot(waits, #{
    x: "load",
    y: ["mean_wait", "mean_wait_averaged"],
    log_y: true,
    title: "Mean wait against load",
    y_label: "Mean wait",
});
show(waits, "Mean wait");

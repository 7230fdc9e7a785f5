// Three kinds of server over rising demand: the exact wait beside what averaging them predicts.

let rates = [8, 3, 1];   // jobs an hour
let counts = [2, 6, 12];
let servers = sum(counts);
let capacity = sum(rates.zip(counts, |rate, count| rate * count));
let demand = #{ arrival_rate: linspace(24, 48, 9) };

let exact = sweep("pool", #{ service_rates: rates, counts: counts }, demand);
let averaged = sweep("mmc", #{ service_rate: capacity / servers, servers: servers }, demand);

let waits = exact.join(averaged, "arrival_rate", "_mmc")
    .derive("load", |row| round(row.arrival_rate / capacity, 3))
    .derive("exact_wait", |row| 60 * row.mean_wait)
    .derive("mmc_wait", |row| 60 * row.mean_wait_mmc)
    .derive("mmc_error_percent", |row| round(100 * (row.mmc_wait / row.exact_wait - 1), 1))
    .select(["arrival_rate", "load", "status", "exact_wait", "mmc_wait", "mmc_error_percent"]);

title("A mixed fleet: exact waits against M/M/c");
text(`${counts} servers finish ${rates} jobs an hour each, ${capacity} in all. A job takes the
      fastest idle one. M/M/c treats them as ${servers} equal servers at the mean rate.`);
show(waits, "Mean wait in minutes");
plot(waits, #{
    x: "arrival_rate",
    y: ["exact_wait", "mmc_wait"],
    log_y: true,
    x_lines: [[capacity, "capacity"]],
    title: "Mean wait against demand",
    x_label: "jobs an hour",
    y_label: "minutes",
});

let worst = waits.filter(|row| row.status == "ok").sort("mmc_error_percent")[-1];
text(`Averaging the servers is furthest off at ${digits(worst.arrival_rate, 4)} jobs an hour, where
      it gives ${digits(worst.mmc_wait / worst.exact_wait, 2)} times the true wait. Size a mixed
      fleet with pool.`);

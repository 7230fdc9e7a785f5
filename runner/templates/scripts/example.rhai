// The cost of a setup time, against a server that never shuts down.

let demand = #{ arrival_rate: linspace(0.2, 1.8, 9) };
let waits = sweep("{{model}}", #{ service_rate: 2, setup_time: 0.5 }, demand)
    .join(sweep("mmc", #{ service_rate: 2, servers: 1 }, demand), "arrival_rate", "_always_on")
    .select(["arrival_rate", "mean_wait", "mean_wait_always_on"]);

title("{{model}}");
show(waits, "Mean wait");
plot(waits, #{ x: "arrival_rate", y: ["mean_wait", "mean_wait_always_on"] });

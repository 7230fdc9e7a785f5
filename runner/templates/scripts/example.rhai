// What shutting an idle server down costs in waiting, and how long it is then off.

time_unit("min");
let setup_time = setting("setup_time", "30s", "the mean time to start up");
let wake_at = setting("wake_at", 2, "the number waiting at which it starts", #{ kind: "whole" });

let server = #{ service_rate: 2, setup_time: setup_time, wake_at: wake_at };
let demand = #{ arrival_rate: linspace(0.2, 1.8, 9) };
let waits = sweep("{{model}}", server, demand)
    .join(sweep("mmc", #{ service_rate: 2, servers: 1 }, demand), "arrival_rate", "_always_on")
    .select(["arrival_rate", "mean_wait", "mean_wait_always_on", "p_off"]);

let middle = waits[4];
title("{{model}}");
headline("Extra wait", duration(middle.mean_wait - middle.mean_wait_always_on), "at half load");
headline("Shut down", percent(middle.p_off), "of the time");

plot(waits, #{ x: "arrival_rate", y: ["mean_wait", "mean_wait_always_on"], y_label: "Mean wait" });
show(waits, "At each demand");

// Printed figures beside computed ones.

let paper = figures("paper.ron");
paper.compare("table_1", |arrival_rate, column| {
    evaluate("{{model}}", #{ arrival_rate: arrival_rate, service_rate: 2, setup_time: 0.5 })[column]
});

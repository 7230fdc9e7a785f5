use crate::*;

#[test]
fn values_are_expressions_and_json_has_full_precision() {
    let result =
        Desk::new().json("eval pool arrival_rate=1/5 service_rates=[1/2,1/4] allocation=listed");
    assert_eq!(
        [
            &result["model"],
            &result["accuracy"],
            &result["params"]["allocation"]
        ],
        ["pool", "exact", "listed"]
    );
    assert_near(&result["metrics"]["mean_in_system"], 486.0 / 913.0, 1e-15);
}

#[test]
fn bad_input_names_the_parameter_its_value_and_the_remedy() {
    let cases: [(&str, &[&str]); 14] = [
        (
            "mmc arrival_rate=-1 service_rate=1 servers=2",
            &["arrival_rate = -1", "from 0"],
        ),
        (
            "mmc arrival_rate=nan service_rate=1 servers=2",
            &["arrival_rate = NaN"],
        ),
        (
            "mmc arrival_rate=0,5 service_rate=1 servers=2",
            &["arrival_rate = 0,5", "decimal comma", "0.5"],
        ),
        (
            "ggc arrival_rate=1 service_rate=1 servers=2.5",
            &["servers = 2.5", "whole number"],
        ),
        (
            "mmc arrival_rate=1 service_rate=1 servers=2 capacity=1",
            &["capacity = 1", "at least"],
        ),
        (
            "mmc arival_rate=1 service_rate=1 servers=2",
            &["did you mean `arrival_rate`"],
        ),
        (
            "mmc arrival_rate=1 service_rate=1",
            &["missing parameter servers"],
        ),
        ("pol arrival_rate=1", &["did you mean `pool`"]),
        (
            "pool arrival_rate=1 service_rates=[]",
            &["service_rates = []", "empty"],
        ),
        (
            "pool arrival_rate=1 'service_rates=[1,5, 2,5]'",
            &["decimal commas"],
        ),
        (
            "pool arrival_rate=1 service_rates=[1,2] counts=[1]",
            &["counts = [1]", "service_rates has 2"],
        ),
        (
            "pool arrival_rate=1 service_rates=[2] allocation=fastet",
            &["did you mean `fastest`"],
        ),
        (
            "pool arrival_rate=1 service_rates=[2] counts=[2e6]",
            &["2000000 servers", "limit is 1000000"],
        ),
        (
            "pool arrival_rate=0.3 service_rates=[0.1,0.2]",
            &["unstable", "arrival rate 0.3", "capacity 0.3"],
        ),
    ];
    for (arguments, phrases) in cases {
        assert_eq!(
            Desk::new()
                .run(&format!("eval {arguments}"))
                .says(2, phrases)
                .out,
            ""
        );
    }
}

#[test]
fn parameter_files_read_the_same_however_they_are_saved() {
    let (desk, text) = (
        Desk::new(),
        "// Größe\n(\n  arrival_rate: 2,\n  service_rates: [2, 1.0],\n  allocation: \
         \"random\",\n)\n",
    );
    let typed = desk
        .run("eval pool arrival_rate=2 service_rates=[2,1] allocation=random")
        .ok();
    let map = br#"{"arrival_rate": 2, "service_rates": [2, 1],
        "allocation": "random", "patience": None}"#
        .to_vec();
    for bytes in encodings(text).into_iter().chain([map]) {
        assert_eq!(
            desk.write("p.ron", bytes)
                .run("eval pool --params p.ron")
                .ok(),
            typed
        );
    }
    assert_eq!(
        desk.json("eval pool --params p.ron arrival_rate=1")["params"]["arrival_rate"],
        1
    );
    desk.write("p.ron", "(\n  arrival_rate: 0,5,\n)")
        .run("eval pool --params p.ron")
        .says(2, &["p.ron:2:", "decimal comma", "^"]);
    desk.write("p.ron", "(servers: 1, servers: 2)")
        .run("eval mmc --params p.ron")
        .says(2, &["servers is given twice"]);
    desk.write("p.ron", "(allocation: random)")
        .run("eval pool --params p.ron")
        .says(2, &["double quotes"]);
}

#[test]
fn logs_go_to_standard_error_when_asked_for() {
    let desk = Desk::new();
    let command = "waitlab eval mmc arrival_rate=1 service_rate=2 servers=1";
    assert_eq!(desk.sh(command).err, "");
    desk.sh(&format!("{command} -v"))
        .says(0, &["evaluated mmc"]);
    desk.sh(&format!("RUST_LOG=info {command}"))
        .says(0, &["evaluated mmc"]);
}

#[test]
fn solve_finds_least_and_greatest_values() {
    let desk = Desk::new();
    let centre = "solve mmc arrival_rate=100/30 service_rate=1/3 wait_target=1/3 --min servers \
                  --where 'service_level>=80%'";
    assert_eq!(desk.json(centre)["params"]["servers"], 14);
    // M/M/1 responds in 1 / (μ − λ).
    assert_near(
        &desk.json(
            "solve mmc service_rate=3 servers=1 --max arrival_rate --where 'mean_response<=2'",
        )["params"]["arrival_rate"],
        2.5,
        1e-12,
    );
    assert_near(
        &desk.json(
            "solve mmc arrival_rate=3 servers=1 --min service_rate --where 'mean_response<=2'",
        )["params"]["service_rate"],
        3.5,
        1e-12,
    );
    let narrow = "solve mmc service_rate=1 servers=1 --min arrival_rate --where \
                  'utilization>=0.9001' --where 'utilization<=0.9002'";
    assert_near(&desk.json(narrow)["params"]["arrival_rate"], 0.9001, 1e-12);
    assert_eq!(
        desk.json(
            "solve mmc arrival_rate=900 service_rate=1 --max servers --where 'utilization>=0.9'"
        )["params"]["servers"],
        1000
    );
    let entry = desk.json(
        "solve pool arrival_rate=10 service_rates=[3,1] counts=[2,0] --min counts[1] --where \
         'load<0.9'",
    );
    assert_eq!(entry["params"]["counts"], serde_json::json!([2, 6]));
}

#[test]
fn solve_says_when_there_is_no_answer() {
    let desk = Desk::new();
    let queue = "solve mmc arrival_rate=3 service_rate=2";
    desk.run(&format!(
        "{queue} --min servers --where 'mean_response<=0.4'"
    ))
    .says(2, &["impossible", "mean_response = 0.5"]);
    desk.run(&format!("{queue} --max servers --where 'mean_wait<=1'"))
        .says(2, &["no greatest servers"]);
    desk.run(&format!(
        "{queue} --min servers --where 'service_level>=0.8'"
    ))
    .says(2, &["needs the parameter wait_target"]);
    desk.run(&format!("{queue} --min servers --where 'mean_wiat<=1'"))
        .says(2, &["did you mean `mean_wait`"]);
}

#[test]
fn completions_and_definitions_name_what_there_is() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            desk.run(&format!("completions {shell}"))
                .ok()
                .contains("new-model")
        );
    }
    desk.sh("waitlab completions bash | bash -n").ok();
    assert!(
        desk.run("definitions")
            .ok()
            .contains("fn evaluate(model: string, params: map) -> map;")
    );
}

#[test]
fn solve_gives_up_for_the_right_reason() {
    let desk = Desk::new();
    desk.run("solve mmc arrival_rate=5 service_rate=1 --min servers --where 'mean_wait<=0'")
        .says(2, &["rounding"]);
    let lists = "solve pool arrival_rate=5 service_rates=[1,2] counts=[1,2,3] --min counts[0] \
                 --where 'mean_wait<=1'";
    assert!(
        !desk
            .run(lists)
            .says(2, &["counts"])
            .err
            .contains("impossible")
    );
    let filling = "arrival_rate=12 service_rate=0.5 min_batch=4 max_batch=10 --min servers \
                   --where 'mean_wait<=0.01'";
    desk.run(&format!("solve batch {filling}"))
        .says(2, &["mean_wait = 0.125"]);
}

#[test]
fn solve_looks_past_a_gap_round_a_turn_and_not_for_ever() {
    let desk = Desk::new();
    let batches = "batch service_rate=1 servers=2 min_batch=2 max_batch=10";
    let most = desk.json(&format!(
        "solve {batches} --max arrival_rate --where 'mean_wait<=1'"
    ));
    assert_near(&most["params"]["arrival_rate"], 14.1275, 1e-5);
    let fleet = "pool arrival_rate=28.2 service_rates=[5,0.146] counts=[4,0]";
    let least = desk.json(&format!(
        "solve {fleet} --min counts[1] --where 'mean_in_system<=80.9'"
    ));
    assert_eq!(least["params"]["counts"][1], 70);
    let impatient = "solve mmc service_rate=1 servers=10 patience=2 --max arrival_rate";
    let endless = desk
        .run(&format!("{impatient} --where 'mean_wait<=3' -vv"))
        .says(2, &["no greatest arrival_rate"]);
    assert!(endless.err.lines().count() < 60, "{}", endless.err);
    // The wait tends to 2 as 2 (1 − 10/λ), so this bound is crossed far out.
    let far = desk.json(&format!("{impatient} --where 'mean_wait<=1.9999'"));
    assert_near(&far["params"]["arrival_rate"], 2e5, 1e-6);
    let small =
        "solve pool_phase arrival_rate=1 service_rates=[2] counts=[1] phases=24 --max counts[0]";
    desk.run(&format!("{small} --where 'mean_wait<=1'"))
        .says(2, &["still met at 2", "too large"]);
}

#[test]
fn solve_gives_whole_servers_unless_asked() {
    let desk = Desk::new();
    let question = "solve mmc arrival_rate=100/30 service_rate=1/3 wait_target=0.33 --min servers \
        --where 'service_level>=0.80658'";
    assert_eq!(desk.json(question)["params"]["servers"], 14);
    assert_near(
        &desk.json(&format!("{question} --fractional"))["params"]["servers"],
        13.1,
        1e-4,
    );
    desk.run(&format!("{question} --fractional population=40"))
        .says(2, &["--fractional", "population needs a whole number"]);
    let quantile =
        "solve mmc service_rate=1 servers=1 --max arrival_rate --where 'response_quantile<=10'";
    assert_near(
        &desk.json(quantile)["params"]["arrival_rate"],
        1.0 - 20_f64.ln() / 10.0,
        1e-9,
    );
}

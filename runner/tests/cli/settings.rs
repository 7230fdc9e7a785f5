use crate::*;

const SCRIPT: &str = r#"// What it is for,
// in two lines.
import "more" as more;
let within = setting("within", "20s", "the wait to allow");
let share = setting("share", "80%", "the share in time");
let agents = setting("agents", 20 / 2, "how many", #{ kind: "whole", at_least: 1 });
let growth = setting("growth", 1, "more demand");
let name = setting("name", "calls.csv", "a file");
let rule = setting("rule", "fast", "which", #{ one_of: ["fast", "slow"] });
let breaks = setting("breaks", ["15min"], "their lengths");
let loud = setting("loud", false, "whether to say more");
if loud { setting("volume", growth * 2, "how much more"); }
print([within, share, agents, growth, name, rule, breaks, loud, more::deep]);
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("test.rhai", SCRIPT).write(
        "more.rhai",
        "export const deep = setting(\"deep\", (), \"imported\");",
    );
    desk
}

#[test]
fn a_setting_is_read_as_its_default_is_written() {
    let desk = desk();
    assert_eq!(
        desk.run("run test.rhai").ok(),
        "[20, 0.8, 10, 1, \"calls.csv\", \"fast\", [900], false, ()]\n"
    );
    let all = "run test.rhai --set within=1.5h --set share=57% --set agents=12/4 --set \
        growth=120% --set name=1,2 --set rule=slow --set breaks=[30min,45] --set breaks=1d --set \
        loud=yes --set deep=[1,2]";
    assert_eq!(
        desk.run(all).ok(),
        "[5400, 0.57, 3, 1.2, \"1,2\", \"slow\", [1800, 45, 86400], true, [1, 2]]\n"
    );
}

#[test]
fn a_bad_value_or_name_is_refused_before_anything_runs() {
    let desk = desk();
    for (given, phrase) in [
        ("share=80", "a share from 0% up to 100%, such as 30% or 0.3"),
        ("share=0,8", "decimal comma"),
        ("within=soon", "a time from 0"),
        ("within=-5s", "a time from 0"),
        ("within=1:30", "a time from 0"),
        ("within=20%", "a time from 0"),
        ("agents=2.5", "a whole number from 1"),
        ("agents=inf", "a whole number from 1"),
        ("growth=30min", "give a number"),
        ("growth=NaN", "give a number"),
        ("rule=fsat", "did you mean `fast`"),
        ("shrae=0.5", "no setting `shrae`; did you mean `share`"),
        ("zebra=1", "--help"),
        ("share=1 --set share=1", "twice"),
    ] {
        assert_eq!(
            desk.run(&format!("run test.rhai --set {given}"))
                .says(2, &[phrase])
                .out,
            ""
        );
    }
}

#[test]
fn a_setting_that_was_not_read_is_pointed_out() {
    let desk = desk();
    desk.run("run test.rhai --set volume=3")
        .says(0, &["--set volume had no effect"]);
    assert_eq!(
        desk.run("run test.rhai --set volume=3 --set loud=true")
            .says(0, &[])
            .err,
        ""
    );
    desk.write("test.rhai", "let agents = arg(\"servers\", 1); // agents")
        .run("run test.rhai --set agents=2 --set server=2")
        .says(0, &["--set agents had no effect", "did you mean `servers`"]);
    desk.write(
        "test.rhai",
        "for name in [\"a\"] { print(arg(name, 1) + args.b); }",
    );
    assert_eq!(
        desk.run("run test.rhai --set a=2 --set b=3")
            .says(0, &[])
            .err,
        ""
    );
}

#[test]
fn help_lists_the_settings_without_running_the_script() {
    let desk = desk();
    desk.write(
        "test.rhai",
        format!("{SCRIPT} let old = arg(\"old\", 3); // as ever\nthrow \"ran\";"),
    );
    let listed = [
        "What it is for, in two lines.",
        "deep imported",
        "within 20s the wait to allow (a time from 0)",
        "agents 10 how many (a whole number from 1)",
        "rule fast which (one of fast, slow)",
        "volume worked out how much more",
        "old 3 as ever",
    ];
    assert_in_order(&desk.run("run test.rhai --help").ok(), &listed);
    assert_eq!(desk.json("run test.rhai -h")[1]["setting"], "within");
    assert_in_order(
        &desk.run("run --help").ok(),
        &["waitlab run", "--set", "--out"],
    );
    desk.run("run missing.rhai --help")
        .says(2, &["cannot read missing.rhai"]);
    desk.run("run").says(2, &["SCRIPT"]);
}

#[test]
fn a_time_comes_in_the_scripts_unit_or_is_said_to_be_in_seconds() {
    let desk = Desk::new();
    let reads = "print([setting(\"a\", \"90s\", \"\"), arg(\"b\", 1), arg(\"c\", 1)]);";
    let run = |script: String| {
        desk.write("test.rhai", script)
            .run("run test.rhai --set b=30min --set c=30%")
    };
    let in_minutes = run(format!("time_unit(\"min\"); {reads}"));
    assert_eq!([in_minutes.out, in_minutes.err], ["[1.5, 30, 0.3]\n", ""]);
    assert_eq!(
        run(reads.into())
            .says(0, &["taken as 1800, in seconds"])
            .out,
        "[90, 1800, 0.3]\n"
    );
    run(format!("{reads} time_unit(\"min\");")).says(2, &["above the settings"]);
}

#[test]
fn a_script_of_the_first_release_may_have_its_own_functions_of_the_new_names() {
    let script = "fn setting(a, b, c) { a } fn quantile(a, b) { 7 } fn date(x) { x }
        print([setting(\"x\", 1, 2), quantile([1], 0.5), date(3)]);";
    let ran = Desk::new()
        .write("test.rhai", script)
        .run("run test.rhai --set y=1");
    assert_eq!(ran.says(0, &["no effect"]).out, "[\"x\", 7, 3]\n");
}

#[test]
fn every_flag_of_fit_is_a_setting_and_messages_name_settings() {
    let desk = Desk::new();
    desk.write(
        "log.csv",
        "time;kind\n01/02/2024 9:00;a\n01/02/2024 9:10;b\n01/02/2024 \
        9:20;c\n01/02/2024 9:30;a\n",
    )
    .write(
        "test.rhai",
        "let found = fit(\"log.csv\", fit_settings() + #{ model: \"mmc\" }); \
            print(found.arrivals); print(found.warnings);",
    );
    let refused = desk
        .run("run test.rhai")
        .says(2, &["give --set date_order=dmy or mdy"]);
    assert!(!refused.err.contains("--date-order"));
    let given = "--set date-order=dmy --set 'delimiter=;' --set where=kind!=b --set \
        filter=kind!=c --set model=pool";
    let ran = desk
        .run(&format!("run test.rhai {given}"))
        .says(0, &["--set model had no effect"]);
    assert_eq!(ran.err.lines().count(), 1);
    assert_in_order(&ran.out, &["2 [", "--set arrival=time"]);

    let settings = desk.run("run test.rhai --help --format csv").ok();
    let flags = desk.run("fit --help").ok();
    let flags = flags
        .split("Common options")
        .next()
        .unwrap()
        .lines()
        .filter_map(|line| line.strip_prefix("      --"));
    let names: Vec<String> = flags
        .map(|rest| rest.split([' ', '[']).next().unwrap().replace('-', "_"))
        .collect();
    assert!(names.len() > 30);
    for name in names
        .iter()
        .filter(|name| !["out", "where"].contains(&name.as_str()))
    {
        assert!(settings.contains(&format!("\n{name},")), "{name}");
    }
    assert!(!settings.contains("--"));
}

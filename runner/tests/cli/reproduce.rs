use crate::*;
use std::collections::BTreeMap;

/// The run itself asserts every verdict by tolerance. The snapshots only guard against drift.
#[test]
fn every_printed_table_keeps_its_verdicts_and_its_snapshot() {
    let cells = Desk::new().json("reproduce");
    let mut tables: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for cell in cells.as_array().unwrap() {
        let text = |name: &str| cell[name].as_str().unwrap_or("-");
        let line = [
            "row",
            "column",
            "printed",
            "computed",
            "difference",
            "verdict",
            "slip gives",
        ]
        .map(text)
        .join(" | ");
        tables
            .entry(format!("{}__{}", text("source"), text("table")))
            .or_default()
            .push(line);
    }
    for file in fs::read_dir(checkout().join("snapshots")).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        let is_stale = name
            .strip_suffix(".snap")
            .is_some_and(|name| !tables.contains_key(name));
        assert!(!is_stale, "no script compares {name} any more");
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(checkout().join("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _bound = settings.bind_to_scope();
    let header = "row | column | printed | computed | difference | verdict | slip gives";
    for (name, lines) in tables {
        insta::assert_snapshot!(name, format!("{header}\n{}", lines.join("\n")));
    }
}

#[test]
fn one_source_can_be_chosen_and_is_counted_by_verdict() {
    let desk = Desk::new();
    assert!(
        desk.run("reproduce zhao")
            .ok()
            .ends_with("zhao         30       17                 0         0\n")
    );
    desk.run("reproduce zhoa").says(2, &["zhao"]);
}

#[test]
fn a_cell_that_leaves_its_verdict_fails_the_run() {
    let desk = Desk::new();
    let figures = r#"(source: "s", tables: [(id: "t", title: "T", columns: ["a", "b"],
        rows: [(1, ["0.33", "0.5"])],
        findings: [(columns: ["b"], verdict: erratum, cause: "halved")])])"#;
    desk.write("paper.ron", figures);
    let compare = |a: &str, b: &str| {
        desk.script(&format!(
            r#"figures("paper.ron").compare("t",
                |row, column| if column == "a" {{ {a} }} else {{ {b} }});"#
        ))
    };
    compare("1/3", "#{ computed: 1, slip: 0.5 }").ok();
    compare("0.336", "1").says(1, &["column a: expected matches, found erratum"]);
    compare("1/3", "0.5").says(1, &["column b: expected erratum, found matches"]);
    compare("1/3", "#{ computed: 1, slip: 0.7 }").says(1, &["the slip gives 0.7"]);
    compare("0.0/0.0", "1").says(2, &["no finite"]);
    desk.script(r#"figures("paper.ron");"#)
        .says(1, &["never compared"]);
}

#[test]
fn a_check_a_stated_difference_and_an_inferred_input_can_each_fail() {
    let desk = Desk::new();
    let compare = |expected: &str, a: &str, b: &str| {
        let table = format!(
            r#"id: "t", title: "T", columns: ["a", "b"],
            rows: [(1, ["1.000", "2.000"])], {expected}"#
        );
        desk.write(
            "paper.ron",
            format!(r#"(source: "s", tables: [({table})])"#),
        );
        desk.script(&format!(
            r#"figures("paper.ron").compare("t",
                |row, column| if column == "a" {{ {a} }} else {{ {b} }});"#
        ))
    };
    let finding =
        |verdict| format!(r#"findings: [(columns: ["b"], verdict: {verdict}, cause: "")]"#);
    compare("", "1", "#{ computed: 2, check: 2.001 }").says(1, &["the check gives 2.001"]);
    compare("", "1", "#{ computed: 2, check: 0.0/0.0 }").says(1, &["the check gives NaN"]);
    let stated = finding("erratum") + r#", off_by: [(1, ["", "0.50"])]"#;
    compare(&stated, "1", "2.5").ok();
    compare(&stated, "1", "999").says(1, &["is not 0.50 from the printed 2.000"]);

    // The last digit is an erratum unless the file says that it is rounding.
    compare(&finding("erratum"), "1", "2.002").ok();
    compare(&finding("rounding"), "1", "2.002").ok();
    compare(&finding("rounding"), "1", "2.02").says(1, &["expected rounding, found erratum"]);

    let with_guess = |value: f64| format!(r#"#{{ computed: {value}, inferred: "a guess" }}"#);
    assert!(
        compare("", &with_guess(1.0), &with_guess(2.0))
            .ok()
            .contains("a guess")
    );
    compare("", &with_guess(1.0), &with_guess(3.0))
        .says(1, &["column a: expected matches, found not reproducible"]);
}

#[test]
fn the_report_opens_with_findings_that_link_to_their_tables() {
    let desk = Desk::new();
    desk.run("reproduce zhao --out report").ok();
    for (page, link, end) in [
        ("report.html", "<a href=\"#", '"'),
        ("report.md", "](#", ')'),
    ] {
        let page = desk.read(&format!("report/{page}"));
        let (before, after) = page.split_once("one slip in a recurrence").unwrap();
        let (target, rest) = after.split_once(link).unwrap().1.split_once(end).unwrap();
        assert!(!before.contains("Printed |") && !before.contains("title=\"printed\""));
        let (_, table) = rest.split_once(&format!(" id=\"{target}\">")).unwrap();
        assert!(
            table
                .lines()
                .take(5)
                .any(|line| line.contains("the four indices"))
        );
    }
}

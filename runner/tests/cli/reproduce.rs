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
    assert_eq!(tables.len(), 15);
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
            .ends_with("zhao         30       17                 0\n")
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

//! What `--out` may and may not do to a folder.

use crate::reports::REPORT;
use crate::*;

#[test]
fn a_failed_run_leaves_the_last_report_and_a_good_one_clears_only_its_own_leftovers() {
    let desk = Desk::new();
    desk.write("test.rhai", REPORT)
        .sh("waitlab run test.rhai --out out; cp -r out before")
        .ok();
    desk.run("run test.rhai --set fail=true --out out")
        .says(2, &["stopped"]);
    desk.sh("trap '' XFSZ; ulimit -f 4; waitlab run test.rhai --set fail=false --out out")
        .says(1, &["cannot write"]);
    desk.sh("diff -r out before").ok();
    desk.write("out/plot-mine.svg", "mine")
        .write("test.rhai", "text(\"short\");")
        .run("run test.rhai --out out")
        .ok();
    assert_eq!(
        desk.sh("ls out").ok(),
        "plot-mine.svg\nreport.html\nreport.md\n"
    );
}

#[test]
fn a_script_writes_only_inside_out() {
    let desk = Desk::new();
    for name in [
        "../escaped.txt",
        "/tmp/escaped.txt",
        "a/../../escaped.txt",
        "..",
        "report.html",
    ] {
        desk.write("test.rhai", format!("save({name:?}, \"x\");"))
            .run("run test.rhai --out out")
            .says(2, &["cannot save"]);
    }
}

const SAVES: &str = r#"show(table(#{ x: [arg("x", 1)] })); save("plan.txt", `${arg("x", 1)}`);"#;

#[test]
fn a_file_that_waitlab_did_not_write_is_never_replaced() {
    for name in ["report.html", "report.md", "table-1.csv", "plan.txt"] {
        let desk = Desk::new();
        desk.write("test.rhai", SAVES)
            .write(&format!("out/{name}"), "mine");
        desk.run("run test.rhai --out out")
            .says(2, &[name, "did not write", "Nothing was replaced"]);
        assert_eq!(
            desk.sh("ls -A out; cat out/$(ls out)").ok(),
            format!("{name}\nmine")
        );
    }
    let desk = Desk::new();
    desk.write("test.rhai", SAVES).write("outside.txt", "mine");
    desk.sh("mkdir out; ln -s ../outside.txt out/plan.txt; waitlab run test.rhai --out out")
        .says(2, &["did not write"]);
    assert_eq!(desk.read("out/plan.txt"), "mine");
}

#[test]
fn a_file_that_was_edited_is_neither_replaced_nor_removed() {
    let desk = Desk::new();
    desk.report(SAVES).write("out/plan.txt", "edited");
    desk.run("run test.rhai --set x=2 --out out")
        .says(2, &["plan.txt", "changed since"]);
    assert_eq!(desk.read("out/table-1.csv"), "x\n1\n");
    desk.write("out/table-1.csv", "edited")
        .report("text(\"no files\");");
    assert_eq!(
        [desk.read("out/plan.txt"), desk.read("out/table-1.csv")],
        ["edited"; 2]
    );
}

#[test]
fn a_saved_file_stays_waitlabs_own_across_reports_that_do_not_save_it() {
    let desk = Desk::new();
    desk.report(SAVES)
        .report("text(\"no files\");")
        .write("test.rhai", SAVES);
    assert_eq!(desk.read("out/plan.txt"), "1");
    desk.run("run test.rhai --set x=2 --out out").ok();
    assert_eq!(desk.read("out/plan.txt"), "2");
}

#[test]
fn a_report_of_the_first_release_is_replaced_and_abandoned_drafts_are_cleared() {
    let desk = Desk::new();
    let old = [
        "plot-1-old.svg",
        "plan.txt",
        "kept.csv",
        "report.md",
        "report.html",
    ];
    for name in old {
        desk.write(&format!("out/{name}"), "old");
    }
    desk.write("out/.waitlab-files", old.join("\n") + "\n")
        .write("out/.waitlab-draft-a1B2c3/report.md", "half")
        .write("out/.waitlab-draft-of-mine/notes", "mine")
        .report(SAVES);
    let left = ".waitlab-draft-of-mine\n.waitlab-files\nkept.csv\nplan.txt\n\
                report.html\nreport.md\ntable-1.csv\n";
    assert_eq!(desk.sh("LC_ALL=C ls -A out").ok(), left);
    assert_eq!(desk.read("out/plan.txt"), "1");

    desk.write(
        "out/.waitlab-files",
        "plan.txt\ntable-1.csv\nreport.md\nreport.html\n",
    );
    desk.sh("touch -d '1 hour' out/plan.txt; waitlab run test.rhai --set x=2 --out out")
        .says(2, &["changed since"]);
}

#[test]
fn runs_that_share_a_folder_take_turns() {
    let desk = Desk::new();
    desk.write("test.rhai", SAVES)
        .sh("seq 12 | xargs -P 12 -I N waitlab run test.rhai --set x=N --out out")
        .ok();
    assert_eq!(
        desk.read("out/table-1.csv"),
        format!("x\n{}\n", desk.read("out/plan.txt"))
    );
}

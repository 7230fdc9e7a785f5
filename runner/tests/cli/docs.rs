//! Runs the examples in the README and the docs, a page at a time and in order.
//!
//! - `sh` blocks must succeed, and `console` blocks must print what they show, and exit with 2 if
//!   that is an error and otherwise with 0.
//! - `rhai`, `ron` and `rust` blocks are saved under the name in a first-line comment. A `rhai`
//!   block with no name is run. The `rust` blocks of the library's page are doctests.
//! - `python` blocks are run by the tests of the wheel.
//! - Blocks marked `sh ci` need a cluster, the network or this very test run. `.ci/run` covers all
//!   but benchmarks.

use crate::*;

fn pages() -> Vec<PathBuf> {
    let docs = Desk::new()
        .sh(&format!(
            "find '{}' -name '*.md'",
            checkout().join("docs").display()
        ))
        .ok();
    docs.lines()
        .map(PathBuf::from)
        .chain([checkout().join("README.md")])
        .collect()
}

fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("\n```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
}

#[test]
fn every_example_runs() {
    // Crates that the pages build reuse this checkout's versions, so they need no network.
    let lock = checkout().join("Cargo.lock");
    let builds = Path::new(env!("CARGO_TARGET_TMPDIR")).join("pages");
    let cargo = format!(
        "cargo() {{ cp -n '{}' . || true; command cargo --offline \"$@\"; }}
         unset CARGO_TARGET_DIR
         export CARGO_BUILD_BUILD_DIR='{}'
         set +f",
        lock.display(),
        builds.display()
    );
    let mut examples = 0;
    for path in pages() {
        let desk = Desk::new();
        let page = fs::read_to_string(&path).unwrap();
        desk.sh(&format!(
            "ln -s '{}' scripts",
            checkout().join("scripts").display()
        ))
        .ok();
        for (language, code) in blocks(&page) {
            let name = code
                .strip_prefix("// ")
                .and_then(|rest| rest.lines().next())
                .filter(|name| !name.contains(' '));
            match (language, name) {
                ("rhai" | "ron" | "rust", Some(name)) => drop(desk.write(name, code)),
                ("rhai", None) => drop(desk.script(code).ok()),
                ("sh", _) => drop(desk.sh(&format!("{cargo}\n{code}")).ok()),
                ("console", _) => {
                    let (command, shown) = code
                        .strip_prefix("$ ")
                        .and_then(|rest| rest.split_once('\n'))
                        .unwrap();
                    let code = if shown.contains("error:") { 2 } else { 0 };
                    let printed = desk.sh(&format!("{command} 2>&1")).says(code, &[]).out;
                    assert!(
                        shown.split("…").all(|part| printed.contains(part.trim())),
                        "{}: {command} prints:\n{printed}",
                        path.display()
                    );
                }
                _ => {
                    assert!(
                        ["sh ci", "python", "text", "c", "toml", "rust"].contains(&language),
                        "{}: a `{language}` block is not run",
                        path.display()
                    );
                    continue;
                }
            }
            examples += 1;
        }
    }
    assert!(examples > 40, "{examples}");
}

#[test]
fn every_link_leads_somewhere() {
    for path in pages() {
        for link in fs::read_to_string(&path)
            .unwrap()
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(
                path.parent().unwrap().join(link).exists(),
                "{}: {link}",
                path.display()
            );
        }
    }
}

#[test]
fn generated_pages_are_current() {
    let desk = Desk::new();
    let page = |name: &str| fs::read_to_string(checkout().join("docs").join(name)).unwrap();
    assert!(
        desk.run("models --all --format md").ok() == page("models.md"),
        "run: waitlab models --all --format md > docs/models.md"
    );
    desk.run("reproduce alves --out report").ok();
    let plot = "plot-15-figure-4-mean-wait-12.svg";
    assert!(
        desk.read(&format!("report/{plot}")) == page("figure.svg"),
        "copy {plot} from `waitlab reproduce alves --out` to docs/figure.svg"
    );
    let all_pages: String = pages()
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    for function in desk
        .run("definitions")
        .ok()
        .lines()
        .filter_map(|line| line.strip_prefix("fn ")?.split_once('('))
        .map(|(name, _)| name)
    {
        assert!(
            function.contains([' ', '$'])
                || function.starts_with("to_")
                || all_pages.contains(&format!("{function}(")),
            "{function} is not documented"
        );
    }
}

use crate::*;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};

/// `cargo test` builds it, as an example of this package.
fn rust_plugin() -> String {
    let path = Path::new(BINARY)
        .with_file_name("examples")
        .join(format!("{DLL_PREFIX}test_plugin{DLL_SUFFIX}"));
    assert!(
        path.exists(),
        "build it first: cargo build --example test_plugin, in the same profile"
    );
    format!("'{}'", path.display())
}

impl Desk {
    /// Builds the C plugin with the compiler that Rust links with.
    pub fn c_plugin(&self, name: &str, macros: &str) -> String {
        let source = checkout().join("runner/tests/plugins/md1.c");
        let library = format!("{name}{DLL_SUFFIX}");
        self.sh(&format!(
            "cc -shared -fPIC -Wall -Werror {macros} '{}' -o {library}",
            source.display()
        ))
        .ok();
        library
    }
}

#[test]
fn a_loaded_model_gives_the_bytes_of_the_linked_one() {
    let desk = Desk::new();
    let commands = [
        "eval MODEL arrival_rate=10/3 service_rate=1 servers=4 patience=inf states=9 --format json",
        "sweep MODEL service_rate=0.7 patience=2 --over servers=0..9 --over \
         'arrival_rate=logspace(1e-9,9,99)' --format csv --jobs 4",
        "solve MODEL arrival_rate=9 service_rate=1 --min servers --where 'mean_wait<0.1'",
        "eval MODEL arrival_rate=9 service_rate=1 servers=2",
        "models MODEL",
    ];
    for command in commands {
        let [linked, loaded] = ["mmc", "loaded_mmc"].map(|model| {
            desk.run(&format!(
                "{} --plugin {}",
                command.replace("MODEL", model),
                rust_plugin()
            ))
        });
        assert!(linked.out.len() + linked.err.len() > 50);
        assert_eq!(
            (loaded.code, loaded.out.replace("loaded_", ""), loaded.err),
            (linked.code, linked.out, linked.err)
        );
    }
}

#[test]
fn a_panic_fails_one_evaluation_and_the_sweep_goes_on() {
    let desk = Desk::new();
    let queue = format!(
        "fragile arrival_rate=1 service_rate=2 --plugin {}",
        rust_plugin()
    );
    desk.run(&format!("eval {queue} servers=3"))
        .says(1, &["model fragile failed", "three is a crowd"]);
    let swept = desk
        .run(&format!("sweep {queue} --over servers=2..=4 --format csv"))
        .says(0, &["model fragile failed"])
        .out;
    assert_eq!(
        swept
            .lines()
            .map(|line| line.split(',').nth(1).unwrap())
            .collect::<Vec<_>>(),
        ["status", "ok", "invalid", "ok"]
    );
}

#[test]
fn a_plugin_in_c_works_from_a_flag_a_folder_or_the_environment_and_never_unasked() {
    let desk = Desk::new();
    let library = desk.c_plugin("md1", "");
    let queue = "eval md1 arrival_rate=0.9 service_rate=1";
    assert_near(
        &desk.json(&format!("{queue} --plugin {library} --plugin ."))["metrics"]["mean_wait"],
        4.5,
        1e-14,
    );
    desk.sh(&format!("WAITLAB_PLUGIN_PATH=$PWD waitlab {queue}"))
        .ok();
    desk.run(&format!(
        "eval md1 arrival_rate=2 service_rate=1 --plugin {library}"
    ))
    .says(2, &["unstable"]);
    desk.sh(&format!("WAITLAB_PLUGIN_PATH=: waitlab {queue}"))
        .says(2, &["unknown model `md1`"]);
}

#[test]
fn each_broken_library_is_named_with_its_cause() {
    let desk = Desk::new();
    desk.write("notes.so", "plain text");
    let cases = [
        ("absent.so".into(), "No such file"),
        ("notes.so".into(), "not a shared library"),
        (
            desk.c_plugin("bare", "-DENTRY_POINT=other"),
            "no entry point",
        ),
        (desk.c_plugin("later", "-DABI_VERSION=2"), "ABI version 2"),
        (
            desk.c_plugin("needy", "-DCALLS=nowhere -Wl,-z,lazy"),
            "nowhere",
        ),
        (
            desk.c_plugin("garbled", r#"'-DDECLARATION="[(name: oops"'"#),
            "malformed reply",
        ),
        (desk.c_plugin("twin", r#"'-DNAME="mmc"'"#), "already loaded"),
    ];
    for (library, cause) in cases {
        desk.run(&format!("models --plugin {library}"))
            .says(2, &[&library, cause]);
    }
    let replies = [
        ("nonsense", "malformed reply"),
        ("Ok((accuracy: exact, values: {}))", "mean_wait is missing"),
        (
            r#"Ok((accuracy: exact, values: {\"mean_wait\": NaN}))"#,
            "cannot be",
        ),
    ];
    for (reply, cause) in replies {
        let library = desk.c_plugin("liar", &format!("'-DREPLY=\"{reply}\"'"));
        desk.run(&format!(
            "eval md1 arrival_rate=1 service_rate=2 --plugin {library}"
        ))
        .says(1, &["md1", cause]);
    }
}

#[test]
fn new_model_never_overwrites_and_checks_its_name_and_core() {
    let desk = Desk::new();
    desk.write("mine/src/lib.rs", "mine")
        .run("new-model mine")
        .says(2, &["exists already"]);
    assert_eq!(desk.sh("find mine -type f").ok(), "mine/src/lib.rs\n");
    desk.run("new-model pool").says(2, &["taken"]);
    desk.run("new-model ../up").says(2, &["lower-case"]);
    desk.run("new-model other --core nowhere")
        .says(2, &["not there"]);
    desk.run("new-model other --core file:///srv/waitlab.git")
        .ok();
    assert!(
        desk.read("other/Cargo.toml")
            .contains(r#"waitlab-core = { git = "file:///srv/waitlab.git" }"#)
    );
}

#[test]
fn a_broken_or_rebuilt_plugin_spoils_no_results() {
    let desk = Desk::new();
    let sweep = "sweep md1 service_rate=1 --over arrival_rate=[0.2,0.5] --out kept.csv";
    desk.run(&format!("{sweep} --plugin {}", desk.c_plugin("first", "")))
        .ok();
    let kept = desk.read("kept.csv");
    desk.run(&format!(
        "{sweep} --resume --plugin {}",
        desk.c_plugin("second", "-O2")
    ))
    .says(2, &["another build"]);
    let doomed = "sweep fragile servers=3 service_rate=1 --over arrival_rate=[1,2] --out kept.csv";
    desk.run(&format!("{doomed} --plugin {}", rust_plugin()))
        .says(1, &["every point"]);
    desk.run("merge kept.csv --out grid.ron")
        .says(2, &["not RON"]);
    assert_eq!(desk.read("kept.csv"), kept);
}

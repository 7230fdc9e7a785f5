//! The binary, used as a person would use it.

mod backtest;
mod call_centre;
mod dates;
mod docs;
mod evaluate;
mod fit;
mod fit_classes;
mod forecast;
mod labels;
mod llm;
mod out_folder;
mod plots;
mod plugins;
mod replays;
mod reports;
mod reproduce;
mod scripts;
mod settings;
mod slurm;
mod staffing_plan;
mod stored;
mod sweeps;
mod tables;
mod width;

use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const BINARY: &str = env!("CARGO_BIN_EXE_waitlab");

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .unwrap()
        .into()
}

/// An empty folder to work in.
struct Desk(tempfile::TempDir);

struct Ran {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// A shell with `waitlab` on its path.
    fn shell(&self, script: &str) -> Command {
        let known = std::env::var_os("PATH").unwrap_or_default();
        let folders = [Path::new(BINARY).parent().unwrap().into()]
            .into_iter()
            .chain(std::env::split_paths(&known));
        let mut command = Command::new("bash");
        command
            .args(["-euo", "pipefail", "-f", "-c", script])
            .current_dir(self.0.path());
        command
            .env("PATH", std::env::join_paths(folders).unwrap())
            .env_remove("WAITLAB_PLUGIN_PATH")
            .env_remove("COLUMNS")
            .env_remove("RUST_LOG");
        command
    }

    fn sh(&self, script: &str) -> Ran {
        let output = self.shell(script).output().unwrap();
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran {
            code: output.status.code(),
            out,
            err,
        }
    }

    fn run(&self, arguments: &str) -> Ran {
        self.sh(&format!("waitlab {arguments}"))
    }

    fn script(&self, code: &str) -> Ran {
        self.write("test.rhai", code).run("run test.rhai")
    }

    /// Runs a script that must succeed, with its report in `out`.
    #[track_caller]
    fn report(&self, code: &str) -> &Self {
        self.write("test.rhai", code)
            .run("run test.rhai --out out")
            .ok();
        self
    }

    /// Asserts that each of these expressions is true, after the code in `prelude`.
    #[track_caller]
    fn assert_true(&self, prelude: &str, truths: &[&str]) {
        let lines: String = truths
            .iter()
            .map(|truth| format!("print({truth});\n"))
            .collect();
        let printed = self.script(&format!("{prelude}\n{lines}")).ok();
        assert_eq!(printed.lines().count(), truths.len());
        for (line, truth) in printed.lines().zip(truths) {
            assert_eq!(line, "true", "{truth}");
        }
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --format json")).ok()).unwrap()
    }
}

impl Ran {
    /// Standard output, of a run that must have succeeded.
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    fn says(self, code: i32, phrases: &[&str]) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.out, self.err);
        phrases.iter().for_each(|phrase| {
            assert!(self.err.contains(phrase), "no {phrase:?} in: {}", self.err)
        });
        self
    }
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, relative: f64) {
    assert!(
        found
            .as_f64()
            .is_some_and(|found| (found - expected).abs() <= relative * expected.abs()),
        "{found} is not {expected}"
    );
}

/// Asserts that the text has each phrase, in this order. Any run of spaces and line ends is one
/// space.
#[track_caller]
fn assert_in_order(text: &str, phrases: &[&str]) {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut rest = text.as_str();
    for phrase in phrases {
        let found = rest.split_once(phrase);
        rest = found
            .unwrap_or_else(|| panic!("no {phrase:?} in: {rest}"))
            .1;
    }
}

/// The same text as Windows and its editors save it.
fn encodings(text: &str) -> [Vec<u8>; 5] {
    let marked = format!("\u{feff}{text}");
    let crlf = text.replace('\n', "\r\n");
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    [
        marked.clone().into(),
        crlf.clone().into(),
        little(&format!("\u{feff}{crlf}")),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        little(text),
    ]
}

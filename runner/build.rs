//! Notes where cargo got this source, so that `new-model` can depend on the same place.

use std::fs;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=templates");
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let workspace = package.parent().unwrap_or(package);
    // Only `cargo package` writes this file.
    let origin = if package.join("Cargo.toml.orig").exists() {
        "registry"
    } else if let Some(database) = git_database(workspace) {
        if let Some((url, commit)) = fetched_url(&database).zip(head_commit(workspace)) {
            println!("cargo::rustc-env=WAITLAB_GIT_URL={url}");
            println!("cargo::rustc-env=WAITLAB_GIT_COMMIT={commit}");
        }
        "git"
    } else {
        "checkout"
    };
    println!("cargo::rustc-env=WAITLAB_ORIGIN={origin}");
}

/// `cargo install --git` builds in `git/checkouts/NAME/COMMIT`, and fetches into `git/db/NAME`.
fn git_database(workspace: &Path) -> Option<std::path::PathBuf> {
    let named = workspace.parent()?;
    let checkouts = named
        .parent()
        .filter(|folder| folder.ends_with("git/checkouts"))?;
    Some(checkouts.with_file_name("db").join(named.file_name()?))
}

fn fetched_url(database: &Path) -> Option<String> {
    let fetched = fs::read_to_string(database.join("FETCH_HEAD")).ok()?;
    let source = fetched.lines().next()?.rsplit('\t').next()?;
    let url = source
        .split_once("' of ")
        .map_or(source, |(_, url)| url)
        .trim();
    url.contains("://").then(|| url.to_owned())
}

fn head_commit(workspace: &Path) -> Option<String> {
    let mut git = Command::new("git");
    git.arg("-C").arg(workspace).args(["rev-parse", "HEAD"]);
    let printed = String::from_utf8(git.output().ok()?.stdout).ok()?;
    Some(printed.trim().to_owned()).filter(|commit| !commit.is_empty())
}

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
    } else if let Some(url) = git_database(workspace)
        .map(|database| fetched_url(&database))
        .or_else(|| url_of_pip(workspace).map(Some))
    {
        if let Some((url, commit)) = url.zip(git(workspace, &["rev-parse", "HEAD"])) {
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

/// pip builds a git URL in a clone that it then deletes.
fn url_of_pip(workspace: &Path) -> Option<String> {
    let is_of_pip = |folder: &Path| {
        folder
            .file_name()
            .is_some_and(|name| name.to_string_lossy().starts_with("pip-"))
    };
    let is_temporary =
        workspace.ancestors().take(2).any(is_of_pip) && workspace.join(".git").exists();
    let url = is_temporary.then(|| git(workspace, &["remote", "get-url", "origin"]))??;
    url.contains("://").then_some(url)
}

fn git(workspace: &Path, arguments: &[&str]) -> Option<String> {
    let mut git = Command::new("git");
    git.arg("-C").arg(workspace).args(arguments);
    let printed = String::from_utf8(git.output().ok()?.stdout).ok()?;
    Some(printed.trim().to_owned()).filter(|text| !text.is_empty())
}

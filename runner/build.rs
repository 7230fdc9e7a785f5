//! Notes which git repository cargo fetched this source from, so that `new-model` can depend on the same one.

use std::fs;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=scripts");
    println!("cargo::rerun-if-changed=templates");
    if let Some((url, commit)) = git_origin() {
        println!("cargo::rustc-env=WAITLAB_GIT_URL={url}");
        println!("cargo::rustc-env=WAITLAB_GIT_COMMIT={commit}");
    }
}

/// `cargo install --git` builds in `git/checkouts/NAME/COMMIT`, and the URL is in `git/db/NAME/FETCH_HEAD`. Failing
/// that, `new-model` points at the checkout itself.
fn git_origin() -> Option<(String, String)> {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).parent()?;
    let checkouts = checkout.parent()?.parent().filter(|folder| folder.ends_with("git/checkouts"))?;
    let fetched =
        fs::read_to_string(checkouts.with_file_name("db").join(checkout.parent()?.file_name()?).join("FETCH_HEAD"))
            .ok()?;
    let source = fetched.lines().next()?.rsplit('\t').next()?;
    let url = source.split_once("' of ").map_or(source, |(_, url)| url).trim();
    let head = Command::new("git").arg("-C").arg(checkout).args(["rev-parse", "HEAD"]).output().ok()?;
    let commit = String::from_utf8(head.stdout).ok()?.trim().to_owned();
    (url.contains("://") && !commit.is_empty()).then(|| (url.to_owned(), commit))
}

//! The compiler sees only the files that were there last time, so cargo must watch for new ones.

fn main() {
    for folder in ["examples", "papers", "tools"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}

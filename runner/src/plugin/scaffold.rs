//! A new model crate, from the templates.

use super::provider::{Provider, toml_text};
use crate::failure::{Result, bad_input};
use crate::{embedded, files};
use std::path::{Path, PathBuf};
use waitlab_core::Registry;

/// Names that cargo or Rust would refuse for the crate, or that would hide one of its dependencies.
const RESERVED: &str = "abstract alloc as async await become box break build const continue core \
                        crate deps do dyn else enum examples extern false final fn for gen if \
                        impl in incremental insta let loop macro match mod move mut override priv \
                        proc_macro pub ref return self static std struct super test trait true \
                        try type typeof unsafe unsized use virtual waitlab_core waitlab_sim where \
                        while yield";

/// Writes the crate and returns what to do next.
pub fn create(
    registry: &Registry,
    name: &str,
    folder: Option<&Path>,
    core: Option<&str>,
) -> Result<String> {
    let model = name.replace('-', "_");
    let is_plain = model.starts_with(|first: char| first.is_ascii_lowercase())
        && model
            .chars()
            .all(|letter| letter.is_ascii_lowercase() || letter.is_ascii_digit() || letter == '_');
    if !is_plain {
        return Err(bad_input!(
            "the name `{name}` must be a lower-case letter followed by lower-case letters, \
             digits, _ or -"
        ));
    }
    if registry.get(&model).is_ok() || RESERVED.split_whitespace().any(|word| word == model) {
        return Err(bad_input!(
            "the name `{name}` is taken, by a model or by Rust; choose another, such as my_{model}"
        ));
    }
    let capitalized =
        |word: &str| word.get(..1).unwrap_or("").to_uppercase() + word.get(1..).unwrap_or("");
    let program =
        crate::host::program().map_or("waitlab".into(), |path| path.display().to_string());
    let library = format!(
        "{}{model}{}",
        std::env::consts::DLL_PREFIX,
        std::env::consts::DLL_SUFFIX
    );
    let provider = core.map_or_else(Provider::of_this_binary, Provider::named)?;
    let fields = [
        ("{{model}}", model.clone()),
        (
            "{{Model}}",
            model.split('_').map(capitalized).collect::<String>() + "Queue",
        ),
        ("{{library}}", library.clone()),
        ("{{waitlab}}", toml_text(&program)),
        ("{{core}}", provider.dependency(None)),
        ("{{sim}}", provider.dependency(Some("sim"))),
    ];
    let fill = |text: &str| {
        fields.iter().fold(text.to_owned(), |text, (mark, value)| {
            text.replace(mark, value)
        })
    };
    // Cargo leaves hidden files and nested manifests out of a package, hence the templates' names.
    let path_of = |path: &Path| {
        PathBuf::from(
            path.to_string_lossy()
                .trim_end_matches(".template")
                .replace("dot-", "."),
        )
    };
    let contents: Vec<(PathBuf, String)> = embedded::templates()
        .into_iter()
        .map(|file| (path_of(file.path), fill(file.text)))
        .collect();
    let folder = folder.unwrap_or(Path::new(name));
    files::create_all(folder, &contents)?;
    let folder = folder.display();
    Ok(format!(
        "Wrote the model {model} to {folder}. Next:\n\n  cd {folder}\n  cargo build --release\n  \
         waitlab --plugin target/release/{library} run scripts/example.rhai\n  cargo test\n"
    ))
}

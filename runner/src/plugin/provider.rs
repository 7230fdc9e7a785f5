//! Where a new model crate takes waitlab's libraries from.

use crate::failure::{Result, bad_input};
use crate::files;
use std::path::{Path, PathBuf};

pub enum Provider {
    /// The published packages of this version.
    Registry,
    Git {
        url: String,
        commit: Option<&'static str>,
    },
    /// The `core` folder of a checkout.
    Folder(PathBuf),
}

/// A JSON string is also a TOML one.
pub fn toml_text(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl Provider {
    /// What `--core` names: a git URL or a checkout.
    pub fn named(place: &str) -> Result<Self> {
        if place.contains("://") {
            return Ok(Self::Git {
                url: place.into(),
                commit: None,
            });
        }
        Self::in_folder(Path::new(place)).ok_or_else(|| {
            bad_input!(
                "--core {place}: waitlab-core is not there; give a waitlab checkout or its git URL"
            )
        })
    }

    /// Where this binary's own source came from. That is never cargo's cache, which cargo clears.
    pub fn of_this_binary() -> Result<Self> {
        const REMEDY: &str = "add --core with a waitlab checkout or its git URL";
        match (env!("WAITLAB_ORIGIN"), option_env!("WAITLAB_GIT_URL")) {
            ("registry", _) => Ok(Self::Registry),
            ("git", Some(url)) => Ok(Self::Git {
                url: url.into(),
                commit: option_env!("WAITLAB_GIT_COMMIT"),
            }),
            ("git", None) => Err(bad_input!(
                "this waitlab does not know its own git URL; {REMEDY}"
            )),
            _ => {
                let was = waitlab_core::SOURCE_FOLDER;
                let found = Self::in_folder(Path::new(was));
                found.ok_or_else(|| bad_input!("waitlab-core is no longer at {was}; {REMEDY}"))
            }
        }
    }

    fn in_folder(folder: &Path) -> Option<Self> {
        let is_core = |folder: &PathBuf| {
            let manifest = files::read_text(&folder.join("Cargo.toml"));
            manifest.is_ok_and(|text| text.contains("name = \"waitlab-core\""))
        };
        let core = [folder.join("core"), folder.into()]
            .into_iter()
            .find(is_core)?;
        core.canonicalize().ok().map(Self::Folder)
    }

    /// The right-hand side of a dependency on the crate in `core`, or in that folder of it.
    pub fn dependency(&self, within_core: Option<&str>) -> String {
        match self {
            Self::Registry => toml_text(env!("CARGO_PKG_VERSION")),
            Self::Git { url, commit: None } => format!("{{ git = {} }}", toml_text(url)),
            Self::Git {
                url,
                commit: Some(commit),
            } => {
                format!(
                    "{{ git = {}, rev = {} }}",
                    toml_text(url),
                    toml_text(commit)
                )
            }
            Self::Folder(core) => {
                let folder = within_core.map_or(core.clone(), |name| core.join(name));
                format!("{{ path = {} }}", toml_text(&folder.display().to_string()))
            }
        }
    }
}

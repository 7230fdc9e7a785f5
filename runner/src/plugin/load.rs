//! Finding plugins, and putting their models into the registry.

use super::host;
use crate::failure::{Failure, Result, bad_input};
use std::path::{Path, PathBuf};
use waitlab_core::{Origin, Registry};
use waitlab_study::stored::Checksum;

/// Loads each library, and each library in each folder. Returns their full paths.
pub fn load_plugins(registry: &mut Registry, places: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut loaded = Vec::new();
    for place in places {
        for path in libraries_at(place)? {
            let refuse =
                |cause: String| bad_input!("cannot load the plugin {}: {cause}", path.display());
            // A full path also keeps the system from searching its own folders for a bare name.
            let full = path
                .canonicalize()
                .map_err(|error| refuse(error.to_string()))?;
            if !loaded.contains(&full) {
                load(registry, &full).map_err(refuse)?;
                tracing::info!("loaded the plugin {}", full.display());
                loaded.push(full);
            }
        }
    }
    Ok(loaded)
}

fn load(registry: &mut Registry, path: &Path) -> Result<(), String> {
    let library = std::fs::read(path).map_err(|error| error.to_string())?;
    let origin = Origin {
        path: path.into(),
        checksum: Checksum::of(library),
    };
    for model in host::open(path)? {
        registry
            .register_from(model, origin.clone())
            .map_err(|error| error.to_string())?;
    }
    Ok(())
}

/// The entries of `WAITLAB_PLUGIN_PATH`. An empty entry would mean the current folder, so it is
/// passed over.
pub fn places_from_environment() -> Vec<PathBuf> {
    let list = std::env::var_os("WAITLAB_PLUGIN_PATH").unwrap_or_default();
    std::env::split_paths(&list)
        .filter(|place| !place.as_os_str().is_empty())
        .collect()
}

fn libraries_at(place: &Path) -> Result<Vec<PathBuf>> {
    if !place.is_dir() {
        return Ok(vec![place.into()]);
    }
    let entries = std::fs::read_dir(place)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(Failure::reading(place))?;
    paths.retain(|path| {
        path.extension()
            .is_some_and(|ending| ending == std::env::consts::DLL_EXTENSION)
    });
    paths.sort();
    if paths.is_empty() {
        tracing::warn!(
            "the plugin folder {} holds no .{} file",
            place.display(),
            std::env::consts::DLL_EXTENSION
        );
    }
    Ok(paths)
}

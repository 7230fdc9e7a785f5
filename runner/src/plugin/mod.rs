//! Models from shared libraries.

mod host;
mod origin;
pub mod scaffold;

use crate::failure::{Failure, Result, bad_input};
use crate::files;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use waitlab_core::Registry;

/// The library of each loaded model. Libraries stay loaded for the life of the process, and so does this.
static LIBRARIES: Mutex<BTreeMap<String, PathBuf>> = Mutex::new(BTreeMap::new());

/// The SHA-256 of the library that a model came from, unless it is built in.
pub fn build_of(model: &str) -> Option<String> {
    let library = std::fs::read(LIBRARIES.lock().ok()?.get(model)?).ok()?;
    Some(files::hex(Sha256::new_with_prefix(library)))
}

/// Loads each library, and each library in each folder. Returns their full paths.
pub fn load_plugins(registry: &mut Registry, places: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut loaded = Vec::new();
    for place in places {
        for path in libraries_at(place)? {
            // A full path also keeps the system from searching its own folders for a bare name.
            let full = path
                .canonicalize()
                .map_err(|error| bad_input!("cannot load the plugin {}: {error}", path.display()))?;
            if loaded.contains(&full) {
                continue;
            }
            let models = host::open(&full).and_then(|models| {
                if let Ok(mut libraries) = LIBRARIES.lock() {
                    libraries.extend(models.iter().map(|model| (model.declare().name.into_owned(), full.clone())));
                }
                models.into_iter().try_for_each(|model| registry.register(model)).map_err(|error| error.to_string())
            });
            models.map_err(|cause| bad_input!("cannot load the plugin {}: {cause}", path.display()))?;
            tracing::info!("loaded the plugin {}", full.display());
            loaded.push(full);
        }
    }
    Ok(loaded)
}

/// The entries of `WAITLAB_PLUGIN_PATH`. An empty entry would mean the current folder, so it is passed over.
pub fn places_from_environment() -> Vec<PathBuf> {
    let list = std::env::var_os("WAITLAB_PLUGIN_PATH").unwrap_or_default();
    std::env::split_paths(&list).filter(|place| !place.as_os_str().is_empty()).collect()
}

fn libraries_at(place: &Path) -> Result<Vec<PathBuf>> {
    if !place.is_dir() {
        return Ok(vec![place.into()]);
    }
    let entries = std::fs::read_dir(place).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(Failure::reading(place))?;
    paths.retain(|path| path.extension().is_some_and(|ending| ending == std::env::consts::DLL_EXTENSION));
    paths.sort();
    if paths.is_empty() {
        tracing::warn!("the plugin folder {} holds no .{} file", place.display(), std::env::consts::DLL_EXTENSION);
    }
    Ok(paths)
}

//! The models that can be called, which a plugin adds to.

use crate::errors::{Fault, Outcome};
use crate::job::locked;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use waitlab::embed;
use waitlab_core::{Entry, Registry};
use waitlab_study::Format;

struct Loaded {
    registry: Arc<Registry>,
    plugins: Vec<PathBuf>,
}

static LOADED: Mutex<Option<Loaded>> = Mutex::new(None);

/// Running jobs hold the old registry, so a plugin goes into a new one.
fn load(more: Option<PathBuf>, loaded: Option<&Loaded>) -> Outcome<Loaded> {
    let mut places = loaded.map_or_else(embed::plugins_in_environment, |loaded| {
        loaded.plugins.clone()
    });
    places.extend(more);
    let mut registry = waitlab::registry()?;
    let plugins = waitlab::load_plugins(&mut registry, &places)?;
    Ok(Loaded {
        registry: Arc::new(registry),
        plugins,
    })
}

pub fn current() -> Outcome<Arc<Registry>> {
    let mut held = locked(&LOADED);
    let loaded = match &mut *held {
        Some(loaded) => loaded,
        none => none.insert(load(None, None)?),
    };
    Ok(loaded.registry.clone())
}

fn name_of(entry: &Entry) -> String {
    entry.declaration().name.to_string()
}

/// Gives the names of the models in that library or folder.
#[pyfunction]
pub fn load_plugin(path: PathBuf) -> PyResult<Vec<String>> {
    let before = current()?;
    let loaded = load(Some(path.clone()), locked(&LOADED).as_ref())?;
    let is_rebuilt = |entry: &&Entry| {
        before
            .get(&name_of(entry))
            .is_ok_and(|old| old.origin() != entry.origin())
    };
    if let Some(origin) = loaded
        .registry
        .entries()
        .iter()
        .find(is_rebuilt)
        .and_then(Entry::origin)
    {
        let changed = origin.path.display();
        return Err(Fault::bad_input(format!(
            "the plugin {changed} has changed since it was loaded; restart Python"
        ))
        .into());
    }
    let place = path.canonicalize()?;
    let is_from_there = |entry: &&Entry| {
        entry
            .origin()
            .is_some_and(|origin| origin.path.starts_with(&place))
    };
    let names = loaded
        .registry
        .entries()
        .iter()
        .filter(is_from_there)
        .map(name_of)
        .collect();
    *locked(&LOADED) = Some(loaded);
    Ok(names)
}

#[pyfunction]
pub fn model_names() -> PyResult<Vec<String>> {
    Ok(current()?.entries().iter().map(name_of).collect())
}

/// As JSON, and as text.
#[pyfunction]
pub fn model_page(model: &str) -> PyResult<(String, String)> {
    let registry = current()?;
    let declaration = registry.get(model).map_err(Fault::from)?.declaration();
    Ok((
        embed::model_page(declaration, Format::Json),
        embed::model_page(declaration, Format::Table),
    ))
}

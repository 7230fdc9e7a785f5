//! The one list of built-in models.

use waitlab_core::{Registry, Result};

/// A registry with every built-in model.
pub fn registry() -> Result<Registry> {
    let crates = [
        waitlab_classic::models(),
        waitlab_pool::models(),
        waitlab_batch::models(),
        waitlab_heavy_traffic::models(),
        waitlab_concurrent::models(),
        waitlab_bounds::models(),
        waitlab_threshold::models(),
        waitlab_planning::models(),
        waitlab_simulation::models(),
        waitlab_classes::models(),
        waitlab_network::models(),
        waitlab_dispatch::models(),
        waitlab_staffing::models(),
        waitlab_llm::models(),
    ];
    let mut registry = Registry::new();
    crates
        .into_iter()
        .flatten()
        .try_for_each(|model| registry.register(model))?;
    Ok(registry)
}

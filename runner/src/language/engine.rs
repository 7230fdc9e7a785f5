//! Rhai as waitlab sets it up, with no function that needs a running script.

use super::{arithmetic, numbers};
use rhai::module_resolvers::DummyModuleResolver;
use rhai::{Dynamic, Engine, OptimizationLevel, exported_module};

/// Stated here because Rhai's own defaults differ between debug and release builds.
pub const MAX_CALL_DEPTH: usize = 1000;
const MAX_NESTING: usize = 256;

pub fn base() -> Engine {
    let mut engine = Engine::new();
    engine
        .set_max_call_levels(MAX_CALL_DEPTH)
        .set_max_expr_depths(MAX_NESTING, MAX_NESTING);
    engine
        .set_fail_on_invalid_map_property(true)
        .set_module_resolver(DummyModuleResolver);
    // Its recursion is outside the limit on calls.
    engine.disable_symbol("eval");
    // The optimiser folds constants by Rhai's own arithmetic.
    engine.set_optimization_level(OptimizationLevel::None);
    engine.register_global_module(exported_module!(numbers::functions).into());
    arithmetic::install(&mut engine);
    engine
}

/// For values on the command line.
pub fn expression_engine() -> Engine {
    let mut engine = base();
    #[allow(deprecated, reason = "Rhai marks this as volatile, not as going away")]
    engine.on_var(|name, _, context| {
        let word = || {
            name.parse::<f64>()
                .map_or_else(|_| name.into(), Dynamic::from)
        };
        Ok((!context.scope().contains(name)).then(word))
    });
    engine
}

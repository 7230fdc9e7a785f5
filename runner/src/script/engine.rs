//! The Rhai engines: one for scripts, and one for values on the command line.

use super::api;
use super::session::Session;
use super::sources::Importer;
use super::{arithmetic, memory};
use rhai::module_resolvers::DummyModuleResolver;
use rhai::{Dynamic, Engine, OptimizationLevel, Scope, exported_module};
use std::sync::Arc;

/// Stated here because Rhai's own defaults differ between debug and release builds.
pub const MAX_CALL_DEPTH: usize = 1000;
const MAX_NESTING: usize = 256;

fn base() -> Engine {
    let mut engine = Engine::new();
    engine.set_max_call_levels(MAX_CALL_DEPTH).set_max_expr_depths(MAX_NESTING, MAX_NESTING);
    engine.set_fail_on_invalid_map_property(true).set_module_resolver(DummyModuleResolver);
    // Its recursion is outside the limit on calls.
    engine.disable_symbol("eval");
    // The optimiser folds constants by Rhai's own arithmetic.
    engine.set_optimization_level(OptimizationLevel::None);
    engine.register_global_module(exported_module!(api::numbers::functions).into());
    arithmetic::install(&mut engine);
    engine
}

pub fn expression_engine() -> Engine {
    let mut engine = base();
    #[allow(deprecated, reason = "Rhai marks this as volatile, not as going away")]
    engine.on_var(|name, _, context| {
        let word = || name.parse::<f64>().map_or_else(|_| name.into(), Dynamic::from);
        Ok((!context.scope().contains(name)).then(word))
    });
    engine
}

fn add_api(engine: &mut Engine) {
    engine.register_iterator::<crate::table::Table>();
    let modules = [
        exported_module!(api::models::functions),
        exported_module!(api::tables::functions),
        exported_module!(api::reports::functions),
        exported_module!(api::figures::functions),
        exported_module!(api::data::functions),
    ];
    for module in modules {
        engine.register_global_module(module.into());
    }
}

pub fn script_engine(session: &Arc<Session>) -> Engine {
    let mut engine = base();
    add_api(&mut engine);
    engine.set_default_tag(Dynamic::from(session.clone())).set_module_resolver(Importer(session.clone()));
    let (printing, watching) = (session.clone(), session.clone());
    engine.on_print(move |text| printing.print(text));
    engine.on_debug(|text, _, position| {
        crate::terminal::remark(&format!("line {}: {text}", position.line().unwrap_or(0)))
    });
    engine.on_progress(move |_| memory::check(0.0).err().or_else(|| watching.output_failure()).map(Dynamic::from));
    #[allow(deprecated, reason = "Rhai marks this as volatile, not as going away")]
    engine.on_var(|name, _, context| {
        Ok((name == "inf" && !context.scope().contains(name)).then(|| f64::INFINITY.into()))
    });
    engine
}

/// A definition file that tells editors about the script functions.
pub fn definitions() -> String {
    let mut engine = Engine::new_raw();
    engine.register_global_module(exported_module!(api::numbers::functions).into());
    add_api(&mut engine);
    let mut scope = Scope::new();
    scope.push("args", rhai::Map::new()).push_constant("inf", f64::INFINITY);
    let text = engine.definitions_with_scope(&scope).include_standard_packages(false).single_file();
    // Rhai writes Rust's name for the result of a function that can fail.
    let plain = |line: &str| match line.strip_suffix(">;").and_then(|rest| rest.split_once("Outcome<")) {
        Some((head, result)) => format!("{head}{};", result.trim().replace("Map", "map").replace("Array", "array")),
        None => line.into(),
    };
    text.lines().map(|line| plain(line).replace("-> String", "-> string")).collect::<Vec<_>>().join("\n")
}

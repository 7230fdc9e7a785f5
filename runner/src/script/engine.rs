//! The engine that runs scripts.

use super::importer::Importer;
use super::session::Session;
use super::sources::locked;
use super::{api, key_order, peeks};
use crate::language::engine::base;
use crate::language::{memory, numbers};
use rhai::{Dynamic, Engine, Scope, exported_module};
use std::sync::Arc;

fn add_api(engine: &mut Engine) {
    let mut tables = exported_module!(api::tables::functions);
    api::tables::register_rows(&mut tables);
    let modules = [
        exported_module!(api::models::functions),
        tables,
        exported_module!(api::reports::functions),
        exported_module!(api::settings::functions),
        exported_module!(api::reshape::functions),
        exported_module!(api::labels::functions),
        exported_module!(api::samples::functions),
        exported_module!(api::dates::functions),
        exported_module!(api::saving::functions),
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
    engine
        .register_global_module(exported_module!(peeks::functions).into())
        .set_default_tag(Dynamic::from(session.clone()))
        .set_module_resolver(Importer::new(session.clone()));
    let marking = session.clone();
    key_order::install(&mut engine, move |number, made| {
        locked(&marking.sources.key_orders).mark(number, made)
    });
    let printing = session.clone();
    let watching = session.clone();
    engine.on_print(move |text| printing.printer.print(text));
    engine.on_debug(|text, _, position| {
        crate::terminal::remark(&format!("line {}: {text}", position.line().unwrap_or(0)))
    });
    engine.on_progress(move |_| {
        memory::check(0.0)
            .err()
            .or_else(|| watching.interruption())
            .map(Dynamic::from)
    });
    #[allow(deprecated, reason = "Rhai marks this as volatile, not as going away")]
    engine.on_var(|name, _, context| {
        Ok((name == "inf" && !context.scope().contains(name)).then(|| f64::INFINITY.into()))
    });
    engine
}

/// A definition file that tells editors about the script functions.
pub fn definitions() -> String {
    let mut engine = Engine::new_raw();
    engine.register_global_module(exported_module!(numbers::functions).into());
    add_api(&mut engine);
    let mut scope = Scope::new();
    scope
        .push("args", rhai::Map::new())
        .push_constant("inf", f64::INFINITY);
    let text = engine
        .definitions_with_scope(&scope)
        .include_standard_packages(false)
        .single_file();
    // Rhai writes Rust's name for the result of a function that can fail.
    let plain = |line: &str| match line
        .strip_suffix(">;")
        .and_then(|rest| rest.split_once("Outcome<"))
    {
        Some((head, result)) => format!(
            "{head}{};",
            result
                .trim()
                .replace("Map", "map")
                .replace("Array", "array")
        ),
        None => line.into(),
    };
    text.lines()
        .map(|line| plain(line).replace("-> String", "-> string"))
        .collect::<Vec<_>>()
        .join("\n")
}

//! Running one script.

use super::session::{Findings, Session, Setup};
use super::settings::{self, Settings, Survey};
use super::{diagnostics, engine, sources};
use crate::failure::{Failure, Result};
use crate::language::convert;
use rhai::{AST, Dynamic, Engine, Scope};
use std::sync::Arc;
use waitlab_core::Registry;
use waitlab_study::Format;

/// Room for the deepest calls that the engine allows, also in a debug build. Only what is used is
/// backed by memory.
const STACK_BYTES: usize = 512 << 20;

fn on_a_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work);
        let thread = thread.map_err(|error| {
            Failure::Other(format!("cannot start the script's thread: {error}"))
        })?;
        thread
            .join()
            .unwrap_or_else(|payload| std::panic::resume_unwind(payload))
    })
}

/// The same with threads of its own for the models. In a program that has forked, the global ones
/// may be gone.
fn on_deep_stacks<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .build();
    pool.map_err(|error| Failure::Other(format!("cannot start the script's threads: {error}")))?
        .install(work)
}

struct Compiled {
    session: Arc<Session>,
    engine: Engine,
    ast: AST,
}

fn compile(path: &str, setup: Setup) -> Result<Compiled> {
    let settings = Settings::new(&setup.set, Survey::of(path))?;
    let session = Arc::new(Session::new(setup, settings));
    let engine = engine::script_engine(&session);
    let ast = session.sources.compile(&engine, path);
    let ast = ast.map_err(|error| diagnostics::explain(&error, path, &session))?;
    Ok(Compiled {
        session,
        engine,
        ast,
    })
}

/// Runs a script, from a file or built in, and gives what it put into its report.
pub fn run(path: &str, setup: Setup) -> Result<Findings> {
    let has_host = setup.host.is_some();
    let work = || {
        let Compiled {
            session,
            engine,
            ast,
        } = compile(path, setup)?;
        let mut scope = Scope::new();
        scope.push("args", convert::to_map(&session.settings.args));
        let last: Dynamic = engine
            .eval_ast_with_scope(&mut scope, &ast)
            .map_err(|error| diagnostics::explain(&error, path, &session))?;
        // A script that shows nothing and ends in a table means to show that.
        let is_silent = session.findings().report.blocks.is_empty();
        if let Some(table) = last.try_cast().filter(|_| is_silent) {
            session.show(table, None)?;
        }
        session.finish(path)
    };
    if has_host {
        on_deep_stacks(work)
    } else {
        on_a_deep_stack(work)
    }
}

/// What a script says of itself and its settings. It is compiled, but not run.
pub fn help(path: &str, format: Format) -> Result<String> {
    let setup = Setup {
        registry: Arc::new(Registry::default()),
        set: Vec::new(),
        format: None,
        out: None,
        slurm: Default::default(),
        host: None,
    };
    on_a_deep_stack(|| {
        let session = compile(path, setup)?.session;
        let text = session.sources.text(path);
        Ok(settings::help(
            sources::code_of(&text),
            &session.settings.survey,
            format,
        ))
    })
}

//! Running one script.

use super::session::{Findings, Session, Settings};
use super::{diagnostics, engine};
use crate::failure::{Failure, Result};
use crate::language::convert;
use rhai::{Dynamic, Scope};
use std::sync::Arc;

/// Room for the deepest calls that the engine allows, also in a debug build. Only what is used is
/// backed by memory.
const STACK_BYTES: usize = 512 << 20;

/// Runs a script, from a file or built in, and gives what it put into its report.
pub fn run(path: &str, settings: Settings) -> Result<Findings> {
    let session = Arc::new(Session::new(settings));
    let work = || {
        let engine = engine::script_engine(&session);
        let ast = session
            .sources
            .compile(&engine, path)
            .map_err(|error| diagnostics::explain(&error, path, &session))?;
        let mut scope = Scope::new();
        scope.push("args", convert::to_map(&session.settings.args));
        let last: Dynamic = engine
            .eval_ast_with_scope(&mut scope, &ast)
            .map_err(|error| diagnostics::explain(&error, path, &session))?;
        // A script that shows nothing and ends in a table means to show that.
        let is_silent = session.findings().report.blocks.is_empty();
        last.try_cast()
            .filter(|_| is_silent)
            .map_or(Ok(()), |table| session.show(table, None))?;
        session.finish(path)
    };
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

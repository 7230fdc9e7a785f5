//! The functions that scripts can call. Their doc comments become the editor definitions.

pub mod data;
pub mod figures;
pub mod models;
pub mod numbers;
pub mod reports;
pub mod tables;

use super::convert::to_value;
use super::session::Session;
use crate::failure::Failure;
use rhai::{EvalAltResult, Map, NativeCallContext, Position};
use std::sync::Arc;
use waitlab_core::Record;

pub type Outcome<T> = Result<T, Box<EvalAltResult>>;

/// Bad input can be caught with `try`; other failures end the script.
pub fn raise(failure: impl Into<Failure>) -> Box<EvalAltResult> {
    Box::new(match failure.into() {
        Failure::BadInput(message) => EvalAltResult::ErrorRuntime(message.into(), Position::NONE),
        other => EvalAltResult::ErrorSystem(String::new(), Box::new(other)),
    })
}

fn session(context: &NativeCallContext) -> Outcome<Arc<Session>> {
    let session = context.tag().and_then(|tag| tag.clone().try_cast());
    session.ok_or_else(|| raise(Failure::Other("this function needs a running script".into())))
}

/// A map's entries in the order in which they were written.
fn record(context: &NativeCallContext, map: &Map) -> Outcome<Record> {
    let keys = session(context)?.sources.written_order(map, context.call_position());
    let entry = |key: String| {
        to_value(&map[key.as_str()]).map_err(|failure| raise(failure.within(&key))).map(|value| (key, value))
    };
    keys.into_iter().map(entry).collect()
}

/// Where a file that the script names is. A path that came from `--set` is from the current folder, as typed.
fn locate(context: &NativeCallContext, path: &str) -> Outcome<String> {
    let was_typed = session(context)?.settings.args.iter().any(|(_, value)| value.as_text() == Some(path));
    Ok(if was_typed { path.into() } else { super::sources::locate(context.call_source(), path) })
}

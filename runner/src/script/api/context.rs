//! What a script function can learn of the script that called it.

use crate::failure::Failure;
use crate::language::convert::to_value;
use crate::language::outcome::{Outcome, raise};
use crate::script::session::Session;
use crate::script::sources;
use rhai::{Map, NativeCallContext};
use std::sync::Arc;
use waitlab_core::Record;

pub fn session(context: &NativeCallContext) -> Outcome<Arc<Session>> {
    let session = context.tag().and_then(|tag| tag.clone().try_cast());
    session.ok_or_else(|| {
        raise(Failure::Other(
            "this function needs a running script".into(),
        ))
    })
}

/// Whether the script only indexes or measures what this call gives.
pub fn is_peek(context: &NativeCallContext) -> Outcome<bool> {
    let script = context.call_source().unwrap_or_default();
    Ok(session(context)?
        .sources
        .is_peek(script, context.call_position()))
}

/// A map's keys in the order in which they were written.
pub fn keys(context: &NativeCallContext, map: &Map) -> Outcome<Vec<String>> {
    Ok(sources::locked(&session(context)?.sources.key_orders).of(map))
}

/// A map's entries in that order.
pub fn record(context: &NativeCallContext, map: &Map) -> Outcome<Record> {
    let entry = |key: String| {
        to_value(&map[key.as_str()])
            .map_err(|failure| raise(failure.within(&key)))
            .map(|value| (key, value))
    };
    keys(context, map)?.into_iter().map(entry).collect()
}

/// Where a file that the script names is. A path that came from `--set` is from the current folder,
/// as typed.
pub fn locate(context: &NativeCallContext, path: &str) -> Outcome<String> {
    let was_typed = session(context)?.settings.args.iter().any(|(_, value)| {
        value
            .items()
            .iter()
            .any(|item| item.as_text() == Some(path))
    });
    Ok(if was_typed || path == "-" {
        path.into()
    } else {
        sources::locate(context.call_source(), path)
    })
}

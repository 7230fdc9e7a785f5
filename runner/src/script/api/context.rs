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

/// A map's entries in the order in which they were written.
pub fn record(context: &NativeCallContext, map: &Map) -> Outcome<Record> {
    let keys = sources::locked(&session(context)?.sources.key_orders).of(map);
    let entry = |key: String| {
        to_value(&map[key.as_str()])
            .map_err(|failure| raise(failure.within(&key)))
            .map(|value| (key, value))
    };
    keys.into_iter().map(entry).collect()
}

/// Where a file that the script names is. A path that came from `--set` is from the current folder,
/// as typed.
pub fn locate(context: &NativeCallContext, path: &str) -> Outcome<String> {
    let was_typed = session(context)?
        .settings
        .args
        .iter()
        .any(|(_, value)| value.as_text() == Some(path));
    Ok(if was_typed || path == "-" {
        path.into()
    } else {
        sources::locate(context.call_source(), path)
    })
}

//! Rhai's errors as messages with a file, a line and a caret.

use super::session::Session;
use crate::failure::Failure;
use crate::language::describe::{describe, raised};
use crate::ron_file::point_at;
use rhai::{EvalAltResult, Position};
use waitlab_core::{Presence, name_hint};

/// The whole message for an error in the script at `path`.
pub fn explain(error: &EvalAltResult, path: &str, session: &Session) -> Failure {
    // Follow the calls inward, keeping the innermost place that is known.
    let mut error = error;
    let mut file = path;
    let mut places = Vec::<(&str, Position)>::new();
    loop {
        places.extend((!error.position().is_none()).then_some((file, error.position())));
        match error {
            EvalAltResult::ErrorInFunctionCall(_, source, inner, _) => {
                (error, file) = (inner, if source.is_empty() { file } else { source })
            }
            EvalAltResult::ErrorInModule(source, inner, _) => (error, file) = (inner, source),
            _ => break,
        }
    }
    let mut message = match error {
        EvalAltResult::ErrorPropertyNotFound(name, _) => missing_property(name, session),
        _ => describe(error),
    };
    if let Some((file, position)) = places.last() {
        let line = position.line().unwrap_or(1);
        let column = session.sources.column(file, *position);
        message = format!(
            "{message}\n{}",
            point_at(file, &session.sources.text(file), line, column)
        );
    }
    if let [(file, position), .., _] = places[..] {
        message += &format!("\n  reached from {file}:{}", position.line().unwrap_or(1));
    }
    match raised(error) {
        Some(Failure::ClosedPipe) => Failure::ClosedPipe,
        Some(Failure::Other(_)) => Failure::Other(message),
        _ => Failure::BadInput(message),
    }
}

fn missing_property(name: &str, session: &Session) -> String {
    let declarations = session
        .setup
        .registry
        .entries()
        .iter()
        .map(|entry| entry.declaration());
    let seen = session.names_seen();
    let hint = match declarations
        .flat_map(|model| model.metric(name))
        .next()
        .map(|metric| &metric.presence)
    {
        Some(Presence::With(needs)) => {
            format!("that metric needs the parameter {}", needs.join(" or "))
        }
        Some(_) => "this result or row does not have that metric".into(),
        None => Some(name_hint(
            name,
            seen.iter().map(String::as_str).filter(|&each| each != name),
        ))
        .filter(|hint| hint.starts_with("did"))
        .unwrap_or(
            "check the spelling, or test for it with `in`; setting(name, default, help) reads an \
             optional setting"
                .into(),
        ),
    };
    format!("no metric, column or property `{name}`; {hint}")
}

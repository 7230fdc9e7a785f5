//! Rhai's errors as messages with a file, a line and a caret.

use super::engine::MAX_CALL_DEPTH;
use super::session::Session;
use crate::failure::Failure;
use crate::ron_file::point_at;
use rhai::{EvalAltResult, Position};
use waitlab_core::{Presence, name_hint};

/// The failure that one of waitlab's own functions raised, if that is what this is.
fn raised(error: &EvalAltResult) -> Option<Failure> {
    match error {
        EvalAltResult::ErrorSystem(_, source) => source.downcast_ref().cloned(),
        EvalAltResult::ErrorTerminated(token, _) => token.clone().try_cast(),
        _ => None,
    }
}

/// What went wrong, without the place.
pub fn describe(error: &EvalAltResult) -> String {
    use EvalAltResult::*;
    match error.unwrap_inner() {
        ErrorRuntime(value, _) => value.to_string(),
        ErrorParsing(cause, _) => format!("syntax error: {cause}"),
        ErrorStackOverflow(_) => {
            format!("calls are nested more than {MAX_CALL_DEPTH} deep, which is the limit; is there endless recursion?")
        }
        ErrorFunctionNotFound(call, _) if call.starts_with("..") => {
            "a range needs whole numbers; for others use linspace(from, to, count)".into()
        }
        ErrorFunctionNotFound(call, _) => format!("no function fits the call {call}"),
        ErrorDataRace(..) => {
            "a closure uses the variable that its method was called on, which Rhai forbids; copy it first, as in \
            `let items = x.rows; items.map(|item| x.rate)`"
                .into()
        }
        ErrorVariableNotFound(name, _) => {
            format!("unknown variable `{name}`; note that a fn sees no variables from outside it")
        }
        other => raised(other).map_or_else(
            || other.to_string().trim_end_matches(&format!(" ({})", other.position())).to_owned(),
            |failure| failure.to_string(),
        ),
    }
}

/// The whole message for an error in the script at `path`.
pub fn explain(error: &EvalAltResult, path: &str, session: &Session) -> Failure {
    // Follow the calls inward, keeping the innermost place that is known.
    let (mut error, mut file, mut places) = (error, path, Vec::<(&str, Position)>::new());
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
        let (line, column) = (position.line().unwrap_or(1), position.position().unwrap_or(1));
        message = format!("{message}\n{}", point_at(file, &session.sources.text(file), line, column));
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
    let declarations = session.settings.registry.entries().iter().map(|entry| entry.declaration());
    let seen = session.names_seen();
    let hint = match declarations.flat_map(|model| model.metric(name)).next().map(|metric| &metric.presence) {
        Some(Presence::With(needs)) => format!("that metric needs the parameter {}", needs.join(" or ")),
        Some(_) => "this result or row does not have that metric".into(),
        None => Some(name_hint(name, seen.iter().map(String::as_str).filter(|&each| each != name)))
            .filter(|hint| hint.starts_with("did"))
            .unwrap_or(
                "check the spelling, or test for it with `in`; arg(name, default) reads an optional argument".into(),
            ),
    };
    format!("no metric, column or property `{name}`; {hint}")
}

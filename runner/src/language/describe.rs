//! Rhai's errors in waitlab's words.

use super::engine::MAX_CALL_DEPTH;
use crate::failure::Failure;
use rhai::EvalAltResult;

/// The failure that one of waitlab's own functions raised, if that is what this is.
pub fn raised(error: &EvalAltResult) -> Option<Failure> {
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
            format!(
                "calls are nested more than {MAX_CALL_DEPTH} deep, which is the limit; is there \
                 endless recursion?"
            )
        }
        ErrorFunctionNotFound(call, _) if call.starts_with("..") => {
            "a range needs whole numbers; for others use linspace(from, to, count)".into()
        }
        ErrorFunctionNotFound(call, _) => format!("no function fits the call {call}"),
        ErrorDataRace(..) => "a closure uses the variable that its method was called on, which \
                              Rhai forbids; copy it first, as in `let items = x.rows; \
                              items.map(|item| x.rate)`"
            .into(),
        ErrorVariableNotFound(name, _) => {
            format!("unknown variable `{name}`; note that a fn sees no variables from outside it")
        }
        other => raised(other).map_or_else(
            || {
                other
                    .to_string()
                    .trim_end_matches(&format!(" ({})", other.position()))
                    .to_owned()
            },
            |failure| failure.to_string(),
        ),
    }
}

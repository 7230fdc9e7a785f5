//! Telling an error that an empty cell caused from any other, so that such a row's result can be
//! empty too.

use super::convert;
use super::outcome::{Outcome, raise};
use rhai::{Dynamic, Engine, EvalAltResult, Position};
use std::cell::Cell;

/// Marks a thrown message. A script that catches it still gets plain text.
const GAP_TAG: i32 = 1;

thread_local! {
    /// Whether the first call to fail was given an empty value. A script runs on one thread.
    static FIRST_FAILURE_HAD_GAP: Cell<Option<bool>> = const { Cell::new(None) };
}

/// The error of an operation that was given `()`.
pub fn error(message: &str) -> Box<EvalAltResult> {
    let mut thrown = Dynamic::from(message.to_owned());
    thrown.set_tag(GAP_TAG);
    Box::new(EvalAltResult::ErrorRuntime(thrown, Position::NONE))
}

/// An argument that must be a number.
pub fn number(value: &Dynamic) -> Outcome<f64> {
    convert::number(value).map_err(|failure| {
        if value.is_unit() {
            error(&failure.to_string())
        } else {
            raise(failure)
        }
    })
}

pub fn install(engine: &mut Engine) {
    // Rhai reports a missing function only as text, but shows its arguments here.
    #[allow(deprecated, reason = "Rhai marks this as volatile, not as going away")]
    engine.on_missing_function(|_, arguments, _, _| {
        let has_gap = arguments.iter().any(|argument| argument.is_unit());
        FIRST_FAILURE_HAD_GAP.set(FIRST_FAILURE_HAD_GAP.get().or(Some(has_gap)));
        Ok(None)
    });
    // An assignment such as `total += cell` does not pass through that.
    refuse_arithmetic::<i64>(engine);
    refuse_arithmetic::<f64>(engine);
}

fn refuse_arithmetic<Number: Clone + Send + Sync + 'static>(engine: &mut Engine) {
    for operator in ["+", "-", "*", "/", "%", "**"] {
        let refuse = move || -> Outcome<f64> {
            Err(error(&format!("{operator} needs two numbers, not ()")))
        };
        engine.register_fn(operator, move |_: Number, (): ()| refuse());
        engine.register_fn(operator, move |(): (), _: Number| refuse());
    }
}

/// The result of `work`, or `()` if it tripped over an empty value.
pub fn or_gap(work: impl FnOnce() -> Outcome<Dynamic>) -> Outcome<Dynamic> {
    FIRST_FAILURE_HAD_GAP.set(None);
    work().or_else(|error| {
        let met_a_gap = match error.unwrap_inner() {
            EvalAltResult::ErrorFunctionNotFound(..) => FIRST_FAILURE_HAD_GAP.get() == Some(true),
            EvalAltResult::ErrorRuntime(thrown, _) => thrown.tag() == GAP_TAG,
            _ => false,
        };
        if met_a_gap {
            Ok(Dynamic::UNIT)
        } else {
            Err(error)
        }
    })
}

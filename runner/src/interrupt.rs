//! Ctrl-C. The process ends at once, as sweep files are made to survive that; only these few things
//! come first.

use crate::terminal::remark;
use std::sync::{Mutex, MutexGuard, PoisonError};

type Action = Box<dyn FnOnce() + Send>;

static ON_INTERRUPT: Mutex<Option<Action>> = Mutex::new(None);

/// Ends the process with the usual code on Ctrl-C.
pub fn install() {
    let installed = ctrlc::set_handler(|| {
        let mut held = hold();
        remark("\ninterrupted");
        if let Some(action) = held.take() {
            action();
        }
        std::process::exit(130);
    });
    if let Err(error) = installed {
        tracing::debug!("Ctrl-C keeps its default effect: {error}");
    }
}

/// Puts off an interrupt for as long as the guard lives. What is stored in it runs before the
/// process ends.
pub fn hold() -> MutexGuard<'static, Option<Action>> {
    ON_INTERRUPT.lock().unwrap_or_else(PoisonError::into_inner)
}

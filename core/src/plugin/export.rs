//! The plugin's side of the boundary.

use super::Write;
use crate::registry::describe_panic;
use crate::{Declaration, Entry, Error, Metrics, Model, Record, Result};
use serde::Serialize;
use std::cell::Cell;
use std::ffi::c_void;
use std::panic::{self, catch_unwind};
use std::sync::OnceLock;

thread_local! {
    static ANSWERING_HOST: Cell<bool> = const { Cell::new(false) };
}

/// The state behind [`export_models!`](crate::export_models).
#[doc(hidden)]
pub struct Exported {
    build: fn() -> Vec<Box<dyn Model>>,
    entries: OnceLock<Result<Vec<Entry>, String>>,
}

impl Exported {
    pub const fn new(build: fn() -> Vec<Box<dyn Model>>) -> Self {
        Self { build, entries: OnceLock::new() }
    }

    /// # Safety
    /// `write` must accept `context`.
    pub unsafe fn declare(&self, write: Write, context: *mut c_void) {
        // SAFETY: passed on from the caller.
        unsafe {
            match self.entries() {
                Ok(entries) => {
                    let declarations: Vec<&Declaration> = entries.iter().map(Entry::declaration).collect();
                    reply(&declarations, write, context);
                }
                Err(cause) => reply(cause, write, context),
            }
        }
    }

    /// # Safety
    /// `write` must accept `context`.
    pub unsafe fn evaluate(&self, model: u32, request: &[u8], write: Write, context: *mut c_void) {
        let outcome = quietly(|| self.answer(model as usize, request));
        // SAFETY: passed on from the caller.
        unsafe { reply(&outcome, write, context) }
    }

    /// [`Entry::evaluate`] catches the model's panics, which would abort the host if they left the plugin.
    fn answer(&self, model: usize, request: &[u8]) -> Result<Metrics> {
        let failure = |cause: String| Error::Failed { model: format!("number {model} of a plugin"), cause };
        let entries = self.entries().as_ref().map_err(|cause| failure(cause.clone()))?;
        let entry = entries.get(model).ok_or_else(|| failure("there is no such model".into()))?;
        let inputs: Record = ron::de::from_bytes(request).map_err(|error| failure(format!("bad request: {error}")))?;
        entry.evaluate(&inputs)
    }

    fn entries(&self) -> &Result<Vec<Entry>, String> {
        self.entries.get_or_init(|| {
            // The host reports a panic as an error, so the plugin need not print it for every point of a sweep.
            let print_panic = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !ANSWERING_HOST.get() {
                    print_panic(info);
                }
            }));
            let build = self.build;
            match quietly(|| catch_unwind(|| build().into_iter().map(Entry::new).collect::<Result<Vec<_>>>())) {
                Ok(entries) => entries.map_err(|error| error.to_string()),
                Err(payload) => Err(describe_panic(&*payload)),
            }
        })
    }
}

fn quietly<T>(work: impl FnOnce() -> T) -> T {
    let before = ANSWERING_HOST.replace(true);
    let outcome = work();
    ANSWERING_HOST.set(before);
    outcome
}

/// # Safety
/// `write` must accept `context`.
unsafe fn reply(message: &impl Serialize, write: Write, context: *mut c_void) {
    // If this fails the reply is empty, and the host reports it as malformed.
    let text = ron::to_string(message).unwrap_or_default();
    // SAFETY: the bytes outlive the call.
    unsafe { write(context, text.as_ptr(), text.len()) }
}

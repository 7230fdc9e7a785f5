//! The plugin's side of the boundary.

use super::abi::Write;
use super::wire;
use crate::registry::describe_panic;
use crate::{Declaration, Entry, Error, Metrics, Model, Result};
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
        Self {
            build,
            entries: OnceLock::new(),
        }
    }

    /// # Safety
    /// `write` must accept `context`.
    pub unsafe fn declare(&self, write: Write, context: *mut c_void) {
        let text = match self.entries() {
            Ok(entries) => ron::to_string(
                &entries
                    .iter()
                    .map(Entry::declaration)
                    .collect::<Vec<&Declaration>>(),
            ),
            Err(cause) => ron::to_string(cause),
        };
        // If that failed the reply is empty, and the host reports it as malformed.
        let text = text.unwrap_or_default();
        // SAFETY: the caller's promise, and the bytes outlive the call.
        unsafe { write(context, text.as_ptr(), text.len()) }
    }

    /// # Safety
    /// `write` must accept `context`.
    pub unsafe fn evaluate(&self, model: u32, request: &[u8], write: Write, context: *mut c_void) {
        let text = wire::write_reply(&quietly(|| self.answer(model as usize, request)));
        // SAFETY: the caller's promise, and the bytes outlive the call.
        unsafe { write(context, text.as_ptr(), text.len()) }
    }

    /// [`Entry::evaluate`] catches the model's panics, which would abort the host if they left the
    /// plugin.
    fn answer(&self, model: usize, request: &[u8]) -> Result<Metrics> {
        let failure = |cause: String| Error::Failed {
            model: format!("number {model} of a plugin"),
            cause,
        };
        let entries = self
            .entries()
            .as_ref()
            .map_err(|cause| failure(cause.clone()))?;
        let entry = entries
            .get(model)
            .ok_or_else(|| failure("there is no such model".into()))?;
        let names = entry
            .declaration()
            .parameters
            .iter()
            .map(|parameter| &parameter.name);
        let inputs = wire::read_request(request, names)
            .map_err(|error| failure(format!("bad request: {error}")))?;
        entry.evaluate(&inputs)
    }

    fn entries(&self) -> &Result<Vec<Entry>, String> {
        self.entries.get_or_init(|| {
            // The host reports a panic as an error, so the plugin need not print it for every point
            // of a sweep.
            let print_panic = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !ANSWERING_HOST.get() {
                    print_panic(info);
                }
            }));
            let build = self.build;
            match quietly(|| {
                catch_unwind(|| {
                    build()
                        .into_iter()
                        .map(Entry::new)
                        .collect::<Result<Vec<_>>>()
                })
            }) {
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

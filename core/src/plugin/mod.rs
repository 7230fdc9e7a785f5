//! The plugin ABI: one C table, and RON bytes through it. `docs/plugin-abi.md` is its specification.
//!
//! A plugin's author needs only [`export_models!`](crate::export_models).

#![allow(unsafe_code)]

mod export;
#[doc(hidden)]
pub mod wire;

pub use export::Exported;
use std::ffi::c_void;

/// The version of [`Table`] and of the RON that passes through it.
pub const ABI_VERSION: u32 = 1;

/// The one symbol that a plugin exports, of type [`EntryPoint`].
pub const ENTRY_POINT: &str = "waitlab_plugin";

/// Returns the plugin's table, which the plugin owns and keeps for the life of the process.
pub type EntryPoint = unsafe extern "C" fn() -> *const Table;

/// Takes a piece of a reply. The host copies the bytes before it returns, so neither side frees the other's memory.
/// `context` is the host's, and is valid only on the calling thread and until the plugin's function returns.
pub type Write = unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, length: usize);

/// Writes a RON list of declarations, one for each model.
pub type Declare = unsafe extern "C" fn(write: Write, context: *mut c_void);

/// Evaluates the model at that index of the declared list. `request` is a RON map of checked parameters, followed
/// by a NUL that `length` leaves out; the host owns it until the call returns. Writes `Ok(metrics)` or `Err(error)`.
pub type Evaluate =
    unsafe extern "C" fn(model: u32, request: *const u8, length: usize, write: Write, context: *mut c_void);

/// What a plugin offers. Its functions may be called from several threads at once, and must not unwind.
#[repr(C)]
pub struct Table {
    /// [`ABI_VERSION`] as the plugin knew it. The host reads nothing else until this matches.
    pub abi_version: u32,
    /// See [`Declare`].
    pub declare: Option<Declare>,
    /// See [`Evaluate`].
    pub evaluate: Option<Evaluate>,
}

/// Makes a `cdylib` crate a waitlab plugin that offers these models: `export_models!(MyModel, MyOtherModel);`
///
/// Built-in model crates must not use it, since two crates that export one symbol cannot be linked together safely.
#[macro_export]
macro_rules! export_models {
    ($($model:expr),+ $(,)?) => {
        #[allow(unsafe_code)]
        const _: () = {
            use ::std::ffi::c_void;
            use $crate::plugin::{ABI_VERSION, Exported, Table, Write};

            static EXPORTED: Exported = Exported::new(|| ::std::vec![$(::std::boxed::Box::new($model)),+]);

            unsafe extern "C" fn declare(write: Write, context: *mut c_void) {
                // SAFETY: the host passes a matching function and context.
                unsafe { EXPORTED.declare(write, context) }
            }

            unsafe extern "C" fn evaluate(model: u32, request: *const u8, length: usize, write: Write, context: *mut c_void) {
                // SAFETY: the host keeps the request alive for the call, and passes a matching function and context.
                unsafe { EXPORTED.evaluate(model, ::std::slice::from_raw_parts(request, length), write, context) }
            }

            #[unsafe(no_mangle)]
            extern "C" fn waitlab_plugin() -> *const Table {
                static TABLE: Table = Table { abi_version: ABI_VERSION, declare: Some(declare), evaluate: Some(evaluate) };
                &TABLE
            }
        };
    };
}

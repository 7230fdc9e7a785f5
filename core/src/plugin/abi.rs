//! The C types that a host and a plugin share.

use std::ffi::c_void;

/// The version of [`Table`] and of the RON that passes through it.
pub const ABI_VERSION: u32 = 1;

/// The one symbol that a plugin exports, of type [`EntryPoint`].
pub const ENTRY_POINT: &str = "waitlab_plugin";

/// Returns the plugin's table, which the plugin owns and keeps for the life of the process.
pub type EntryPoint = unsafe extern "C" fn() -> *const Table;

/// Takes a piece of a reply. The host copies the bytes before it returns, so neither side frees the
/// other's memory. `context` is the host's, and is valid only on the calling thread and until the
/// plugin's function returns.
pub type Write = unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, length: usize);

/// Writes a RON list of declarations, one for each model.
pub type Declare = unsafe extern "C" fn(write: Write, context: *mut c_void);

/// Evaluates the model at that index of the declared list. `request` is a RON map of checked
/// parameters, followed by a NUL that `length` leaves out; the host owns it until the call returns.
/// Writes `Ok(metrics)` or `Err(error)`.
pub type Evaluate = unsafe extern "C" fn(
    model: u32,
    request: *const u8,
    length: usize,
    write: Write,
    context: *mut c_void,
);

/// What a plugin offers. Its functions may be called from several threads at once, and must not
/// unwind.
#[repr(C)]
pub struct Table {
    /// [`ABI_VERSION`] as the plugin knew it. The host reads nothing else until this matches.
    pub abi_version: u32,
    /// See [`Declare`].
    pub declare: Option<Declare>,
    /// See [`Evaluate`].
    pub evaluate: Option<Evaluate>,
}

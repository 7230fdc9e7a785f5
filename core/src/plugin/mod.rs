//! The plugin ABI: one C table, and RON bytes through it. `docs/plugin-abi.md` is its
//! specification.
//!
//! A plugin's author needs only [`export_models!`](crate::export_models).

#![allow(unsafe_code)]

mod abi;
mod export;
#[doc(hidden)]
pub mod wire;

pub use abi::{ABI_VERSION, Declare, ENTRY_POINT, EntryPoint, Evaluate, Table, Write};
pub use export::Exported;

/// Makes a `cdylib` crate a waitlab plugin that offers these models: `export_models!(MyModel,
/// MyOtherModel);`
///
/// Built-in model crates must not use it, since two crates that export one symbol cannot be linked
/// together safely.
#[macro_export]
macro_rules! export_models {
    ($($model:expr),+ $(,)?) => {
        #[allow(unsafe_code)]
        const _: () = {
            use ::std::ffi::c_void;
            use $crate::plugin::{ABI_VERSION, Exported, Table, Write};

            static EXPORTED: Exported =
                Exported::new(|| ::std::vec![$(::std::boxed::Box::new($model)),+]);

            unsafe extern "C" fn declare(write: Write, context: *mut c_void) {
                // SAFETY: the host passes a matching function and context.
                unsafe { EXPORTED.declare(write, context) }
            }

            unsafe extern "C" fn evaluate(
                model: u32,
                request: *const u8,
                length: usize,
                write: Write,
                context: *mut c_void,
            ) {
                // SAFETY: the host keeps the request alive for the call, and passes a matching
                // function and context.
                unsafe {
                    let request = ::std::slice::from_raw_parts(request, length);
                    EXPORTED.evaluate(model, request, write, context)
                }
            }

            #[unsafe(no_mangle)]
            extern "C" fn waitlab_plugin() -> *const Table {
                static TABLE: Table = Table {
                    abi_version: ABI_VERSION,
                    declare: Some(declare),
                    evaluate: Some(evaluate),
                };
                &TABLE
            }
        };
    };
}

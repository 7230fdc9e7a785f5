//! The host's side of the plugin boundary.

#![allow(unsafe_code)]

use libloading::Library;
use std::error::Error as _;
use std::ffi::c_void;
use std::path::{Path, PathBuf};
use waitlab_core::plugin::{ABI_VERSION, ENTRY_POINT, EntryPoint, Evaluate, wire};
use waitlab_core::{Declaration, Error, Metrics, Model, Params, Presence, Result, Value};

struct Loaded {
    path: PathBuf,
    index: u32,
    declaration: Declaration,
    evaluate: Evaluate,
}

/// By default a symbol is looked up at its first use, and a missing one then ends the process.
#[cfg(unix)]
unsafe fn bind(path: &Path) -> Result<Library, libloading::Error> {
    use libloading::os::unix;
    // SAFETY: the caller's promise.
    unsafe { unix::Library::open(Some(path), unix::RTLD_NOW | unix::RTLD_LOCAL) }.map(Into::into)
}

#[cfg(not(unix))]
unsafe fn bind(path: &Path) -> Result<Library, libloading::Error> {
    // SAFETY: the caller's promise.
    unsafe { Library::new(path) }
}

/// Opens a library and gives its models, or the cause of failing to.
pub fn open(path: &Path) -> Result<Vec<Box<dyn Model>>, String> {
    // SAFETY: loading runs the library's code with the user's rights, which is what the user asked
    // for.
    let library = unsafe { bind(path) }.map_err(|error| {
        // libloading's own message says only that it failed.
        format!(
            "it is not a shared library that this system can open ({})",
            error
                .source()
                .map_or(error.to_string(), ToString::to_string)
        )
    })?;
    // It is never unloaded: its threads and thread-local destructors may outlive any handle.
    let library = Box::leak(Box::new(library));
    // SAFETY: the ABI fixes the type of this symbol.
    let entry_point = unsafe { library.get::<EntryPoint>(ENTRY_POINT) }.map_err(|_| {
        format!(
            "it has no entry point `{ENTRY_POINT}`; a Rust plugin needs \
             waitlab_core::export_models!"
        )
    })?;
    // SAFETY: by the ABI this is null or a table that lives for ever and starts with its version.
    let table = unsafe { entry_point() };
    if table.is_null() {
        return Err("its entry point returned no table".into());
    }
    // SAFETY: as above. Nothing else is read until the version says what follows.
    let version = unsafe { table.cast::<u32>().read() };
    if version != ABI_VERSION {
        return Err(format!(
            "it has ABI version {version}, and this waitlab has ABI version {ABI_VERSION}"
        ));
    }
    // SAFETY: the version matches, so the table has this layout.
    let (Some(declare), Some(evaluate)) = (unsafe { ((*table).declare, (*table).evaluate) }) else {
        return Err("its table lacks a function".into());
    };
    // SAFETY: `collect` is given the kind of context that it expects.
    let reply = receive(|context| unsafe { declare(collect, context) });
    let mut declarations: Vec<Declaration> = wire::parse(&reply)
        .map_err(|error| wire::parse(&reply).unwrap_or_else(|_| malformed(&reply, error)))?;
    if declarations.is_empty() {
        return Err("it declares no models".into());
    }
    declarations.iter_mut().try_for_each(adopt)?;
    let model = |(declaration, index)| {
        Box::new(Loaded {
            path: path.into(),
            index,
            declaration,
            evaluate,
        }) as Box<dyn Model>
    };
    Ok(declarations.into_iter().zip(0..).map(model).collect())
}

/// Completes and checks what core's builders would have seen to in Rust.
fn adopt(declaration: &mut Declaration) -> Result<(), String> {
    declaration
        .parameters
        .iter_mut()
        .for_each(|parameter| parameter.optional |= parameter.unlimited);
    for metric in &mut declaration.metrics {
        if let Presence::With(names) = &metric.presence
            && !declaration
                .parameters
                .iter()
                .any(|parameter| names.contains(&parameter.name))
        {
            return Err(format!(
                "the metric {} needs {}, which is no parameter",
                metric.name,
                names.join(" or ")
            ));
        }
        // A plugin is never unloaded, and a borrowed name costs nothing to put in each result.
        metric.name = (&*metric.name.to_string().leak()).into();
    }
    Ok(())
}

/// # Safety
/// `context` must come from [`receive`], and `bytes` must be readable for `length`.
unsafe extern "C" fn collect(context: *mut c_void, bytes: *const u8, length: usize) {
    if !bytes.is_null() {
        // SAFETY: the caller's promise.
        unsafe {
            (*context.cast::<Vec<u8>>())
                .extend_from_slice(std::slice::from_raw_parts(bytes, length))
        }
    }
}

fn receive(call: impl FnOnce(*mut c_void)) -> Vec<u8> {
    let mut reply = Vec::new();
    call((&raw mut reply).cast());
    reply
}

fn malformed(reply: &[u8], error: impl std::fmt::Display) -> String {
    format!(
        "malformed reply ({error}): {:?}",
        String::from_utf8_lossy(&reply[..reply.len().min(120)])
    )
}

impl Model for Loaded {
    fn declare(&self) -> Declaration {
        self.declaration.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let failed = |cause: String| Error::Failed {
            model: self.declaration.name.to_string(),
            cause: format!("{cause} (plugin {})", self.path.display()),
        };
        let mut request = String::with_capacity(256);
        wire::write_map(params.iter(), &mut request);
        request.push('\0');
        // SAFETY: the request outlives the call, and `collect` is given the kind of context that it
        // expects.
        let reply = receive(|context| unsafe {
            (self.evaluate)(
                self.index,
                request.as_ptr(),
                request.len() - 1,
                collect,
                context,
            )
        });
        let names = self.declaration.metrics.iter().map(|metric| &metric.name);
        let mut metrics = match wire::read_reply(&reply, names)
            .map_err(|error| failed(malformed(&reply, error)))?
        {
            Err(Error::Failed { cause, .. }) => return Err(failed(cause)),
            outcome => outcome?,
        };
        // The plugin is sent every default, so it cannot tell what was asked for.
        for metric in &self.declaration.metrics {
            if matches!(&metric.presence, Presence::Asked(name) if !params.is_given(name)) {
                metrics.values.remove(&metric.name);
            }
        }
        let mut promised = self
            .declaration
            .metrics
            .iter()
            .filter(|metric| metric.presence == Presence::Always);
        match promised.find(|metric| {
            metrics
                .values
                .get(&metric.name)
                .is_none_or(|value| *value == Value::Empty)
        }) {
            Some(metric) => Err(failed(format!(
                "malformed reply: the declared metric {} is missing",
                metric.name
            ))),
            None => Ok(metrics),
        }
    }
}

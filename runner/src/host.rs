//! Running inside another program, such as Python.

use crate::terminal::Progress;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use waitlab_study::Observer;

/// Takes the terminal's place for a script: it hears of progress, can cancel, and gets the text.
pub trait Host: Observer + Send {
    /// Given what the command would write to standard output.
    fn print(&self, text: &str);
}

/// The host if there is one, and else that bar on the terminal.
pub fn observer(
    host: Option<&Arc<dyn Host>>,
    bar: impl FnOnce() -> Progress,
) -> Arc<dyn Observer + Send> {
    match host {
        Some(host) => host.clone(),
        None => Arc::new(bar()),
    }
}

static LAUNCHER: OnceLock<PathBuf> = OnceLock::new();

/// Names the file that starts the command, where the running program is only its interpreter.
pub fn set_launcher(path: PathBuf) {
    LAUNCHER.get_or_init(|| path);
}

/// What to run for another waitlab command.
pub fn program() -> io::Result<PathBuf> {
    LAUNCHER
        .get()
        .cloned()
        .map_or_else(std::env::current_exe, Ok)
}

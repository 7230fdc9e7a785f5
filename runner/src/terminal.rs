//! Standard output, logs and progress bars.

use crate::failure::{Failure, Result};
use crate::spelling::with_flags;
use crate::width;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use tracing_subscriber::EnvFilter;
use waitlab_study::{Message, Observer};

/// Writes results to standard output.
pub fn emit(text: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_ref())
        .and_then(|()| out.flush())
        .map_err(Failure::writing(Path::new("standard output")))
}

/// Writes a line for the user to standard error. There is nowhere to report a failure to do so.
pub fn remark(text: &str) {
    let _ = writeln!(io::stderr(), "{}", width::message(text));
}

/// Standard error, for the log, which writes each message in one piece.
struct FittedStderr;

impl Write for FittedStderr {
    fn write(&mut self, message: &[u8]) -> io::Result<usize> {
        let fitted = width::message(&String::from_utf8_lossy(message));
        io::stderr().write_all(fitted.as_bytes())?;
        Ok(message.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stderr().flush()
    }
}

/// Logs a library's warnings.
pub fn warn_of(warnings: &[Message]) {
    for warning in warnings {
        tracing::warn!("{}", with_flags(warning));
    }
}

/// Sends logs to standard error: warnings, and more for each `-v` or as `RUST_LOG` says.
pub fn start_logging(verbosity: u8) {
    let level = ["warn", "info", "debug", "trace"][usize::from(verbosity).min(3)];
    let filter = EnvFilter::try_from_default_env()
        .ok()
        .filter(|_| verbosity == 0)
        .unwrap_or_else(|| EnvFilter::new(level));
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(|| FittedStderr)
        .with_ansi(io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none())
        .with_target(false)
        .without_time()
        .log_internal_errors(false)
        .init();
}

/// A bar on standard error. It shows only on a terminal, and only once the work has taken a moment.
pub struct Progress {
    bar: ProgressBar,
    is_shown: AtomicBool,
    /// Whether it takes its length from the work, and waits for that.
    needs_total: bool,
}

impl Progress {
    const SHARE_STEPS: u64 = 1000;

    /// Counts points.
    pub fn of_points(total: u64) -> Self {
        Self::new(
            total,
            "{wide_bar} {human_pos}/{human_len} points, {eta} left {msg}",
        )
    }

    /// Counts the values that a search has tried.
    pub fn of_trials() -> Self {
        Self::new(
            u64::MAX,
            "solving {spinner} {human_pos} values tried in {elapsed}",
        )
    }

    /// Shows the share of one evaluation.
    pub fn of_shares() -> Self {
        Self::new(
            Self::SHARE_STEPS,
            "simulating {wide_bar} {percent}%, {eta} left",
        )
    }

    /// Shows the steps of a fit that simulates, and nothing while its file is read.
    pub fn of_calibration() -> Self {
        let mut progress = Self::new(1, "calibrating {wide_bar} {percent}%, {eta} left");
        progress.needs_total = true;
        progress
    }

    fn new(total: u64, template: &str) -> Self {
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden())
            .with_style(style);
        Self {
            bar,
            is_shown: AtomicBool::new(false),
            needs_total: false,
        }
    }

    pub fn set(&self, done: u64) {
        if self.bar.elapsed() > Duration::from_millis(300)
            && !self.is_shown.swap(true, Ordering::Relaxed)
        {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.set_position(done);
    }

    pub fn set_share(&self, share: f64) {
        self.set((share * Self::SHARE_STEPS as f64) as u64);
    }

    pub fn set_message(&self, message: String) {
        self.bar.set_message(message);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

impl Observer for Progress {
    fn progress(&self, progress: waitlab_study::Progress) -> ControlFlow<()> {
        match progress.total {
            Some(total) if self.needs_total => self.bar.set_length(total),
            None if self.needs_total => return ControlFlow::Continue(()),
            _ => {}
        }
        self.set(progress.done);
        ControlFlow::Continue(())
    }

    fn detail(&self, detail: fmt::Arguments) {
        tracing::debug!("{detail}");
    }
}

//! Hearing how long work goes, and stopping it.

use crate::error::{Error, Result};
use std::fmt;
use std::ops::ControlFlow;

/// How far some work has come, in its own steps: points, trials or rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// The steps taken.
    pub done: u64,
    /// The steps in all, if that is known.
    pub total: Option<u64>,
}

/// A callback for long work. A closure from [`Progress`] to [`ControlFlow`] is one.
pub trait Observer: Sync {
    /// Called between steps. `Break` ends the work with [`Error::Cancelled`].
    fn progress(&self, progress: Progress) -> ControlFlow<()>;

    /// Told what only a detailed log wants, such as each value tried. It may be called from any
    /// thread.
    fn detail(&self, _: fmt::Arguments) {}
}

impl<F: Fn(Progress) -> ControlFlow<()> + Sync> Observer for F {
    fn progress(&self, progress: Progress) -> ControlFlow<()> {
        self(progress)
    }
}

impl dyn Observer + '_ {
    /// Reports progress, and fails if the observer cancels.
    pub fn reached(&self, done: u64, total: Option<u64>) -> Result<()> {
        match self.progress(Progress { done, total }) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Cancelled),
        }
    }
}

/// The observer that hears nothing and never cancels.
pub struct Unobserved;

impl Observer for Unobserved {
    fn progress(&self, _: Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

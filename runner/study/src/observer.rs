//! Hearing how long work goes, and stopping it.

use crate::error::{Error, Result};
use std::fmt;
use std::ops::ControlFlow;
use waitlab_core::{Entry, Metrics, Record};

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

    /// Asked from any thread within a long evaluation, so that a step need not be waited out. Once
    /// this is true, `progress` must give `Break`.
    fn is_cancelled(&self) -> bool {
        false
    }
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

    /// One evaluation as a step of longer work. If it is cancelled it fails at once, with an error
    /// that means nothing.
    pub(crate) fn step(&self, entry: &Entry, inputs: &Record) -> waitlab_core::Result<Metrics> {
        entry.evaluate_watched(inputs, Some(&|_| self.unwind_if_cancelled()))
    }

    /// One evaluation as the whole work, with progress in thousandths.
    pub fn evaluate(&self, entry: &Entry, inputs: &Record) -> Result<Metrics> {
        let report = |share: f64| {
            let _ = self.reached((1e3 * share) as u64, Some(1000));
            self.unwind_if_cancelled();
        };
        let outcome = entry.evaluate_watched(inputs, Some(&report));
        if self.is_cancelled() {
            Err(Error::Cancelled)
        } else {
            Ok(outcome?)
        }
    }

    /// A model's listener cannot fail, but the registry catches this. It runs no panic hook.
    fn unwind_if_cancelled(&self) {
        if self.is_cancelled() {
            std::panic::resume_unwind(Box::new(Error::Cancelled));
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

//! The limit on a script's memory.
//!
//! Rhai's own size limits measure a value each time it changes, which makes a loop of `push`
//! quadratic. Counting in the allocator costs the same whatever the size.

use super::outcome::{Outcome, raise};
use crate::failure::{Failure, Result, bad_input};
use cap::Cap;
use std::alloc::System;
use std::ops::ControlFlow;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use waitlab_study::{Error, Observer, Progress};

/// Counts only once a binary makes it the global allocator.
pub type Counter = Cap<System>;

static COUNTER: std::sync::OnceLock<&'static Counter> = std::sync::OnceLock::new();

static LIMIT_MB: LazyLock<usize> = LazyLock::new(|| {
    std::env::var("WAITLAB_SCRIPT_MEMORY_MB")
        .ok()
        .and_then(|text| text.trim().parse().ok())
        .unwrap_or(1024)
});

/// What a host holds from earlier work is not the script's.
static HELD_BEFORE: AtomicUsize = AtomicUsize::new(0);

/// Counts from now on.
pub fn watch(counter: &'static Counter) {
    COUNTER.get_or_init(|| counter);
    HELD_BEFORE.store(counter.allocated(), Ordering::Relaxed);
}

/// Refuses if that many more bytes would pass the limit.
pub fn check(more_bytes: f64) -> Result<()> {
    let used = COUNTER.get().map_or(0, |counter| counter.allocated());
    let used = used.saturating_sub(HELD_BEFORE.load(Ordering::Relaxed));
    if used as f64 + more_bytes <= *LIMIT_MB as f64 * 1_048_576.0 {
        return Ok(());
    }
    Err(over_the_limit())
}

fn over_the_limit() -> Failure {
    bad_input!(
        "the script needs more than its memory limit of {} MB; if that is meant, set \
         WAITLAB_SCRIPT_MEMORY_MB, or stream a large sweep with `waitlab sweep --out`",
        *LIMIT_MB
    )
}

/// [`check`] for that many values.
pub fn check_cells(cells: f64) -> Result<()> {
    check(cells * size_of::<waitlab_core::Value>() as f64)
}

/// Runs a library's work, and cancels it if it passes the limit. Its own errors are the caller's.
pub fn watching<T>(
    work: impl FnOnce(&dyn Observer) -> Result<T, Error>,
) -> Outcome<Result<T, Error>> {
    let observer = |_: Progress| {
        if check(0.0).is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    match work(&observer) {
        Err(Error::Cancelled) => Err(raise(over_the_limit())),
        outcome => Ok(outcome),
    }
}

//! Work on other threads, while the caller's thread lets go of the interpreter, shows progress and
//! listens for Ctrl-C.

use crate::errors::{Fault, Outcome};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use waitlab::embed::Host;
use waitlab_study::{Observer, Progress};

const LOOK_EVERY: Duration = Duration::from_millis(50);

/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a job and its caller share.
#[derive(Default)]
pub struct Watch {
    is_cancelled: AtomicBool,
    progress: Mutex<Option<Progress>>,
    pub printed: Mutex<String>,
}

impl Observer for Watch {
    fn progress(&self, progress: Progress) -> ControlFlow<()> {
        *locked(&self.progress) = Some(progress);
        if self.is_cancelled() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

impl Host for Watch {
    fn print(&self, text: &str) {
        locked(&self.printed).push_str(text);
    }
}

/// The threads of the last job, with the process that they are in. Each job has a pool to itself,
/// so that none waits for one that was abandoned.
static IDLE: Mutex<Option<(u32, ThreadPool)>> = Mutex::new(None);

fn take_pool() -> Outcome<ThreadPool> {
    match locked(&IDLE).take() {
        Some((process, pool)) if process == std::process::id() => return Ok(pool),
        // A fork has the pool but not its threads, and must not wait on them.
        forked => std::mem::forget(forked),
    }
    let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    pool.map_err(|error| Fault::failed(format!("cannot start threads: {error}")))
}

fn panicked(payload: &(dyn std::any::Any + Send)) -> Fault {
    let text = payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(payload.downcast_ref::<&str>().copied());
    Fault::failed(format!(
        "waitlab met a fault of its own: {}",
        text.unwrap_or("no message")
    ))
}

/// Ctrl-C returns at once. The work then stops at its next step, and its result is dropped.
pub fn run<T: Send + 'static>(
    py: Python,
    label: &str,
    work: impl FnOnce(Arc<Watch>) -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    let watch = Arc::new(Watch::default());
    let (sender, receiver) = sync_channel(1);
    let pool = take_pool()?;
    let shared = watch.clone();
    pool.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(shared)));
        drop(sender.send(outcome.unwrap_or_else(|payload| Err(panicked(&*payload)))));
    });
    let mut bar = None;
    let waited = wait(py, receiver, || {
        if bar.is_none() {
            bar = Some(
                py.import("waitlab._progress")?
                    .call_method1("Bar", (label,))?,
            );
        }
        let progress = locked(&watch.progress).map(|progress| (progress.done, progress.total));
        bar.iter()
            .try_for_each(|bar| bar.call_method1("show", (progress,)).map(drop))
    });
    match waited {
        Ok(_) => *locked(&IDLE) = Some((std::process::id(), pool)),
        Err(_) => watch.is_cancelled.store(true, Ordering::Relaxed),
    }
    bar.map(|bar| bar.call_method0("close")).transpose()?;
    Ok(waited??)
}

fn wait<T: Send>(
    py: Python,
    mut receiver: Receiver<T>,
    mut show: impl FnMut() -> PyResult<()>,
) -> PyResult<T> {
    loop {
        let lent = &mut receiver;
        match py.detach(move || lent.recv_timeout(LOOK_EVERY)) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| show())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Fault::failed("the work ended with no result").into());
            }
        }
    }
}

//! Runs the library's work without the GIL, and turns its errors into exceptions.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use hurstkit::{ErrorKind, Progress, Result};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::spelling::as_argument;

/// The library keeps a shorter series to the caller's thread.
const THREADED_FROM: usize = 1 << 16;
/// Between two looks for Ctrl-C: too short for a person to notice.
const PATIENCE: Duration = Duration::from_millis(50);

/// The threads of this process.
///
/// A fork, as `multiprocessing` makes, keeps no threads. So each process has a pool of its own,
/// and rayon's global one is not used.
fn pool(_gil: Python) -> PyResult<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    // The GIL is held, so no fork can copy this lock while it is taken.
    let mut known = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if let Some((owner, pool)) = &*known
        && *owner == process
    {
        return Ok(Arc::clone(pool));
    }
    let pool = ThreadPoolBuilder::new()
        .build()
        .map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?;
    let pool = Arc::new(pool);
    let inherited = known.replace((process, Arc::clone(&pool)));
    // To drop the parent's pool would signal threads that this process does not have.
    std::mem::forget(inherited);
    Ok(pool)
}

/// The value, or the error as an exception whose remedies are Python arguments.
pub fn or_raise<T>(py: Python, result: Result<T>) -> PyResult<T> {
    let error = match result {
        Ok(value) => return Ok(value),
        Err(error) => error,
    };
    let class = match error.kind() {
        ErrorKind::Usage => py.import("builtins")?.getattr("ValueError")?,
        ErrorKind::Io => py.import("hurstkit._errors")?.getattr("FileError")?,
        _ => py.import("hurstkit._errors")?.getattr("DataError")?,
    };
    let message = error.message().spell(as_argument);
    Err(PyErr::from_value(class.call1((message,))?))
}

/// Runs work on one series of this length, which ends soon.
pub fn briefly<T: Send>(
    py: Python,
    length: usize,
    work: impl FnOnce() -> Result<T> + Send,
) -> PyResult<T> {
    if length < THREADED_FROM {
        return or_raise(py, py.detach(work));
    }
    let pool = pool(py)?;
    or_raise(py, py.detach(|| pool.install(work)))
}

/// Runs work that may be long, and cancels it through `progress` on Ctrl-C.
///
/// Python sees signals only on its main thread, so that one waits and watches while the pool works.
pub fn watched<T: Send>(
    py: Python,
    progress: &Progress,
    work: impl FnOnce() -> Result<T> + Send,
) -> PyResult<T> {
    let pool = pool(py)?;
    let (sender, receiver) = channel();
    let result = py.detach(move || {
        pool.in_place_scope(|scope| {
            // After Ctrl-C nobody wants the result.
            scope.spawn(move |_| drop(sender.send(work())));
            wait(&receiver, progress)
        })
    })?;
    or_raise(py, result)
}

fn wait<T>(receiver: &Receiver<T>, progress: &Progress) -> PyResult<T> {
    loop {
        match receiver.recv_timeout(PATIENCE) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => {}
            Err(lost) => return Err(PyRuntimeError::new_err(lost.to_string())),
        }
        if let Err(interrupt) = Python::attach(|py| py.check_signals()) {
            progress.cancel();
            return Err(interrupt);
        }
    }
}

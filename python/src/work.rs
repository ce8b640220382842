//! Runs the library's work without the GIL, and turns its errors into exceptions.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use hurstkit::{ErrorKind, Progress, Result};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The library keeps a shorter series to the caller's thread.
const THREADED_FROM: usize = 1 << 16;
const PATIENCE: Duration = Duration::from_millis(50);

/// A fork, as `multiprocessing` makes, keeps no threads. So each process has a pool of its own, and rayon's is not used.
fn pool(_: Python) -> PyResult<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    // The GIL is held, so no fork can copy this lock while it is taken.
    let mut known = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = known
        .as_ref()
        .filter(|(process, _)| *process == std::process::id())
    {
        return Ok(Arc::clone(pool));
    }
    let pool = ThreadPoolBuilder::new()
        .build()
        .map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?;
    let pool = Arc::new(pool);
    std::mem::forget(known.replace((std::process::id(), Arc::clone(&pool))));
    Ok(pool)
}

pub fn or_raise<T>(py: Python, result: Result<T>) -> PyResult<T> {
    result.or_else(|error| {
        let kind = match error.kind() {
            ErrorKind::Usage => "usage",
            ErrorKind::Io => "io",
            _ => "data",
        };
        Err(PyErr::from_value(
            py.import("hurstkit._messages")?
                .call_method1("exception", (kind, error.to_string()))?,
        ))
    })
}

/// For work on one series of this length, which ends soon.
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

/// Python sees Ctrl-C only on its main thread, so that one waits and watches while the pool works.
pub fn watched<T: Send>(
    py: Python,
    progress: &Progress,
    work: impl FnOnce() -> Result<T> + Send,
) -> PyResult<T> {
    let (pool, (finish, finished)) = (pool(py)?, channel());
    let result = py.detach(move || {
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(finish.send(work())));
            loop {
                match finished.recv_timeout(PATIENCE) {
                    Ok(result) => return Ok(result),
                    Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                        .inspect_err(|_| progress.cancel())?,
                    Err(lost) => return Err(PyRuntimeError::new_err(lost.to_string())),
                }
            }
        })
    })?;
    or_raise(py, result)
}

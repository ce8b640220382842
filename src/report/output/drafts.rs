//! Not for users: the drafts that are being written, for a program that a signal is about to end.
//!
//! A draft is removed when it is dropped, but a signal drops nothing. The library installs no
//! handler; a program that does sets [`stop_flag`] in it, and then calls [`remove_all`].

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Once it is set, no draft is started and none takes its name.
///
/// Ctrl-C also ends the program that feeds a pipe, and the result of half an input must not be
/// taken for whole.
pub fn stop_flag() -> Arc<AtomicBool> {
    Arc::clone(&STOP)
}

/// Removes every draft from the disk.
pub fn remove_all() {
    for path in paths().drain(..) {
        // The program is ending, and could do nothing about a failure.
        let _ = fs::remove_file(path);
    }
}

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn check_not_stopped() -> io::Result<()> {
    if STOP.load(Ordering::SeqCst) {
        return Err(io::ErrorKind::Interrupted.into());
    }
    Ok(())
}

/// A hidden file that [`remove_all`] knows of.
#[derive(Debug)]
pub(super) struct Draft {
    file: NamedTempFile,
    /// It comes last, so that the file goes before it is forgotten.
    _listing: Listing,
}

#[derive(Debug)]
struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        paths().retain(|path| *path != self.0);
    }
}

impl Draft {
    pub fn new_in(folder: &Path) -> io::Result<Self> {
        // The lock is held throughout, so that no draft exists unlisted.
        let mut paths = paths();
        check_not_stopped()?;
        let file = tempfile::Builder::new()
            .prefix(".hurstkit-")
            .make_in(folder, |name| File::create_new(name))?;
        paths.push(file.path().to_owned());
        Ok(Self {
            _listing: Listing(file.path().to_owned()),
            file,
        })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn rename(self, target: &Path) -> io::Result<()> {
        check_not_stopped()?;
        self.file.persist(target)?;
        Ok(())
    }
}

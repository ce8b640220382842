//! A file that appears whole or not at all.
//!
//! Every table, picture and page reaches the disk through [`OutputFile`].

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::drafts::Draft;
use crate::{Error, Result};

/// Linux gives up on a chain of links after this many.
const MOST_LINKS: usize = 40;

/// A file that is written under another name, and takes its own only once it is whole.
///
/// Make it before the work, so that a bad path fails at once.
#[derive(Debug)]
pub struct OutputFile {
    pub(super) path: PathBuf,
    /// Where a link at `path` leads.
    target: PathBuf,
    outlet: Outlet,
}

#[derive(Debug)]
enum Outlet {
    Draft(Draft),
    /// A stream must not be replaced, so it is written directly.
    Direct(File),
}

impl OutputFile {
    /// Starts a file that will take the name `path`.
    ///
    /// # Errors
    /// Nothing can be written there, or `path` is one of `inputs`.
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<Self> {
        if inputs.iter().any(|input| is_same_file(input, path)) {
            let message = "this is also the input, which would be lost; write to another name";
            return Err(Error::data(message).at(path.display()));
        }
        let target = follow_links(path);
        let outlet = Outlet::open(&target).map_err(|cause| cannot_write_there(path, &cause))?;
        Ok(Self {
            path: path.to_owned(),
            target,
            outlet,
        })
    }

    /// Whether `path` is a device, a pipe or an open descriptor such as `/dev/stdout`. Such a
    /// name needs no extension, and is written as the output comes.
    #[doc(hidden)]
    pub fn is_stream(path: &Path) -> bool {
        let is_special = fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir());
        is_special || descriptor(&follow_links(path)).is_some()
    }

    /// Another handle on the draft, for a writer to own.
    pub(super) fn handle(&self) -> Result<File> {
        let handle = self.outlet.file().try_clone();
        handle.map_err(|cause| cannot_write_there(&self.path, &cause))
    }

    /// Writes `content`, and gives the file its name.
    ///
    /// # Errors
    /// The disk refuses.
    pub fn finish(self, content: &[u8]) -> Result<()> {
        let written = self.outlet.complete(content, &self.target);
        written.map_err(|cause| Error::io("write it", &cause).at(self.path.display()))
    }
}

impl Outlet {
    fn open(target: &Path) -> io::Result<Self> {
        if let Some(number) = descriptor(target) {
            return open_descriptor(number, target).map(Self::Direct);
        }
        let existing = fs::metadata(target).ok();
        if let Some(existing) = &existing
            && !existing.is_file()
        {
            return File::options().write(true).open(target).map(Self::Direct);
        }
        // Only a rename within one file system is atomic, so the draft lies beside its target.
        let folder = folder_of(target);
        // A missing folder must fail here, where the error does not name the draft.
        fs::metadata(folder)?;
        let draft = Draft::new_in(folder)?;
        if let Some(existing) = existing {
            draft.file().set_permissions(existing.permissions())?;
        }
        Ok(Self::Draft(draft))
    }

    fn file(&self) -> &File {
        match self {
            Self::Draft(draft) => draft.file(),
            Self::Direct(file) => file,
        }
    }

    fn complete(self, content: &[u8], target: &Path) -> io::Result<()> {
        self.file().write_all(content)?;
        match self {
            Self::Draft(draft) => draft.rename(target),
            Self::Direct(_) => Ok(()),
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// Where the links at `path` end. A descriptor is an end, though it may lead on to a file: the
/// shell has opened that, perhaps to append to it.
fn follow_links(path: &Path) -> PathBuf {
    let mut target = std::path::absolute(path).unwrap_or(path.to_owned());
    for _ in 0..MOST_LINKS {
        match fs::read_link(&target) {
            Ok(next) if descriptor(&target).is_none() => target = folder_of(&target).join(next),
            _ => break,
        }
    }
    target
}

/// The number of the open descriptor that a path such as `/dev/fd/1` names.
fn descriptor(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let folder = fs::canonicalize(folder_of(path)).ok()?;
    (folder == fs::canonicalize("/dev/fd").ok()?).then_some(number)
}

/// The standard streams are shared and not opened anew, which fails for a socket and loses the
/// place in a file.
fn open_descriptor(number: u32, path: &Path) -> io::Result<File> {
    #[cfg(unix)]
    use std::os::fd::AsFd;
    match number {
        #[cfg(unix)]
        1 => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        #[cfg(unix)]
        2 => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => File::options().append(true).open(path),
    }
}

/// Whether both are one regular file. A terminal may well be both input and output.
fn is_same_file(input: &Path, output: &Path) -> bool {
    // Where the system has it, this leads to a file that the shell redirected.
    let input = if input == "-" {
        Path::new("/dev/stdin")
    } else {
        input
    };
    match (fs::canonicalize(input), fs::canonicalize(output)) {
        (Ok(input), Ok(output)) => input == output && output.is_file(),
        _ => false,
    }
}

fn cannot_write_there(path: &Path, cause: &io::Error) -> Error {
    Error::io("write there", cause).at(path.display())
}

//! A file that appears whole or not at all.
//!
//! Every table, picture and page reaches the disk through [`OutputFile`].

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, Result};

/// A file that is written under another name, and takes its own only once it is whole.
///
/// Make it before the work, so that a bad path fails at once.
#[derive(Debug)]
pub struct OutputFile {
    pub(super) path: PathBuf,
    /// Where a link at `path` leads.
    target: PathBuf,
    draft: Draft,
}

#[derive(Debug)]
enum Draft {
    Temporary(NamedTempFile),
    /// A device or a named pipe must not be replaced, so it is written directly.
    Direct(File),
}

impl OutputFile {
    /// Starts a file that will take the name `path`.
    ///
    /// # Errors
    /// Nothing can be written there, or `path` is one of `inputs`.
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<Self> {
        let target = fs::canonicalize(path).unwrap_or(path.to_owned());
        if inputs.iter().any(|input| leads_to(input, &target)) {
            let message = "this is also the input, which would be lost; write to another name";
            return Err(Error::data(message).at(path.display()));
        }
        let draft = Draft::open(&target).map_err(|cause| cannot_write_there(path, &cause))?;
        Ok(Self {
            path: path.to_owned(),
            target,
            draft,
        })
    }

    /// Another handle on the draft, for a writer to own.
    pub(super) fn handle(&self) -> Result<File> {
        let handle = self.draft.file().try_clone();
        handle.map_err(|cause| cannot_write_there(&self.path, &cause))
    }

    /// Writes `content`, and gives the file its name.
    ///
    /// # Errors
    /// The disk refuses.
    pub fn finish(self, content: &[u8]) -> Result<()> {
        let written = self.draft.complete(content, &self.target);
        written.map_err(|cause| Error::io("write it", &cause).at(self.path.display()))
    }
}

impl Draft {
    fn open(target: &Path) -> io::Result<Self> {
        let existing = fs::metadata(target).ok();
        if let Some(existing) = &existing
            && !existing.is_file()
        {
            return File::options().write(true).open(target).map(Self::Direct);
        }
        // Only a rename within one file system is atomic, so the draft lies beside its target.
        let folder = match target.parent() {
            Some(folder) if !folder.as_os_str().is_empty() => folder,
            _ => Path::new("."),
        };
        // A missing folder must fail here, where the error does not name the draft.
        fs::metadata(folder)?;
        let draft = tempfile::Builder::new()
            .prefix(".hurstkit-")
            .make_in(folder, |name| File::create_new(name))?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self::Temporary(draft))
    }

    fn file(&self) -> &File {
        match self {
            Self::Temporary(draft) => draft.as_file(),
            Self::Direct(file) => file,
        }
    }

    fn complete(self, content: &[u8], target: &Path) -> io::Result<()> {
        self.file().write_all(content)?;
        if let Self::Temporary(draft) = self {
            draft.persist(target)?;
        }
        Ok(())
    }
}

/// Whether `input` is the file at `target`, which has no links left in it.
fn leads_to(input: &Path, target: &Path) -> bool {
    let real = if input == "-" {
        // Where the system has it, this leads to a file that the shell redirected.
        fs::canonicalize("/dev/stdin")
    } else {
        fs::canonicalize(input)
    };
    real.is_ok_and(|real| real == target)
}

fn cannot_write_there(path: &Path, cause: &io::Error) -> Error {
    Error::io("write there", cause).at(path.display())
}

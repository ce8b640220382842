//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::Write;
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
    /// # Errors
    /// Nothing can be written there, or `path` is one of `inputs`.
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<Self> {
        let failed = |cause| Error::io("write there", &cause).at(path.display());
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        // Where the system has it, this leads to a file that the shell redirected.
        let real = |input: &&Path| {
            fs::canonicalize(if *input == Path::new("-") {
                Path::new("/dev/stdin")
            } else {
                input
            })
            .ok()
        };
        if inputs.iter().filter_map(real).any(|input| input == target) {
            return Err(Error::data(
                "this is also the input, which would be lost; write to another name",
            )
            .at(path.display()));
        }
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|about| !about.is_file()) {
            let draft = Draft::Direct(File::options().write(true).open(&target).map_err(failed)?);
            return Ok(Self {
                path: path.to_owned(),
                target,
                draft,
            });
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        fs::metadata(folder).map_err(failed)?;
        let draft = tempfile::Builder::new()
            .prefix(".hurstkit-")
            .make_in(folder, |name| File::create_new(name))
            .map_err(failed)?;
        existing
            .map_or(Ok(()), |about| {
                draft.as_file().set_permissions(about.permissions())
            })
            .map_err(failed)?;
        Ok(Self {
            path: path.to_owned(),
            target,
            draft: Draft::Temporary(draft),
        })
    }

    pub(super) fn handle(&self) -> Result<File> {
        match &self.draft {
            Draft::Temporary(draft) => draft.as_file().try_clone(),
            Draft::Direct(file) => file.try_clone(),
        }
        .map_err(|cause| Error::io("write there", &cause).at(self.path.display()))
    }

    /// Writes `content`, and gives the file its name.
    ///
    /// # Errors
    /// The disk refuses.
    pub fn finish(self, content: &[u8]) -> Result<()> {
        let written = self
            .handle()?
            .write_all(content)
            .and_then(|()| match self.draft {
                Draft::Temporary(draft) => draft
                    .persist(&self.target)
                    .map(drop)
                    .map_err(|failure| failure.error),
                Draft::Direct(_) => Ok(()),
            });
        written.map_err(|cause| Error::io("write it", &cause).at(self.path.display()))
    }
}

//! Results go to standard output or to a file, and everything else to standard error.

use super::failure::Failure;
use super::progress;
use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use tempfile::NamedTempFile;

/// Prints a line of the result. A `serde_json::Value` prints as one JSON line.
pub(super) fn line(text: impl Display) -> Result<(), Failure> {
    stream(|out| Ok(writeln!(out, "{text}")?))
}

/// Prints a long result through a buffer.
pub(super) fn stream(
    write: impl FnOnce(&mut dyn Write) -> Result<(), Failure>,
) -> Result<(), Failure> {
    progress::suspended(|| {
        let mut out = BufWriter::new(io::stdout().lock());
        write(&mut out)?;
        Ok(out.flush()?)
    })
}

/// Prints a line on standard error. If even that is closed, nobody can be told.
pub(super) fn remark(text: impl Display) {
    let _ = progress::suspended(|| io::stderr().write_all(format!("{text}\n").as_bytes()));
}

/// Prints `note: …` on standard error.
pub(super) fn note(text: impl Display) {
    remark(format_args!("note: {text}"));
}

/// Fails now if [`file`] could not write there, which is better than after a long run.
pub(super) fn check_file(path: &Path) -> Result<(), Failure> {
    if is_special(path) { Ok(()) } else { draft(path).map(drop).map_err(|e| unwritable(path, &e)) }
}

/// Writes a file whole or not at all: if `write` fails, what was there before stays.
pub(super) fn file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let failure = |error| unwritable(path, &error);
    let fill = |file: &fs::File| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush().map_err(failure)
    };
    if is_special(path) {
        return fill(&fs::File::create(path).map_err(failure)?);
    }
    // Through a link, it is the file at its end that is replaced.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let draft = draft(&target).map_err(failure)?;
    fill(draft.as_file())?;
    draft.persist(target).map(drop).map_err(|error| failure(error.error))
}

/// A device or a pipe, which must not be replaced.
fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// An empty file beside `path`, with the permissions that `path` has or would get.
fn draft(path: &Path) -> io::Result<NamedTempFile> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let create = |name: &Path| fs::OpenOptions::new().write(true).create_new(true).open(name);
    let folder = path.parent().unwrap_or(Path::new("."));
    let draft = tempfile::Builder::new().prefix(".hocore").make_in(folder, create)?;
    if let Ok(old) = path.metadata() {
        if old.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok(draft)
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::io(format!("write {}", path.display()), error)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limit;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.dot");
        file(&path, |out| Ok(out.write_all(b"old")?)).unwrap();
        let halfway = file(&path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(Limit::Time.into())
        });
        assert!(matches!(halfway, Err(Failure::Limit(Limit::Time))));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

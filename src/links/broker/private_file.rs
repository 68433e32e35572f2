//! Replaces a file that only its owner may read: whole, durably, and one writer at a time.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

/// `new_text` runs under the lock, so what it reads of the file is what gets replaced.
pub fn rewrite(file: &Path, new_text: impl FnOnce() -> Result<String>) -> Result<()> {
    let unwritable = || format!("cannot write {}. Check its folder and the rights", file.display());
    let folder = file.parent().filter(|path| *path != Path::new("")).unwrap_or(Path::new("."));
    // Without the lock, an addition could bring back a unit that was removed at the same moment.
    let lock = File::open(folder).with_context(unwritable)?;
    lock.lock().with_context(unwritable)?;
    replace(file, folder, &new_text()?).and_then(|()| lock.sync_all()).with_context(unwritable)
}

fn replace(file: &Path, folder: &Path, text: &str) -> io::Result<()> {
    // A temporary file is born with mode 0600.
    let mut draft = NamedTempFile::new_in(folder)?;
    if rustix::process::geteuid().is_root() {
        // The gateway's own user must still be able to read it after `sudo`.
        let model = fs::metadata(file).or_else(|_| fs::metadata(folder))?;
        fchown(&draft, Some(model.uid()), Some(model.gid()))?;
    }
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(file)?;
    Ok(())
}

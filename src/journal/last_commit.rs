//! The latest commit, in a file of its own. That takes one wait for the disk where sled takes three,
//! so replies can leave while sled catches up.
//!
//! It is overwritten only once sled has it durably. A torn one was never answered for.

use std::fs::File;
use std::io::{self, BufReader};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::Path;

use super::writes::{Decoder, Edit, Encoder};

pub const FILE: &str = "last-commit";

pub struct LastCommit(File);

impl LastCommit {
    /// Gives what it holds too, if that is whole.
    pub fn open(folder: &Path) -> io::Result<(Self, Option<Vec<Edit>>)> {
        let mut options = File::options();
        // It holds live codes.
        options.read(true).write(true).create(true).mode(0o600);
        let file = options.open(folder.join(FILE))?;
        let mut decoder = Decoder::new(BufReader::new(&file));
        let edits: io::Result<_> = std::iter::from_fn(|| decoder.read().transpose()).collect();
        match edits {
            Ok(edits) => Ok((Self(file), Some(edits))),
            Err(error) if error.raw_os_error().is_some() => Err(error),
            Err(_) => Ok((Self(file), None)),
        }
    }

    /// Writes in place, so that the file system seldom has a new length to record.
    pub fn replace(&self, edits: &[Edit]) -> io::Result<()> {
        let mut encoder = Encoder::new(Vec::new());
        for (key, value) in edits {
            encoder.write(key, value.as_deref())?;
        }
        let written = self.write_and_sync(&encoder.finish()?);
        if written.is_err() {
            // The next start could still read the commit from memory, though it was refused.
            let _ = self.0.set_len(0);
        }
        written
    }

    fn write_and_sync(&self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all_at(bytes, 0)?;
        self.0.sync_data()
    }
}

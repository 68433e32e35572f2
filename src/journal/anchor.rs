//! A note of how far the journal reached, kept outside sled. When sled finds damage it silently
//! drops all that follows, and what is left verifies; only this note shows the loss.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::chain::Head;

pub const FILE: &str = "anchor";
/// This is one sector, so that a write is whole or not at all.
const LENGTH: usize = 512;

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Mark {
    pub head: Head,
    /// This is kept so that no number is given out twice after a loss.
    pub last_permit: u32,
}

pub struct Anchor(File);

impl Anchor {
    pub fn open(folder: &Path) -> io::Result<Self> {
        File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(folder.join(FILE))
            .map(Self)
    }

    /// A new or unreadable anchor claims nothing.
    pub fn read(&self) -> Mark {
        let mut bytes = [0; LENGTH];
        if self.0.read_exact_at(&mut bytes, 0).is_err() {
            return Mark::default();
        }
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    /// This is called once the commit is durable, and is not synced itself: after a power cut the
    /// anchor may then be behind the journal, which is harmless, but never ahead.
    pub fn write(&self, mark: &Mark) -> io::Result<()> {
        self.0.write_all_at(format!("{:LENGTH$}", serde_json::to_string(mark)?).as_bytes(), 0)
    }
}

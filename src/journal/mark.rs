//! A gateway that has run leaves a mark outside its data folder. A folder that is lost, or a disk
//! that is not mounted, then cannot pass for a railway's first day.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::chain::split;
use super::{Doubt, Reader};

pub struct RunMark(pub PathBuf);

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Noted {
    /// The hash of the journal's first entry, which a backup keeps too.
    store: Option<String>,
    started: Timestamp,
    last_permit: u32,
}

impl RunMark {
    /// Gives a doubt if the gateway has run on another store than this one.
    pub fn doubt(&self, journal: &Reader, now: Timestamp) -> Option<Doubt> {
        let noted: Noted = match fs::read(&self.0) {
            Ok(json) => {
                serde_json::from_slice(&json).unwrap_or(Noted { started: now, ..Noted::default() })
            }
            Err(error) if error.kind() == ErrorKind::NotFound => return None,
            // A mark that cannot be read still shows that the gateway has run.
            Err(_) => Noted { started: now, ..Noted::default() },
        };
        let Noted { store, started, last_permit } = noted;
        let is_another = match (store, identity(journal)) {
            (Some(noted), Some(found)) => noted != found,
            _ => false,
        };
        let is_empty = journal.last_seq() == 0;
        if is_empty || is_another { Some(Doubt::Lost { started, last_permit }) } else { None }
    }

    pub fn leave(&self, journal: &Reader, now: Timestamp, last_permit: u32) -> io::Result<()> {
        let noted = Noted { store: identity(journal), started: now, last_permit };
        let folder =
            self.0.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(&serde_json::to_vec(&noted)?)?;
        file.as_file().sync_all()?;
        file.persist(&self.0)?;
        File::open(folder)?.sync_all()
    }
}

fn identity(journal: &Reader) -> Option<String> {
    let (_, first) = journal.stored(1, 1).next()?.ok()?;
    Some(hex::encode(split(&first).0))
}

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
    /// Whether the gateway has run on another store than this one.
    pub fn doubt(&self, journal: &Reader, now: Timestamp) -> Option<Doubt> {
        let noted: Noted = match fs::read(&self.0) {
            Ok(json) => {
                serde_json::from_slice(&json).unwrap_or(Noted { started: now, ..Noted::default() })
            }
            Err(error) if error.kind() == ErrorKind::NotFound => return None,
            // That it is there is enough.
            Err(_) => Noted { started: now, ..Noted::default() },
        };
        let is_another = noted.store.zip(identity(journal)).is_some_and(|(was, is)| was != is);
        let Noted { started, last_permit, .. } = noted;
        (journal.last_seq() == 0 || is_another).then_some(Doubt::Lost { started, last_permit })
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

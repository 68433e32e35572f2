//! The accounts as they stand on disk at this moment.

use std::collections::HashMap;
use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::accounts::{self, Account};
use super::filter;

pub struct Roster {
    file: PathBuf,
    stamp: Option<Stamp>,
    /// The file is held open so that the next version cannot reuse its inode, and with it the stamp.
    _read: Option<File>,
    units: HashMap<String, Rights>,
}

pub struct Rights {
    password_hash: blake3::Hash,
    writable: Vec<String>,
    readable: Vec<String>,
}

#[derive(PartialEq)]
struct Stamp {
    inode: u64,
    bytes: u64,
    changed: (i64, i64),
}

impl Roster {
    pub fn read(file: PathBuf) -> Self {
        let (held, stamp) = (File::open(&file).ok(), Stamp::of(&file));
        // The old list is no fallback: the faulty edit may have been meant to shut a unit out.
        let accounts = accounts::read(&file).unwrap_or_else(|problems| {
            tracing::error!("the broker refuses every unit until this is corrected: {problems}");
            Vec::new()
        });
        let units = accounts.into_iter().filter_map(Rights::of).collect();
        Self { file, stamp, _read: held, units }
    }

    /// One `stat` a call buys that no message passes after its unit was removed.
    pub fn refresh(&mut self) {
        if Stamp::of(&self.file) != self.stamp {
            *self = Self::read(self.file.clone());
        }
    }

    pub fn has(&self, id: &str) -> bool {
        self.units.contains_key(id)
    }

    pub fn rights(&self, id: &str, password_hash: blake3::Hash) -> Option<&Rights> {
        // `blake3::Hash` compares in constant time.
        self.units.get(id).filter(|rights| rights.password_hash == password_hash)
    }
}

impl Rights {
    fn of(account: Account) -> Option<(String, Self)> {
        let password_hash = blake3::Hash::from_hex(&account.password_hash).ok()?;
        let rights =
            Self { password_hash, writable: account.writable(), readable: account.readable() };
        Some((account.id, rights))
    }

    pub fn may_write(&self, topic: &str) -> bool {
        filter::is_literal(topic) && self.writable.iter().any(|own| filter::covers(own, topic))
    }

    pub fn may_read(&self, wanted: &str) -> bool {
        self.readable.iter().any(|own| filter::covers(own, wanted))
    }
}

impl Stamp {
    fn of(file: &Path) -> Option<Self> {
        let now = fs::metadata(file).ok()?;
        Some(Self { inode: now.ino(), bytes: now.len(), changed: (now.ctime(), now.ctime_nsec()) })
    }
}

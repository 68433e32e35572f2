//! The hash chain. An entry is stored as 32 bytes of hash and its JSON, and the hash is BLAKE3 of
//! the hash before it and that JSON.

use std::io;

use serde::{Deserialize, Serialize};

use super::archive::Volumes;
use super::{keys, read};

pub type Hash = [u8; 32];

/// The end of the chain. It is stored too, so that a lost tail shows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Head {
    pub seq: u64,
    pub hash: Hash,
}

impl Head {
    /// Finds where to go on from, even in a damaged store: past every entry and every note of the
    /// head. Among equals the store's own word counts.
    pub fn of(volumes: &Volumes, noted: impl Iterator<Item = Self>) -> io::Result<Self> {
        let last = volumes.last()?.map(|(seq, value)| Self { seq, hash: split(&value).0 });
        let stored = read::<Self>(&volumes.db, keys::HEAD).ok().flatten();
        Ok(noted.chain(last).chain(stored).max_by_key(|head| head.seq).unwrap_or_default())
    }

    /// Gives the head after a stored entry, which must be the next one and be linked to this.
    pub fn follow(self, seq: u64, stored: &[u8]) -> Result<Self, Break> {
        let (next, (hash, json)) = (self.seq.saturating_add(1), split(stored));
        if seq != next {
            Err(Break::Missing(next))
        } else if hash != link(&self.hash, json) {
            Err(Break::Altered(next))
        } else {
            Ok(Self { seq, hash })
        }
    }

    /// Gives the new head, and the bytes to store.
    pub fn extend(self, json: &[u8]) -> (Self, Vec<u8>) {
        let hash = link(&self.hash, json);
        (Self { seq: self.seq + 1, hash }, [&hash, json].concat())
    }
}

fn link(previous: &Hash, json: &[u8]) -> Hash {
    blake3::Hasher::new().update(previous).update(json).finalize().into()
}

pub(super) fn split(stored: &[u8]) -> (Hash, &[u8]) {
    match stored.split_first_chunk() {
        Some((hash, json)) => (*hash, json),
        None => (Hash::default(), stored),
    }
}

/// Why a journal does not verify.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Break {
    #[error("entry {0} is missing")]
    Missing(u64),
    #[error("entry {0} has been altered or moved")]
    Altered(u64),
    #[error("entry {0} cannot be read: {1}")]
    Unreadable(u64, String),
}

impl Break {
    pub fn advice(&self) -> String {
        format!(
            "The journal does not verify: {self}. Keep a copy of the data folder, and check the disk."
        )
    }
}

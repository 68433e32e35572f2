//! The store: a hash-chained journal, snapshots of the state, and the outbox.
//! Whatever is staged between two commits reaches the disk together or not at all.

mod anchor;
mod archive;
pub mod backup;
mod chain;
mod entry;
mod error;
mod export;
mod keys;
mod last_commit;
mod mark;
mod reader;
mod recovery;
mod tree;
mod writes;

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use serde::Serialize;
use serde::de::DeserializeOwned;

use anchor::{Anchor, Mark};
use archive::{Volumes, volume_of};
pub use chain::Break;
use chain::Head;
pub use entry::{Delivery, Entry, Record};
pub use error::StoreError;
pub use export::Line;
use last_commit::LastCommit;
pub use mark::RunMark;
pub use reader::Reader;
pub use recovery::{Doubt, Recovered};
use tree::read;
use writes::Edit;

use crate::rules::{Moment, State};

/// The version of what is stored. It rises when an older gateway could misread a store.
const FORMAT: u32 = 2;
/// The first format with a record of units.
const FORMAT_WITH_UNITS: u32 = 2;
const SNAPSHOT_EVERY: u64 = 2_000;
/// How many messages are remembered, to know one that comes twice.
const FINGERPRINTS_KEPT: u64 = 1 << 16;

pub struct Journal {
    volumes: Volumes,
    /// The volumes before this one are known to be sealed.
    open_volume: u64,
    folder: PathBuf,
    /// This holds the lock on the data folder, and names its file system to `syncfs`.
    lock: File,
    anchor: Anchor,
    last_commit: LastCommit,
    commits: u64,
    head: Head,
    committed_seq: u64,
    /// The last commit, until sled has it.
    unfiled: Option<(Vec<Edit>, Mark)>,
    /// The last entry that sled has durably.
    filed_seq: Arc<AtomicU64>,
    snapshot_seq: u64,
    fingerprints: u64,
    /// The format that the store was found in, unless it is new.
    found_format: Option<u32>,
    staged: Staged,
}

#[derive(Default)]
struct Staged {
    writes: Vec<Edit>,
    fingerprints: HashSet<[u8; 16]>,
    /// The error is kept for the commit to report, so that staging itself cannot fail.
    error: Option<StoreError>,
}

impl Journal {
    pub fn exists(folder: &Path) -> bool {
        folder.join(tree::STORE).exists()
    }

    pub fn open(folder: &Path) -> Result<Self, StoreError> {
        let unusable = |error| StoreError::Folder(folder.to_owned(), error);
        tree::require_own(&folder.join(tree::STORE))?;
        let lock = tree::lock(folder)?;
        if folder.join(tree::UNFINISHED).exists() && !Self::exists(folder) {
            return Err(StoreError::HalfRestored(folder.to_owned()));
        }
        let volumes = Volumes::open(&folder.join(tree::STORE))?;
        let db = &volumes.db;

        let format = read(db, keys::FORMAT)?;
        if let Some(newer) = format
            && newer > FORMAT
        {
            return Err(StoreError::Newer(newer));
        }
        let (last_commit, last_edits) = LastCommit::open(folder).map_err(unusable)?;
        let answered = last_edits.as_deref().and_then(head_after);
        let commits = file_last_commit(db, last_edits, &lock)?;
        let anchor = Anchor::open(folder).map_err(unusable)?;
        let noted = [anchor.read().head].into_iter().chain(answered);
        let head = Head::of(&volumes, noted).map_err(unusable)?;
        let mut journal = Self {
            fingerprints: read(db, keys::FINGERPRINT_COUNT)?.unwrap_or(0),
            found_format: format,
            committed_seq: head.seq,
            unfiled: None,
            filed_seq: Arc::new(AtomicU64::new(head.seq)),
            folder: folder.to_owned(),
            snapshot_seq: 0,
            staged: Staged::default(),
            open_volume: 0,
            volumes,
            lock,
            anchor,
            last_commit,
            commits,
            head,
        };
        if format != Some(FORMAT) {
            journal.put(keys::FORMAT, &FORMAT);
        }
        Ok(journal)
    }

    pub fn reader(&self) -> Reader {
        Reader { volumes: self.volumes.clone(), filed_seq: Arc::clone(&self.filed_seq) }
    }

    pub fn committed_seq(&self) -> u64 {
        self.committed_seq
    }

    /// Gives the number of the last entry, staged or not.
    pub fn last_seq(&self) -> u64 {
        self.head.seq
    }

    pub fn append(&mut self, now: Moment, record: Record) -> Entry {
        let entry = Entry { seq: self.head.seq + 1, now, record };
        let json = self.encode(&entry);
        let (head, stored) = self.head.extend(&json);
        self.head = head;
        self.staged.writes.push((keys::entry(entry.seq), Some(stored)));
        entry
    }

    pub fn put_outgoing(&mut self, id: u64, text: &impl Serialize) {
        self.put(&keys::outgoing(id), text);
    }

    pub fn remove_outgoing(&mut self, id: u64) {
        self.staged.writes.push((keys::outgoing(id), None));
    }

    pub fn outgoing<T: DeserializeOwned>(&self) -> Result<Vec<T>, StoreError> {
        let stored = self.volumes.db.scan_prefix(keys::OUTGOING).values();
        stored.map(|value| Ok(serde_json::from_slice(&value?)?)).collect()
    }

    /// Stages the parts of long texts that are not whole yet.
    pub fn put_parts(&mut self, parts: &impl Serialize) {
        self.put(keys::PARTS, parts);
    }

    pub fn parts<T: DeserializeOwned + Default>(&self) -> Result<T, StoreError> {
        Ok(read(&self.volumes.db, keys::PARTS)?.unwrap_or_default())
    }

    /// Stages how each crew could be reached when its permit came into force.
    pub fn put_crews(&mut self, crews: &impl Serialize) {
        self.put(keys::CREWS, crews);
    }

    pub fn crews<T: DeserializeOwned + Default>(&self) -> Result<T, StoreError> {
        Ok(read(&self.volumes.db, keys::CREWS)?.unwrap_or_default())
    }

    /// Notes a message, and says whether it is new.
    pub fn first_sight(&mut self, fingerprint: [u8; 16]) -> bool {
        let slot = keys::fingerprint_slot(self.fingerprints % FINGERPRINTS_KEPT);
        let (seen, displaced) = match self.look_up(&fingerprint, &slot) {
            Ok(found) => found,
            Err(error) => {
                self.staged.error = Some(error.into());
                (false, None)
            }
        };
        if seen || !self.staged.fingerprints.insert(fingerprint) {
            return false;
        }
        if let Some(old) = displaced {
            self.staged.writes.push((keys::fingerprint(&old), None));
        }
        self.staged.writes.push((keys::fingerprint(&fingerprint), Some(Vec::new())));
        self.staged.writes.push((slot, Some(fingerprint.to_vec())));
        self.fingerprints += 1;
        self.put(keys::FINGERPRINT_COUNT, &self.fingerprints.clone());
        true
    }

    /// Says whether the store knows a fingerprint, and which one a full ring has in its slot.
    fn look_up(&self, fingerprint: &[u8], slot: &[u8]) -> sled::Result<(bool, Option<sled::IVec>)> {
        let seen = self.volumes.db.contains_key(keys::fingerprint(fingerprint))?;
        let is_ring_full = self.fingerprints >= FINGERPRINTS_KEPT;
        let displaced = if is_ring_full { self.volumes.db.get(slot)? } else { None };
        Ok((seen, displaced))
    }

    /// Puts all that is staged on the disk. `state` must be the state after it. Nothing reads it
    /// back before it is [filed](Self::file).
    pub fn commit(&mut self, state: &State) -> Result<(), StoreError> {
        self.file()?;
        if self.staged.writes.is_empty() && self.staged.error.is_none() {
            return Ok(());
        }
        if self.head.seq >= self.snapshot_seq + SNAPSHOT_EVERY {
            self.stage_snapshot(state);
        }
        self.put(keys::HEAD, &self.head.clone());
        self.commits = self.commits.saturating_add(1);
        self.put(keys::COMMITS, &self.commits.clone());
        let staged = std::mem::take(&mut self.staged);
        if let Some(error) = staged.error {
            return Err(error);
        }
        self.last_commit.replace(&staged.writes).map_err(|error| self.unusable(error))?;
        self.committed_seq = self.head.seq;
        self.unfiled =
            Some((staged.writes, Mark { head: self.head, last_permit: state.last.permit }));
        Ok(())
    }

    pub fn is_filed(&self) -> bool {
        self.unfiled.is_none()
    }

    /// Carries the last commit into sled. After an error nothing more may be committed, so that the
    /// next start can still do this.
    pub fn file(&mut self) -> Result<(), StoreError> {
        let Some((edits, mark)) = self.unfiled.take() else { return Ok(()) };
        tree::write(&self.volumes.db, edits, &self.lock)?;
        self.filed_seq.store(mark.head.seq, Ordering::Release);
        self.anchor.write(&mark).map_err(|error| self.unusable(error))?;
        if volume_of(mark.head.seq) > self.open_volume {
            self.open_volume = volume_of(mark.head.seq);
            self.volumes.seal_before(self.open_volume, &self.lock)?;
        }
        Ok(())
    }

    fn unusable(&self, error: io::Error) -> StoreError {
        StoreError::Folder(self.folder.clone(), error)
    }

    /// This is for a store that has failed, and is written to no more.
    pub fn discard_staged(&mut self) {
        self.staged = Staged::default();
    }

    fn put(&mut self, key: &[u8], value: &impl Serialize) {
        let json = self.encode(value);
        self.staged.writes.push((key.to_vec(), Some(json)));
    }

    fn encode(&mut self, value: &impl Serialize) -> Vec<u8> {
        serde_json::to_vec(value).unwrap_or_else(|error| {
            self.staged.error = Some(error.into());
            Vec::new()
        })
    }
}

/// Gives the head of the chain as a commit left it.
fn head_after(edits: &[Edit]) -> Option<Head> {
    let (_, head) = edits.iter().find(|(key, _)| key == keys::HEAD)?;
    serde_json::from_slice(head.as_ref()?).ok()
}

/// Files the last commit if a crash came before that was done, and gives the number of commits.
fn file_last_commit(
    db: &sled::Db,
    edits: Option<Vec<Edit>>,
    lock: &File,
) -> Result<u64, StoreError> {
    let filed = read::<u64>(db, keys::COMMITS)?.unwrap_or(0);
    let next = filed.saturating_add(1);
    let counts_as_next = (keys::COMMITS.to_vec(), Some(serde_json::to_vec(&next)?));
    if let Some(edits) = edits
        && edits.contains(&counts_as_next)
    {
        tree::write(db, edits, lock)?;
        return Ok(next);
    }
    // A killed gateway may have left its last commit to sled, but not yet to the disk.
    tree::sync(lock)?;
    Ok(filed)
}

#[cfg(test)]
mod tests;

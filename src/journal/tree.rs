//! The sled tree: who may open it, and how a write to it is made durable.

use std::fs::{self, DirBuilder, File};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::Path;
use std::time::Duration;

use serde::de::DeserializeOwned;

use super::StoreError;
use super::writes::Edit;

pub const STORE: &str = "store";
/// A store that is being restored.
pub const UNFINISHED: &str = "store.restoring";
const CACHE_BYTES: u64 = 4 << 20;
/// This is a part of the stored format. A page over a quarter of it goes to a file of its own, and if
/// a power cut loses that file, sled passes over the page and applies what follows.
const SEGMENT_BYTES: usize = 4 << 20;

/// Files that root made there would keep the owner's gateway from starting.
pub fn require_own(path: &Path) -> Result<(), StoreError> {
    match fs::metadata(path) {
        Ok(found) if found.uid() != rustix::process::geteuid().as_raw() => {
            Err(StoreError::OtherOwner(path.to_owned()))
        }
        _ => Ok(()),
    }
}

/// Keeps other gateways out of the data folder for as long as the file stays open.
pub fn lock(folder: &Path) -> Result<File, StoreError> {
    let unusable = |error| StoreError::Folder(folder.to_owned(), error);
    fs::create_dir_all(folder).map_err(unusable)?;
    let lock = File::options().create(true).append(true).open(folder.join("lock"));
    let lock = lock.map_err(unusable)?;
    match lock.try_lock() {
        Ok(()) => Ok(lock),
        Err(fs::TryLockError::WouldBlock) => Err(StoreError::InUse(folder.to_owned())),
        Err(fs::TryLockError::Error(error)) => Err(unusable(error)),
    }
}

pub fn open(store: &Path) -> Result<sled::Db, StoreError> {
    let unusable = |error| StoreError::Folder(store.to_owned(), error);
    if !store.exists() {
        // sled cannot open a store that it died while making, so one takes its name only when whole.
        let new = store.with_extension("new");
        // Mostly there is none. One that stays is reported by what follows.
        let _ = fs::remove_dir_all(&new);
        // It holds live codes, while other logins must be able to reach the socket beside it.
        DirBuilder::new().mode(0o700).create(&new).map_err(unusable)?;
        open_sled(&new)?.flush()?;
        sync(&File::open(&new).map_err(unusable)?)?;
        fs::rename(&new, store).map_err(unusable)?;
    }
    remove_half_written(store).map_err(unusable)?;
    open_sled(store)
}

fn open_sled(store: &Path) -> Result<sled::Db, StoreError> {
    const TRIES: u32 = 500;
    let config = || {
        let config = sled::Config::new().path(store).segment_size(SEGMENT_BYTES);
        config.cache_capacity(CACHE_BYTES).flush_every_ms(None)
    };
    // sled's threads keep its own lock for a moment after a store is closed. Ours is held by now, so
    // that lock is about to go.
    for _ in 1..TRIES {
        match config().open() {
            Err(sled::Error::Io(error)) if error.to_string().contains("could not acquire lock") => {
                std::thread::sleep(Duration::from_millis(10));
            }
            opened => return Ok(opened?),
        }
    }
    Ok(config().open()?)
}

/// As it opens, sled writes a snapshot of its pages beside the last one, and takes it for corruption
/// if it died halfway.
fn remove_half_written(store: &Path) -> io::Result<()> {
    for entry in fs::read_dir(store)? {
        let path = entry?.path();
        if path.extension().is_some_and(|end| end == "generating") {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

pub fn read<T: DeserializeOwned>(db: &sled::Db, key: &[u8]) -> Result<Option<T>, StoreError> {
    let Some(value) = db.get(key)? else { return Ok(None) };
    Ok(Some(serde_json::from_slice(&value)?))
}

/// `beside` is any file on the store's file system.
pub fn write(db: &sled::Db, edits: Vec<Edit>, beside: &File) -> Result<(), StoreError> {
    let mut batch = sled::Batch::default();
    for (key, value) in edits {
        match value {
            Some(value) => batch.insert(key, value),
            None => batch.remove(key),
        }
    }
    db.apply_batch(batch)?;
    // On Linux sled's flush only starts the writing, and it never syncs its blob files.
    db.flush()?;
    sync(beside)
}

pub fn sync(beside: &File) -> Result<(), StoreError> {
    rustix::fs::syncfs(beside).map_err(|errno| sled::Error::Io(errno.into()).into())
}

//! A backup is a line that names its format, and then the journal and its snapshot as
//! [writes](super::writes). The outbox is left out: its texts would be stale by any restore.

use std::fs::{self, File};
use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::archive::{VOLUME_ENTRIES, Volumes, volume_of};
use super::chain::{Break, Head, split};
use super::tree::{self, STORE, UNFINISHED};
use super::writes::{Decoder, Encoder};
use super::{FORMAT, Reader, StoreError, anchor, keys, last_commit};

const MAGIC: &str = "lineclear backup, format ";

#[derive(Debug, thiserror::Error)]
pub enum BackupError {
    #[error("it is no lineclear backup. Name a file that `lineclear backup` wrote")]
    Foreign,
    #[error("it is cut short or damaged ({0}). Use another backup")]
    Damaged(io::Error),
    #[error("{0} is in the way. Move the old data folder aside, and keep it")]
    NotEmpty(PathBuf),
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl Reader {
    /// Entries never change, so those up to one head are consistent while the gateway writes on.
    pub fn back_up(&self, mut out: impl Write) -> io::Result<()> {
        // A store that no gateway has upgraded yet is still upgraded after a restore.
        let format = tree::read(&self.volumes.db, keys::FORMAT).ok().flatten().unwrap_or(FORMAT);
        writeln!(out, "{MAGIC}{format}")?;
        let (mut encoder, db) = (Encoder::new(out), &self.volumes.db);
        // These are read before the head, since neither may lie past the head.
        for key in [keys::CHECKED_FROM, keys::SNAPSHOT] {
            if let Some(value) = db.get(key)? {
                encoder.write(key, Some(&value))?;
            }
        }
        let head = tree::read::<Head>(db, keys::HEAD).ok().flatten().unwrap_or_default();
        for stored in self.stored(1, head.seq.max(self.last_seq())) {
            // What can be read is worth keeping, and `check` finds the gap.
            let Ok((seq, value)) = stored else { continue };
            encoder.write(&keys::entry(seq), Some(&value))?;
        }
        encoder.write(keys::HEAD, Some(&serde_json::to_vec(&head)?))?;
        encoder.finish().map(drop)
    }
}

pub fn is_backup(file: impl Read) -> bool {
    !matches!(require_format(&mut io::BufReader::new(file)), Err(BackupError::Foreign))
}

pub struct Checked {
    pub entries: u64,
    /// The first break in its chain, but for any that a controller has accounted for.
    pub broken: Option<Break>,
}

/// Reads a backup to its checksum.
pub fn check(backup: impl BufRead) -> Result<Checked, BackupError> {
    let (mut chain, mut checked_from) = (Ok(Head::default()), 0);
    let (_, entries) = read(backup, |key, value| {
        let Ok(head) = chain else { return Ok(()) };
        match keys::seq_of(&key) {
            Some(seq) if seq <= checked_from => chain = Ok(Head { seq, hash: split(&value).0 }),
            Some(seq) => chain = head.follow(seq, &value),
            None if key == keys::CHECKED_FROM => checked_from = serde_json::from_slice(&value)?,
            None if key == keys::HEAD && serde_json::from_slice::<Head>(&value)?.seq > head.seq => {
                chain = Err(Break::Missing(head.seq + 1));
            }
            None => {}
        }
        Ok(())
    })?;
    Ok(Checked { entries, broken: chain.err() })
}

/// The store appears whole or not at all, marked so that the gateway starts suspended.
pub fn restore(backup: impl BufRead, folder: &Path) -> Result<u64, BackupError> {
    let unusable = |error| StoreError::Folder(folder.to_owned(), error);
    tree::require_own(folder)?;
    let lock = tree::lock(folder)?;
    let mut own_files =
        [STORE, anchor::FILE, last_commit::FILE].map(|name| folder.join(name)).into_iter();
    if let Some(path) = own_files.find(|path| path.exists()) {
        return Err(BackupError::NotEmpty(path));
    }
    let unfinished = folder.join(UNFINISHED);
    // Mostly there is none. One that stays is reported by what follows.
    let _ = fs::remove_dir_all(&unfinished);
    let entries =
        fill(backup, &unfinished, &lock).inspect_err(|_| drop(fs::remove_dir_all(&unfinished)))?;
    fs::rename(&unfinished, folder.join(STORE)).map_err(unusable)?;
    tree::sync(&lock)?;
    Ok(entries)
}

fn fill(backup: impl BufRead, store: &Path, lock: &File) -> Result<u64, BackupError> {
    let volumes = Volumes::open(store)?;
    let (format, entries) = read(backup, |key, value| {
        if let Some(seq) = keys::seq_of(&key)
            && seq % VOLUME_ENTRIES == 0
        {
            volumes.seal_before(volume_of(seq), lock)?;
        }
        Ok(volumes.db.insert(key, value).map(drop)?)
    })?;
    let marks = [(keys::FORMAT, format.to_string()), (keys::RESTORED, true.to_string())];
    let marks = marks.map(|(key, value)| (key.to_vec(), Some(value.into_bytes())));
    tree::write(&volumes.db, marks.into(), lock)?;
    Ok(entries)
}

/// Gives the format and the number of entries.
fn read(
    mut backup: impl BufRead,
    mut keep: impl FnMut(Vec<u8>, Vec<u8>) -> Result<(), StoreError>,
) -> Result<(u32, u64), BackupError> {
    let format = require_format(&mut backup)?;
    let (mut decoder, mut entries) = (Decoder::new(backup), 0);
    while let Some((key, value)) = decoder.read().map_err(BackupError::Damaged)? {
        entries += u64::from(key.starts_with(keys::ENTRIES));
        keep(key, value.unwrap_or_default())?;
    }
    Ok((format, entries))
}

fn require_format(backup: &mut impl BufRead) -> Result<u32, BackupError> {
    let mut line = String::new();
    // What is not text at all is simply no backup.
    if let Err(error) = backup.take(64).read_line(&mut line)
        && error.kind() != ErrorKind::InvalidData
    {
        return Err(BackupError::Damaged(error));
    }
    let number = line.strip_prefix(MAGIC).ok_or(BackupError::Foreign)?;
    let format = number.trim_end().parse().map_err(|_| BackupError::Foreign)?;
    if format > FORMAT {
        return Err(StoreError::Newer(format).into());
    }
    Ok(format)
}

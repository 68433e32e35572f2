//! Older entries, in files that are never written again. sled's memory and its time to open grow
//! with what it holds, so it keeps only the volume that is being filled.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

use super::writes::{Decoder, Encoder};
use super::{StoreError, keys, tree};

/// This is a part of the stored format.
pub const VOLUME_ENTRIES: u64 = 4_096;

/// An entry's number, and its hash and JSON.
pub type Stored = (u64, Vec<u8>);

/// Every entry, wherever it lies.
#[derive(Clone)]
pub struct Volumes {
    pub db: sled::Db,
    folder: PathBuf,
}

pub fn volume_of(seq: u64) -> u64 {
    seq / VOLUME_ENTRIES
}

impl Volumes {
    pub fn open(store: &Path) -> Result<Self, StoreError> {
        Ok(Self { db: tree::open(store)?, folder: store.join("archive") })
    }

    fn path(&self, volume: u64) -> PathBuf {
        self.folder.join(format!("{volume:06}"))
    }

    /// Reads a volume's entries from `first` on.
    pub fn read(&self, volume: u64, first: u64) -> io::Result<Vec<Stored>> {
        // sled is read first: the volume's file is in place before sled begins to drop its entries.
        let live = self.live(volume, first)?;
        let mut decoder = match File::open(self.path(volume)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(live),
            file => Decoder::new(BufReader::new(file?)),
        };
        // What can be read of a damaged file lets the hash chain name the very entry.
        let edits = std::iter::from_fn(|| decoder.read().ok()?).take(VOLUME_ENTRIES as usize);
        let sealed = edits.filter_map(|(key, value)| Some((keys::seq_of(&key)?, value?)));
        Ok(sealed.filter(|(seq, _)| *seq >= first).collect())
    }

    fn live(&self, volume: u64, first: u64) -> sled::Result<Vec<Stored>> {
        let start = volume.saturating_mul(VOLUME_ENTRIES);
        let [first, last] = [start.max(first), start.saturating_add(VOLUME_ENTRIES - 1)];
        let mut entries = Vec::new();
        for item in self.db.range(keys::entry(first)..=keys::entry(last)) {
            let (key, value) = item?;
            if let Some(seq) = keys::seq_of(&key) {
                entries.push((seq, value.to_vec()));
            }
        }
        Ok(entries)
    }

    pub fn last(&self) -> io::Result<Option<Stored>> {
        let live = self.db.scan_prefix(keys::ENTRIES).next_back().transpose()?;
        let live = live.and_then(|(key, value)| Some((keys::seq_of(&key)?, value.to_vec())));
        let names = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let numbers = names.filter_map(|found| found.file_name().to_str()?.parse::<u64>().ok());
        let Some(last_sealed) = numbers.max() else { return Ok(live) };
        if live.as_ref().is_some_and(|(seq, _)| volume_of(*seq) > last_sealed) {
            return Ok(live);
        }
        Ok(self.read(last_sealed, 0)?.pop().filter(|(seq, _)| volume_of(*seq) == last_sealed))
    }

    /// Moves the volumes before `current` out of sled. If it is cut short, it can be done again.
    pub fn seal_before(&self, current: u64, beside: &File) -> Result<(), StoreError> {
        while let Some((key, _)) = self.db.scan_prefix(keys::ENTRIES).next().transpose()?
            && let Some(volume) = keys::seq_of(&key).map(volume_of)
            && volume < current
        {
            let entries = self.live(volume, 0)?;
            // A file from an earlier try may have been damaged since, so it stays only if it has more.
            if !self.read(volume, 0).is_ok_and(|sealed| sealed.len() > entries.len()) {
                let written = self.write(volume, &entries);
                written.map_err(|error| StoreError::Folder(self.folder.clone(), error))?;
            }
            tree::sync(beside)?;
            let removals = entries.iter().map(|(seq, _)| (keys::entry(*seq), None));
            tree::write(&self.db, removals.collect(), beside)?;
        }
        Ok(())
    }

    fn write(&self, volume: u64, entries: &[Stored]) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let unfinished = self.folder.join("unfinished");
        let file = File::create(&unfinished)?;
        let mut encoder = Encoder::new(BufWriter::new(&file));
        for (seq, value) in entries {
            encoder.write(&keys::entry(*seq), Some(value))?;
        }
        encoder.finish()?;
        file.sync_all()?;
        fs::rename(unfinished, self.path(volume))
    }
}

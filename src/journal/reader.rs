//! Reading and verifying what is safely on disk, while the gateway goes on writing.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::archive::{Stored, VOLUME_ENTRIES, Volumes, volume_of};
use super::chain::{Break, Hash, Head, split};
use super::{Entry, keys, read};

#[derive(Clone)]
pub struct Reader {
    pub(super) volumes: Volumes,
    pub(super) filed_seq: Arc<AtomicU64>,
}

impl Reader {
    pub fn last_seq(&self) -> u64 {
        self.filed_seq.load(Ordering::Acquire)
    }

    /// Gives the entries from `first` to `last` that are there, with one volume in memory at a time.
    pub(super) fn stored(
        &self,
        first: u64,
        last: u64,
    ) -> impl DoubleEndedIterator<Item = Result<Stored, Break>> + use<> {
        let volumes = self.volumes.clone();
        (volume_of(first)..=volume_of(last)).flat_map(move |volume| {
            match volumes.read(volume, first) {
                Ok(all) => all.into_iter().filter(|(seq, _)| *seq <= last).map(Ok).collect(),
                Err(error) => {
                    vec![Err(Break::Unreadable(
                        first.max(volume * VOLUME_ENTRIES),
                        error.to_string(),
                    ))]
                }
            }
        })
    }

    /// Gives the entries after `seq`, as far as the journal reaches now.
    pub fn entries_after(
        &self,
        seq: u64,
    ) -> impl DoubleEndedIterator<Item = Result<Entry, Break>> + use<> {
        self.stored(seq.saturating_add(1), self.last_seq()).map(|stored| {
            let (seq, value) = stored?;
            serde_json::from_slice(split(&value).1)
                .map_err(|error| Break::Unreadable(seq, error.to_string()))
        })
    }

    /// Checks the whole chain, and gives its length and its last hash.
    pub fn verify(&self) -> Result<(u64, String), Break> {
        let last = self.last_seq();
        Ok((last, hex::encode(self.verify_between(0, last)?)))
    }

    /// Checks the entries after `from`, whose own hash is taken as it stands, up to `to`.
    pub fn verify_between(&self, from: u64, to: u64) -> Result<Hash, Break> {
        let mut stored = self.stored(from.max(1), to.max(from));
        let mut next = |seq| stored.next().unwrap_or(Err(Break::Missing(seq)));
        let mut head = Head::default();
        if from > 0 {
            let (seq, value) = next(from)?;
            head = Head { seq, hash: split(&value).0 };
        }
        if head.seq != from {
            return Err(Break::Missing(from));
        }
        while head.seq < to {
            let (seq, value) = next(head.seq + 1)?;
            head = head.follow(seq, &value)?;
        }
        match read::<Head>(&self.volumes.db, keys::HEAD) {
            Ok(Some(noted)) if noted.seq > to || noted == head => Ok(head.hash),
            Ok(None) if to == 0 => Ok(head.hash),
            _ => Err(Break::Altered(to)),
        }
    }
}

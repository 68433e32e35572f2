//! From the store back to the state: the latest snapshot, and the events after it.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::chain::split;
use super::{Break, Entry, FORMAT_WITH_UNITS, Journal, Record, StoreError, keys, read};
use crate::rules::{LastTrips, Moment, State};

/// So many of the latest entries are verified before the gateway starts; the rest while it runs.
const VERIFIED_AT_ONCE: u64 = 10_000;

#[derive(Serialize, Deserialize)]
struct Snapshot<S> {
    seq: u64,
    state: S,
}

pub struct Recovered {
    pub state: State,
    /// When the last entry was made.
    pub last: Option<Moment>,
    pub doubt: Option<Doubt>,
    /// What the journal shows of the units, in a store from before the record of them.
    pub last_trips: Option<LastTrips>,
    /// The older entries that are still to be verified, as `(from, to)`.
    pub unverified: (u64, u64),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Doubt {
    Broken(Break),
    /// A write failed the last time that the gateway ran.
    FailedWrite,
    /// The store comes from a backup, and knows nothing of what happened since.
    Restored,
    /// The gateway has run on another store, last at that time and with that many permits given.
    Lost {
        started: Timestamp,
        last_permit: u32,
    },
}

impl Doubt {
    pub fn has_lost_entries(&self) -> bool {
        *self != Self::FailedWrite
    }
}

impl Journal {
    pub fn recover(&mut self) -> Result<Recovered, StoreError> {
        let reader = self.reader();
        let Snapshot { seq, mut state } =
            self.snapshot()?.unwrap_or(Snapshot { seq: 0, state: State::default() });
        self.snapshot_seq = seq;

        let checked_from = read(&self.volumes.db, keys::CHECKED_FROM)?.unwrap_or(0);
        // Whatever is replayed is verified, even past a break that has been accounted for.
        let recent = self.head.seq.saturating_sub(VERIFIED_AT_ONCE).max(checked_from).min(seq);
        let mut broken = reader.verify_between(recent, self.head.seq.max(seq)).err();
        for entry in reader.entries_after(seq) {
            match entry {
                Ok(Entry { record: Record::Event(event), now, .. }) => state.apply(&event, now),
                Ok(_) => {}
                Err(unreadable) => broken = broken.or(Some(unreadable)),
            }
        }
        state.last.permit = state.last.permit.max(self.anchor.read().last_permit);
        let last_readable = reader.entries_after(0).rev().take(100).find_map(Result::ok);
        Ok(Recovered {
            state,
            last: last_readable.map(|entry| entry.now),
            doubt: self.gravest_doubt(broken)?,
            last_trips: self.last_trips(),
            unverified: (checked_from, recent),
        })
    }

    fn gravest_doubt(&self, broken: Option<Break>) -> Result<Option<Doubt>, StoreError> {
        if self.volumes.db.contains_key(keys::RESTORED)? {
            return Ok(Some(Doubt::Restored));
        }
        if let Some(found) = broken {
            return Ok(Some(Doubt::Broken(found)));
        }
        if self.failure_mark().exists() {
            return Ok(Some(Doubt::FailedWrite));
        }
        Ok(None)
    }

    /// It reads the whole journal, once: the next commit raises the format.
    fn last_trips(&self) -> Option<LastTrips> {
        let is_from_before_units = self.found_format.is_some_and(|it| it < FORMAT_WITH_UNITS);
        if !is_from_before_units {
            return None;
        }
        let events =
            self.reader().entries_after(0).flatten().filter_map(|entry| match entry.record {
                Record::Event(event) => Some((event, entry.now)),
                _ => None,
            });
        Some(LastTrips::of(events))
    }

    /// A damaged snapshot is no loss: the journal is replayed from its start instead.
    fn snapshot(&self) -> Result<Option<Snapshot<State>>, StoreError> {
        let Some(stored) = self.volumes.db.get(keys::SNAPSHOT)? else { return Ok(None) };
        let (checksum, json) = split(&stored);
        if blake3::hash(json) != checksum {
            return Ok(None);
        }
        Ok(serde_json::from_slice(json).ok())
    }

    pub(super) fn stage_snapshot(&mut self, state: &State) {
        let json = self.encode(&Snapshot { seq: self.head.seq, state });
        let stored = [blake3::hash(&json).as_bytes().as_slice(), &json].concat();
        self.staged.writes.push((keys::SNAPSHOT.to_vec(), Some(stored)));
        self.snapshot_seq = self.head.seq;
    }

    /// This is staged with the suspension that a doubt brings. The controller accounts for a break
    /// once, so later starts trust the journal from here. `log verify` still reports it.
    pub fn start_afresh(&mut self, state: &State, doubt: &Doubt) {
        if matches!(doubt, Doubt::Broken(_)) {
            self.put(keys::CHECKED_FROM, &self.head.seq.clone());
        }
        self.staged.writes.push((keys::RESTORED.to_vec(), None));
        self.stage_snapshot(state);
    }

    /// The mark is an empty file, since even a full disk usually has room for that.
    pub fn mark_failed(&self) -> io::Result<()> {
        File::create(self.failure_mark())?.sync_all()
    }

    pub fn unmark_failed(&self) {
        // It is mostly not there. If it stays, the next start only suspends the sites again.
        let _ = fs::remove_file(self.failure_mark());
    }

    fn failure_mark(&self) -> PathBuf {
        self.folder.join("write-failed")
    }
}

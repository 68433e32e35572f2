//! Carrying on from what the store holds.

use std::sync::Arc;

use tokio::sync::watch;

use super::clock::Timekeeper;
use super::core::{Core, HeldBack};
use super::limits::Limits;
use super::outbox::Outbox;
use super::recent::Recent;
use super::start::StartError;
use super::{Call, Clock, CommittedState, Handle};
use crate::journal::{Journal, Record, Recovered};
use crate::rules::{State, Trouble};
use crate::site::{Railway, SectionId};

impl Core {
    pub(super) fn resume(
        railway: Railway,
        journal: Journal,
        recovered: Recovered,
        mut outbox: Outbox,
        clock: Clock,
        secret: [u8; 32],
    ) -> Result<Self, StartError> {
        for text in journal.outgoing()? {
            outbox.push(text);
        }
        let (reader, mut recent) = (journal.reader(), Recent::default());
        let tail = reader.entries_after(reader.last_seq().saturating_sub(Recent::ENTRIES_NEEDED));
        tail.flatten().for_each(|entry| recent.observe(&entry));

        let (railway, state) = (Arc::new(railway), Arc::new(recovered.state));
        let (now, wall) = (recovered.last.unwrap_or_default(), clock.wall());
        let committed = CommittedState {
            railway: railway.clone(),
            state: state.clone(),
            recent: recent.clone(),
            links: Vec::new(),
            now,
            store_failed: false,
        };
        let mut core = Self {
            parts: journal.parts()?,
            limits: Limits::default(),
            crews: journal.crews()?,
            time: Timekeeper::resume(clock, recovered.last),
            committed: watch::Sender::new(Arc::new(committed)),
            decisions: 0,
            held_back: HeldBack::default(),
            failed: false,
            railway,
            state,
            journal,
            outbox,
            recent,
            now,
            secret,
        };
        // Doubt comes before any timer, since an offer in a doubtful record must not lapse.
        if let Some(doubt) = &recovered.doubt {
            core.now.at = wall;
            core.doubt(doubt);
        }
        if let Some(trips) = recovered.last_trips {
            core.trouble(Trouble::Upgraded(trips));
            if recovered.doubt.is_some_and(|doubt| doubt.has_lost_entries()) {
                core.trouble(Trouble::UnitsLost);
            }
        }
        core.begin();
        core.record(Record::Started { version: env!("CARGO_PKG_VERSION").to_owned() });
        core.review_crews();
        core.trouble(Trouble::Started);
        core.commit()?;
        core.journal.file()?;
        core.journal.unmark_failed();
        core.finish();
        Ok(core)
    }
}

pub fn require_held_sections(railway: &Railway, state: &State) -> Result<(), StartError> {
    for (id, site) in &state.sites {
        let extent = |section: &SectionId| Some(railway.site(id)?.section(section)?.extent());
        for permit in site.permits.iter().filter(|permit| permit.reserves()) {
            let mut needed = permit.terms.extent.keys().chain(&permit.ties.keeps_clear);
            // A permit of format 1 has no extent for what it only keeps clear.
            let is_changed =
                |section: &&SectionId| match (extent(section), permit.terms.extent.get(*section)) {
                    (Some(is), Some(was)) => is != *was,
                    (is, _) => is.is_none(),
                };
            if let Some(section) = needed.find(is_changed) {
                let (holder, section, site) = (permit.holder.clone(), section.clone(), id.clone());
                return Err(StartError::SectionDropped {
                    permit: permit.number,
                    holder,
                    section,
                    site,
                });
            }
        }
    }
    Ok(())
}

/// On a thread of its own, which does not hold up the process's exit.
pub fn verify_in_background(handle: Handle, (from, to): (u64, u64)) {
    if from < to {
        std::thread::spawn(move || {
            if let Err(found) = handle.journal.verify_between(from, to) {
                let _ = handle.calls.blocking_send(Call::JournalBroken(found));
            }
        });
    }
}

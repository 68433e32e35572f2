//! The state and its journal. Every decision is made here, and every entry is staged here.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::clock::{Clock, Timekeeper};
use super::crews::Crews;
use super::happenings::{self, Happenings};
use super::outbox::Queued;
use super::recent::Recent;
use crate::journal::{Delivery, Doubt, Journal, Reader, Record, StoreError};
use crate::links::sms::Assembly;
use crate::rules::{self, Input, Moment, Notice, Outcome, State, Steady};
use crate::site::{People, Person, Railway, SiteId};

pub struct Ledger {
    railway: Arc<Railway>,
    /// This includes all that is staged, and so may be ahead of the committed state.
    state: Arc<State>,
    journal: Journal,
    recent: Recent,
    crews: Crews,
    happenings: Happenings,
    time: Timekeeper,
    /// The time of the batch.
    now: Moment,
    /// The key of the codes. It is never stored, so nobody can foretell one.
    secret: [u8; 32],
    decisions: u64,
    /// A write has failed. Nothing is granted or stored until the gateway is started again.
    has_failed: bool,
}

/// What a ledger carries on from.
pub struct Remembered {
    pub state: State,
    /// When the last entry was made.
    pub last: Option<Moment>,
    pub recent: Recent,
    pub crews: Crews,
}

impl Ledger {
    pub fn new(
        railway: Railway,
        journal: Journal,
        remembered: Remembered,
        clock: Clock,
        secret: [u8; 32],
    ) -> Self {
        let Remembered { state, last, recent, crews } = remembered;
        let last_entry = journal.committed_seq();
        Self {
            railway: Arc::new(railway),
            state: Arc::new(state),
            journal,
            recent,
            crews,
            happenings: Happenings::since(last_entry),
            time: Timekeeper::resume(clock, last),
            now: last.unwrap_or_default(),
            secret,
            decisions: 0,
            has_failed: false,
        }
    }

    /// Asks the rules. Nothing changes unless the outcome is [adopted](Self::adopt).
    pub fn decide(&mut self, input: Input) -> Outcome {
        self.decisions += 1;
        let entropy = blake3::keyed_hash(&self.secret, &self.decisions.to_le_bytes());
        rules::decide(&self.railway, &self.state, input, self.now, entropy.into())
    }

    /// Stages an outcome's events, and gives back its notices.
    pub fn adopt(&mut self, outcome: Outcome) -> Vec<Notice> {
        for event in outcome.events {
            let site = happenings::site_of(&event);
            let entry = self.record(Record::Event(event));
            if let Some(site) = site {
                self.happenings.note(site, entry);
            }
        }
        if let Some(state) = outcome.state {
            self.state = Arc::new(state);
            self.note_crews();
        }
        outcome.notices
    }

    /// Stages an entry, and gives its number.
    pub fn record(&mut self, record: Record) -> u64 {
        let entry = self.journal.append(self.now, record);
        self.recent.observe(&entry);
        entry.seq
    }

    /// A report that only repeats itself makes no event, and is news all the same. It is the last entry.
    pub fn note_news(&mut self, site: SiteId) {
        self.happenings.note(site, self.journal.last_seq());
    }

    pub fn last_happening(&self, sites: &[SiteId]) -> u64 {
        self.happenings.last_at(sites)
    }

    /// Notes those who hold a permit now. The store is written only when the crews change.
    pub fn note_crews(&mut self) {
        let has_changed = self.crews.add_holders(&self.railway.people, &self.state, self.now.at);
        if has_changed {
            self.journal.put_crews(&self.crews);
        }
    }

    pub fn replace_people(&mut self, people: People) {
        self.railway = Arc::new(Railway { people, sites: self.railway.sites.clone() });
    }

    /// Notes a message, and says whether it is new.
    pub fn first_sight(&mut self, fingerprint: [u8; 16]) -> bool {
        self.journal.first_sight(fingerprint)
    }

    pub fn keep_parts(&mut self, parts: &Assembly) {
        self.journal.put_parts(parts);
    }

    pub fn keep_outgoing(&mut self, text: &Queued) {
        self.journal.put_outgoing(text.id, text);
    }

    /// Records what became of a text, which is then no longer to be sent.
    pub fn settle(
        &mut self,
        message: u64,
        delivery: Delivery,
        link: Option<&str>,
        detail: Option<String>,
    ) {
        self.journal.remove_outgoing(message);
        self.record(Record::Delivery { message, delivery, link: link.map(str::to_owned), detail });
    }

    /// Stages that later starts may trust the journal from here, since the doubt has been raised.
    pub fn start_afresh(&mut self, doubt: &Doubt) {
        self.journal.start_afresh(&self.state, doubt);
    }

    /// Puts all that is staged on the disk. After a failed write it is thrown away instead.
    pub fn commit(&mut self) -> Result<(), StoreError> {
        if self.has_failed {
            self.journal.discard_staged();
            // Every batch tries the mark again, since the disk may have been mended meanwhile.
            let _ = self.journal.mark_failed();
            return Ok(());
        }
        self.journal.commit(&self.state)
    }

    pub fn file(&mut self) -> Result<(), StoreError> {
        self.journal.file()
    }

    /// Stops storing, and goes back to the state and the messages of the last commit.
    pub fn fail(&mut self, state: Arc<State>, recent: Recent) {
        self.has_failed = true;
        if let Err(error) = self.journal.mark_failed() {
            tracing::error!("the next start may not know of this, so send CLOSE then: {error}");
        }
        self.state = state;
        self.recent = recent;
    }

    pub fn unmark_failed(&self) {
        self.journal.unmark_failed();
    }

    /// Sets the time of a batch, and says how far the wall clock has stepped back, if it has.
    pub fn read_clock(&mut self) -> Option<SignedDuration> {
        let (now, stepped_back) = self.time.read();
        self.now = now;
        stepped_back
    }

    pub fn set_wall_time(&mut self, wall: Timestamp) {
        self.now.at = wall;
    }

    /// Gives the time of the batch.
    pub fn now(&self) -> Moment {
        self.now
    }

    /// Reads the steady clock itself, which runs on during a batch.
    pub fn steady_clock(&self) -> Steady {
        self.time.steady()
    }

    pub fn downtime(&self) -> SignedDuration {
        self.time.downtime
    }

    pub fn next_deadline(&self) -> Option<Steady> {
        rules::next_deadline(&self.railway, &self.state)
    }

    /// Tells whether the person is in the crew of a permit that is out, or lately was.
    pub fn is_crew(&self, person: &Person) -> bool {
        self.state.has_lately_held(&person.name, self.now.at)
    }

    pub fn railway(&self) -> &Arc<Railway> {
        &self.railway
    }

    pub fn state(&self) -> &Arc<State> {
        &self.state
    }

    pub fn recent(&self) -> &Recent {
        &self.recent
    }

    pub fn crews(&self) -> &Crews {
        &self.crews
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub fn is_filed(&self) -> bool {
        self.journal.is_filed()
    }

    pub fn committed_seq(&self) -> u64 {
        self.journal.committed_seq()
    }

    pub fn reader(&self) -> Reader {
        self.journal.reader()
    }

    #[cfg(test)]
    pub fn journal(&mut self) -> &mut Journal {
        &mut self.journal
    }
}

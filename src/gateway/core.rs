//! The owner of the state. It stages what each input brings, commits once for all of them, and
//! only then lets anything out.

use std::sync::Arc;

use tokio::sync::{oneshot, watch};

use super::clock::Timekeeper;
use super::inbox::Arrival;
use super::limits::Limits;
use super::outbox::Outbox;
use super::recent::Recent;
use super::{Answer, CommittedState};
use crate::journal::{Delivery, Doubt, Journal, Record, StoreError};
use crate::language::{Codes, render};
use crate::links::sms::Assembly;
use crate::rules::{self, Input, Moment, Notice, Outcome, State, Steady, Trouble, say};
use crate::site::{Language, Person, Railway};

pub struct Core {
    pub railway: Arc<Railway>,
    /// With all that is staged. What is committed is in the committed state.
    pub state: Arc<State>,
    pub journal: Journal,
    pub outbox: Outbox,
    pub parts: Assembly,
    pub limits: Limits,
    /// Those who have held a permit lately, as they were listed then.
    pub crews: Vec<Person>,
    pub recent: Recent,
    pub time: Timekeeper,
    pub now: Moment,
    pub committed: watch::Sender<Arc<CommittedState>>,
    /// Keys the codes. It is never stored, so nobody can foretell one.
    pub secret: [u8; 32],
    pub decisions: u64,
    pub held_back: HeldBack,
    /// A write has failed. Nothing is granted or stored until the gateway is started again.
    pub failed: bool,
}

/// What waits for the next commit.
#[derive(Default)]
pub struct HeldBack {
    pub answers: Vec<(oneshot::Sender<Answer>, Answer)>,
    /// Dropped unsent if the write fails.
    pub receipts: Vec<oneshot::Sender<()>>,
    /// Bad news, by link, person and text. It is heard again if the write fails.
    pub bad_news: Vec<(String, Person, String)>,
}

impl Core {
    /// Reads the clock for a batch of inputs, and lets lapse what is due.
    pub fn begin(&mut self) {
        self.file();
        let (now, stepped_back) = self.time.read();
        self.now = now;
        if let Some(step) = stepped_back {
            self.trouble(Trouble::ClockSteppedBack { seconds: step.as_secs().unsigned_abs() });
        }
        if rules::next_deadline(&self.railway, &self.state).is_some_and(|due| due <= now.steady) {
            self.carry_out(Input::Tick);
        }
        self.expire_parts();
        self.expire_self_tests();
    }

    pub fn next_deadline(&self) -> Option<Steady> {
        let parts = self.parts.next_deadline().map(Steady);
        [
            rules::next_deadline(&self.railway, &self.state),
            self.outbox.next_deadline(self.now.steady),
            parts,
        ]
        .into_iter()
        .flatten()
        .min()
    }

    pub fn decide(&mut self, input: Input) -> Outcome {
        self.decisions += 1;
        let entropy = blake3::keyed_hash(&self.secret, &self.decisions.to_le_bytes());
        rules::decide(&self.railway, &self.state, input, self.now, entropy.into())
    }

    /// Stages an outcome's events, and gives back its notices.
    pub fn adopt(&mut self, outcome: Outcome) -> Vec<Notice> {
        for event in outcome.events {
            self.record(Record::Event(event));
        }
        if let Some(state) = outcome.state {
            self.state = Arc::new(state);
            self.note_crews();
        }
        outcome.notices
    }

    pub fn carry_out(&mut self, input: Input) {
        let outcome = self.decide(input);
        for notice in self.adopt(outcome) {
            self.post(&notice, None);
        }
    }

    pub fn trouble(&mut self, trouble: Trouble) {
        self.carry_out(Input::Trouble(trouble));
    }

    pub fn doubt(&mut self, doubt: &Doubt) {
        let why = match doubt {
            Doubt::Broken(found) => say::journal_broken(found.to_string()),
            Doubt::FailedWrite => say::disk_failed(),
            Doubt::Restored => say::restored(),
            Doubt::Lost { .. } => say::store_lost(),
        };
        tracing::error!("every site is suspended. {}", render(&why, Language::En, Codes::Hidden));
        if *doubt == Doubt::Restored {
            self.trouble(Trouble::Restored { unknown: self.time.downtime });
        }
        if let Doubt::Lost { started, last_permit } = *doubt {
            self.trouble(Trouble::Replaced { last_permit });
            self.trouble(Trouble::Restored { unknown: self.now.at.duration_since(started) });
        }
        // What was lost may have made any text untrue. With nothing lost, only grants are held back.
        let is_lost = doubt.has_lost_entries();
        for text in self
            .outbox
            .take_idle(|text| is_lost || (text.valid_while.issued_code.is_some() && !text.urgent))
        {
            self.settle(text.id, Delivery::Dropped, None, None);
        }
        if is_lost {
            self.trouble(Trouble::RecordLost);
        }
        self.trouble(Trouble::Doubt(why));
        // Only now, since an offer would fall with its unit's record, and must be revoked instead.
        if is_lost {
            self.trouble(Trouble::UnitsLost);
        }
        self.journal.start_afresh(&self.state, doubt);
    }

    pub fn record(&mut self, record: Record) -> u64 {
        let entry = self.journal.append(self.now, record);
        self.recent.observe(&entry);
        entry.seq
    }

    /// Commits the batch, and then answers for it.
    pub fn finish(&mut self) {
        if let Err(error) = self.commit() {
            self.fail(&error);
        }
        self.outbox.dispatch(&self.railway.people, self.now.steady);
        // Before the answers, so that whoever has one sees its effect in the committed state.
        self.committed.send_replace(Arc::new(CommittedState::of(self)));
        let HeldBack { answers, receipts, .. } = std::mem::take(&mut self.held_back);
        // Whoever has gone away meanwhile needs no answer.
        answers.into_iter().for_each(|(asker, answer)| drop(asker.send(answer)));
        receipts.into_iter().filter(|_| !self.failed).for_each(|link| link.send(()).unwrap_or(()));
        // Filing would compete with a text on its way out, so then it is left to the next turn.
        if !self.outbox.is_sending() && !self.file() {
            self.finish();
        }
    }

    /// False if that failed.
    pub fn file(&mut self) -> bool {
        self.journal.file().map_err(|error| self.fail(&error)).is_ok()
    }

    pub fn commit(&mut self) -> Result<(), StoreError> {
        self.weed_outbox();
        if self.failed {
            self.journal.discard_staged();
            // On every turn, since the disk may have been mended meanwhile.
            let _ = self.journal.mark_failed();
            return Ok(());
        }
        self.journal.commit(&self.state)
    }

    /// Goes back to what was last committed, so that the failed write grants nothing.
    fn fail(&mut self, error: &StoreError) {
        tracing::error!("{error}; then restart the gateway");
        self.failed = true;
        if let Err(error) = self.journal.mark_failed() {
            tracing::error!("the next start may not know of this, so send CLOSE then: {error}");
        }
        let committed = Arc::clone(&self.committed.borrow());
        (self.state, self.recent) = (Arc::clone(&committed.state), committed.recent.clone());
        self.outbox.forget_after(self.journal.committed_seq());
        let refusal = Answer::refusal(render(&say::store_failed(), Language::En, Codes::Hidden));
        self.held_back.answers.iter_mut().for_each(|(_, answer)| *answer = refusal.clone());
        self.doubt(&Doubt::FailedWrite);
        for (link, person, text) in std::mem::take(&mut self.held_back.bad_news) {
            self.text(&Arrival::on(&link), &person, &text);
        }
        self.weed_outbox();
    }
}

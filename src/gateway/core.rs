//! The gateway's core. It stages what each input of a batch brings, commits once for all of them,
//! and only then lets anything out.

use std::mem;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use tokio::sync::{oneshot, watch};

use super::call::{Answer, Call};
use super::committed::CommittedState;
use super::inbox::Inbox;
use super::ledger::Ledger;
use super::outbox::Outbox;
use super::self_test::{self, SelfTest};
use super::{carry_out, delivery, link_health, suspension, terminal_input};
use crate::journal::{Doubt, Reader, Record, StoreError};
use crate::language::{Codes, render};
use crate::links::port::{Content, LinkEvent};
use crate::links::sms::Assembly;
use crate::rules::{Input, Sensed, Steady, Trouble, say};
use crate::vocabulary::Language;

/// So often the gateway looks whether anyone's `valid_until` has come within a month.
const REVIEW_EVERY: SignedDuration = SignedDuration::from_hours(1);

pub struct Core {
    ledger: Ledger,
    inbox: Inbox,
    outbox: Outbox,
    committed: watch::Sender<Arc<CommittedState>>,
    /// The answers to terminals, which wait for the commit.
    answers: Vec<(oneshot::Sender<Answer>, Answer)>,
    /// Each tells someone of the commit, and is dropped unsent if the write fails.
    receipts: Vec<oneshot::Sender<()>>,
    /// When people's `valid_until` was last looked at. It is `None` before the start.
    validity_reviewed: Option<Timestamp>,
}

/// The inputs of one commit. They are iterators, so that what comes in while the batch is being
/// staged can still join it.
pub struct Batch<Readings, LinkEvents, Calls> {
    pub readings: Readings,
    /// Each event comes with its link's name.
    pub link_events: LinkEvents,
    pub calls: Calls,
}

impl Core {
    /// `parts` are those of the long texts that are not whole yet.
    pub fn new(ledger: Ledger, outbox: Outbox, parts: Assembly) -> Self {
        Self {
            committed: watch::Sender::new(Arc::new(CommittedState::of(&ledger, &outbox))),
            inbox: Inbox::new(parts),
            answers: Vec::new(),
            receipts: Vec::new(),
            validity_reviewed: None,
            ledger,
            outbox,
        }
    }

    /// Stages a batch, of which nothing leaves before [`finish`](Self::finish). The result is
    /// `Break` if the gateway was told to stop.
    pub fn stage(
        &mut self,
        batch: Batch<
            impl IntoIterator<Item = Sensed>,
            impl IntoIterator<Item = (String, LinkEvent)>,
            impl IntoIterator<Item = Call>,
        >,
    ) -> ControlFlow<()> {
        self.begin();
        // Readings come before anyone's words, so that no offer is made against what is known.
        let readings: Vec<_> = batch.readings.into_iter().collect();
        if !readings.is_empty() {
            carry_out::input(&mut self.ledger, &mut self.outbox, Input::Sensed(readings));
        }
        for (link, event) in batch.link_events {
            self.stage_link_event(&link, event);
        }
        for call in batch.calls {
            self.stage_call(call)?;
        }
        ControlFlow::Continue(())
    }

    /// Reads the clock for a batch, and lets lapse what is due.
    fn begin(&mut self) {
        self.file();
        let Self { ledger, inbox, outbox, .. } = self;
        if let Some(step) = ledger.read_clock() {
            let seconds = step.as_secs().unsigned_abs();
            carry_out::trouble(ledger, outbox, Trouble::ClockSteppedBack { seconds });
        }
        if ledger.next_deadline().is_some_and(|due| due <= ledger.now().steady) {
            carry_out::input(ledger, outbox, Input::Tick);
        }
        inbox.expire_parts(ledger, outbox);
        link_health::expire_self_tests(ledger, outbox);
        let now = ledger.now().at;
        if self.validity_reviewed.is_some_and(|at| now.duration_since(at).abs() >= REVIEW_EVERY) {
            self.review_validity(self.validity_reviewed);
        }
    }

    fn stage_link_event(&mut self, link: &str, event: LinkEvent) {
        let Self { ledger, inbox, outbox, .. } = self;
        match event {
            LinkEvent::Received { incoming, stored } => {
                match &incoming.content {
                    Content::Text { text, .. } if SelfTest::is_one(text) => {
                        link_health::self_test_came(ledger, outbox, link, text);
                    }
                    _ => inbox.receive(ledger, outbox, link, incoming),
                }
                self.receipts.push(stored);
            }
            // A self-test counts only when it comes back.
            LinkEvent::Sent { id: self_test::ID, .. }
            | LinkEvent::NotSent { id: self_test::ID, .. } => outbox.release(link),
            LinkEvent::Sent { id, references } => {
                delivery::sent(ledger, outbox, link, id, references);
            }
            LinkEvent::NotSent { id, cause, fault } => {
                delivery::not_sent(ledger, outbox, link, id, &cause, fault);
            }
            LinkEvent::Report { to, reference, delivered } => {
                delivery::reported(ledger, outbox, link, &to, reference, delivered);
            }
            LinkEvent::Health(health) => link_health::reported(ledger, outbox, link, health),
        }
    }

    fn stage_call(&mut self, call: Call) -> ControlFlow<()> {
        let Self { ledger, outbox, .. } = self;
        match call {
            Call::Terminal { caller, acting_as, request, answer } => {
                let acting_as = acting_as.as_deref();
                let reply = terminal_input::answer(ledger, outbox, &caller, acting_as, request);
                self.answers.push((answer, reply));
            }
            Call::People(people) => {
                ledger.replace_people(people);
                self.review_people();
            }
            Call::JournalBroken(found) => {
                suspension::suspend(ledger, outbox, &Doubt::Broken(found))
            }
            Call::CatchUp(done) => self.receipts.push(done),
            Call::Stop => return ControlFlow::Break(()),
        }
        ControlFlow::Continue(())
    }

    /// Compares the list of people with those who are out on the line. This is for a start, and for
    /// a list that has been read anew.
    fn review_people(&mut self) {
        self.stage_trouble(Trouble::PeopleChanged);
        for person in self.ledger.crews().with_lost_address(&self.ledger.railway().people) {
            self.stage_trouble(Trouble::AddressChanged { person });
        }
        self.ledger.note_crews();
        self.review_validity(None);
    }

    fn review_validity(&mut self, told: Option<Timestamp>) {
        self.validity_reviewed = Some(self.ledger.now().at);
        if self.ledger.railway().people.iter().any(|person| person.valid_until.is_some()) {
            self.stage_trouble(Trouble::ValidityReview { told });
        }
    }

    pub fn stage_trouble(&mut self, trouble: Trouble) {
        carry_out::trouble(&mut self.ledger, &mut self.outbox, trouble);
    }

    /// Suspends every site before the first batch. Only the wall clock moves on, so no timer fires.
    pub fn suspend_before_start(&mut self, doubt: &Doubt, wall: Timestamp) {
        self.ledger.set_wall_time(wall);
        suspension::suspend(&mut self.ledger, &mut self.outbox, doubt);
    }

    /// Commits the first batch, which records the start. A store that cannot take it stops the start.
    pub fn start(&mut self) -> Result<(), StoreError> {
        self.begin();
        self.ledger.record(Record::Started { version: env!("CARGO_PKG_VERSION").to_owned() });
        self.review_people();
        self.stage_trouble(Trouble::Started);
        self.commit()?;
        self.ledger.file()?;
        self.ledger.unmark_failed();
        self.finish();
        Ok(())
    }

    /// Commits the batch, and then answers for it.
    pub fn finish(&mut self) {
        if let Err(error) = self.commit() {
            self.fail(&error);
        }
        self.outbox.dispatch(&self.ledger.railway().people, self.ledger.now().steady);
        // This comes before the answers, so that whoever has one sees its effect.
        self.committed.send_replace(Arc::new(CommittedState::of(&self.ledger, &self.outbox)));
        self.inbox.forget_bad_news();
        // Whoever has gone away meanwhile needs no answer or receipt.
        for (asker, answer) in mem::take(&mut self.answers) {
            let _ = asker.send(answer);
        }
        for receipt in mem::take(&mut self.receipts) {
            if !self.ledger.has_failed() {
                let _ = receipt.send(());
            }
        }
        // Filing would compete with a text on its way out, so then it is left to the next batch.
        if self.outbox.is_sending() {
            return;
        }
        if let Err(error) = self.ledger.file() {
            self.fail(&error);
            self.finish();
        }
    }

    fn commit(&mut self) -> Result<(), StoreError> {
        delivery::weed(&mut self.ledger, &mut self.outbox);
        self.ledger.commit()
    }

    /// Carries the last commit into the store proper, if that has not been done.
    pub fn file(&mut self) {
        if let Err(error) = self.ledger.file() {
            self.fail(&error);
        }
    }

    /// Goes back to what was last committed, so that the failed write grants nothing.
    fn fail(&mut self, error: &StoreError) {
        tracing::error!("{error}; then restart the gateway");
        let committed = self.latest();
        let Self { ledger, inbox, outbox, .. } = self;
        ledger.fail(Arc::clone(&committed.state), committed.recent.clone());
        outbox.forget_after(ledger.committed_seq());
        let refusal = Answer::refusal(render(&say::store_failed(), Language::En, Codes::Hidden));
        for (_, answer) in &mut self.answers {
            *answer = refusal.clone();
        }
        suspension::suspend(ledger, outbox, &Doubt::FailedWrite);
        inbox.hear_bad_news_again(ledger, outbox);
        delivery::weed(ledger, outbox);
    }

    /// Says how long it is until a batch is needed even though nothing comes in.
    pub fn until_due(&self) -> Option<Duration> {
        let deadlines = [
            self.ledger.next_deadline(),
            self.outbox.next_deadline(self.ledger.now().steady),
            self.inbox.next_deadline(),
        ];
        let Steady(due) = deadlines.into_iter().flatten().min()?;
        Some(Duration::from_millis(due.saturating_sub(self.ledger.steady_clock().0)))
    }

    pub fn is_filed(&self) -> bool {
        self.ledger.is_filed()
    }

    pub fn latest(&self) -> Arc<CommittedState> {
        Arc::clone(&self.committed.borrow())
    }

    pub fn subscribe(&self) -> watch::Receiver<Arc<CommittedState>> {
        self.committed.subscribe()
    }

    pub fn reader(&self) -> Reader {
        self.ledger.reader()
    }

    /// Lets a test read the stored outbox, or spoil a write.
    #[cfg(test)]
    pub fn journal(&mut self) -> &mut crate::journal::Journal {
        self.ledger.journal()
    }

    /// Lets a test stop where a gateway dies between its commit and its answers.
    #[cfg(test)]
    pub fn commit_and_die(&mut self) -> Result<(), StoreError> {
        self.commit()
    }
}

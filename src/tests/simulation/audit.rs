//! An auditor who reads the journal as it reaches the disk, and holds the gateway to it.

use std::collections::{BTreeMap, BTreeSet};

use jiff::SignedDuration;

use super::bad_news::BadNews;
use super::beliefs::Beliefs;
use super::network::Text;
use super::reading::{self, named_after, named_before};
use super::stage::Stage;
use crate::gateway::{Core, Queued};
use crate::journal::{Delivery, Doubt, Journal, Reader, Record, Recovered};
use crate::links::names;
use crate::links::port::Outgoing;
use crate::rules::{Change, Code, Event, Life, Permit, PermitNumber, Phase, Request, State};
use crate::site::Railway;
use crate::tests::needs_code;

/// Far more than a day's faults bring about, and far less than a leak does in a long run.
const MOST_QUEUED: usize = 500;
const MOST_STATE_BYTES: usize = 400_000;
const ENTRIES_BETWEEN_WEIGHINGS: u64 = 2_000;
const LONGEST_STANDSTILL: SignedDuration = SignedDuration::from_hours(48);

/// What a permit was for. Crews still act on it when the gateway has long forgotten it.
pub struct Asked {
    pub site: String,
    pub holder: String,
    pub request: Request,
    pub is_relief: bool,
}

#[derive(Default)]
pub struct Audit {
    pub beliefs: Beliefs,
    /// By the journal alone.
    state: State,
    asked: BTreeMap<PermitNumber, Asked>,
    seq: u64,
    queued: BTreeSet<u64>,
    last_in_force: BTreeMap<String, SignedDuration>,
    restless_batches: u8,
    write_has_failed: bool,
}

impl Audit {
    pub fn permits(&self) -> impl Iterator<Item = &Permit> {
        self.state.sites.values().flat_map(|site| &site.permits)
    }

    pub fn asked(&self, permit: PermitNumber) -> &Asked {
        &self.asked[&permit]
    }

    /// Reads what is new on the disk. `texts` are those that the batch was given.
    pub fn follow(&mut self, journal: &Reader, texts: &[Text], stage: &mut Stage) {
        let mut texts = texts.iter();
        // The text that the events answer, and whether it had been heard before.
        let mut cause: Option<(&Text, bool)> = None;
        let mut untold: Option<BadNews> = None;
        for entry in journal.entries_after(self.seq).map(Result::unwrap) {
            self.seq = entry.seq;
            self.beliefs.time_passes(entry.now.steady);
            if matches!(entry.record, Record::Received { .. }) {
                assert_told(untold.take());
            }
            match &entry.record {
                Record::Received { link, .. } if link == names::TERMINAL => cause = None,
                Record::Received { from, .. } => {
                    let text = texts.next().filter(|text| text.person == *from).unwrap();
                    let is_repeat = text.is_stored.replace(true);
                    cause = Some((text, is_repeat));
                    untold = BadNews::in_text(text, &self.state).filter(|_| !is_repeat);
                    if is_repeat || text.is_forged {
                        stage.note(if is_repeat { "heard twice" } else { "forgery heard" });
                    }
                }
                Record::Event(event) => {
                    if let Some((text, is_repeat)) = cause {
                        assert!(!is_repeat, "{text:?} acted twice: {event:?}");
                        let reserves = |number| self.permit(number).is_some_and(Permit::reserves);
                        let needs_code = needs_code(&event.change, reserves);
                        assert!(!(text.is_forged && needs_code), "{text:?} did {event:?}");
                    }
                    if let Some(news) = untold.take_if(|news| news.is_told_by(event)) {
                        stage.note(&format!("bad news: {}", news.form));
                    }
                    self.state.apply(event, entry.now);
                    self.observe(event, stage);
                }
                Record::Message { delivery: Delivery::Queued, .. } => {
                    self.queued.insert(entry.seq);
                }
                Record::Delivery { message, delivery, .. } => {
                    self.queued.remove(message);
                    if *delivery == Delivery::Dropped {
                        stage.note("untrue text dropped");
                    }
                }
                _ => {}
            }
            if self.seq.is_multiple_of(ENTRIES_BETWEEN_WEIGHINGS) {
                let bytes = serde_json::to_vec(&self.state).unwrap().len();
                assert!(bytes <= MOST_STATE_BYTES, "the state has grown to {bytes} bytes");
            }
        }
        assert_told(untold);
    }

    fn observe(&mut self, Event { site, change }: &Event, stage: &mut Stage) {
        let described = format!("{change:?}");
        stage.note(&format!("event: {}", described.split(' ').next().unwrap()));
        match (site, change) {
            (Some(site), Change::Requested { permit, holder, request, ties, .. }) => {
                let (site, holder, request) = (site.clone(), holder.clone(), request.clone());
                self.asked.insert(
                    *permit,
                    Asked {
                        site: site.to_string(),
                        holder: holder.to_string(),
                        request,
                        is_relief: ties.relief,
                    },
                );
            }
            (_, Change::UnitRecorded { unit, .. }) if unit.location().is_none() => {
                stage.note("unit unplaced");
            }
            (_, Change::UnitRecorded { by: Some(_), .. }) => stage.note("controller placed a unit"),
            (_, Change::UnitStruck { by: Some(_), .. }) => stage.note("controller struck a unit"),
            (Some(site), Change::Held { permit, .. }) => {
                let permit = self.state.site(site).permit(*permit).unwrap();
                self.beliefs.came_into_force(site, permit);
                self.last_in_force.insert(site.to_string(), stage.elapsed());
                let ties = &permit.ties;
                let ways = [
                    (true, permit.kind.as_str()),
                    (ties.relief, "by handover"),
                    (ties.slot.is_some(), "in a slot"),
                    (ties.paper, "on paper"),
                    (ties.was.is_some(), "with WAS"),
                    (ties.is_new, "with NEW"),
                    (ties.joins, "with JOIN"),
                ];
                for (_, way) in ways.iter().filter(|(applies, _)| *applies) {
                    stage.note(&format!("in force: {way}"));
                }
            }
            (_, Change::Ended { permit, ending, .. }) => {
                self.beliefs.ended(*permit, *ending);
                stage.note(&format!("ended: {ending:?}"));
            }
            _ => {}
        }
    }

    fn permit(&self, number: PermitNumber) -> Option<&Permit> {
        self.permits().find(|permit| permit.number == number)
    }

    /// After each batch.
    pub fn check_gateway(&mut self, core: &Core, stage: &Stage) {
        let committed = core.latest();
        let shown = &committed.state;
        self.write_has_failed = committed.store_failed;
        if committed.store_failed {
            assert!(shown.sites.values().all(|site| site.suspended), "open after a failed write");
        } else {
            assert!(**shown == self.state, "the committed differs from the journal");
        }
        self.beliefs.check_none_forgotten(shown);
        assert!(self.queued.len() <= MOST_QUEUED, "{} texts are queued", self.queued.len());
        // A permit can be overdue as it comes into force, so a few such batches may follow each other.
        let is_due = core.until_due().is_some_and(|wait| wait.is_zero());
        self.restless_batches = if is_due { self.restless_batches + 1 } else { 0 };
        assert!(self.restless_batches < 10, "the gateway spins on a deadline");
        for (site, last) in &self.last_in_force {
            assert!(stage.elapsed() - *last < LONGEST_STANDSTILL, "nothing moves at {site}");
        }
    }

    /// A text is judged by its words, not by the claim that the gateway keeps with it. After a
    /// failed write, word to stop leaves unstored, but nothing else may outrun the disk.
    pub fn check_leaving(&self, person: &str, Outgoing { id, text, .. }: &Outgoing, failed: bool) {
        assert!(failed || self.queued.contains(id), "left without being on the disk: {text}");
        let require = |named: Option<PermitNumber>, is_true: fn(&Permit) -> bool| {
            let is_true =
                |number| self.permit(number).is_some_and(|p| p.holder == person && is_true(p));
            assert!(named.is_none_or(is_true), "untrue when it left for {person}: {text}");
        };
        let may_move = |permit: &Permit| permit.phase == Phase::Held && permit.stand.is_none();
        require(named_before(text, "IN FORCE"), may_move);
        require(named_before(text, "is recorded as given to you"), may_move);
        require(named_before(text, "NOT YET VALID"), |permit| permit.phase == Phase::Offered);
        require(named_before(text, "REQUESTED"), |permit| permit.phase == Phase::Requested);
        require(named_before(text, "is still yours"), Permit::is_out);
        require(named_before(text, "is surrendered"), Permit::is_out);
        require(named_after(text, "You still hold "), Permit::is_out);
        let ended = named_before(text, "ENDED");
        assert!(ended.is_none_or(|number| self.permit(number).is_none()), "not ended: {text}");
        // After a failed write, offers are revoked in memory alone.
        if !failed {
            require(named_after(text, "To give "), Permit::is_out);
            require(named_before(text, "REVOKED"), |permit| permit.phase == Phase::Revoking);
            for (_, answer) in reading::questions(text) {
                assert!(self.is_expected(person, &answer), "asks for a dead code: {text}");
            }
        }
    }

    fn is_expected(&self, person: &str, answer: &str) -> bool {
        let code = answer.split(' ').nth(1).and_then(Code::parse).unwrap();
        let mut issued_codes = self.state.sites.values().flat_map(|site| &site.issued_codes);
        issued_codes.any(|t| t.person == person && t.code == code && t.life == Life::Live)
    }

    /// A restart changes nothing. Gives whether the last run ended in a failed write.
    pub fn check_recovery(&self, (journal, recovered): &(Journal, Recovered)) -> bool {
        assert_eq!(recovered.doubt, self.write_has_failed.then_some(Doubt::FailedWrite));
        assert_eq!(journal.reader().last_seq(), self.seq, "the journal's length has changed");
        self.beliefs.check_none_forgotten(&recovered.state);
        assert!(recovered.state == self.state, "the recovered state differs from the journal");
        let stored = journal.outgoing::<Queued>().unwrap();
        assert_eq!(stored.iter().map(|text| text.id).collect::<BTreeSet<_>>(), self.queued);
        self.write_has_failed
    }

    pub fn check_suspended(&self, railway: &Railway) {
        let is_suspended = railway.sites.iter().all(|site| self.state.site(&site.id).suspended);
        assert!(is_suspended, "a restart has ended a doubt");
    }

    /// Verifies the chain, replays it from its first entry, and gives its last hash.
    pub fn check_whole_journal(&self, store: (Journal, Recovered)) -> String {
        self.check_recovery(&store);
        let (journal, mut replayed) = (store.0.reader(), State::default());
        for entry in journal.entries_after(0).map(Result::unwrap) {
            if let Record::Event(event) = &entry.record {
                replayed.apply(event, entry.now);
            }
        }
        assert!(replayed == store.1.state, "a replay differs from the snapshot and its tail");
        journal.verify().unwrap().1
    }
}

fn assert_told(untold: Option<BadNews>) {
    assert!(untold.is_none(), "bad news did not get through: {untold:?}");
}

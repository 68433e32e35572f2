//! What comes in on the links: who sent it, whether it is whole and new, and whether it is answered.

use std::mem;
use std::sync::Arc;

use super::hearing::{self, Arrival};
use super::ledger::Ledger;
use super::limits::{Limits, Pace};
use super::outbox::Outbox;
use super::routing;
use crate::journal::Record;
use crate::language::{self, plain};
use crate::links::names;
use crate::links::port::{Content, Incoming, Part};
use crate::links::sms::{Assembly, Joined, Unfinished};
use crate::rules::{Notice, Sender, Steady, Trust, say};
use crate::site::{CONTROLLER, Medium, Person};

/// The journal keeps this much of a stranger's text, and of a broken message.
const STRANGER_CHARS: usize = 160;
const RAW_CHARS: usize = 400;

pub struct Inbox {
    parts: Assembly,
    limits: Limits,
    /// The bad news of this batch. It is heard again if the write fails.
    bad_news: Vec<BadNews>,
}

struct BadNews {
    link: String,
    person: Person,
    text: String,
}

impl Inbox {
    pub fn new(parts: Assembly) -> Self {
        Self { parts, limits: Limits::default(), bad_news: Vec::new() }
    }

    /// Finds who sent a message, and takes it according to its kind.
    pub fn receive(
        &mut self,
        ledger: &mut Ledger,
        outbox: &mut Outbox,
        link: &str,
        incoming: Incoming,
    ) {
        let Incoming { fingerprint, sent_at, content } = incoming;
        let railway = Arc::clone(ledger.railway());
        let medium = outbox.medium_of(link).unwrap_or_default();
        let (mut people, mut former_crew) = (Vec::new(), None);
        if let Some(address) = content.sender() {
            people = railway.people.behind(medium, address);
            if people.is_empty() {
                let (crews, state, now) = (ledger.crews(), ledger.state(), ledger.now().at);
                former_crew =
                    crews.formerly_at(medium, address, &railway.people, state, now).cloned();
            }
        }
        let (person, flaw) = match (people.first(), &former_crew) {
            (Some(&listed), _) => (listed, None),
            (None, Some(crew)) => (crew, Some(say::no_longer_listed())),
            (None, None) => {
                self.stranger(ledger, link, fingerprint, content);
                return;
            }
        };

        let mut is_new = true;
        if let Some(fingerprint) = fingerprint {
            if ledger.has_failed() && !self.limits.first_sight(fingerprint) {
                return;
            }
            is_new = ledger.first_sight(fingerprint);
        }
        let arrival = &Arrival { is_new, sent_at, flaw, ..Arrival::on(link) };
        match content {
            Content::Text { text, .. } if people.len() > 1 => {
                self.text_from_shared_post(ledger, outbox, arrival, &people, &text);
            }
            Content::Text { text, .. } if medium == Medium::Packet => {
                self.text(ledger, outbox, arrival, &as_crew(person), &text);
            }
            Content::Text { text, .. } => self.text(ledger, outbox, arrival, person, &text),
            Content::Part { .. } | Content::Unreadable { .. } if !is_new => {}
            Content::Part { part, .. } => self.part(ledger, outbox, arrival, person, part),
            Content::Unreadable { raw, cause, .. } => {
                self.unreadable(ledger, outbox, arrival, person, &raw, cause);
            }
        }
    }

    /// Takes a whole text from a known person. The limits hold back replies, and never bad news.
    fn text(
        &mut self,
        ledger: &mut Ledger,
        outbox: &mut Outbox,
        arrival: &Arrival,
        person: &Person,
        text: &str,
    ) {
        let railway = Arc::clone(ledger.railway());
        let mut understood = hearing::read(ledger, &railway, arrival, person, text);
        let may_be_bad_news =
            understood.is_bad_news() || (understood.is_free_text() && ledger.is_crew(person));
        let mut is_answered = true;
        if !understood.is_danger() && !self.keeps_pace(ledger, outbox, arrival.link, person) {
            if !may_be_bad_news {
                return;
            }
            is_answered = false;
            let too_fast = arrival.flawed(say::too_fast());
            understood = hearing::read(ledger, &railway, &too_fast, person, text);
        }
        if may_be_bad_news && arrival.is_new && !ledger.has_failed() {
            let (link, text) = (arrival.link.to_owned(), text.to_owned());
            self.bad_news.push(BadNews { link, person: person.clone(), text });
        }
        if understood.could_be_auto_reply() && arrival.flaw.is_none() {
            is_answered &= self.limits.answers_noise(&person.name, text, ledger.now().steady);
        }
        let trust = if outbox.is_open(arrival.link) { Trust::Overheard } else { Trust::Claimed };
        hearing::note_received(ledger, arrival, person, text);
        let heard = hearing::put_to_rules(ledger, arrival, Sender::new(person, trust), understood);
        route_notices(ledger, outbox, arrival.link, person, &heard.notices, is_answered);
    }

    /// Counts a command against the person's limit, and tells them once if they are over it.
    fn keeps_pace(
        &mut self,
        ledger: &mut Ledger,
        outbox: &mut Outbox,
        link: &str,
        person: &Person,
    ) -> bool {
        match self.limits.pace(&person.name, ledger.now().steady) {
            Pace::Fine => true,
            Pace::TooFast => {
                let notice = Notice::plain(&person.name, say::too_fast());
                routing::route(ledger, outbox, &notice, Some(link));
                false
            }
            Pace::StillTooFast => false,
        }
    }

    /// Anyone at a shared post can give any name, so no controller's rights go with it. Bad
    /// news needs no name.
    fn text_from_shared_post(
        &mut self,
        ledger: &mut Ledger,
        outbox: &mut Outbox,
        arrival: &Arrival,
        people: &[&Person],
        text: &str,
    ) {
        let arrival = &Arrival { is_new: true, ..arrival.clone() };
        if let Some((person, text)) = language::speaker(ledger.railway(), people, text) {
            self.text(ledger, outbox, arrival, &as_crew(person), &text);
            return;
        }
        // It is most likely from whoever is out on the line.
        let crew = people.iter().find(|person| ledger.is_crew(person));
        if let Some(anyone) = crew.or(people.first()) {
            self.text(ledger, outbox, &arrival.flawed(say::name_first()), &as_crew(anyone), text);
        }
    }

    fn part(
        &mut self,
        ledger: &mut Ledger,
        outbox: &mut Outbox,
        arrival: &Arrival,
        person: &Person,
        part: Part,
    ) {
        let words = String::from_utf16_lossy(&part.units);
        let joined = self.parts.add(&person.name, part, ledger.now().steady.0);
        ledger.keep_parts(&self.parts);
        match joined {
            Joined::Waiting => {}
            Joined::Whole(text) => self.text(ledger, outbox, arrival, person, &text),
            Joined::TooLong => {
                self.text(ledger, outbox, &arrival.flawed(say::too_long()), person, &words);
            }
        }
    }

    /// The message may have been a danger report, whose sender must not think it heard.
    fn unreadable(
        &mut self,
        ledger: &mut Ledger,
        outbox: &mut Outbox,
        arrival: &Arrival,
        person: &Person,
        raw: &str,
        cause: String,
    ) {
        if !self.keeps_pace(ledger, outbox, arrival.link, person) {
            return;
        }
        let (link, from) = (arrival.link.to_owned(), Some(person.name.to_string()));
        ledger.record(Record::Unreadable { link, from, raw: cut(raw, RAW_CHARS), cause });
        let is_answered = self.limits.answers_noise(&person.name, raw, ledger.now().steady);
        let railway = Arc::clone(ledger.railway());
        let arrival = &arrival.flawed(say::unreadable());
        let understood = hearing::read(ledger, &railway, arrival, person, "");
        let heard =
            hearing::put_to_rules(ledger, arrival, Sender::new(person, Trust::Claimed), understood);
        route_notices(ledger, outbox, arrival.link, person, &heard.notices, is_answered);
    }

    /// A stranger is never answered: a reply would cost money, and tell a forger that the number is
    /// live.
    fn stranger(
        &mut self,
        ledger: &mut Ledger,
        link: &str,
        fingerprint: Option<[u8; 16]>,
        content: Content,
    ) {
        if !self.limits.journals_stranger(ledger.now().steady) {
            return;
        }
        if let Some(fingerprint) = fingerprint
            && !ledger.first_sight(fingerprint)
        {
            return;
        }
        let link = link.to_owned();
        let (from, text) = match content {
            Content::Text { from, text } => (from, text),
            Content::Part { from, part } => (from, String::from_utf16_lossy(&part.units)),
            Content::Unreadable { from, raw, cause } => {
                tracing::warn!(link, "a message cannot be read: {cause}");
                let from = from.as_deref().map(plain);
                ledger.record(Record::Unreadable { link, from, raw: cut(&raw, RAW_CHARS), cause });
                return;
            }
        };
        let from = plain(&from);
        let text =
            cut(&language::for_journal(&text, ledger.railway(), ledger.state()), STRANGER_CHARS);
        tracing::info!(link, "a text from {from}, who is not listed, is not answered");
        ledger.record(Record::Stranger { link, from, text });
    }

    /// Says when a long text that lacks a part is next given up.
    pub fn next_deadline(&self) -> Option<Steady> {
        self.parts.next_deadline().map(Steady)
    }

    /// Half a text could say the opposite of the whole, so only a danger in it is acted on.
    pub fn expire_parts(&mut self, ledger: &mut Ledger, outbox: &mut Outbox) {
        let now = ledger.now().steady;
        if self.next_deadline().is_none_or(|due| due > now) {
            return;
        }
        // The parts may have come by different modems, so the journal names their medium.
        let arrival = Arrival::on(names::of_medium(Medium::Sms)).flawed(say::parts_missing());
        for Unfinished { from, beginning, remainder } in self.parts.expire(now.0) {
            let listed = ledger.railway().people.named(&from);
            let Some(person) = listed.or(ledger.crews().named(&from)).cloned() else { continue };
            let mut pieces = vec![beginning.unwrap_or_default()];
            pieces.extend(remainder);
            self.text(ledger, outbox, &arrival, &person, &pieces.join(" … "));
        }
        ledger.keep_parts(&self.parts);
    }

    /// A failed write has undone the batch, but its bad news must still reach people.
    pub fn hear_bad_news_again(&mut self, ledger: &mut Ledger, outbox: &mut Outbox) {
        for BadNews { link, person, text } in mem::take(&mut self.bad_news) {
            self.text(ledger, outbox, &Arrival::on(&link), &person, &text);
        }
    }

    /// This is for the end of a batch, whose bad news is then on the disk.
    pub fn forget_bad_news(&mut self) {
        self.bad_news.clear();
    }
}

/// Routes the notices that a text led to. Its sender's own go back by the link that it came on.
fn route_notices(
    ledger: &mut Ledger,
    outbox: &mut Outbox,
    link: &str,
    sender: &Person,
    notices: &[Notice],
    is_answered: bool,
) {
    let is_open = outbox.is_open(link);
    for notice in notices {
        let is_reply = notice.to == sender.name;
        if is_reply && !is_answered {
            continue;
        }
        // An open link cannot carry a new code, so that goes the person's other way too.
        let needs_other_way = is_open && notice.valid_while.issued_code.is_some();
        let via = if is_reply && !needs_other_way { Some(link) } else { None };
        routing::route(ledger, outbox, notice, via);
    }
}

/// Gives the person without a controller's rights.
fn as_crew(person: &Person) -> Person {
    let roles = person.roles.iter().filter(|role| *role != CONTROLLER).cloned().collect();
    Person { roles, ..person.clone() }
}

fn cut(text: &str, chars: usize) -> String {
    plain(&text.chars().take(chars).collect::<String>())
}

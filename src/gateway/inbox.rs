//! What comes in on the links.

use std::sync::Arc;

use jiff::Timestamp;

use super::core::Core;
use super::limits::Pace;
use crate::journal::Record;
use crate::language::{self, Understood, plain};
use crate::links::port::{Content, Incoming, Part};
use crate::links::sms::{Joined, Unfinished};
use crate::rules::{Input, Notice, Phrase, Sender, Trust, say};
use crate::site::{CONTROLLER, Medium, Person, Railway};

/// As much of a stranger's text, or of a broken message, as the journal keeps.
const STRANGER_CHARS: usize = 160;
const RAW_CHARS: usize = 400;

/// How a text came in.
#[derive(Clone)]
pub struct Arrival<'a> {
    pub link: &'a str,
    /// One that was seen before may be answered, but acts no more.
    pub is_new: bool,
    pub sent_at: Option<Timestamp>,
    /// Why it cannot be acted on as it stands. Bad news in it is heard all the same.
    pub flaw: Option<Phrase>,
    /// Whoever typed it, where that is someone else.
    pub typed_by: Option<&'a str>,
}

impl<'a> Arrival<'a> {
    pub fn on(link: &'a str) -> Self {
        Self { link, is_new: true, sent_at: None, flaw: None, typed_by: None }
    }

    fn flawed(&self, why: Phrase) -> Self {
        Self { flaw: self.flaw.clone().or(Some(why)), ..self.clone() }
    }
}

/// What came of one text.
pub struct Heard {
    pub notices: Vec<Notice>,
    pub refused: bool,
}

impl Core {
    pub fn receive(&mut self, link: &str, Incoming { fingerprint, sent_at, content }: Incoming) {
        let railway = Arc::clone(&self.railway);
        let from = match &content {
            Content::Text { from, .. } | Content::Part { from, .. } => Some(from),
            Content::Unreadable { from, .. } => from.as_ref(),
        };
        let medium = self.outbox.medium_of(link).unwrap_or_default();
        let people = from.map(|from| railway.people.behind(medium, from)).unwrap_or_default();
        let former =
            from.filter(|_| people.is_empty()).and_then(|from| self.former_crew(medium, from));
        let Some(person) = people.first().copied().or(former.as_ref()) else {
            return self.stranger(link, fingerprint, content);
        };
        if self.failed && fingerprint.is_some_and(|seen| !self.limits.first_sight(seen)) {
            return;
        }
        let is_new = fingerprint.is_none_or(|fingerprint| self.journal.first_sight(fingerprint));
        let flaw = former.is_some().then(say::no_longer_listed);
        let arrival = Arrival { is_new, sent_at, flaw, ..Arrival::on(link) };
        match content {
            Content::Text { text, .. } if people.len() > 1 => {
                self.text_from_post(&arrival, &people, &text)
            }
            Content::Text { text, .. } if medium == Medium::Packet => {
                self.text(&arrival, &as_crew(person), &text)
            }
            Content::Text { text, .. } => self.text(&arrival, person, &text),
            Content::Part { part, .. } if is_new => self.part(&arrival, person, part),
            Content::Unreadable { raw, cause, .. } if is_new && self.keeps_pace(link, person) => {
                let from = Some(person.name.to_string());
                self.record(Record::Unreadable {
                    link: link.to_owned(),
                    from,
                    raw: cut(&raw, RAW_CHARS),
                    cause,
                });
                // It may have been a danger report, whose sender must not think it heard.
                let is_answered = self.limits.answers_noise(&person.name, &raw, self.now.steady);
                let arrival = arrival.flawed(say::unreadable());
                let understood = self.understand(&railway, &arrival, person, "");
                let heard = self.act_on(&arrival, Sender::new(person, Trust::Claimed), understood);
                self.send_on(&arrival, person, heard, is_answered);
            }
            _ => {}
        }
    }

    /// Never answered: a reply would cost money, and tell a forger that the number is live.
    fn stranger(&mut self, link: &str, fingerprint: Option<[u8; 16]>, content: Content) {
        if !self.limits.journals_stranger(self.now.steady)
            || fingerprint.is_some_and(|fingerprint| !self.journal.first_sight(fingerprint))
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
                self.record(Record::Unreadable { link, from, raw: cut(&raw, RAW_CHARS), cause });
                return;
            }
        };
        let (from, text) =
            (plain(&from), cut(&language::for_journal(&text, &self.state), STRANGER_CHARS));
        tracing::info!(link, "a text from {from}, who is not listed, is not answered");
        self.record(Record::Stranger { link, from, text });
    }

    /// Anyone at a shared post can give any name, so no controller's rights go with it. Bad
    /// news needs no name.
    fn text_from_post(&mut self, arrival: &Arrival, people: &[&Person], text: &str) {
        let arrival = &Arrival { is_new: true, ..arrival.clone() };
        if let Some((person, text)) = language::speaker(people, text) {
            return self.text(arrival, &as_crew(person), &text);
        }
        // It is most likely from whoever is out on the line.
        let is_crew = |person: &&&Person| self.state.has_lately_held(&person.name, self.now.at);
        if let Some(anyone) = people.iter().find(is_crew).or(people.first()) {
            self.text(&arrival.flawed(say::name_first()), &as_crew(anyone), text);
        }
    }

    fn part(&mut self, arrival: &Arrival, person: &Person, part: Part) {
        let words = String::from_utf16_lossy(&part.units);
        let joined = self.parts.add(&person.name, part, self.now.steady.0);
        self.journal.put_parts(&self.parts);
        match joined {
            Joined::Waiting => {}
            Joined::Whole(text) => self.text(arrival, person, &text),
            Joined::TooLong => self.text(&arrival.flawed(say::too_long()), person, &words),
        }
    }

    /// Half a text could say the opposite of the whole, so only a danger in it is acted on.
    pub fn expire_parts(&mut self) {
        if self.parts.next_deadline().is_none_or(|due| due > self.now.steady.0) {
            return;
        }
        for Unfinished { from, beginning, remainder } in self.parts.expire(self.now.steady.0) {
            let listed = self.railway.people.named(&from);
            let Some(person) =
                listed.or(self.crews.iter().rfind(|crew| *crew.name == from)).cloned()
            else {
                continue;
            };
            let pieces: Vec<_> =
                [beginning.unwrap_or_default()].into_iter().chain(remainder).collect();
            self.text(
                &Arrival::on("sms").flawed(say::parts_missing()),
                &person,
                &pieces.join(" … "),
            );
        }
        self.journal.put_parts(&self.parts);
    }

    fn keeps_pace(&mut self, link: &str, person: &Person) -> bool {
        let pace = self.limits.pace(&person.name, self.now.steady);
        if pace == Pace::TooFast {
            self.post(&Notice::plain(&person.name, say::too_fast()), Some(link));
        }
        pace == Pace::Fine
    }

    /// A text that came by a link. The limits hold back replies, and never bad news.
    pub fn text(&mut self, arrival: &Arrival, person: &Person, text: &str) {
        let railway = Arc::clone(&self.railway);
        let mut understood = self.understand(&railway, arrival, person, text);
        let is_crew = self.state.has_lately_held(&person.name, self.now.at);
        let may_be_bad_news = understood.is_bad_news() || (is_crew && understood.is_free_text());
        let mut is_answered = true;
        if !understood.is_danger() && !self.keeps_pace(arrival.link, person) {
            if !may_be_bad_news {
                return;
            }
            is_answered = false;
            understood = self.understand(&railway, &arrival.flawed(say::too_fast()), person, text);
        }
        if may_be_bad_news && arrival.is_new && !self.failed {
            self.held_back.bad_news.push((
                arrival.link.to_owned(),
                person.clone(),
                text.to_owned(),
            ));
        }
        if understood.could_be_auto_reply() && arrival.flaw.is_none() {
            is_answered &= self.limits.answers_noise(&person.name, text, self.now.steady);
        }
        let is_open = self.outbox.medium_of(arrival.link) == Some(Medium::Packet);
        let trust = if is_open { Trust::Overheard } else { Trust::Claimed };
        self.note_received(arrival, person, text);
        let heard = self.act_on(arrival, Sender::new(person, trust), understood);
        self.send_on(arrival, person, heard, is_answered);
    }

    fn send_on(&mut self, arrival: &Arrival, person: &Person, heard: Heard, is_answered: bool) {
        let is_open = self.outbox.medium_of(arrival.link) == Some(Medium::Packet);
        for notice in heard.notices.iter().filter(|notice| is_answered || notice.to != person.name)
        {
            // An open link cannot carry a new code, so that goes the person's other way too.
            let is_reply =
                notice.to == person.name && !(is_open && notice.valid_while.issued_code.is_some());
            self.post(notice, is_reply.then_some(arrival.link));
        }
    }

    /// Journals a text that was typed at a terminal, and acts on it.
    pub fn hear(&mut self, arrival: &Arrival, sender: Sender, text: &str) -> Heard {
        let railway = Arc::clone(&self.railway);
        self.note_received(arrival, sender.person, text);
        let understood = self.understand(&railway, arrival, sender.person, text);
        self.act_on(arrival, sender, understood)
    }

    fn note_received(&mut self, arrival: &Arrival, person: &Person, text: &str) {
        self.record(Record::Received {
            link: arrival.link.to_owned(),
            from: person.name.clone(),
            by: arrival.typed_by.map(str::to_owned),
            text: language::for_journal(text, &self.state),
        });
    }

    /// After a failed write nothing can be stored, so only bad news and `STATUS` are taken.
    fn understand<'a>(
        &self,
        railway: &'a Railway,
        arrival: &Arrival,
        person: &'a Person,
        text: &str,
    ) -> Understood<'a> {
        let (state, now) = (&self.state, self.now.at);
        let beside_quotation = language::beside_quotation(text, self.recent.texts_to(&person.name));
        let text = beside_quotation.as_deref().unwrap_or(text);
        if let Some(why) = &arrival.flaw {
            return language::understand_in_part(railway, state, person, text, now, why.clone());
        }
        let understood = language::understand(railway, state, person, text, now);
        match understood {
            _ if !self.failed || understood.is_status() => understood,
            _ if understood.is_bad_news() || understood.is_free_text() => {
                language::understand_in_part(railway, state, person, text, now, say::store_failed())
            }
            _ => Understood::Not(say::store_failed()),
        }
    }

    fn act_on(&mut self, arrival: &Arrival, sender: Sender, understood: Understood) -> Heard {
        let (name, sender) = (&sender.person.name, Sender { sent_at: arrival.sent_at, ..sender });
        let commands = match understood {
            Understood::Commands(commands) => commands,
            Understood::Not(why) => {
                return Heard { notices: vec![Notice::plain(name, why)], refused: true };
            }
        };
        let mut heard = Heard { notices: Vec::new(), refused: false };
        for (site, command) in commands {
            let outcome = self.decide(Input::Said { site, sender, command });
            heard.refused |= outcome.refused;
            if arrival.is_new {
                heard.notices.extend(self.adopt(outcome));
            } else if outcome.events.is_empty() {
                heard
                    .notices
                    .extend(outcome.notices.into_iter().filter(|notice| notice.to == *name));
            }
        }
        heard.notices.dedup();
        heard
    }
}

fn as_crew(person: &Person) -> Person {
    let roles = person.roles.iter().filter(|role| *role != CONTROLLER).cloned().collect();
    Person { roles, ..person.clone() }
}

fn cut(text: &str, chars: usize) -> String {
    plain(&text.chars().take(chars).collect::<String>())
}

//! From a known person's words to the rules' decision. Links and terminals both come this way.

use jiff::Timestamp;

use super::ledger::Ledger;
use crate::journal::Record;
use crate::language::{self, Understood};
use crate::rules::{Input, Notice, Phrase, Sender, say};
use crate::site::{Person, Railway};

/// How a text came in.
#[derive(Clone)]
pub struct Arrival<'a> {
    pub link: &'a str,
    /// A text that was seen before may be answered, but acts no more.
    pub is_new: bool,
    pub sent_at: Option<Timestamp>,
    /// Why it cannot be acted on as it stands. Bad news in it is heard all the same.
    pub flaw: Option<Phrase>,
    /// Whoever typed it, where that is someone else.
    pub typed_by: Option<&'a str>,
}

/// What came of one text.
pub struct Heard {
    pub notices: Vec<Notice>,
    pub refused: bool,
}

impl<'a> Arrival<'a> {
    pub fn on(link: &'a str) -> Self {
        Self { link, is_new: true, sent_at: None, flaw: None, typed_by: None }
    }

    /// A flaw that was found earlier stands.
    pub fn flawed(&self, why: Phrase) -> Self {
        let mut flawed = self.clone();
        flawed.flaw.get_or_insert(why);
        flawed
    }
}

/// Reads a text. `railway` is the ledger's own, held apart so that the result can outlast a change
/// to the ledger.
pub fn read<'a>(
    ledger: &Ledger,
    railway: &'a Railway,
    arrival: &Arrival,
    person: &'a Person,
    text: &str,
) -> Understood<'a> {
    let (state, now) = (ledger.state(), ledger.now().at);
    let beside_quotation =
        language::beside_quotation(railway, text, ledger.recent().texts_to(&person.name));
    let text = beside_quotation.as_deref().unwrap_or(text);
    if let Some(why) = &arrival.flaw {
        return language::understand_in_part(railway, state, person, text, now, why.clone());
    }
    let understood = language::understand(railway, state, person, text, now);
    if !ledger.has_failed() || understood.is_status() {
        return understood;
    }
    // After a failed write nothing can be stored, so only bad news and `STATUS` are taken.
    if understood.is_bad_news() || understood.is_free_text() {
        return language::understand_in_part(
            railway,
            state,
            person,
            text,
            now,
            say::store_failed(),
        );
    }
    Understood::Not(say::store_failed())
}

/// Journals a text, with its codes hidden.
pub fn note_received(ledger: &mut Ledger, arrival: &Arrival, person: &Person, text: &str) {
    ledger.record(Record::Received {
        link: arrival.link.to_owned(),
        from: person.name.clone(),
        by: arrival.typed_by.map(str::to_owned),
        text: language::for_journal(text, ledger.railway(), ledger.state()),
    });
}

/// Has the rules decide each command of a text, and stages what they decide.
pub fn put_to_rules(
    ledger: &mut Ledger,
    arrival: &Arrival,
    sender: Sender,
    understood: Understood,
) -> Heard {
    let name = &sender.person.name;
    let sender = Sender { sent_at: arrival.sent_at, ..sender };
    let commands = match understood {
        Understood::Commands(commands) => commands,
        Understood::Not(why) => {
            return Heard { notices: vec![Notice::plain(name, why)], refused: true };
        }
    };
    let mut heard = Heard { notices: Vec::new(), refused: false };
    for (site, command) in commands {
        if arrival.is_new && command.is_news() {
            ledger.note_news(site.id.cloned());
        }
        let outcome = ledger.decide(Input::Said { site, sender, command });
        heard.refused |= outcome.refused;
        if arrival.is_new {
            heard.notices.extend(ledger.adopt(outcome));
        } else if outcome.events.is_empty() {
            // A repeat gets its reply again, but only if that reply rests on no change.
            heard.notices.extend(outcome.notices.into_iter().filter(|notice| notice.to == *name));
        }
    }
    heard.notices.dedup_by(|later, earlier| later.repeats(earlier));
    heard
}

//! What comes in from terminals: commands, and day permits to publish.

use std::sync::Arc;

use super::call::{Answer, DayFile, TerminalRequest};
use super::caller::{Caller, Speaker};
use super::hearing::{self, Arrival, Heard};
use super::ledger::Ledger;
use super::outbox::Outbox;
use super::{preview, routing};
use crate::input::{Source, same_key};
use crate::journal::Record;
use crate::language::{self, Codes, Understood, plain, render};
use crate::links::names;
use crate::rules::{Command, Input, Notice, Sender, Trust, date_in_words, say};
use crate::site::{
    CONTROLLER, ChosenDay, Person, Railway, ReadDate, Site, choose_day, day, listed,
};
use crate::vocabulary::Language;

const NOBODY: &str = "Your login is nobody in people.csv. Say whom you speak for, with --as NAME.";

/// Finds whose word a request is, stages it, and gives the answer that waits for the commit.
pub fn answer(
    ledger: &mut Ledger,
    outbox: &mut Outbox,
    caller: &Caller,
    acting_as: Option<&str>,
    request: TerminalRequest,
) -> Answer {
    let railway = Arc::clone(ledger.railway());
    let Speaker { person, relayer } = match caller.speaks_for(&railway, acting_as) {
        Ok(speaker) => speaker,
        Err(why) => return Answer::refusal(why),
    };
    let mut person = match (person, &request) {
        (Some(person), _) => person.clone(),
        (None, TerminalRequest::Say(text) | TerminalRequest::Carefully { text, .. }) => {
            return answer_onlooker(ledger, text);
        }
        (None, TerminalRequest::Preview(_)) => return Answer::refusal(NOBODY.to_owned()),
        (None, TerminalRequest::Day(file)) => match sole_controller(&railway, file) {
            Some(controller) => controller.clone(),
            None => return Answer::refusal(NOBODY.to_owned()),
        },
    };
    if let Some(relayer) = relayer {
        // A controller's word for someone reaches no further than the controller's own sites.
        person.sites.retain(|site| relayer.controls(site));
    }
    let typed_by = match relayer {
        Some(relayer) => Some(&*relayer.name),
        None if person.login.as_ref() == Some(&caller.login) => None,
        None => Some(caller.login.as_str()),
    };
    let relayed_by = relayer.map(|relayer| &relayer.name);
    let sender = Sender { relayed_by, ..Sender::new(&person, Trust::Proven) };
    let arrival = Arrival { typed_by, ..Arrival::on(names::TERMINAL) };
    stage_request(ledger, outbox, &arrival, sender, request)
}

fn stage_request(
    ledger: &mut Ledger,
    outbox: &mut Outbox,
    arrival: &Arrival,
    sender: Sender,
    request: TerminalRequest,
) -> Answer {
    let heard = match request {
        TerminalRequest::Say(text) => hear(ledger, arrival, sender, &text),
        TerminalRequest::Carefully { text, agreed, as_of } => {
            let effects = preview::effects(ledger, sender, &text);
            // A question dies with its facts, whether or not its own words would change.
            let latest = ledger.last_happening(&sender.person.sites);
            if !effects.is_empty() && (effects != agreed || as_of != latest) {
                return Answer { effects, as_of: latest, ..Answer::default() };
            }
            hear(ledger, arrival, sender, &text)
        }
        TerminalRequest::Preview(text) => {
            let effects = preview::effects(ledger, sender, &text);
            let as_of = ledger.last_happening(&sender.person.sites);
            return Answer { effects, as_of, ..Answer::default() };
        }
        TerminalRequest::Day(file) => match publish(ledger, arrival, sender, &file) {
            Ok(heard) => heard,
            Err(why) => {
                let replies = why.lines().map(plain).collect();
                return Answer { refused: true, replies, ..Answer::default() };
            }
        },
    };
    let mut answer = Answer { refused: heard.refused, ..Answer::default() };
    for notice in heard.notices {
        if notice.to == sender.person.name {
            answer.replies.push(routing::show(ledger, &notice));
        } else {
            routing::route(ledger, outbox, &notice, None);
        }
    }
    answer
}

fn hear(ledger: &mut Ledger, arrival: &Arrival, sender: Sender, text: &str) -> Heard {
    let railway = Arc::clone(ledger.railway());
    hearing::note_received(ledger, arrival, sender.person, text);
    let understood = hearing::read(ledger, &railway, arrival, sender.person, text);
    hearing::put_to_rules(ledger, arrival, sender, understood)
}

fn publish(
    ledger: &mut Ledger,
    arrival: &Arrival,
    sender: Sender,
    file: &DayFile,
) -> Result<Heard, String> {
    let railway = Arc::clone(ledger.railway());
    let sites: Vec<_> =
        railway.sites_of(sender.person).filter(|site| may_be_for(file, site)).collect();
    let [site] = sites.as_slice() else {
        return Err(format!(
            "Say which of {}'s sites with --site: {}.",
            sender.person.name,
            listed(&sender.person.sites, ", ")
        ));
    };
    let source = Source::new(&file.name, &file.text);
    let unpublished = |problems| format!("{problems}\nNothing was published.");
    let chosen = choose_day(&source, site, asked_date(file, site)?, site.date_at(ledger.now().at));
    let ChosenDay { date, is_ambiguous, lines_left_out } = chosen.map_err(unpublished)?;
    let plans = day::read(&source, site, &railway.people, date).map_err(unpublished)?;
    if ledger.has_failed() {
        return Err(render(&say::store_failed(), Language::En, Codes::Hidden));
    }
    ledger.record(Record::Received {
        link: arrival.link.to_owned(),
        from: sender.person.name.clone(),
        by: arrival.typed_by.map(str::to_owned),
        text: format!("day permit {}", plain(&file.name)),
    });
    let command = Command::Publish { date, plans };
    let outcome = ledger.decide(Input::Said { site, sender, command });
    let mut heard = Heard { refused: outcome.refused, notices: ledger.adopt(outcome) };
    if is_ambiguous {
        heard.notices.push(Notice::plain(&sender.person.name, date_in_words(date)));
    }
    if let Some(first) = lines_left_out.first().filter(|_| !heard.refused) {
        let remark = say::other_days_left_out(lines_left_out.len(), *first);
        heard.notices.push(Notice::plain(&sender.person.name, remark));
    }
    Ok(heard)
}

fn asked_date(file: &DayFile, site: &Site) -> Result<Option<ReadDate>, String> {
    let Some(text) = &file.date else { return Ok(None) };
    site.read_date(text).map(Some).map_err(|error| format!("`{}` {error}.", plain(text)))
}

/// An owner who is nobody on the railway may look, but not act.
fn answer_onlooker(ledger: &mut Ledger, text: &str) -> Answer {
    let railway = Arc::clone(ledger.railway());
    let sites = railway.sites.iter().map(|site| site.id.cloned()).collect();
    let person = &Person { sites, roles: vec![CONTROLLER.to_owned()], ..Person::default() };
    let understood = language::understand(&railway, ledger.state(), person, text, ledger.now().at);
    let Understood::Commands(commands) = understood else {
        return Answer::refusal(NOBODY.to_owned());
    };
    let only_looks = commands.iter().all(|(_, command)| command.is_question());
    if !only_looks {
        return Answer::refusal(NOBODY.to_owned());
    }
    let sender = Sender::new(person, Trust::Proven);
    let mut answer = Answer::default();
    for (site, command) in commands {
        for notice in ledger.decide(Input::Said { site, sender, command }).notices {
            if notice.to == person.name {
                answer.replies.push(render(
                    &notice.phrase,
                    site.voice(Language::En),
                    Codes::Hidden,
                ));
            }
        }
    }
    answer
}

fn may_be_for(file: &DayFile, site: &Site) -> bool {
    file.site.as_ref().is_none_or(|id| same_key(id, &site.id))
}

/// An owner need not name the controller where there is only one.
fn sole_controller<'a>(railway: &'a Railway, file: &DayFile) -> Option<&'a Person> {
    let could_publish = |person: &&Person| {
        railway.sites.iter().any(|site| may_be_for(file, site) && person.controls(&site.id))
    };
    let controllers: Vec<_> = railway.people.iter().filter(could_publish).collect();
    match controllers[..] {
        [only] => Some(only),
        _ => None,
    }
}

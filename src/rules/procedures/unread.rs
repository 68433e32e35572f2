//! Texts that cannot be read. Any of them may be bad news, so the controller sees it as it was
//! written. An auto-reply must not flood them, so the caps limit what is sent and not what is kept.

use jiff::SignedDuration;

use super::{age, alarm, duty, release, report, status};
use crate::rules::decision::{Decision, Refusal, Ruling};
use crate::rules::units::{correction, overrun};
use crate::rules::{Alarm, Arg, Cause, Concern, Phrase, Sender, Trust, Unread, say};
use crate::site::PersonId;

/// So many texts in a row from one person, and of one concern, are sent on to the controllers.
const SENT_IN_A_ROW: usize = 3;
/// After such a silence a text is no part of a flood.
const ROW_ENDS_AFTER: SignedDuration = SignedDuration::from_mins(10);
const TEXTS_AN_ALARM: usize = 20;
/// Past so many alarms from one person, theirs must not push others off the list.
const PRESSING_ALARMS: usize = 5;

/// `usage` is the form of the command that the text seemed to be, if any.
pub fn not_understood(
    decision: &mut Decision,
    sender: Sender,
    usage: Option<Phrase>,
    text: Unread,
) -> Refusal {
    let passed_on = show_to_controller(decision, sender, &text, usage.is_some());
    if let Some(reference) = text.is_between_places {
        let unplaced = correction::doubt_arrival(decision, sender, reference);
        overrun::note_from_crew(
            decision,
            &sender.person.name,
            text.words.as_deref().unwrap_or_default(),
        );
        if let Some(unplaced) = unplaced {
            return Refusal(say::verbatim(Arg::run([unplaced.into(), passed_on])));
        }
    }
    let words = match usage {
        Some(usage) => usage.into(),
        None => status::what_to_send(decision, sender),
    };
    Refusal(say::not_understood(Arg::run([passed_on, words])))
}

pub fn not_readable(decision: &mut Decision, sender: Sender, why: Phrase, text: Unread) -> Refusal {
    let passed_on = show_to_controller(decision, sender, &text, true);
    Refusal(say::verbatim(Arg::run([why.into(), passed_on])))
}

/// Keeps the text if it may matter, and gives what its sender is to be told of that. `is_a_slip` is
/// true where it began as a command.
pub fn show_to_controller(
    decision: &mut Decision,
    sender: Sender,
    text: &Unread,
    is_a_slip: bool,
) -> Arg {
    let (name, here) = (&sender.person.name, decision.here());
    let is_crew = here.has_lately_held(name, decision.now.at)
        || here.permits.iter().any(|permit| permit.holder == *name);
    // Such a text is in front of the right person already.
    let is_seen = !is_crew
        && sender.trust == Trust::Proven
        && duty::require_on_duty(decision, sender.person).is_ok();

    let mut reply = Vec::new();
    if let Some(words) = &text.words
        && !is_seen
        && let Some(concern) = concern_of(words, text.is_alarming, is_crew, is_a_slip)
    {
        reply.extend(keep_for_controller(decision, sender, words, concern));
    }
    if text.is_alarming {
        let can_stop_all = !is_crew && sender.person.controls(&decision.site.id);
        reply.push(if can_stop_all { say::how_to_stop_all() } else { say::how_to_report() });
    }
    Arg::run(reply)
}

fn concern_of(words: &str, is_alarming: bool, is_crew: bool, is_a_slip: bool) -> Option<Concern> {
    if is_alarming {
        return Some(Concern::Alarming);
    }
    if is_crew {
        return Some(Concern::Crew);
    }
    // A command's word with nothing after it but figures can be no report.
    let is_figure = |word: &str| word.contains(|c: char| c.is_ascii_digit());
    if is_a_slip && words.split(' ').skip(1).all(is_figure) {
        return None;
    }
    Some(Concern::Slight)
}

/// Adds to the reply that a part of the text was left out. One that asks for a code stays as it is.
pub fn tell_of_cut(decision: &mut Decision, sender: Sender, ruling: &mut Ruling) {
    let name = &sender.person.name;
    let reply = match ruling {
        Err(Refusal(why)) => Some(why),
        Ok(()) => {
            let mut own = decision.notices.iter_mut().filter(|notice| notice.to == *name);
            own.find(|notice| notice.valid_while.issued_code.is_none())
                .map(|notice| &mut notice.phrase)
        }
    };
    match reply {
        Some(reply) => *reply = say::verbatim(Arg::run([reply.clone(), say::text_was_cut()])),
        None => decision.tell(name, say::text_was_cut()),
    }
}

/// Adds the words to an alarm of their sender's, and says how far they have got.
pub fn keep_for_controller(
    decision: &mut Decision,
    sender: Sender,
    words: &str,
    concern: Concern,
) -> Option<Phrase> {
    let name = &sender.person.name;
    let open = unread_alarms(decision, name, concern);
    let has_them =
        |known: &&Alarm| alarm::texts_of(known).iter().any(|kept| kept.written().contains(&words));
    if let Some(known) = open.iter().find(has_them) {
        alarm::raise_unsent(decision, known.cause.clone(), known.text.clone());
        return (concern != Concern::Slight).then(say::kept_for_controller);
    }
    let time = decision.site.clock(decision.now.at);
    let entry = say::unread_text(time, words, report::nearest_crossing(decision.site, words));
    let entry = age::with_age(decision, sender, entry);
    let id = add_to_alarm(decision, name, concern, &open, &entry);
    release::reopen_for_report(decision, name);
    if concern == Concern::Slight {
        return None;
    }

    let is_new_row =
        open.iter().all(|known| decision.now.at.duration_since(known.at) > ROW_ENDS_AFTER);
    let earlier =
        if is_new_row { 0 } else { open.iter().map(|known| alarm::texts_of(known).len()).sum() };
    if earlier >= SENT_IN_A_ROW {
        return Some(say::kept_for_controller());
    }
    let is_last = earlier + 1 == SENT_IN_A_ROW;
    let news = say::alarm_unread(name, Arg::run([Some(entry), is_last.then(say::no_more_sent_on)]));
    let mut reply = None;
    for controller in decision.controllers().filter(|person| person.name != *name) {
        decision.tell_urgently(&controller.name, say::alarm(news.clone(), id));
        reply = Some(say::shown_to_controller());
    }
    reply
}

/// The newest text comes first. An alarm that has been acknowledged is never used again, so a late
/// `ACK` cannot clear a later text.
fn add_to_alarm(
    decision: &mut Decision,
    name: &PersonId,
    concern: Concern,
    open: &[Alarm],
    entry: &Phrase,
) -> u32 {
    let mut texts = vec![Arg::from(entry.clone())];
    let cause = match open.iter().find(|known| alarm::texts_of(known).len() < TEXTS_AN_ALARM) {
        Some(known) => {
            texts.extend_from_slice(alarm::texts_of(known));
            known.cause.clone()
        }
        None => Cause::Unread {
            person: name.clone(),
            concern,
            alarm: alarm::next_id(decision),
            is_pressing: concern != Concern::Slight && open.len() < PRESSING_ALARMS,
        },
    };
    let id = alarm::alarm_id(decision, &cause);
    alarm::raise_unsent(decision, cause, say::alarm_unread(name, Arg::Run(texts)));
    id
}

fn unread_alarms(decision: &Decision, name: &PersonId, wanted: Concern) -> Vec<Alarm> {
    let is_theirs = |known: &&Alarm| match &known.cause {
        Cause::Unread { person, concern, .. } => person == name && *concern == wanted,
        _ => false,
    };
    alarm::alarms_here(decision)
        .filter(|known| !known.acknowledged)
        .filter(is_theirs)
        .cloned()
        .collect()
}

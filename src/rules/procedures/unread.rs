//! Texts that cannot be read. Any of them may be bad news, so the controller sees it as it was
//! written. An auto-reply must not flood them, so the caps limit what is sent and not what is kept.

use jiff::SignedDuration;

use super::{age, alarm, duty, release, report, status};
use crate::rules::decision::{Decision, Refusal, Ruling};
use crate::rules::units::correction;
use crate::rules::{Alarm, Arg, Cause, Concern, Phrase, Sender, Trust, Unread, say};
use crate::site::PersonId;

/// So many texts in a row from one person, and of one concern, are sent on to the controllers.
const SENT_IN_A_ROW: usize = 3;
/// After such a silence a text is no part of a flood.
const ROW_ENDS_AFTER: SignedDuration = SignedDuration::from_mins(10);
const TEXTS_AN_ALARM: usize = 20;
/// Past so many alarms from one person, theirs must not push others off the list.
const PRESSING_ALARMS: usize = 5;

pub fn not_understood(
    decision: &mut Decision,
    sender: Sender,
    usage: Option<Phrase>,
    text: Unread,
) -> Refusal {
    let passed_on = show_to_controller(decision, sender, &text, usage.is_some());
    if let Some(unplaced) =
        text.is_between_places.and_then(|it| correction::doubt_arrival(decision, sender, it))
    {
        return Refusal(say::verbatim(Arg::run([unplaced.into(), passed_on])));
    }
    let words = usage.map_or_else(|| status::what_to_send(decision, sender), Arg::from);
    Refusal(say::not_understood(Arg::run([passed_on, words])))
}

pub fn not_readable(decision: &mut Decision, sender: Sender, why: Phrase, text: Unread) -> Refusal {
    let passed_on = show_to_controller(decision, sender, &text, true);
    Refusal(say::verbatim(Arg::run([why.into(), passed_on])))
}

/// Gives what its sender is to be told of that. `is_a_slip` where it began as a command.
pub fn show_to_controller(
    decision: &mut Decision,
    sender: Sender,
    text: &Unread,
    is_a_slip: bool,
) -> Arg {
    let (name, here) = (&sender.person.name, decision.here());
    let is_controller = sender.person.controls(&decision.site.id);
    let is_in_command = duty::require_on_duty(decision, sender.person).is_ok();
    let is_crew = here.has_lately_held(name, decision.now.at)
        || here.permits.iter().any(|permit| permit.holder == *name);
    let hint = text.is_alarming.then(|| match is_controller && !is_crew {
        true => say::how_to_stop_all(),
        false => say::how_to_report(),
    });
    let concern = match &text.words {
        None => None,
        // Such a slip is in front of the right person already.
        _ if is_in_command && sender.trust == Trust::Proven && !is_crew => None,
        _ if text.is_alarming => Some(Concern::Alarming),
        _ if is_crew => Some(Concern::Crew),
        Some(words) if is_a_slip && !has_words_after_first(words) => None,
        Some(_) => Some(Concern::Slight),
    };
    let told = match (concern, &text.words) {
        (Some(concern), Some(words)) => keep_for_controller(decision, sender, words, concern),
        _ => None,
    };
    Arg::run(told.into_iter().chain(hint))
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
    let is_kept =
        |alarm: &&Alarm| texts_of(alarm).iter().any(|kept| kept.written().contains(&words));
    if let Some(alarm) = open.iter().find(is_kept) {
        alarm::raise_unsent(decision, alarm.cause.clone(), alarm.text.clone());
        return (concern != Concern::Slight).then(say::kept_for_controller);
    }
    let earlier: usize = open.iter().map(|alarm| texts_of(alarm).len()).sum();
    let is_new_row =
        open.iter().all(|alarm| decision.now.at.duration_since(alarm.at) > ROW_ENDS_AFTER);
    let time = decision.site.clock(decision.now.at);
    let entry = age::with_age(
        decision,
        sender,
        say::unread_text(time, words, report::nearest_crossing(decision.site, words)),
    );
    let id = add_to_alarm(decision, name, concern, &open, &entry);
    for permit in decision.permits(|permit| permit.is_out() && permit.holder == *name) {
        release::reopen_release(decision, permit.number);
    }
    if concern == Concern::Slight {
        return None;
    }
    if !is_new_row && earlier >= SENT_IN_A_ROW {
        return Some(say::kept_for_controller());
    }
    let is_last = !is_new_row && earlier + 1 == SENT_IN_A_ROW;
    let news = say::alarm_unread(name, Arg::run([Some(entry), is_last.then(say::no_more_sent_on)]));
    let others: Vec<_> = decision.controllers().filter(|person| person.name != *name).collect();
    others
        .iter()
        .for_each(|person| decision.tell_urgently(&person.name, say::alarm(news.clone(), id)));
    (!others.is_empty()).then(say::shown_to_controller)
}

/// The newest text comes first. An alarm that has been acknowledged is never used again, so a
/// late `ACK` cannot clear a later text.
fn add_to_alarm(
    decision: &mut Decision,
    name: &PersonId,
    concern: Concern,
    open: &[Alarm],
    entry: &Phrase,
) -> u32 {
    let mut texts = vec![Arg::from(entry.clone())];
    let cause = match open.iter().find(|alarm| texts_of(alarm).len() < TEXTS_AN_ALARM) {
        Some(alarm) => {
            texts.extend_from_slice(texts_of(alarm));
            alarm.cause.clone()
        }
        None => Cause::Unread {
            person: name.to_owned(),
            concern,
            alarm: decision.state.last.alarm.saturating_add(1),
            is_pressing: concern != Concern::Slight && open.len() < PRESSING_ALARMS,
        },
    };
    let id = alarm::alarm_id(decision, &cause);
    alarm::raise_unsent(decision, cause, say::alarm_unread(name, Arg::Run(texts)));
    id
}

fn unread_alarms(decision: &Decision, name: &PersonId, wanted: Concern) -> Vec<Alarm> {
    let is_theirs = |alarm: &&Alarm| match &alarm.cause {
        Cause::Unread { person, concern, .. } => person == name && *concern == wanted,
        _ => false,
    };
    alarm::alarms_here(decision)
        .filter(|alarm| !alarm.acknowledged)
        .filter(is_theirs)
        .cloned()
        .collect()
}

/// A command's word with nothing after it but figures can be no report.
fn has_words_after_first(text: &str) -> bool {
    text.split(' ').skip(1).any(|word| !word.contains(|c: char| c.is_ascii_digit()))
}

pub fn texts_of(alarm: &Alarm) -> &[Arg] {
    alarm.text.parts("texts")
}

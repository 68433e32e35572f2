//! `DANGER` and `REPORT`, from anyone listed and with no code.

use jiff::SignedDuration;

use super::{age, alarm, code, release, restriction, timers, unread};
use crate::rules::checks::conditions;
use crate::rules::decision::{Decision, Ruling};
use crate::rules::{
    Arg, Cause, Change, Concern, IssuedCode, Order, Permit, Phrase, Purpose, Sender, say,
};
use crate::site::{PersonId, Site};

/// Past so many open dangers from one person, distress words may be a phone's own doing. They are
/// then kept with that person's unread texts. The word `DANGER` itself has no such cap.
const MAX_DISTRESSES: usize = 3;
/// A crew that has just been sent so many, and has answered none, gains nothing by one more.
const MAX_RECENT_STOPS: usize = 3;
const REPEAT_IS_SENT_AFTER: SignedDuration = SignedDuration::from_mins(2);

pub fn danger(decision: &mut Decision, sender: Sender, text: String) -> Ruling {
    let (name, near) = (&sender.person.name, nearest_crossing(decision.site, &text));
    let news = say::danger(decision.site.clock(decision.now.at), name, &text, near.clone());
    decision.tell_urgently(name, say::danger_passed_on(near));
    let subject = subject_of(decision, name, text, Cause::Danger);
    raise_danger(decision, subject, age::with_age(decision, sender, news), Some(name));
    Ok(())
}

pub fn distress(decision: &mut Decision, sender: Sender, text: String) -> Ruling {
    let author = [Arg::from(&sender.person.name)];
    let theirs =
        conditions::open_dangers(decision).filter(|alarm| alarm.text.parts("person") == author);
    if theirs.count() < MAX_DISTRESSES {
        return danger(decision, sender, text);
    }
    unread::keep_for_controller(decision, sender, &text, Concern::Alarming);
    Ok(())
}

/// Alarms the controllers, and stops every crew but the reporter's. `subject` tells one danger
/// from another: the same one again only counts, while it is open.
pub fn raise_danger(
    decision: &mut Decision,
    subject: String,
    news: Phrase,
    reporter: Option<&PersonId>,
) {
    let cause = Cause::Danger(subject);
    let id = alarm::alarm_id(decision, &cause);
    let open = alarm::standing_alarm(decision, &cause).filter(|alarm| !alarm.acknowledged);
    if let Some(open) = open.filter(|open| open.text.parts("person") == news.parts("person")) {
        // Someone who says it again after a pause may have gone unheard.
        match decision.now.at.duration_since(open.at) >= REPEAT_IS_SENT_AFTER {
            true => alarm::raise(decision, cause, news),
            false => alarm::raise_unsent(decision, cause, open.text.clone()),
        }
        return stop_those_not_yet_told(decision, id, reporter);
    }
    decision.tell_roles(&decision.site.informed.danger, reporter, &news, true);
    alarm::raise(decision, cause, news);
    for permit in decision.permits(Permit::is_out) {
        if Some(&permit.holder) != reporter {
            order_to_stop(decision, &permit, id);
        }
        release::reopen_release(decision, permit.number);
    }
    restriction::start_requests_over(decision, &say::new_danger());
}

/// A permit may have come into force since the danger was first reported.
fn stop_those_not_yet_told(decision: &mut Decision, alarm: u32, reporter: Option<&PersonId>) {
    for permit in decision.permits(Permit::is_out) {
        let order = Purpose::Order { permit: permit.number, order: Order::Danger(alarm) };
        let was_told = decision.here().all_codes().any(|issued_code| issued_code.purpose == order);
        if !was_told && Some(&permit.holder) != reporter {
            order_to_stop(decision, &permit, alarm);
        }
    }
}

fn order_to_stop(decision: &mut Decision, permit: &Permit, alarm: u32) {
    let is_theirs = |issued_code: &&IssuedCode| {
        issued_code.person == permit.holder
            && matches!(issued_code.purpose, Purpose::Order { order: Order::Danger(_), .. })
    };
    let purpose = Purpose::Order { permit: permit.number, order: Order::Danger(alarm) };
    let mut recent = 0;
    for issued_code in
        decision.here().issued_codes.iter().filter(is_theirs).cloned().collect::<Vec<_>>()
    {
        let is_recent =
            decision.now.at.duration_since(issued_code.issued.at) < REPEAT_IS_SENT_AFTER;
        if issued_code.purpose == purpose
            || !timers::is_chased(decision, &issued_code)
            || !is_recent
        {
            // The new order takes its place, so that they do not pile up on a silent phone.
            decision.emit(Change::CodeSpent { issued_code: issued_code.id });
        } else {
            recent += 1;
        }
    }
    if recent < MAX_RECENT_STOPS {
        code::issue(decision, &permit.holder, purpose);
    }
}

/// A report of a fault at a named crossing is taken as `FAILED` too.
pub fn pass_on(
    decision: &mut Decision,
    sender: Sender,
    text: String,
    tells_of_fault: bool,
    is_alarming: bool,
) -> Ruling {
    let (name, near) = (&sender.person.name, nearest_crossing(decision.site, &text));
    decision.tell(name, say::report_passed_on(near.clone()));
    let news = say::report(decision.site.clock(decision.now.at), name, &text, near);
    let failed = if tells_of_fault { decision.site.crossings_named(&text) } else { Vec::new() };
    let cause = if is_alarming { Cause::BadNews } else { Cause::Report };
    let cause = cause(subject_of(decision, name, text, cause));
    alarm::raise(decision, cause, age::with_age(decision, sender, news));
    for permit in decision.permits(|permit| permit.is_out() && permit.holder == *name) {
        release::reopen_release(decision, permit.number);
    }
    failed
        .iter()
        .for_each(|crossing| restriction::crossing_failed(decision, sender, &crossing.name));
    Ok(())
}

/// For the reason given with another command. Unless it is alarming, it is only listed.
pub fn pass_on_reason(decision: &mut Decision, sender: Sender, reason: String, is_alarming: bool) {
    let (time, near) =
        (decision.site.clock(decision.now.at), nearest_crossing(decision.site, &reason));
    let news = say::report(time, &sender.person.name, &reason, near);
    let cause = if is_alarming { Cause::BadNews } else { Cause::Report };
    let cause = cause(subject_of(decision, &sender.person.name, reason, cause));
    match is_alarming {
        true => alarm::raise(decision, cause, news),
        false => alarm::raise_unsent(decision, cause, news),
    }
}

/// What tells one report from another: its words, and its sender where another has said the same.
fn subject_of(
    decision: &Decision,
    person: &PersonId,
    text: String,
    cause: fn(String) -> Cause,
) -> String {
    let theirs = format!("{person}: {text}");
    let same_words = alarm::standing_alarm(decision, &cause(text.clone()));
    let is_anothers = same_words.is_some_and(|it| it.text.parts("person") != [Arg::from(person)]);
    if is_anothers || alarm::standing_alarm(decision, &cause(theirs.clone())).is_some() {
        theirs
    } else {
        text
    }
}

pub fn nearest_crossing(site: &Site, text: &str) -> Option<Phrase> {
    let crossing = site.crossing_near(text)?;
    let facts = [
        Some(say::km(crossing.km.to_string()).into()),
        crossing.coordinates.as_ref().map(Arg::from),
        crossing.rescue_square.as_ref().map(|square| say::rescue_square(square).into()),
    ];
    Some(say::nearest_crossing(&*crossing.name, Arg::list(facts.into_iter().flatten())))
}

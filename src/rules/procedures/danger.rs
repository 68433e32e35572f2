//! `DANGER`, from anyone listed and with no code. It alarms the controllers, and stops every other crew.

use jiff::SignedDuration;

use super::{age, alarm, code, release, report, setback, timers, unread};
use crate::rules::checks::conditions;
use crate::rules::decision::Decision;
use crate::rules::{Arg, Cause, Concern, IssuedCode, Order, Permit, Phrase, Purpose, Sender, say};
use crate::site::PersonId;

/// Past so many open dangers from one person, distress words may be a phone's own doing. They are
/// then kept with that person's unread texts. The word `DANGER` itself has no such cap.
const MAX_DISTRESSES: usize = 3;
/// A crew that has just been sent so many, and has answered none, gains nothing by one more.
const MAX_RECENT_STOPS: usize = 3;
const REPEAT_IS_SENT_AFTER: SignedDuration = SignedDuration::from_mins(2);

pub fn note_danger(decision: &mut Decision, sender: Sender, text: String) {
    let (name, near) = (&sender.person.name, report::nearest_crossing(decision.site, &text));
    let news = say::danger(decision.site.clock(decision.now.at), name, &text, near.clone());
    decision
        .tell_urgently(name, say::danger_passed_on(decision.site.emergency_number.as_str(), near));
    let subject = alarm::subject_of(decision, name, text, Cause::Danger);
    raise_danger(decision, subject, age::with_age(decision, sender, news), Some(name));
}

pub fn note_distress(decision: &mut Decision, sender: Sender, text: String) {
    let author = [Arg::from(&sender.person.name)];
    let theirs =
        conditions::open_dangers(decision).filter(|open| open.text.parts("person") == author);
    if theirs.count() < MAX_DISTRESSES {
        note_danger(decision, sender, text);
    } else {
        unread::keep_for_controller(decision, sender, &text, Concern::Alarming);
    }
}

/// Alarms the controllers, and stops every crew but the reporter's. `subject` tells one danger from
/// another: the same one again only counts, while it is open.
pub fn raise_danger(
    decision: &mut Decision,
    subject: String,
    news: Phrase,
    reporter: Option<&PersonId>,
) {
    let cause = Cause::Danger(subject);
    let id = alarm::alarm_id(decision, &cause);
    if let Some(open) = alarm::standing_alarm(decision, &cause)
        && !open.acknowledged
        && open.text.parts("person") == news.parts("person")
    {
        // Someone who says it again after a pause may have gone unheard.
        if decision.now.at.duration_since(open.at) >= REPEAT_IS_SENT_AFTER {
            alarm::raise(decision, cause, news);
        } else {
            alarm::raise_unsent(decision, cause, open.text.clone());
        }
        stop_those_not_yet_told(decision, id, reporter);
        return;
    }
    decision.tell_roles(&decision.site.informed.danger, reporter, &news, true);
    alarm::raise(decision, cause, news);
    for permit in decision.permits(Permit::is_out) {
        if Some(&permit.holder) != reporter {
            order_to_stop(decision, &permit, id);
        }
        release::reopen(decision, permit.number);
    }
    setback::start_requests_over(decision, &say::new_danger());
}

/// A permit may have come into force since the danger was first reported.
fn stop_those_not_yet_told(decision: &mut Decision, alarm: u32, reporter: Option<&PersonId>) {
    for permit in decision.permits(Permit::is_out) {
        let order = Purpose::Order { permit: permit.number, order: Order::Danger(alarm) };
        let was_told = decision.here().all_codes().any(|sent| sent.purpose == order);
        if !was_told && Some(&permit.holder) != reporter {
            order_to_stop(decision, &permit, alarm);
        }
    }
}

fn order_to_stop(decision: &mut Decision, permit: &Permit, alarm: u32) {
    let is_earlier_stop = |sent: &IssuedCode| {
        sent.person == permit.holder
            && matches!(sent.purpose, Purpose::Order { order: Order::Danger(_), .. })
    };
    let purpose = Purpose::Order { permit: permit.number, order: Order::Danger(alarm) };
    let mut kept = 0;
    for earlier in decision.issued_codes(is_earlier_stop) {
        let is_recent = decision.now.at.duration_since(earlier.issued.at) < REPEAT_IS_SENT_AFTER;
        if is_recent && earlier.purpose != purpose && timers::is_chased(decision, &earlier) {
            kept += 1;
        } else {
            // The new order takes its place, so that they do not pile up on a silent phone.
            decision.spend(&earlier);
        }
    }
    if kept < MAX_RECENT_STOPS {
        code::issue(decision, &permit.holder, purpose);
    }
}

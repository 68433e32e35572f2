//! `STOPPED`. It is told first and completed afterwards. It needs no code, since it frees nothing
//! and its read-back has one.

use std::collections::BTreeMap;

use super::{age, alarm, danger, setback, standing};
use crate::rules::decision::Decision;
use crate::rules::texts::{describe, stand_texts};
use crate::rules::units::record::Writer;
use crate::rules::units::{lookup, overrun, record};
use crate::rules::{Cause, Past, Permit, Phrase, Sender, Stand, say};

type Details = BTreeMap<String, String>;

/// One report of a stop.
struct Stop<'a> {
    sender: Sender<'a>,
    stand: Stand,
    /// All that the sender wrote, which tells this report's alarm from others.
    words: String,
}

pub fn note_stop(decision: &mut Decision, sender: Sender, place: String, details: Details) {
    let name = &sender.person.name;
    let words = [&place].into_iter().chain(details.values()).cloned().collect::<Vec<_>>().join(" ");
    let stop = Stop { sender, stand: Stand::Stopped { place: place.clone(), details }, words };
    let own = decision.permits(|permit| permit.holder == *name && permit.is_out());
    if own.is_empty() {
        stopped_unprotected(decision, &stop);
    } else if own.iter().all(|permit| age::is_older_than(sender, permit)) {
        stopped_long_ago(decision, &stop);
    } else if own.iter().all(|permit| permit.stand.as_ref() == Some(&stop.stand)) {
        for permit in &own {
            decision.tell(name, describe::present_state(decision, permit.number));
        }
    } else {
        for permit in &own {
            stopped_under(decision, &stop, permit);
        }
        overrun::note_under_permits(decision, &own, &place);
    }
}

fn stopped_under(decision: &mut Decision, stop: &Stop, permit: &Permit) {
    let (name, number) = (&stop.sender.person.name, permit.number);
    standing::order_to_stand(decision, permit, stop.stand.clone());
    let news = say::alarm_stopped(describe::present_state(decision, number));
    alarm_for_stop(decision, stop, Some(Cause::Stopped(number)), news);
    for helper in decision.permits(|other| other.ties.partners.contains(&number)) {
        if helper.is_out() {
            // It was let in on the last report, and is looking for the unit elsewhere.
            let news = danger_text(decision, stop, say::joined_on_last_report(helper.number));
            danger::raise_danger(decision, stop.words.clone(), news, Some(name));
        } else if !helper.reserves() {
            setback::set_back(
                decision,
                &helper,
                0,
                stand_texts::stand_text(decision.site, &stop.stand),
            );
        }
    }
}

/// No permit keeps other units away from this one, so it is a danger.
fn stopped_unprotected(decision: &mut Decision, stop: &Stop) {
    let name = &stop.sender.person.name;
    let is_of_last_unit = unplace_last_unit(decision, stop.sender);
    decision.tell_urgently(name, say::stopped_unprotected());
    let news = danger_text(decision, stop, say::holds_no_permit());
    decision.tell_roles(&decision.site.informed.stop, Some(name), &news, true);
    danger::raise_danger(decision, format!("{name} {}", stop.words), news, Some(name));
    if is_of_last_unit && let Stand::Stopped { place, .. } = &stop.stand {
        overrun::note_from_crew(decision, name, place);
    }
}

/// The unit that the sender last gave back is most likely the one that has stopped. The result tells
/// whether there was such a unit.
fn unplace_last_unit(decision: &mut Decision, sender: Sender) -> bool {
    let here = decision.here();
    let is_unplaced = |past: &Past| match &past.ran {
        Some((request, _)) => {
            here.unit(&request.unit).is_some_and(|unit| unit.location().is_none())
        }
        None => false,
    };
    let mut own = here.past.iter().rev().filter(|past| past.holder == sender.person.name);
    let Some(last) =
        own.find(|past| lookup::unit_left_by(decision, past.number).is_some() || is_unplaced(past))
    else {
        return false;
    };
    if sender.sent_at.is_some_and(|sent| age::is_long_before(sent, last.ended.at)) {
        return false;
    }
    let Some(unit) = lookup::unit_left_by(decision, last.number) else { return false };
    let (name, reach) = (unit.name.clone(), last.reach.clone());
    // The permit's code places the unit no longer, or a late copy of the return would undo this.
    record::unplace(decision, &name, reach, Writer::Gateway);
    true
}

/// Clocks can be wrong, so the report's age keeps it off the permit but not from the controller.
fn stopped_long_ago(decision: &mut Decision, stop: &Stop) {
    let name = &stop.sender.person.name;
    decision.tell_urgently(name, say::old_stop_passed_on());
    let news = say::alarm_old_stop(name, stand_texts::stand_text(decision.site, &stop.stand));
    alarm_for_stop(decision, stop, None, news);
}

/// `first` is the alarm's cause, unless an earlier report has that.
fn alarm_for_stop(decision: &mut Decision, stop: &Stop, first: Option<Cause>, news: Phrase) {
    let name = &stop.sender.person.name;
    let text = age::with_age(decision, stop.sender, news);
    decision.tell_roles(&decision.site.informed.stop, Some(name), &text, true);
    alarm::raise(decision, alarm::unused_cause(decision, first, name, &stop.words), text);
}

fn danger_text(decision: &Decision, stop: &Stop, why: Phrase) -> Phrase {
    let time = decision.site.clock(decision.now.at);
    let stands = stand_texts::stand_text(decision.site, &stop.stand);
    age::with_age(
        decision,
        stop.sender,
        say::danger_stopped(time, &stop.sender.person.name, stands, why),
    )
}

/// Gives the sender's stop report with these details added, if they are what it lacked.
pub fn completed_stop(
    decision: &Decision,
    sender: Sender,
    more: &Details,
) -> Option<(String, Details)> {
    let mut own =
        decision.here().permits.iter().filter(|permit| permit.holder == sender.person.name);
    let (place, details) = own.find_map(|permit| match &permit.stand {
        Some(Stand::Stopped { place, details }) => Some((place, details)),
        _ => None,
    })?;
    let is_lacking = |id: &String| {
        !details.contains_key(id) && decision.site.stopped_needs.iter().any(|needed| needed == id)
    };
    if more.is_empty() || !more.keys().all(is_lacking) {
        return None;
    }
    Some((place.clone(), details.clone().into_iter().chain(more.clone()).collect()))
}

//! `STOPPED`. It is told first and completed afterwards. It needs no code, since it frees nothing
//! and its read-back has one.

use std::collections::BTreeMap;

use super::age::is_long_before;
use super::{age, alarm, confirmation, report, request, standing};
use crate::rules::decision::{Decision, Ruling};
use crate::rules::texts::describe;
use crate::rules::units::record::Writer;
use crate::rules::units::{arrival, correction, sighting};
use crate::rules::{Arg, Cause, Past, Permit, Phrase, Sender, Stand, say};
use crate::site::Site;

type Details = BTreeMap<String, String>;

pub fn note_stop(
    decision: &mut Decision,
    sender: Sender,
    place: String,
    details: Details,
) -> Ruling {
    let name = &sender.person.name;
    let own = decision.permits(|permit| permit.holder == *name && permit.is_out());
    let stand = Stand::Stopped { place, details };
    if own.is_empty() {
        stopped_unprotected(decision, sender, &stand);
    } else if own.iter().all(|permit| age::is_older_than(sender, permit)) {
        stopped_long_ago(decision, sender, &stand);
    } else if own.iter().all(|permit| permit.stand.as_ref() == Some(&stand)) {
        own.iter().for_each(|permit| {
            decision.tell(name, describe::present_state(decision, permit.number))
        });
    } else {
        own.iter().for_each(|permit| stopped_under(decision, sender, permit, &stand));
        note_stop_beyond(decision, &own, &stand);
    }
    Ok(())
}

fn stopped_under(decision: &mut Decision, sender: Sender, permit: &Permit, stand: &Stand) {
    let (name, number) = (&sender.person.name, permit.number);
    standing::order_to_stand(decision, permit, stand.clone());
    let text = age::with_age(
        decision,
        sender,
        say::alarm_stopped(describe::present_state(decision, number)),
    );
    let cause =
        alarm::first_or_further(decision, Some(Cause::Stopped(number)), name, &stop_words(stand));
    decision.tell_roles(&decision.site.informed.stop, Some(name), &text, true);
    alarm::raise(decision, cause, text);
    for helper in decision.permits(|other| other.ties.partners.contains(&number)) {
        if helper.is_out() {
            // It was let in on the last report, and is looking for the unit elsewhere.
            let news =
                stop_danger(decision, sender, stand, say::joined_on_last_report(helper.number));
            report::raise_danger(decision, stop_words(stand), news, Some(name));
        } else if !helper.reserves() {
            confirmation::set_back(
                decision,
                &helper,
                0,
                standing::stand_text(decision.site, stand),
            );
        }
    }
}

/// After an overrun or a wrongly set route, the crew's permits do not protect where it stands.
fn note_stop_beyond(decision: &mut Decision, own: &[Permit], stand: &Stand) {
    let (Some(permit), Stand::Stopped { place, .. }) = (own.last(), stand) else { return };
    let unit = &permit.request.unit;
    for location in decision.site.locations_named(place) {
        if own.iter().any(|it| {
            it.needs(location) || arrival::lies_along(decision.site, &it.reach(), location)
        }) {
            continue;
        }
        let before = correction::encounters_of_holders(decision);
        let between = arrival::reach_toward(decision.site, &permit.reach(), location);
        for at in between.locations() {
            if !own.iter().any(|it| it.reach().includes(at)) && !decision.site.is_stabling(at) {
                sighting::sight(decision, unit, at, &permit.holder);
            }
        }
        let text = say::alarm_strayed(unit, location, permit.number);
        alarm::raise(decision, Cause::Strayed(unit.clone()), text);
        correction::warn_holders_of(decision, unit, &before);
    }
}

/// No permit keeps other units away from it, so it is a danger.
fn stopped_unprotected(decision: &mut Decision, sender: Sender, stand: &Stand) {
    let name = &sender.person.name;
    let is_unplaced = |past: &Past| {
        let unit = past.ran.as_ref().and_then(|(request, _)| decision.here().unit(&request.unit));
        unit.is_some_and(|unit| unit.location().is_none())
    };
    let mut own = decision.here().past.iter().rev().filter(|past| past.holder == *name);
    let last = own
        .find(|past| arrival::left_by(decision, past.number).is_some() || is_unplaced(past))
        .cloned();
    let is_about_it = |ended| sender.sent_at.is_none_or(|sent| !is_long_before(sent, ended));
    if let Some(past) = last.filter(|past| is_about_it(past.ended.at))
        && let Some(unit) = arrival::left_by(decision, past.number).cloned()
    {
        // Its code places the unit no longer, or a late copy of the return would undo this.
        arrival::unplace(decision, &unit.name, past.reach.clone(), Writer::Gateway);
    }
    decision.tell_urgently(name, say::stopped_unprotected());
    let news = stop_danger(decision, sender, stand, say::holds_no_permit());
    decision.tell_roles(&decision.site.informed.stop, Some(name), &news, true);
    report::raise_danger(decision, format!("{name} {}", stop_words(stand)), news, Some(name));
}

/// Clocks can be wrong, so its age keeps it off the permit but not from the controller.
fn stopped_long_ago(decision: &mut Decision, sender: Sender, stand: &Stand) {
    let name = &sender.person.name;
    let text = age::with_age(
        decision,
        sender,
        say::alarm_old_stop(name, standing::stand_text(decision.site, stand)),
    );
    decision.tell_urgently(name, say::old_stop_passed_on());
    decision.tell_roles(&decision.site.informed.stop, Some(name), &text, true);
    alarm::raise(decision, alarm::first_or_further(decision, None, name, &stop_words(stand)), text);
}

fn stop_danger(decision: &Decision, sender: Sender, stand: &Stand, why: Phrase) -> Phrase {
    let time = decision.site.clock(decision.now.at);
    age::with_age(
        decision,
        sender,
        say::danger_stopped(
            time,
            &sender.person.name,
            standing::stand_text(decision.site, stand),
            why,
        ),
    )
}

/// The sender's stop report with these details added, if they are what it lacked.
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

/// The words that would complete a stop report. Help is sent only to one that is complete.
pub fn stop_lacks(site: &Site, stand: &Stand) -> Option<Phrase> {
    let Stand::Stopped { place, details } = stand else { return None };
    let missing = Arg::run(request::words_for_missing(site, &site.stopped_needs, details));
    match (place.is_empty(), missing == Arg::Run(Vec::new())) {
        (true, _) => Some(say::stop_lacks_place(missing)),
        (false, false) => Some(say::stop_lacks_details(missing)),
        (false, true) => None,
    }
}

fn stop_words(stand: &Stand) -> String {
    match stand {
        Stand::Stopped { place, details } => {
            [place].into_iter().chain(details.values()).cloned().collect::<Vec<_>>().join(" ")
        }
        Stand::Ordered { .. } | Stand::Surrendered => String::new(),
    }
}

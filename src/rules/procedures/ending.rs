//! The end of a permit or a request, whoever or whatever ends it.

use super::{alarm, day, own_words, setback, track_sensors};
use crate::rules::decision::Decision;
use crate::rules::texts::{describe, ending_texts};
use crate::rules::units::{arrival, sighting};
use crate::rules::{Change, Ending, Past, Permit, Phrase, Sender, say};
use crate::site::{Location, Verb};

/// Ends a request or an offer that the rules themselves turn away.
pub fn refuse(decision: &mut Decision, permit: &Permit, why: Phrase) {
    end(decision, permit, Ending::Refused, None, Some(why));
}

pub fn end(
    decision: &mut Decision,
    permit: &Permit,
    ending: Ending,
    by: Option<Sender>,
    why: Option<Phrase>,
) {
    end_at(decision, permit, ending, by, why, None);
}

/// Tells the holder, whoever ended it and whoever had a part in a request. `at` is where the crew
/// says that the unit stands.
pub fn end_at(
    decision: &mut Decision,
    permit: &Permit,
    ending: Ending,
    by: Option<Sender>,
    why: Option<Phrase>,
    at: Option<&Location>,
) {
    let number = permit.number;
    if decision.here().permit(number).is_none() {
        return;
    }
    let by = by.map(|sender| sender.person.name.clone());
    let involved =
        if permit.is_out() { Vec::new() } else { setback::people_involved(decision, permit) };
    decision.emit(Change::Ended { permit: number, ending, by: by.clone(), why: why.clone() });
    if permit.is_out() {
        arrival::note_arrival(decision, permit, ending, at);
        sighting::note_units_hauled(decision, permit);
    }

    let Some(past) = decision.here().past(number).cloned() else { return };
    let text = ending_beside_partner(decision, permit, &past, why);
    let to_holder = ending_texts::ending_for(decision, &permit.holder, &past, text.clone());
    if ending == Ending::Released {
        decision.tell_urgently(&permit.holder, to_holder);
    } else {
        decision.tell(&permit.holder, to_holder);
    }
    for person in by.iter().chain(&involved).filter(|person| **person != permit.holder) {
        decision.tell(person, ending_texts::ending_for(decision, person, &past, text.clone()));
    }
    alarm::clear_alarms_about(decision, number);

    if permit.is_out() {
        after_return(decision, permit, ending, &text);
        return;
    }
    if !decision.controllers().any(|controller| involved.contains(&controller.name)) {
        own_words::list_from_ended(decision, permit);
    }
    if permit.ties.relief {
        tell_giver(decision, permit);
    }
}

/// "Line clear" would be untrue while the unit that was let in beside it is still there.
fn ending_beside_partner(
    decision: &Decision,
    permit: &Permit,
    past: &Past,
    why: Option<Phrase>,
) -> Phrase {
    let is_partner = |other: &&Permit| {
        let are_tied = permit.ties.partners.contains(&other.number)
            || other.ties.partners.contains(&permit.number);
        are_tied && other.is_out() && permit.overlaps(other)
    };
    if past.ending == Ending::Clear
        && let Some(partner) = decision.here().permits.iter().find(is_partner)
    {
        return say::ended_shared(past.number, decision.site.clock(past.ended.at), partner.number);
    }
    describe::ending_text(decision, past, why)
}

fn after_return(decision: &mut Decision, permit: &Permit, ending: Ending, text: &Phrase) {
    track_sensors::check_return(decision);
    if ending == Ending::Replaced {
        return;
    }
    if permit.request.verb == Verb::Work {
        let trip = describe::trip(decision.site, &permit.request);
        let news = say::works_ended(&permit.holder, trip, text.clone());
        decision.tell_roles(
            &decision.site.informed.works_ended,
            Some(&permit.holder),
            &news,
            false,
        );
    }
    if let Some(slot) = permit.ties.slot {
        day::announce_slots_after(decision, slot);
    }
}

/// Tells the giver that their handover has come to nothing.
fn tell_giver(decision: &mut Decision, relief: &Permit) {
    let Some(old) = decision.permit_to_replace(relief).cloned() else { return };
    decision.tell_for_now(&old.holder, say::not_taken_over(&relief.holder, old.number), old.number);
}

//! A crew corrects the record of its unit with the code of the permit that it has given back.

use super::record::{self, Writer};
use super::{arrival, course, lookup, reach, sighting, warning};
use crate::rules::decision::{Decision, Refusal, Ruling};
use crate::rules::procedures::{age, alarm, code, giving_back};
use crate::rules::texts::{describe, ending_texts};
use crate::rules::{
    Cause, Code, Past, Phrase, Purpose, Reference, Request, Sender, Trust, Unit, Whereabouts, say,
};
use crate::site::{Location, Site, UnitId, Verb};

/// Obeys `BACK code AT place`, which says nothing of the line and so ends no permit.
pub fn locate(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    place: &Location,
) -> Ruling {
    let code = code::require_quoted(decision, sender, reference)?;
    if let Some(past) = giving_back::already_ended(decision, sender, code) {
        return correct_place(decision, sender, code, &past, place);
    }
    let issued_code =
        code::redeem(decision, sender, code, |purpose| matches!(purpose, Purpose::Holding { .. }))?;
    Err(code::not_as_asked(decision, &issued_code))
}

/// Records the unit of an ended permit at the place that its crew now names, if the code may still
/// do that. Otherwise the place is only a sighting.
pub fn correct_place(
    decision: &mut Decision,
    sender: Sender,
    code: Code,
    past: &Past,
    place: &Location,
) -> Ruling {
    let Some((request, _)) = &past.ran else {
        return Err(refuse_unheld(decision, sender, past, place));
    };
    let (site, name) = (decision.site, &request.unit);
    let record = decision.here().unit(name);
    let location = if course::asks_for_trip(site, request) {
        track_meant(site, past, record, place)
    } else {
        place.clone()
    };
    let record_agrees = record.is_some_and(|unit| unit.is_at(&location));
    let has_sightings = decision.here().sightings_of(name).next().is_some();
    let has_something_to_correct = !record_agrees || has_sightings;

    if has_something_to_correct {
        if !code_speaks_for_unit(decision, sender, code, past, request) {
            return Err(refuse_and_report(decision, sender, name, place));
        }
        let had_authority = record_agrees
            || reach::lies_along(site, &past.reach, &location)
            || site.touches(&location, &request.to);
        if had_authority {
            arrival::take_crews_word(decision, name, past.number, &location);
        } else {
            arrival::note_strayed(decision, name, past.number, &past.reach, &location);
        }
    }
    decision.tell(&sender.person.name, ending_again(decision, sender, past));
    Ok(())
}

/// A station's name says less than a track's, so it does not undo a track that has been named.
fn track_meant(site: &Site, past: &Past, record: Option<&Unit>, place: &Location) -> Location {
    match record.map(|unit| &unit.whereabouts) {
        Some(Whereabouts::At(known)) if known == place || site.is_wholly_at(known, place) => {
            known.clone()
        }
        Some(Whereabouts::Unplaced(its_reach)) => {
            let either = past.reach.clone().widened_by(its_reach);
            reach::sole_track(site, &either.sections, place)
        }
        _ => reach::sole_track(site, &past.reach.sections, place),
    }
}

/// The code speaks for the unit only until someone else has, or the unit has set out again.
fn code_speaks_for_unit(
    decision: &Decision,
    sender: Sender,
    code: Code,
    past: &Past,
    request: &Request,
) -> bool {
    let here = decision.here();
    let record = here.unit(&request.unit);
    let was_live_to_the_end = here
        .issued_code(&sender.person.name, code)
        .is_some_and(|issued_code| past.issued_code == Some(issued_code.id));
    // Texts overtake each other, and a late one must not undo its own correction.
    let is_overtaken =
        record.is_some_and(|unit| !unit.is_unplaced() && age::was_sent_before(sender, unit.since));
    let has_set_out = here.permits_of(&request.unit).any(|own| own.number > past.number);
    may_place(record, past, request) && was_live_to_the_end && !is_overtaken && !has_set_out
}

/// Tells whether the ended permit is the last word on its unit, for naming a place. That frees
/// track, so a `TAKE` must have written the record itself. Works record nothing unless asked to.
fn may_place(record: Option<&Unit>, past: &Past, request: &Request) -> bool {
    let wrote_the_record = record.is_some_and(|unit| unit.left_by == Some(past.number));
    wrote_the_record || (request.verb != Verb::Take && is_unwritten_since(record, past))
}

/// Tells whether the ended permit is the last word on its unit, for unplacing it. That frees
/// nothing, so this asks less than [`may_place`].
fn may_unplace(decision: &Decision, record: Option<&Unit>, past: &Past) -> bool {
    is_unwritten_since(record, past) || lookup::unit_left_by(decision, past.number).is_some()
}

fn is_unwritten_since(record: Option<&Unit>, past: &Past) -> bool {
    record.is_none_or(|unit| unit.since <= past.ended.at)
}

/// Unplaces the unit of an ended permit, whose crew says that it is not where the record has it.
/// The result is the reply, or `None` where the text cannot speak for the unit.
pub fn doubt_arrival(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
) -> Option<Phrase> {
    let Reference::Code(code) = reference else { return None };
    if sender.trust == Trust::Overheard {
        return None;
    }
    let past = giving_back::already_ended(decision, sender, code)?;
    let (request, _) = past.ran.as_ref()?;
    let (here, name) = (decision.here(), &request.unit);
    if lookup::is_out(here, name) || !may_unplace(decision, here.unit(name), &past) {
        return None;
    }
    unplace_and_warn(decision, name, &past);
    Some(ending_again(decision, sender, &past))
}

/// Takes back the word that a unit has arrived. It may be anywhere that the ended permit let it
/// go, and each crew that is bound there is warned.
pub fn unplace_and_warn(decision: &mut Decision, unit: &UnitId, past: &Past) {
    warning::change_and_warn(decision, unit, |decision| {
        record::unplace(decision, unit, past.reach.clone(), Writer::Return(past.number));
    });
}

/// Repeats the text that ended the permit, with where the record now has its unit.
fn ending_again(decision: &Decision, sender: Sender, past: &Past) -> Phrase {
    let ending = describe::ending_text(decision, past, None);
    ending_texts::ending_for(decision, &sender.person.name, past, ending)
}

/// A permit that never came into force may still have left a unit unplaced, in a suspension.
fn refuse_unheld(
    decision: &mut Decision,
    sender: Sender,
    past: &Past,
    place: &Location,
) -> Refusal {
    let Some(unit) = lookup::unit_left_by(decision, past.number) else {
        return Refusal(describe::present_state(decision, past.number));
    };
    let name = unit.name.clone();
    refuse_and_report(decision, sender, &name, place)
}

/// A place that the crew can no longer write into the record is still news for the controller.
fn refuse_and_report(
    decision: &mut Decision,
    sender: Sender,
    unit: &UnitId,
    place: &Location,
) -> Refusal {
    let text = say::alarm_place_reported(&sender.person.name, unit, place);
    alarm::raise(decision, Cause::Strayed(unit.clone()), text);
    sighting::believe(decision, &sender.person.name, unit, place);
    Refusal(say::place_not_recorded(unit))
}

//! Correcting the record of units: by a crew with its last code, or by a controller's `UNIT`. A
//! unit that turns up in someone's way is a danger.

use super::record::Writer;
use super::{arrival, record, sighting};
use crate::rules::decision::{Decision, Refusal, Ruling, require};
use crate::rules::procedures::age::was_sent_before;
use crate::rules::procedures::{alarm, code, giving_back, offer, report};
use crate::rules::texts::unit_texts::{encounter_text, sighting_text};
use crate::rules::texts::{describe, unit_texts};
use crate::rules::{
    Arg, Cause, Code, Encounter, Past, Permit, PermitNumber, Phase, Phrase, Purpose, Reference,
    Room, Sender, Trust, Unit, Whereabouts, say,
};
use crate::site::{Location, Site, UnitId, Verb};

/// `BACK code AT place`, which says nothing of the line and so ends no permit.
pub fn locate(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    place: &Location,
) -> Ruling {
    let code = match reference {
        Reference::Code(code) => code,
        Reference::Permit(number) => return Err(offer::quote_the_code(decision, sender, number)),
    };
    if let Some(past) = giving_back::already_ended(decision, sender, code) {
        return correct_place(decision, sender, code, &past, place);
    }
    let issued_code =
        code::redeem(decision, sender, code, |purpose| matches!(purpose, Purpose::Holding { .. }))?;
    Err(code::not_as_asked(decision, &issued_code))
}

/// The code speaks for the unit only until someone else has, or it has set out again.
pub fn correct_place(
    decision: &mut Decision,
    sender: Sender,
    code: Code,
    past: &Past,
    place: &Location,
) -> Ruling {
    let name = &sender.person.name;
    let Some((request, _)) = &past.ran else {
        return correct_unheld(decision, sender, past, place);
    };
    let unit = &request.unit;
    let record = decision.here().unit(unit).cloned();
    let location = match request.verb == Verb::Take && decision.site.section(&request.to).is_none()
    {
        true => track_meant(decision.site, past, record.as_ref(), place),
        false => place.to_owned(),
    };
    let is_in_doubt = decision.here().sightings_of(unit).next().is_some();
    if record.as_ref().is_some_and(|record| record.location() == Some(&location)) && !is_in_doubt {
        decision.tell(
            name,
            arrival::ending_for(decision, name, past, describe::ending_text(decision, past, None)),
        );
        return Ok(());
    }
    let is_last_word = match &record {
        Some(record) if record.left_by == Some(past.number) => true,
        // Works record nothing unless asked to.
        _ => {
            request.verb != Verb::Take
                && record.as_ref().is_none_or(|record| record.since <= past.ended.at)
        }
    };
    let is_proven = decision
        .here()
        .issued_code(name, code)
        .is_some_and(|issued_code| past.issued_code == Some(issued_code.id));
    // Texts overtake each other, and a late one must not undo its own correction.
    let is_overtaken = record
        .as_ref()
        .is_some_and(|record| record.location().is_some() && was_sent_before(sender, record.since));
    let has_set_out = decision.here().permits_of(unit).any(|own| own.number > past.number);
    if !is_last_word || !is_proven || is_overtaken || has_set_out {
        return report_place(decision, sender, unit, place);
    }
    let is_allowed = arrival::lies_along(decision.site, &past.reach, &location)
        || record.is_some_and(|record| record.location() == Some(&location))
        || decision.site.touches(&location, &request.to);
    arrival::take_crews_word(decision, unit, past.number, &past.reach, &location, is_allowed);
    decision.tell(
        name,
        arrival::ending_for(decision, name, past, describe::ending_text(decision, past, None)),
    );
    Ok(())
}

/// A crew whose permit has ended says that its unit is not where the record has it. Gives the reply.
pub fn doubt_arrival(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
) -> Option<Phrase> {
    let Reference::Code(code) = reference else { return None };
    let past = giving_back::already_ended(decision, sender, code)
        .filter(|_| sender.trust != Trust::Overheard)?;
    let unit = past.ran.as_ref()?.0.unit.clone();
    if decision.here().permits_of(&unit).next().is_some() {
        return None;
    }
    let is_last_word = decision.here().unit(&unit).is_none_or(|it| it.since <= past.ended.at)
        || arrival::left_by(decision, past.number).is_some();
    if !is_last_word {
        return None;
    }
    let before = encounters_of_holders(decision);
    arrival::unplace(decision, &unit, past.reach.clone(), Writer::Return(past.number));
    warn_holders_of(decision, &unit, &before);
    Some(arrival::ending_for(
        decision,
        &sender.person.name,
        &past,
        describe::ending_text(decision, &past, None),
    ))
}

/// A station's name says less than a track's, so it does not undo a track that has been named.
fn track_meant(site: &Site, past: &Past, record: Option<&Unit>, place: &Location) -> Location {
    match record.map(|unit| &unit.whereabouts) {
        Some(Whereabouts::At(known))
            if known == place || site.station_of(known).is_some_and(|at| at == place) =>
        {
            known.clone()
        }
        Some(Whereabouts::Unplaced(reach)) => {
            arrival::sole_track(site, &past.reach.clone().widened_by(reach).sections, place)
        }
        _ => arrival::sole_track(site, &past.reach.sections, place),
    }
}

/// A permit that never came into force may still have left a unit unplaced, in a suspension.
fn correct_unheld(
    decision: &mut Decision,
    sender: Sender,
    past: &Past,
    place: &Location,
) -> Ruling {
    match arrival::left_by(decision, past.number).map(|unit| unit.name.clone()) {
        Some(unit) => report_place(decision, sender, &unit, place),
        None => Err(Refusal(describe::present_state(decision, past.number))),
    }
}

/// A place that the crew can no longer write into the record is still news for the controller.
fn report_place(
    decision: &mut Decision,
    sender: Sender,
    unit: &UnitId,
    place: &Location,
) -> Ruling {
    let text = say::alarm_place_reported(&sender.person.name, unit, place);
    alarm::raise(decision, Cause::Strayed(unit.to_owned()), text);
    sighting::believe(decision, &sender.person.name, unit, place);
    Err(Refusal(say::place_not_recorded(unit)))
}

pub fn vet_unit(decision: &Decision, name: &UnitId, at: Option<&Location>) -> Ruling<Phrase> {
    let record = known_of(decision, name, None);
    let out =
        decision.here().permits_of(name).next().map(|permit| describe::summary(decision, permit));
    if let Some(place) = at {
        record::require_room_on_record(decision, name)?;
        return Ok(say::would_place(name, place, out.or(record)));
    }
    require(out.is_none(), || say::unit_is_out(out.clone()))?;
    require(record.is_some(), || say::no_such_unit(name))?;
    Ok(say::would_strike_unit(name, record))
}

/// The record and the sightings of a number, in words, but for those that agree with `but_at`.
fn known_of(decision: &Decision, name: &UnitId, but_at: Option<&Location>) -> Option<Phrase> {
    let agrees = |unit: &Unit, place: &Location| match &unit.whereabouts {
        Whereabouts::At(location) => location == place,
        Whereabouts::Unplaced(reach) => arrival::lies_along(decision.site, reach, place),
    };
    let recorded =
        decision.here().unit(name).filter(|unit| !but_at.is_some_and(|at| agrees(unit, at)));
    let sighted = decision.here().sightings_of(name).filter(|seen| but_at != Some(&seen.at));
    let mut known: Vec<_> =
        recorded.map(|unit| unit_texts::record_of(decision.site, unit)).into_iter().collect();
    known.extend(sighted.map(sighting_text));
    (!known.is_empty()).then(|| say::verbatim(Arg::run(known)))
}

pub fn set_unit(decision: &mut Decision, sender: Sender, name: &UnitId, at: Option<Location>) {
    let by = &sender.person.name;
    let Some(place) = at else {
        let was = known_of(decision, name, None).map(say::unit_replaced);
        decision.tell(by, say::verbatim(Arg::run([Some(say::unit_struck(name)), was])));
        return record::strike_unit(decision, name, Some(by));
    };
    let name = &decision.here().unit(name).map_or(name, |unit| &unit.name).to_owned();
    let before = encounters_of_holders(decision);
    let replaced = known_of(decision, name, Some(&place)).map(say::unit_replaced);
    decision.tell(by, say::unit_placed(name, &place, replaced));
    record::record_unit(decision, name, Whereabouts::At(place), Writer::Controller(by));
    warn_holders_of(decision, name, &before);
}

/// What each crew that may move has been told of.
pub fn encounters_of_holders(decision: &Decision) -> Vec<(PermitNumber, Encounter)> {
    let mut all = Vec::new();
    for permit in decision.here().permits.iter().filter(|permit| may_move(permit)) {
        all.extend(
            unit_texts::ahead_of(decision, permit).into_iter().map(|met| (permit.number, met)),
        );
    }
    all
}

/// Where the site does not say that there is room for two, the crew that set out first must
/// hear of the second.
pub fn tell_holders_of(decision: &mut Decision, newcomer: &Permit) {
    for (number, met) in encounters_of_holders(decision) {
        let Ok(permit) = decision.permit(number) else { continue };
        // One that had left by the read-back was not in the permit's text, and may be coming back.
        let is_foreseen = newcomer.request.from == met.at
            && !newcomer.request.stays_in_place()
            && permit.foreseen.iter().any(|old| old.unit == met.unit && old.at == met.at);
        if met.room == Room::Unknown && newcomer.is_for(&met.unit) && !is_foreseen {
            tell_of_unit_ahead(decision, &permit, &met);
        }
    }
}

pub fn tell_of_unit_ahead(decision: &mut Decision, permit: &Permit, met: &Encounter) {
    let text = say::unit_ahead(permit.number, encounter_text(met));
    decision.post(&permit.holder, text, true, decision.as_it_stands(permit.number));
}

/// Tells each crew that has this unit in its way now, and had not `before`.
pub fn warn_holders_of(
    decision: &mut Decision,
    unit: &UnitId,
    before: &[(PermitNumber, Encounter)],
) {
    for (number, met) in encounters_of_holders(decision) {
        let is_known = before.iter().any(|(known, old)| {
            *known == number && old.unit == met.unit && old.at == met.at && old.room >= met.room
        });
        if is_known || !met.unit.is_same_as(unit) || met.room == Room::Enough {
            continue;
        }
        let Ok(permit) = decision.permit(number) else { continue };
        if met.room == Room::Unknown {
            tell_of_unit_ahead(decision, &permit, &met);
        } else {
            let text = say::danger_in_the_way(
                decision.site.clock(decision.now.at),
                number,
                encounter_text(&met),
            );
            report::raise_danger(decision, format!("{unit} {number}"), text, None);
        }
    }
}

fn may_move(permit: &Permit) -> bool {
    permit.phase == Phase::Held && !permit.stands
}

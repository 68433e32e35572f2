//! A crew that says where it stands is believed at once, whatever becomes of its request. Nobody
//! is then sent there without the controller.

use super::namesake::is_namesake;
use super::{arrival, correction, departure, record};
use crate::rules::decision::Decision;
use crate::rules::procedures::{alarm, outline};
use crate::rules::texts::describe;
use crate::rules::texts::unit_texts::sighting_text;
use crate::rules::{
    Arg, Cause, Change, Encounter, MAX_SIGHTINGS, Permit, Presence, Room, Sighting, Unit, say,
};
use crate::site::{Kind, Location, Once, PersonId, UnitId, Verb};

/// For a request that says `FROM`.
pub fn note_stated_origin(decision: &mut Decision, permit: &Permit, kind: &Kind) {
    let (unit, at) = (&permit.request.unit, departure::origin_track(decision.site, permit));
    // Such a unit is a part of the train that has stopped, and its permit protects both.
    let leaves_a_train = kind.shares.as_ref().is_some_and(|sharing| sharing.once == Once::Stopped);
    let is_accounted_for = decision.here().units.iter().any(|known| match known.location() {
        // It may be that unit, under a new number.
        Some(location) => location == at && (permit.is_for(&known.name) || !permit.ties.is_new),
        None => permit.is_for(&known.name) && permit.ties.contradicts.is_none(),
    });
    if permit.request.verb == Verb::Take && !leaves_a_train && !is_accounted_for {
        believe(decision, &permit.holder, unit, &at);
    }
}

/// Notes a place that the record does not have, and warns each crew that is bound for it.
pub fn believe(decision: &mut Decision, person: &PersonId, unit: &UnitId, at: &Location) {
    let is_covered = decision.here().permits_of(unit).any(|own| own.reach().includes(at));
    if decision.site.is_stabling(at) || is_covered {
        return;
    }
    let before = correction::encounters_of_holders(decision);
    sight(decision, unit, at, person);
    // Another crew's request under this number has not reckoned with a second unit.
    for other in decision.permits(|it| !it.is_out() && it.is_for(unit) && it.holder != person) {
        if !departure::sets_out_from(decision.site, &other, at) {
            record::end_on_changed_record(decision, &other, unit);
        }
    }
    for (number, met) in correction::encounters_of_holders(decision) {
        let is_news = met.unit.is_same_as(unit) && !before.contains(&(number, met.clone()));
        if let Ok(held) = decision.permit(number)
            && is_news
            && met.room > Room::Enough
        {
            correction::tell_of_unit_ahead(decision, &held, &met);
            let text = say::alarm_sighted(person, unit, at, describe::summary(decision, &held));
            alarm::raise(decision, Cause::Strayed(unit.to_owned()), text);
        }
    }
}

/// A machine that is on record has to get to its works, and a bare `CLEAR` does not say that it
/// went back.
pub fn note_works_place(decision: &mut Decision, permit: &Permit) {
    let (unit, place) = (&permit.request.unit, &permit.request.to);
    let is_elsewhere =
        decision.here().unit(unit).is_some_and(|known| known.location() != Some(place));
    let moves_nothing = decision.site.kind(&permit.kind).is_some_and(|kind| kind.despite_occupied);
    if permit.request.verb == Verb::Work && is_elsewhere && !moves_nothing {
        sight(decision, unit, place, &permit.holder);
        let along = decision.site.section(place).filter(|section| section.lies_within().is_none());
        for place in along.into_iter().flat_map(|section| &section.places) {
            if !decision.site.is_stabling(place) {
                sight(decision, unit, place, &permit.holder);
            }
        }
    }
}

/// A trip that has shared a track with a standing unit may have taken it along.
pub fn note_units_hauled(decision: &mut Decision, permit: &Permit) {
    let hauler = arrival::left_by(decision, permit.number)
        .filter(|_| outline::is_trip(decision.site, permit))
        .cloned();
    let Some(hauler) = hauler else { return };
    let is_joined =
        |met: &&Encounter| met.room == Room::ByController && met.presence == Presence::Stands;
    for met in permit.foreseen.iter().filter(is_joined) {
        let is_still_there =
            decision.here().unit(&met.unit).and_then(Unit::location) == Some(&met.at);
        let mut places = hauler.locations();
        places.retain(|at| *at != met.at && !decision.site.is_stabling(at));
        if !is_still_there || places.is_empty() {
            continue;
        }
        for at in &places {
            sight(decision, &met.unit, at, &permit.holder);
        }
        let text = say::alarm_hauled(&hauler.name, &met.unit, &met.at, Arg::list(places));
        alarm::raise(decision, Cause::Strayed(met.unit.clone()), text);
    }
}

pub fn sight(decision: &mut Decision, unit: &UnitId, at: &Location, by: &PersonId) {
    // Each crew's word stands by itself, since a crew may take back its own.
    if decision.here().sightings_of(unit).any(|known| known.at == at && known.by == by) {
        return;
    }
    let open = &decision.here().sightings;
    if let Some(oldest) = open.front().filter(|_| open.len() >= MAX_SIGHTINGS).cloned() {
        let text = say::alarm_sighting_dropped(sighting_text(&oldest));
        alarm::raise(decision, Cause::Strayed(oldest.unit), text);
    }
    let (unit, at, by) = (unit.to_owned(), at.to_owned(), by.to_owned());
    decision
        .emit(Change::UnitSighted { sighting: Sighting { unit, at, by, since: decision.now.at } });
}

/// A crew that mistyped its unit's number has now read back the right one from the same place.
pub fn drop_own_sightings(decision: &mut Decision, permit: &Permit, origin: &Location) {
    let here = decision.here();
    let is_own = |seen: &Sighting| seen.by == permit.holder && seen.at == origin;
    let is_a_slip = |unit: &&UnitId| {
        here.unit(unit).is_none() && !is_namesake(unit) && here.sightings_of(unit).all(is_own)
    };
    let slips = here.sightings.iter().map(|seen| &seen.unit).filter(is_a_slip);
    for unit in slips.filter(|_| !permit.ties.is_new).cloned().collect::<Vec<_>>() {
        decision.emit(Change::UnitStruck { unit, by: None });
    }
}

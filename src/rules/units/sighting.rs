//! A crew that says where it stands is believed at once, whatever becomes of its request. Nobody
//! is then sent there without the controller.

use super::{course, lookup, outdated, warning};
use crate::rules::decision::Decision;
use crate::rules::procedures::alarm;
use crate::rules::texts::unit_texts;
use crate::rules::{
    Arg, Cause, Change, Encounter, MAX_SIGHTINGS, Permit, Presence, Room, Sighting, Unit, say,
};
use crate::site::{Kind, Location, Once, PersonId, UnitId, Verb};

/// Takes the `FROM` of a request as a sighting, unless the record bears it out.
pub fn note_stated_origin(decision: &mut Decision, permit: &Permit, kind: &Kind) {
    // Such a unit is a part of the train that has stopped, and its permit protects both.
    let leaves_a_train = kind.shares.as_ref().is_some_and(|sharing| sharing.once == Once::Stopped);
    // A unit that has passed its origin is known not to stand there.
    if permit.request.verb != Verb::Take || leaves_a_train || permit.ties.is_past_origin {
        return;
    }
    let origin = course::origin_track(decision.site, permit);
    if !decision.here().units.iter().any(|known| bears_out(known, permit, &origin)) {
        believe(decision, &permit.holder, &permit.request.unit, &origin);
    }
}

/// Tells whether this record accounts for the permit's unit being at `origin`.
fn bears_out(known: &Unit, permit: &Permit, origin: &Location) -> bool {
    match known.location() {
        // Without `NEW`, the permit's unit may be this one under a new number.
        Some(location) => location == origin && (permit.is_for(&known.name) || !permit.ties.is_new),
        None => permit.is_for(&known.name) && permit.ties.contradicts.is_none(),
    }
}

/// Notes a place that the record does not have, and warns each crew that is bound for it.
pub fn believe(decision: &mut Decision, person: &PersonId, unit: &UnitId, at: &Location) {
    let is_under_own_permit = decision.here().permits_of(unit).any(|own| own.reach().includes(at));
    if is_under_own_permit || decision.site.is_stabling(at) {
        return;
    }
    let before = warning::encounters_of_holders(decision);
    sight(decision, unit, at, person);
    outdated::end_after_sighting(decision, unit, at, person);
    warning::warn_of_sighting(decision, person, unit, at, &before);
}

/// A machine that is on record has to get to its works, and a bare `CLEAR` does not say that it
/// went back.
pub fn note_works_place(decision: &mut Decision, permit: &Permit) {
    let (site, unit, works) = (decision.site, &permit.request.unit, &permit.request.to);
    let is_elsewhere = decision.here().unit(unit).is_some_and(|known| !known.is_at(works));
    let moves_nothing = site.kind(&permit.kind).is_some_and(|kind| kind.despite_occupied);
    if permit.request.verb != Verb::Work || !is_elsewhere || moves_nothing {
        return;
    }
    sight(decision, unit, works, &permit.holder);
    // Works on a stretch of line may have left the machine at any place along it.
    if let Some(stretch) = site.section(works)
        && stretch.lies_within().is_none()
    {
        for place in stretch.places.iter().filter(|place| !site.is_stabling(place)) {
            sight(decision, unit, place, &permit.holder);
        }
    }
}

/// A trip that has shared a track with a standing unit may have taken it along.
pub fn note_units_hauled(decision: &mut Decision, permit: &Permit) {
    if !course::is_trip(decision.site, permit) {
        return;
    }
    let Some(hauler) = lookup::unit_left_by(decision, permit.number).cloned() else { return };
    for met in &permit.foreseen {
        let was_joined = met.room == Room::ByController && met.presence == Presence::Stands;
        if was_joined && lookup::is_recorded_at(decision.here(), &met.unit, &met.at) {
            sight_with_hauler(decision, met, &hauler, &permit.holder);
        }
    }
}

/// Notes that a unit may be wherever its hauler now is, and asks the controller to say.
fn sight_with_hauler(decision: &mut Decision, met: &Encounter, hauler: &Unit, crew: &PersonId) {
    let mut places = hauler.locations();
    places.retain(|at| *at != met.at && !decision.site.is_stabling(at));
    if places.is_empty() {
        return;
    }
    for at in &places {
        sight(decision, &met.unit, at, crew);
    }
    let text = say::alarm_hauled(&hauler.name, &met.unit, &met.at, Arg::list(places));
    alarm::raise(decision, Cause::Strayed(met.unit.clone()), text);
}

/// Stores a sighting, and warns no crew of it.
pub fn sight(decision: &mut Decision, unit: &UnitId, at: &Location, by: &PersonId) {
    // Each crew's word stands by itself, since a crew may take back its own.
    if decision.here().sightings_of(unit).any(|known| known.at == at && known.by == by) {
        return;
    }
    // A full list drops its oldest sighting, which the controller must hear of.
    let sightings = &decision.here().sightings;
    if sightings.len() >= MAX_SIGHTINGS
        && let Some(oldest) = sightings.front().cloned()
    {
        let text = say::alarm_sighting_dropped(unit_texts::sighting_text(&oldest));
        alarm::raise(decision, Cause::Strayed(oldest.unit), text);
    }
    let since = decision.now.at;
    let sighting = Sighting { unit: unit.clone(), at: at.clone(), by: by.clone(), since };
    decision.emit(Change::UnitSighted { sighting });
}

//! Warning the crews that are under way of a unit that has turned up ahead of them.

use crate::rules::checks::encounter;
use crate::rules::decision::Decision;
use crate::rules::procedures::{alarm, danger};
use crate::rules::texts::{describe, unit_texts};
use crate::rules::{Cause, Encounter, Permit, PermitNumber, Phase, Room, say};
use crate::site::{Location, PersonId, UnitId};

/// Lists what each crew that may move has ahead of it, by its permit.
pub fn encounters_of_holders(decision: &Decision) -> Vec<(PermitNumber, Encounter)> {
    let mut all = Vec::new();
    for permit in decision.here().permits.iter().filter(|permit| may_move(permit)) {
        for met in encounter::ahead_of(decision, permit) {
            all.push((permit.number, met));
        }
    }
    all
}

fn may_move(permit: &Permit) -> bool {
    permit.phase == Phase::Held && !permit.stands
}

/// Makes a `change` to a unit's record, and then warns each crew whose way it has put the unit in.
pub fn change_and_warn(decision: &mut Decision, unit: &UnitId, change: impl FnOnce(&mut Decision)) {
    let before = encounters_of_holders(decision);
    change(decision);
    warn_holders_of(decision, unit, &before);
}

/// Warns each crew that has this unit in its way now, and had not `before`. Where the two may be
/// on one track, that is a danger.
pub fn warn_holders_of(
    decision: &mut Decision,
    unit: &UnitId,
    before: &[(PermitNumber, Encounter)],
) {
    for (number, met) in encounters_of_holders(decision) {
        let was_as_grave_before = before.iter().any(|(known, old)| {
            *known == number && old.unit == met.unit && old.at == met.at && old.room >= met.room
        });
        if was_as_grave_before || !met.unit.is_same_as(unit) {
            continue;
        }
        let Ok(permit) = decision.permit(number) else { continue };
        match met.room {
            Room::Enough => {}
            Room::Unknown => tell_of_unit_ahead(decision, &permit, &met),
            Room::Shared | Room::ByController | Room::Lacking => {
                let time = decision.site.clock(decision.now.at);
                let text = say::danger_in_the_way(time, number, unit_texts::encounter_text(&met));
                danger::raise_danger(decision, format!("{unit} {number}"), text, None);
            }
        }
    }
}

/// Warns each crew that is bound for where `person` has said that a unit is, and tells the
/// controller. This raises no danger.
pub fn warn_of_sighting(
    decision: &mut Decision,
    person: &PersonId,
    unit: &UnitId,
    at: &Location,
    before: &[(PermitNumber, Encounter)],
) {
    for (number, met) in encounters_of_holders(decision) {
        let is_known = before.iter().any(|(known, old)| *known == number && *old == met);
        if is_known || !met.unit.is_same_as(unit) || met.room == Room::Enough {
            continue;
        }
        let Ok(permit) = decision.permit(number) else { continue };
        tell_of_unit_ahead(decision, &permit, &met);
        let text = say::alarm_sighted(person, unit, at, describe::summary(decision, &permit));
        alarm::raise(decision, Cause::Strayed(unit.clone()), text);
    }
}

/// Where the site does not say that there is room for two, the crew that set out first must
/// hear of the second.
pub fn tell_holders_of(decision: &mut Decision, newcomer: &Permit) {
    for (number, met) in encounters_of_holders(decision) {
        if met.room != Room::Unknown || !newcomer.is_for(&met.unit) {
            continue;
        }
        let Ok(permit) = decision.permit(number) else { continue };
        // A unit that had left by the read-back was not in the permit's text, and may be coming back.
        let is_leaving = newcomer.request.from == met.at && !newcomer.request.stays_in_place();
        let was_named = permit.foreseen.iter().any(|old| old.unit == met.unit && old.at == met.at);
        if is_leaving && was_named {
            continue;
        }
        tell_of_unit_ahead(decision, &permit, &met);
    }
}

fn tell_of_unit_ahead(decision: &mut Decision, permit: &Permit, met: &Encounter) {
    let text = say::unit_ahead(permit.number, unit_texts::encounter_text(met));
    decision.post(&permit.holder, text, true, decision.as_it_stands(permit.number));
}

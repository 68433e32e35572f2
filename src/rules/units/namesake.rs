//! Two units may go by one number. So a new entry in the record never just wipes out an older one
//! that it does not explain: that is kept as a sighting, under a name of its own.

use super::{displaced, lookup, reach, sighting};
use crate::rules::decision::Decision;
use crate::rules::procedures::alarm;
use crate::rules::{Arg, Cause, Past, Permit, PermitNumber, Sighting, Whereabouts, say};
use crate::site::{MAX_UNIT_CHARS, UnitId};

/// Each kept entry has a name of its own, so that striking one leaves the others.
const SUFFIXES: [&str; 5] = ["-old", "-old2", "-old3", "-old4", "-old5"];

pub fn is_namesake(unit: &UnitId) -> bool {
    SUFFIXES.iter().any(|suffix| unit.ends_with(suffix))
}

/// Returns the names that an older entry of this unit may be kept by.
pub fn names_for(unit: &UnitId) -> [UnitId; SUFFIXES.len()] {
    SUFFIXES.map(|suffix| {
        let stem: String = unit.chars().take(MAX_UNIT_CHARS - suffix.len()).collect();
        format!("{stem}{suffix}").as_str().into()
    })
}

/// Returns the sightings that the permit's read-back will leave.
pub fn namesakes_of(decision: &Decision, permit: &Permit) -> Vec<Sighting> {
    renamed(decision, &displaced::by(decision, permit).kept)
}

/// Keeps whatever the permit's read-back is about to replace and does not explain.
pub fn keep_at_departure(decision: &mut Decision, permit: &Permit) {
    let unexplained = displaced::by(decision, permit).kept;
    let namesakes = keep(decision, &unexplained);
    // A request that is at odds with the record has been put to the controller already.
    if permit.ties.contradicts.is_none() {
        tell_controller(decision, &unexplained, &namesakes);
    }
}

/// Keeps whatever the `entry` that a permit's end makes is about to replace and does not explain.
pub fn keep_at_return(
    decision: &mut Decision,
    name: &UnitId,
    entry: &Whereabouts,
    number: PermitNumber,
) {
    let Some(past) = decision.here().past(number) else { return };
    let mut unexplained = record_unexplained_by(decision, name, past);
    // A crew may correct what it has said itself.
    let sightings = decision.here().sightings_of(name);
    unexplained.extend(sightings.filter(|seen| seen.by != past.holder).cloned());
    keep_those_outside(decision, unexplained, entry);
}

/// Keeps all that has been said of a number, where the gateway's own `entry` does not cover it.
pub fn keep_at_doubt(decision: &mut Decision, name: &UnitId, entry: &Whereabouts) {
    let here = decision.here();
    let mut known = Vec::new();
    if let Some(unit) = here.unit(name) {
        known = lookup::as_sightings(here, unit);
    }
    known.extend(here.sightings_of(name).cloned());
    keep_those_outside(decision, known, entry);
}

/// Returns the parts of a unit's record that it cannot have moved on from under the ended permit.
fn record_unexplained_by(decision: &Decision, name: &UnitId, past: &Past) -> Vec<Sighting> {
    let here = decision.here();
    let Some(unit) = here.unit(name) else { return Vec::new() };
    // A permit's code may correct what that permit wrote.
    if unit.left_by == Some(past.number) {
        return Vec::new();
    }
    let mut ways: Vec<_> = here.permits_of(name).map(Permit::reach).collect();
    ways.push(past.reach.clone());
    let has_moved_on = |seen: &Sighting| {
        let is_another_crews = seen.by != past.holder && !seen.by.is_empty();
        let is_on_way = ways.iter().any(|way| reach::lies_along(decision.site, way, &seen.at));
        let is_origin = past.ran.as_ref().is_some_and(|(request, _)| request.from == seen.at);
        !is_another_crews && (is_on_way || is_origin)
    };
    let mut recorded = lookup::as_sightings(here, unit);
    recorded.retain(|seen| !has_moved_on(seen));
    recorded
}

/// Keeps those of the older entries that are on the running line and outside the new one.
fn keep_those_outside(decision: &mut Decision, mut older: Vec<Sighting>, entry: &Whereabouts) {
    older.retain(|seen| !entry.includes(&seen.at) && !decision.site.is_stabling(&seen.at));
    let namesakes = keep(decision, &older);
    tell_controller(decision, &older, &namesakes);
}

/// Notes each entry as a sighting of a namesake, and returns those sightings.
fn keep(decision: &mut Decision, entries: &[Sighting]) -> Vec<Sighting> {
    let namesakes = renamed(decision, entries);
    for Sighting { unit, at, by, .. } in &namesakes {
        sighting::sight(decision, unit, at, by);
    }
    namesakes
}

fn tell_controller(decision: &mut Decision, entries: &[Sighting], namesakes: &[Sighting]) {
    let (Some(entry), Some(namesake)) = (entries.first(), namesakes.first()) else { return };
    let places = Arg::list(entries.iter().map(|seen| &seen.at));
    let text = say::alarm_namesake(&entry.unit, places, &namesake.unit);
    alarm::raise(decision, Cause::Strayed(namesake.unit.clone()), text);
}

/// Returns these entries, each under the first name that no other entry is kept by. The last name
/// takes all that find none free.
fn renamed(decision: &Decision, entries: &[Sighting]) -> Vec<Sighting> {
    let is_among_them =
        |seen: &Sighting| entries.iter().any(|entry| entry.at == seen.at && entry.by == seen.by);
    let is_free = |name: &UnitId| decision.here().sightings_of(name).all(is_among_them);
    let mut namesakes = Vec::new();
    for entry in entries {
        let [earlier @ .., last] = names_for(&entry.unit);
        let name = earlier.into_iter().find(is_free).unwrap_or(last);
        namesakes.push(Sighting { unit: name, ..entry.clone() });
    }
    namesakes
}

//! What a permit's read-back writes into the record.

use super::record::{self, Writer};
use super::{course, displaced, lookup, namesake};
use crate::rules::decision::Decision;
use crate::rules::{Change, Origin, Permit, Sighting, Unit, Whereabouts};
use crate::site::{Location, UnitId, Verb};

/// As the permit comes into force, its unit is where its crew has just read back that it is.
pub fn note_departure(decision: &mut Decision, permit: &Permit) {
    if !displaced::writes_record(decision, permit) {
        namesake::keep_at_departure(decision, permit);
        return;
    }
    let old_record = match &permit.ties.was {
        Some(old_name) => decision.here().unit(old_name).cloned(),
        None => None,
    };
    if permit.request.verb == Verb::Take {
        record_at_origin(decision, permit);
    } else if let Some(old) = &old_record {
        carry_over(decision, permit, old);
    }
    if let Some(old) = old_record {
        record::strike(decision, &old.name, None);
    }
}

fn record_at_origin(decision: &mut Decision, permit: &Permit) {
    for other in units_it_may_be(decision, permit) {
        record::make_void(decision, &other);
    }
    let origin = course::origin_track(decision.site, permit);
    strike_mistyped_numbers(decision, permit, &origin);
    let name = &permit.request.unit;
    record::enter(decision, name, Whereabouts::At(origin), Writer::Departure(permit));
}

/// Works with `WAS` give the record its new number, and change nothing else in it.
fn carry_over(decision: &mut Decision, permit: &Permit, old: &Unit) {
    namesake::keep_at_departure(decision, permit);
    record::write(decision, Unit { name: permit.request.unit.clone(), ..old.clone() }, None);
}

/// Lists the units on record that the permit's unit may be, under a new number.
fn units_it_may_be(decision: &Decision, permit: &Permit) -> Vec<UnitId> {
    let has_said_which_unit = permit.ties.was.is_some() || permit.ties.is_new;
    if has_said_which_unit {
        return Vec::new();
    }
    let is_vouched_for = lookup::is_vouched_for(decision, permit);
    let other_origins: &[Location] = match &permit.ties.origin {
        Origin::Assumed { or_from } => or_from,
        Origin::Stated | Origin::Recorded => &[],
    };
    let mut names = Vec::new();
    for other in decision.here().idle_units().filter(|other| !permit.is_for(&other.name)) {
        let Some(location) = other.location() else { continue };
        let may_have_left = other_origins.contains(location)
            || (!is_vouched_for && course::sets_out_from(decision.site, permit, location));
        if may_have_left {
            names.push(other.name.clone());
        }
    }
    names
}

/// A crew that mistyped its unit's number has now read back the right one from the same place.
fn strike_mistyped_numbers(decision: &mut Decision, permit: &Permit, origin: &Location) {
    if permit.ties.is_new {
        return;
    }
    let here = decision.here();
    let is_own = |seen: &Sighting| seen.by == permit.holder && seen.at == origin;
    let mut mistyped = Vec::new();
    for Sighting { unit, .. } in &here.sightings {
        let is_only_sighted = here.unit(unit).is_none() && !namesake::is_namesake(unit);
        if is_only_sighted && here.sightings_of(unit).all(is_own) {
            mistyped.push(unit.clone());
        }
    }
    for unit in mistyped {
        decision.emit(Change::UnitStruck { unit, by: None });
    }
}

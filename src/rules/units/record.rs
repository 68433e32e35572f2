//! Writing the record of units.

use super::outdated::{self, NewEntry};
use super::{lookup, namesake, reach};
use crate::rules::decision::{Decision, Ruling, require};
use crate::rules::{Change, Permit, PermitNumber, Reach, Unit, Whereabouts, say};
use crate::site::{Location, PersonId, UnitId};

/// Past this, the unit that has been stabled longest is struck to make room.
const MAX_UNITS: usize = 200;

/// On whose word an entry is made.
#[derive(Clone, Copy)]
pub enum Writer<'a> {
    /// The read-back of this permit.
    Departure(&'a Permit),
    /// The end of this permit, or a correction with its code.
    Return(PermitNumber),
    Controller(&'a PersonId),
    /// Nobody's: something has cast doubt on the record.
    Gateway,
}

/// Makes a new entry for a unit. What it does not explain of the old one is kept, and each request
/// that it makes untrue is ended.
pub fn enter(decision: &mut Decision, name: &UnitId, whereabouts: Whereabouts, writer: Writer) {
    match writer {
        Writer::Departure(permit) => namesake::keep_at_departure(decision, permit),
        Writer::Return(number) => namesake::keep_at_return(decision, name, &whereabouts, number),
        Writer::Gateway => namesake::keep_at_doubt(decision, name, &whereabouts),
        // A controller is shown what they replace.
        Writer::Controller(_) => {}
    }
    let (left_by, controller) = match writer {
        Writer::Return(number) => (Some(number), None),
        Writer::Controller(person) => (None, Some(person)),
        Writer::Departure(_) | Writer::Gateway => (None, None),
    };
    let has_changed = decision.here().unit(name).is_none_or(|old| old.whereabouts != whereabouts);
    let since = decision.now.at;
    let unit = Unit { name: name.clone(), whereabouts, since, is_void: false, left_by };
    write(decision, unit.clone(), controller);
    let entry = NewEntry { unit: &unit, has_changed, is_by_controller: controller.is_some() };
    outdated::end_after_entry(decision, &entry);
}

/// Stores an entry as it is given, and first makes room for it in a full record.
pub fn write(decision: &mut Decision, unit: Unit, by: Option<&PersonId>) {
    if is_full_for(decision, &unit.name)
        && let Some(oldest) = longest_stabled(decision)
    {
        strike(decision, &oldest, None);
    }
    decision.emit(Change::UnitRecorded { unit, by: by.cloned() });
}

/// Enters a unit as unplaced on `reach`. Whatever else the record says of it may still be true, so
/// that is added to the reach.
pub fn unplace(decision: &mut Decision, name: &UnitId, mut reach: Reach, writer: Writer) {
    let (site, here) = (decision.site, decision.here());
    if let Some(unit) = here.unit(name) {
        reach = match &unit.whereabouts {
            Whereabouts::Unplaced(former) => reach.widened_by(former),
            Whereabouts::At(location) if reach::lies_along(site, &reach, location) => {
                reach.widened_by(&reach::of(site, location))
            }
            Whereabouts::At(location) => {
                let way_there = reach::toward(site, &reach, location);
                reach.widened_by(&way_there)
            }
        };
    }
    // The unit may also be wherever the crew that gives it back has said that it is.
    if let Writer::Return(number) = writer
        && let Some(past) = here.past(number)
    {
        for seen in here.sightings_of(name).filter(|seen| seen.by == past.holder) {
            reach = reach.widened_by(&reach::of(site, &seen.at));
        }
    }
    enter(decision, name, Whereabouts::Unplaced(reach), writer);
}

/// Marks the record of a placed unit as void, since the unit may have left under another number.
pub fn make_void(decision: &mut Decision, name: &UnitId) {
    let Some(unit) = decision.here().unit(name) else { return };
    if unit.is_void || unit.is_unplaced() {
        return;
    }
    decision.emit(Change::UnitDoubted { unit: name.clone() });
    outdated::end_resting_on(decision, name);
}

pub fn strike(decision: &mut Decision, name: &UnitId, by: Option<&PersonId>) {
    decision.emit(Change::UnitStruck { unit: name.clone(), by: by.cloned() });
    outdated::end_resting_on(decision, name);
}

/// A return is never refused for want of room in the record, so a request is.
pub fn require_record_not_full(decision: &Decision, name: &UnitId) -> Ruling {
    let has_room = !is_full_for(decision, name) || longest_stabled(decision).is_some();
    require(has_room, say::too_many_units)
}

fn is_full_for(decision: &Decision, name: &UnitId) -> bool {
    decision.here().units.len() >= MAX_UNITS && decision.here().unit(name).is_none()
}

/// Finds the unit that has been stabled longest, of those that nobody has asked a permit for.
fn longest_stabled(decision: &Decision) -> Option<UnitId> {
    let here = decision.here();
    let is_asked_for = |unit: &Unit| here.permits.iter().any(|permit| permit.is_for(&unit.name));
    let mut oldest_first = here.units.iter();
    let unit =
        oldest_first.find(|unit| lookup::is_stabled(decision.site, unit) && !is_asked_for(unit))?;
    Some(unit.name.clone())
}

/// After a loss of entries, any unit may have gone anywhere.
pub fn unplace_every_unit(decision: &mut Decision) {
    for unit in decision.here().units.clone() {
        unplace_on_whole_site(decision, &unit.name);
    }
}

/// A site file may have dropped or renamed a unit's place, and the unit is still somewhere.
pub fn unplace_units_off_the_map(decision: &mut Decision) {
    let site = decision.site;
    let is_on_map = |location: &Location| site.locations().any(|known| known == location);
    for unit in decision.here().units.clone() {
        if !unit.locations().into_iter().all(is_on_map) {
            unplace_on_whole_site(decision, &unit.name);
        }
    }
}

fn unplace_on_whole_site(decision: &mut Decision, name: &UnitId) {
    let anywhere = Whereabouts::Unplaced(reach::whole_site(decision.site));
    enter(decision, name, anywhere, Writer::Gateway);
}

//! Writing the record of units. Whatever was asked or offered on an entry falls with it.

use super::{departure, namesake};
use crate::rules::decision::{Decision, Ruling, require};
use crate::rules::procedures::ending;
use crate::rules::{Change, Ending, Origin, Permit, PermitNumber, Reach, Unit, Whereabouts, say};
use crate::site::{Location, PersonId, Site, UnitId};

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

pub fn record_unit(
    decision: &mut Decision,
    name: &UnitId,
    whereabouts: Whereabouts,
    writer: Writer,
) {
    namesake::keep_namesakes(decision, name, &whereabouts, writer);
    let (left_by, by) = match writer {
        Writer::Return(number) => (Some(number), None),
        Writer::Controller(name) => (None, Some(name)),
        Writer::Departure(_) | Writer::Gateway => (None, None),
    };
    let before = decision.here().unit(name).map(|unit| unit.whereabouts.clone());
    let unit = Unit {
        name: name.to_owned(),
        whereabouts,
        since: decision.now.at,
        is_void: false,
        left_by,
    };
    write_unit(decision, unit.clone(), by);
    let has_changed = before.as_ref() != Some(&unit.whereabouts);
    for permit in decision.permits(|permit| !permit.is_out() && !permit.ties.relief) {
        let falls = if permit.is_for(name) {
            // A return that leaves the unit where it began is news to an offer for the next leg.
            (has_changed || left_by.is_some())
                && !unit.location().is_some_and(|location| {
                    departure::sets_out_from(decision.site, &permit, location)
                })
        } else {
            // A unit has turned up at another place, and this may be that one.
            has_changed && by.is_some() && matches!(permit.ties.origin, Origin::Assumed { .. })
        };
        if falls {
            end_on_changed_record(decision, &permit, name);
        }
    }
}

pub fn write_unit(decision: &mut Decision, unit: Unit, by: Option<&PersonId>) {
    if is_record_full_for(decision, &unit.name)
        && let Some(oldest) = longest_stabled(decision)
    {
        strike_unit(decision, &oldest, None);
    }
    decision.emit(Change::UnitRecorded { unit, by: by.cloned() });
}

pub fn doubt_unit(decision: &mut Decision, name: &UnitId) {
    if decision.here().unit(name).is_none_or(|unit| unit.is_void || unit.location().is_none()) {
        return;
    }
    decision.emit(Change::UnitDoubted { unit: name.to_owned() });
    end_requests_resting_on(decision, name);
}

pub fn strike_unit(decision: &mut Decision, name: &UnitId, by: Option<&PersonId>) {
    decision.emit(Change::UnitStruck { unit: name.to_owned(), by: by.cloned() });
    end_requests_resting_on(decision, name);
}

fn end_requests_resting_on(decision: &mut Decision, name: &UnitId) {
    let rests_on_record =
        |permit: &Permit| permit.ties.origin != Origin::Stated || permit.ties.was.is_some();
    for permit in decision
        .permits(|permit| !permit.is_out() && permit.is_for(name) && rests_on_record(permit))
    {
        end_on_changed_record(decision, &permit, name);
    }
}

pub fn end_on_changed_record(decision: &mut Decision, permit: &Permit, unit: &UnitId) {
    ending::end(decision, permit, Ending::Refused, None, Some(say::record_changed(unit)));
}

/// A return is never refused for want of room in the record, so a request is.
pub fn require_room_on_record(decision: &Decision, name: &UnitId) -> Ruling {
    require(
        !is_record_full_for(decision, name) || longest_stabled(decision).is_some(),
        say::too_many_units,
    )
}

fn is_record_full_for(decision: &Decision, name: &UnitId) -> bool {
    decision.here().units.len() >= MAX_UNITS && decision.here().unit(name).is_none()
}

fn longest_stabled(decision: &Decision) -> Option<UnitId> {
    let here = decision.here();
    let is_stabled = |unit: &Unit| {
        unit.location().is_some_and(|place| decision.site.is_stabling(place))
            && !here.permits.iter().any(|permit| permit.is_for(&unit.name))
    };
    here.units.iter().find(|unit| is_stabled(unit)).map(|unit| unit.name.clone())
}

/// After a loss of entries, any unit may have gone anywhere.
pub fn unplace_every_unit(decision: &mut Decision) {
    for unit in decision.here().units.clone() {
        record_unit(
            decision,
            &unit.name,
            Whereabouts::Unplaced(whole_site(decision.site)),
            Writer::Gateway,
        );
    }
}

/// A site file may have dropped or renamed a unit's place, and the unit is still somewhere.
pub fn unplace_units_off_the_map(decision: &mut Decision) {
    let is_on_map = |location: &Location| decision.site.locations().any(|name| name == location);
    let lost: Vec<_> = decision
        .here()
        .units
        .iter()
        .filter(|unit| !unit.locations().into_iter().all(is_on_map))
        .map(|unit| unit.name.clone())
        .collect();
    for name in lost {
        record_unit(
            decision,
            &name,
            Whereabouts::Unplaced(whole_site(decision.site)),
            Writer::Gateway,
        );
    }
}

pub fn whole_site(site: &Site) -> Reach {
    Reach {
        sections: site.sections.iter().map(|section| section.id.cloned()).collect(),
        places: site.places.iter().map(|place| place.name.cloned()).collect(),
    }
}

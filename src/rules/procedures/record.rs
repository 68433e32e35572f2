//! Writing the record of units. Whatever was asked or offered on an entry falls with it.

use crate::rules::decision::{Decision, Ruling, require};
use crate::rules::{Change, Ending, Origin, Permit, PermitNumber, Reach, Unit, Whereabouts, say};
use crate::site::{Location, PersonId, UnitId};

/// Past this, the unit that has been stabled longest is struck to make room.
const MAX_UNITS: usize = 200;

/// On whose word an entry is made.
#[derive(Clone, Copy)]
pub(super) enum Writer<'a> {
    /// The read-back of this permit.
    Departure(&'a Permit),
    /// The end of this permit, or a correction with its code.
    Return(PermitNumber),
    Controller(&'a PersonId),
    /// Nobody's: something has cast doubt on the record.
    Gateway,
}

impl Decision<'_> {
    pub(super) fn record_unit(&mut self, name: &UnitId, whereabouts: Whereabouts, writer: Writer) {
        self.keep_namesakes(name, &whereabouts, writer);
        let (left_by, by) = match writer {
            Writer::Return(number) => (Some(number), None),
            Writer::Controller(name) => (None, Some(name)),
            Writer::Departure(_) | Writer::Gateway => (None, None),
        };
        let before = self.here().unit(name).map(|unit| unit.whereabouts.clone());
        let unit = Unit {
            name: name.to_owned(),
            whereabouts,
            since: self.now.at,
            is_void: false,
            left_by,
        };
        self.write_unit(unit.clone(), by);
        let has_changed = before.as_ref() != Some(&unit.whereabouts);
        for permit in self.permits(|permit| !permit.is_out() && !permit.ties.relief) {
            let falls = if permit.is_for(name) {
                // A return that leaves the unit where it began is news to an offer for the next leg.
                (has_changed || left_by.is_some())
                    && !unit
                        .location()
                        .is_some_and(|location| self.sets_out_from(&permit, location))
            } else {
                // A unit has turned up at another place, and this may be that one.
                has_changed && by.is_some() && matches!(permit.ties.origin, Origin::Assumed { .. })
            };
            if falls {
                self.end_on_changed_record(&permit, name);
            }
        }
    }

    pub(super) fn write_unit(&mut self, unit: Unit, by: Option<&PersonId>) {
        if self.is_record_full_for(&unit.name)
            && let Some(oldest) = self.longest_stabled()
        {
            self.strike_unit(&oldest, None);
        }
        self.emit(Change::UnitRecorded { unit, by: by.cloned() });
    }

    pub(super) fn doubt_unit(&mut self, name: &UnitId) {
        if self.here().unit(name).is_none_or(|unit| unit.is_void || unit.location().is_none()) {
            return;
        }
        self.emit(Change::UnitDoubted { unit: name.to_owned() });
        self.end_requests_resting_on(name);
    }

    pub(super) fn strike_unit(&mut self, name: &UnitId, by: Option<&PersonId>) {
        self.emit(Change::UnitStruck { unit: name.to_owned(), by: by.cloned() });
        self.end_requests_resting_on(name);
    }

    fn end_requests_resting_on(&mut self, name: &UnitId) {
        let rests_on_record =
            |permit: &Permit| permit.ties.origin != Origin::Stated || permit.ties.was.is_some();
        for permit in self
            .permits(|permit| !permit.is_out() && permit.is_for(name) && rests_on_record(permit))
        {
            self.end_on_changed_record(&permit, name);
        }
    }

    pub(super) fn end_on_changed_record(&mut self, permit: &Permit, unit: &UnitId) {
        self.end(permit, Ending::Refused, None, Some(say::record_changed(unit)));
    }

    /// A return is never refused for want of room in the record, so a request is.
    pub(super) fn require_room_on_record(&self, name: &UnitId) -> Ruling {
        require(
            !self.is_record_full_for(name) || self.longest_stabled().is_some(),
            say::too_many_units,
        )
    }

    fn is_record_full_for(&self, name: &UnitId) -> bool {
        self.here().units.len() >= MAX_UNITS && self.here().unit(name).is_none()
    }

    fn longest_stabled(&self) -> Option<UnitId> {
        let here = self.here();
        let is_stabled = |unit: &Unit| {
            unit.location().is_some_and(|place| self.site.is_stabling(place))
                && !here.permits.iter().any(|permit| permit.is_for(&unit.name))
        };
        here.units.iter().find(|unit| is_stabled(unit)).map(|unit| unit.name.clone())
    }

    /// After a loss of entries, any unit may have gone anywhere.
    pub(super) fn unplace_every_unit(&mut self) {
        for unit in self.here().units.clone() {
            self.record_unit(&unit.name, Whereabouts::Unplaced(self.whole_site()), Writer::Gateway);
        }
    }

    /// A site file may have dropped or renamed a unit's place, and the unit is still somewhere.
    pub(super) fn unplace_units_off_the_map(&mut self) {
        let is_on_map = |location: &Location| self.site.locations().any(|name| name == location);
        let lost: Vec<_> = self
            .here()
            .units
            .iter()
            .filter(|unit| !unit.locations().into_iter().all(is_on_map))
            .map(|unit| unit.name.clone())
            .collect();
        for name in lost {
            self.record_unit(&name, Whereabouts::Unplaced(self.whole_site()), Writer::Gateway);
        }
    }

    pub(super) fn whole_site(&self) -> Reach {
        Reach {
            sections: self.site.sections.iter().map(|section| section.id.cloned()).collect(),
            places: self.site.places.iter().map(|place| place.name.cloned()).collect(),
        }
    }
}

//! How the records of units and of standing wagons change.

use std::sync::Arc;

use super::remember;
use crate::rules::{
    Action, MAX_SIGHTINGS, Moment, PermitNumber, Purpose, Sighting, SiteState, Unit, Wagons,
    Whereabouts,
};
use crate::safety::shoes::Group;
use crate::site::{PersonId, SectionId, UnitId};

impl SiteState {
    pub(super) fn record_unit(&mut self, unit: Unit) {
        self.strike_unit(&unit.name);
        self.units.push(unit.into());
    }

    /// Sightings stay, since they may be of another unit with this number.
    pub(super) fn move_unit_on(&mut self, name: &UnitId, section: SectionId, now: Moment) {
        for unit in self.units.iter_mut().filter(|unit| unit.is_called(name)) {
            let unit = Arc::make_mut(unit);
            unit.whereabouts = Whereabouts::At(section.location().clone());
            unit.since = now.at;
            unit.left_by = None;
        }
    }

    pub(super) fn doubt_unit(&mut self, name: &UnitId) {
        for unit in &mut self.units {
            if unit.is_called(name) {
                Arc::make_mut(unit).is_void = true;
            }
        }
    }

    pub(super) fn note_sighting(&mut self, sighting: Sighting) {
        remember(&mut self.sightings, sighting, MAX_SIGHTINGS);
    }

    pub(super) fn strike_unit(&mut self, name: &UnitId) {
        self.units.retain(|unit| !unit.is_called(name));
        self.sightings.retain(|sighting| !sighting.unit.is_same_as(name));
        // A code to correct a unit's record answers for the record as it stood.
        self.spend_codes_to(|action| match action {
            Action::Unit { unit, .. } => unit.is_same_as(name),
            _ => false,
        });
    }

    /// Shoes that lie on the track stay. Wagons that are left under no permit stay bound to the
    /// permit of those that stood there.
    pub(super) fn leave_wagons(&mut self, group: Group, permit: Option<PermitNumber>) {
        let (permit, shoes) = match self.take_wagons(&group.track) {
            Some(before) => (permit.or(before.permit), before.shoes),
            None => (permit, Vec::new()),
        };
        self.wagons.push(Wagons { group, permit, shoes, checked_by: None });
    }

    /// A permit inherits the wagons of the one that it replaces.
    pub(super) fn pass_wagons_on(&mut self, from: PermitNumber, to: PermitNumber) {
        for wagons in &mut self.wagons {
            if wagons.permit == Some(from) {
                wagons.permit = Some(to);
            }
        }
    }

    pub(super) fn place_shoes(&mut self, track: &str, shoes: Vec<(String, u32)>) {
        if let Some(wagons) = self.take_wagons(track) {
            self.wagons.push(Wagons { shoes, checked_by: None, ..wagons });
        }
    }

    pub(super) fn check_shoes(&mut self, track: &str, by: &PersonId) {
        self.spend_codes_for(|purpose| match purpose {
            Purpose::ShoeCheck { track: own } => own == track,
            _ => false,
        });
        for wagons in &mut self.wagons {
            if wagons.group.track == track {
                wagons.checked_by = Some(by.clone());
            }
        }
    }

    /// The wagons go off the record with their shoes.
    pub(super) fn remove_shoes(&mut self, track: &str) {
        self.take_wagons(track);
    }

    /// Takes a track's wagons off the record. Its codes answered for them as they stood, and are
    /// spent.
    fn take_wagons(&mut self, track: &str) -> Option<Wagons> {
        self.spend_codes_for(|purpose| match purpose {
            Purpose::Securing { track: own } | Purpose::ShoeCheck { track: own } => own == track,
            Purpose::Action { action: Action::RemoveShoes { track: own, .. }, .. } => own == track,
            Purpose::Action { action: Action::Secure(group), .. } => group.track == track,
            _ => false,
        });
        self.wagons.extract_if(.., |wagons| wagons.group.track == track).next()
    }
}

//! Which other units are at a place or in a section, as one permit sees them.

use crate::rules::units::lookup;
use crate::rules::{Permit, Presence, SiteState, Unit};
use crate::site::{Location, Place, PlaceId, SectionId, Site, UnitId};

/// Another unit, and how it comes to be there.
pub type Other<'a> = (&'a UnitId, Presence);

pub struct Lookout<'a> {
    pub site: &'a Site,
    pub here: &'a SiteState,
    pub permit: &'a Permit,
    way: Vec<&'a PlaceId>,
}

impl<'a> Lookout<'a> {
    pub fn new(site: &'a Site, here: &'a SiteState, permit: &'a Permit) -> Self {
        Self { site, here, permit, way: permit.way() }
    }

    pub fn is_on_way(&self, place: &Place) -> bool {
        self.way.contains(&&*place.name)
    }

    pub fn is_for_occupied_track(&self) -> bool {
        self.site.kind(&self.permit.kind).is_some_and(|kind| kind.despite_occupied)
    }

    /// Lists every other unit that takes a track at the place, once: first those with an offer or
    /// a permit that reaches it, and then those on record there.
    pub fn others_at(&self, place: &Place) -> Vec<Other<'a>> {
        let permits = self.permits_reaching(place);
        let mut found = Vec::new();
        for other in &permits {
            found.push((&other.request.unit, self.presence_under(other)));
        }
        for (unit, presence) in self.recorded_at(&place.name) {
            if !permits.iter().any(|other| other.is_for(unit)) {
                found.push((unit, presence));
            }
        }
        found
    }

    /// Lists every other unit that is on record on a track, or has an offer or a permit for it.
    pub fn others_on(&self, track: &SectionId) -> Vec<Other<'a>> {
        let mut found = self.recorded_at(track);
        for other in self.reserving_permits() {
            if other.holds(track) && self.is_other(&other.request.unit) {
                found.retain(|(unit, _)| !other.is_for(unit));
                found.push((&other.request.unit, Presence::MovesUnder(other.number)));
            }
        }
        found
    }

    /// Lists the other units that the record or a sighting has at this place or in this section,
    /// once each.
    pub fn recorded_at(&self, location: &Location) -> Vec<Other<'a>> {
        let mut found: Vec<Other> = Vec::new();
        for unit in &self.here.units {
            if let Some(presence) = self.presence_at(unit, location) {
                found.push((&unit.name, presence));
            }
        }
        // The permit's own namesakes become sightings only at its read-back.
        let namesakes = if self.permit.is_out() { &[][..] } else { &self.permit.ties.namesakes };
        for seen in self.here.sightings.iter().chain(namesakes) {
            if seen.at == location && !found.iter().any(|(unit, _)| unit.is_same_as(&seen.unit)) {
                found.push((&seen.unit, Presence::Sighted));
            }
        }
        found.retain(|(unit, _)| self.is_other(unit));
        found
    }

    fn presence_at(&self, unit: &Unit, location: &Location) -> Option<Presence> {
        if unit.whereabouts.includes(location) {
            return Some(if unit.is_unplaced() { Presence::MayBe } else { Presence::Stands });
        }
        if self.may_have_moved_to(unit, location) {
            return Some(Presence::MayBe);
        }
        None
    }

    /// Shunting or works on a stretch of line may have left the unit at any place along it.
    fn may_have_moved_to(&self, unit: &Unit, place: &Location) -> bool {
        let Some(recorded) = unit.location() else { return false };
        let Some(stretch) = self.site.section(recorded) else { return false };
        stretch.lies_within().is_none()
            && stretch.reaches(place)
            && lookup::last_worked_in(self.here, unit, recorded)
    }

    /// Lists the offers and permits of other units that reach the place, one for each unit.
    fn permits_reaching(&self, place: &Place) -> Vec<&'a Permit> {
        let mut permits: Vec<&Permit> = Vec::new();
        for other in self.reserving_permits() {
            let is_counted = permits.iter().any(|counted| counted.has_unit_of(other));
            if !is_counted
                && self.is_other(&other.request.unit)
                && other.reach().includes(&place.name)
            {
                permits.push(other);
            }
        }
        permits
    }

    /// A unit counts as halted only if it stands under every permit that it has.
    fn presence_under(&self, other: &Permit) -> Presence {
        let mut its_permits = self.reserving_permits().filter(|its| its.has_unit_of(other));
        if its_permits.all(Permit::may_be_joined) {
            Presence::HaltedUnder(other.number)
        } else {
            Presence::MovesUnder(other.number)
        }
    }

    fn reserving_permits(&self) -> impl Iterator<Item = &'a Permit> {
        self.here.permits.iter().filter(|permit| permit.reserves())
    }

    /// A unit is never in its own way. A partner has read back "do not move", and is named as such.
    fn is_other(&self, unit: &UnitId) -> bool {
        let numbers = self.permit.ties.partners.iter();
        let mut partners = numbers.filter_map(|&number| self.here.permit(number));
        !self.permit.is_for(unit) && !partners.any(|partner| partner.request.unit.is_same_as(unit))
    }
}

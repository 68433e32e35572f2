//! Where within a station a unit may be, when its record or its request names only the station.

use crate::rules::decision::Decision;
use crate::rules::encounter::tracks_it_may_use;
use crate::rules::{Permit, Request, RequestDraft, Unit};
use crate::site::{Location, Person, PlaceId, SectionId, Verb};

impl Decision<'_> {
    /// A shunter that is only known to be at the station may have to cross any of its sections.
    pub(super) fn sections_to_ask_about(
        &self,
        person: &Person,
        draft: &RequestDraft,
    ) -> Option<Vec<SectionId>> {
        let station = self.site.station_of(&draft.to)?;
        if draft.verb != Verb::Take || draft.from.as_ref().is_some_and(|from| from != station) {
            return None;
        }
        let is_vague =
            |unit: &Unit| unit.location() == Some(station) && self.area_entered(unit).is_none();
        let last = self.last_unit_of(person).filter(|_| !draft.is_new).map(|(unit, _)| unit);
        let is_in_doubt = self.record_for(draft).or(last).is_some_and(is_vague)
            || (draft.from.is_some() && self.may_be_in_another_area(person, draft));
        let sections: Vec<_> = self.site.sections_within(station).cloned().collect();
        (is_in_doubt && sections.len() > 1).then_some(sections)
    }

    /// For a unit at a place of several areas: the one that its trip there had kept clear for it.
    pub(super) fn area_entered(&self, unit: &Unit) -> Option<&SectionId> {
        match self.areas_kept_for(unit)?.as_slice() {
            [area] => Some(area),
            _ => None,
        }
    }

    /// The areas that a unit may stand in, where its record names only their station.
    pub(super) fn areas_around(&self, unit: &Unit) -> Vec<&SectionId> {
        if let Some(areas) = self.areas_kept_for(unit) {
            return areas;
        }
        let sections = self.site.sections.iter().map(|section| &*section.id);
        sections
            .filter(|id| self.is_at_station_of(unit, id))
            .filter(|id| self.has_kind(id, id))
            .collect()
    }

    /// Those of its station that a trip kept clear for the unit. `None` if no trip brought it there.
    fn areas_kept_for(&self, unit: &Unit) -> Option<Vec<&SectionId>> {
        let (request, _) = self.here().past(unit.left_by?)?.ran.as_ref()?;
        let mut trip = Permit { request: request.clone(), ..Permit::default() };
        if !self.is_trip(&trip) {
            return None;
        }
        trip.kind = self.kind_for(&trip)?.id.to_string();
        let mut areas = self.kept_clear_by(&trip);
        areas.retain(|area| self.is_at_station_of(unit, area));
        Some(areas)
    }

    fn is_at_station_of(&self, unit: &Unit, section: &SectionId) -> bool {
        self.site.station_of(section).is_some_and(|station| unit.location() == Some(station))
    }

    /// Whatever track a trip names, its unit must first get there from where it stands. Even a void
    /// record may be right about that.
    pub(super) fn keep_clear_around(&self, permit: &mut Permit) {
        let station = PlaceId::from(permit.request.from.as_ref());
        if !self.is_trip(permit) || self.site.section(&station).is_some() {
            return;
        }
        let mut areas = Vec::new();
        let mut own: Vec<&Unit> = self.here().units.iter().map(AsRef::as_ref).collect();
        own.retain(|unit| permit.is_for(&unit.name));
        if own.is_empty() && !permit.ties.is_new {
            // The crew may be giving its last unit a new number.
            let crew = self.railway.people.named(&permit.holder);
            own.extend(crew.and_then(|crew| self.last_unit_of(crew)).map(|(unit, _)| unit));
        }
        for unit in own {
            let around = self.areas_around(unit).into_iter();
            areas.extend(around.filter(|area| self.site.station_of(area) == Some(&station)));
            areas.extend(
                self.site.sections_within(&station).filter(|id| unit.location() == Some(id)),
            );
        }
        for area in areas {
            if !permit.needs(area) && !permit.ties.may_be_in.includes(area) {
                permit.ties.keeps_clear.push(area.to_owned());
            }
        }
    }

    /// A permit that names no track of a place may use any. Where the site counts the tracks there,
    /// that count is no assurance beside a crew that holds one of them.
    pub(super) fn keep_unassigned_tracks_clear(&self, permit: &mut Permit) {
        for place in self.site.places.iter().filter(|place| place.tracks.is_some()) {
            for track in tracks_it_may_use(self.site, permit, place) {
                if !permit.needs(track) {
                    permit.ties.keeps_clear.push(track.to_owned());
                }
            }
        }
    }

    pub(super) fn has_kind(&self, from: &Location, to: &Location) -> bool {
        let (from, to) = (from.to_owned(), to.to_owned());
        let request = Request { verb: Verb::Take, from, to, ..Request::default() };
        self.kind_for(&Permit { request, ..Permit::default() }).is_some()
    }
}

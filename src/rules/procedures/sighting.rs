//! A crew that says where it stands is believed at once, whatever becomes of its request. Nobody
//! is then sent there without the controller.

use super::namesake::is_namesake;
use crate::rules::decision::Decision;
use crate::rules::unit_texts::sighting_text;
use crate::rules::{
    Arg, Cause, Change, Encounter, MAX_SIGHTINGS, Permit, Presence, Room, Sighting, Unit, say,
};
use crate::site::{Kind, Location, Once, PersonId, UnitId, Verb};

impl Decision<'_> {
    /// For a request that says `FROM`.
    pub(super) fn note_stated_origin(&mut self, permit: &Permit, kind: &Kind) {
        let (unit, at) = (&permit.request.unit, self.origin_track(permit));
        // Such a unit is a part of the train that has stopped, and its permit protects both.
        let leaves_a_train =
            kind.shares.as_ref().is_some_and(|sharing| sharing.once == Once::Stopped);
        let is_accounted_for = self.here().units.iter().any(|known| match known.location() {
            // It may be that unit, under a new number.
            Some(location) => location == at && (permit.is_for(&known.name) || !permit.ties.is_new),
            None => permit.is_for(&known.name) && permit.ties.contradicts.is_none(),
        });
        if permit.request.verb == Verb::Take && !leaves_a_train && !is_accounted_for {
            self.believe(&permit.holder, unit, &at);
        }
    }

    /// Notes a place that the record does not have, and warns each crew that is bound for it.
    pub(super) fn believe(&mut self, person: &PersonId, unit: &UnitId, at: &Location) {
        let is_covered = self.here().permits_of(unit).any(|own| own.reach().includes(at));
        if self.site.is_stabling(at) || is_covered {
            return;
        }
        let before = self.encounters_of_holders();
        self.sight(unit, at, person);
        // Another crew's request under this number has not reckoned with a second unit.
        for other in self.permits(|it| !it.is_out() && it.is_for(unit) && it.holder != person) {
            if !self.sets_out_from(&other, at) {
                self.end_on_changed_record(&other, unit);
            }
        }
        for (number, met) in self.encounters_of_holders() {
            let is_news = met.unit.is_same_as(unit) && !before.contains(&(number, met.clone()));
            if let Ok(held) = self.permit(number)
                && is_news
                && met.room > Room::Enough
            {
                self.tell_of_unit_ahead(&held, &met);
                let text = say::alarm_sighted(person, unit, at, self.summary(&held));
                self.raise(Cause::Strayed(unit.to_owned()), text);
            }
        }
    }

    /// A machine that is on record has to get to its works, and a bare `CLEAR` does not say that it
    /// went back.
    pub(super) fn note_works_place(&mut self, permit: &Permit) {
        let (unit, place) = (&permit.request.unit, &permit.request.to);
        let is_elsewhere =
            self.here().unit(unit).is_some_and(|known| known.location() != Some(place));
        let moves_nothing = self.site.kind(&permit.kind).is_some_and(|kind| kind.despite_occupied);
        if permit.request.verb == Verb::Work && is_elsewhere && !moves_nothing {
            self.sight(unit, place, &permit.holder);
            let along = self.site.section(place).filter(|section| section.lies_within().is_none());
            for place in along.into_iter().flat_map(|section| &section.places) {
                if !self.site.is_stabling(place) {
                    self.sight(unit, place, &permit.holder);
                }
            }
        }
    }

    /// A trip that has shared a track with a standing unit may have taken it along.
    pub(super) fn note_units_hauled(&mut self, permit: &Permit) {
        let hauler = self.left_by(permit.number).filter(|_| self.is_trip(permit)).cloned();
        let Some(hauler) = hauler else { return };
        let is_joined =
            |met: &&Encounter| met.room == Room::ByController && met.presence == Presence::Stands;
        for met in permit.foreseen.iter().filter(is_joined) {
            let is_still_there =
                self.here().unit(&met.unit).and_then(Unit::location) == Some(&met.at);
            let mut places = hauler.locations();
            places.retain(|at| *at != met.at && !self.site.is_stabling(at));
            if !is_still_there || places.is_empty() {
                continue;
            }
            for at in &places {
                self.sight(&met.unit, at, &permit.holder);
            }
            let text = say::alarm_hauled(&hauler.name, &met.unit, &met.at, Arg::list(places));
            self.raise(Cause::Strayed(met.unit.clone()), text);
        }
    }

    pub(super) fn sight(&mut self, unit: &UnitId, at: &Location, by: &PersonId) {
        // Each crew's word stands by itself, since a crew may take back its own.
        if self.here().sightings_of(unit).any(|known| known.at == at && known.by == by) {
            return;
        }
        let open = &self.here().sightings;
        if let Some(oldest) = open.front().filter(|_| open.len() >= MAX_SIGHTINGS).cloned() {
            let text = say::alarm_sighting_dropped(sighting_text(&oldest));
            self.raise(Cause::Strayed(oldest.unit), text);
        }
        let (unit, at, by) = (unit.to_owned(), at.to_owned(), by.to_owned());
        self.emit(Change::UnitSighted { sighting: Sighting { unit, at, by, since: self.now.at } });
    }

    /// A crew that mistyped its unit's number has now read back the right one from the same place.
    pub(super) fn drop_own_sightings(&mut self, permit: &Permit, origin: &Location) {
        let here = self.here();
        let is_own = |seen: &Sighting| seen.by == permit.holder && seen.at == origin;
        let is_a_slip = |unit: &&UnitId| {
            here.unit(unit).is_none() && !is_namesake(unit) && here.sightings_of(unit).all(is_own)
        };
        let slips = here.sightings.iter().map(|seen| &seen.unit).filter(is_a_slip);
        for unit in slips.filter(|_| !permit.ties.is_new).cloned().collect::<Vec<_>>() {
            self.emit(Change::UnitStruck { unit, by: None });
        }
    }
}

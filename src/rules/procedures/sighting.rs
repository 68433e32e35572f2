//! A crew that says where it stands is believed at once, whatever becomes of its request. Nobody
//! is then sent there without the controller.

use crate::rules::turn::Turn;
use crate::rules::{Cause, Change, Permit, Room, Sighting, is_same_unit, say};
use crate::site::{Kind, Once, Verb};

impl Turn<'_> {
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
    pub(super) fn believe(&mut self, person: &str, unit: &str, at: &str) {
        let is_covered = self.here().permits_of(unit).any(|own| own.reach().includes(at));
        if self.site.is_stabling(at) || is_covered {
            return;
        }
        let before = self.encounters_of_holders();
        self.sight(unit, at, person);
        for (number, met) in self.encounters_of_holders() {
            let is_news = is_same_unit(&met.unit, unit) && !before.contains(&(number, met.clone()));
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
        }
    }

    pub(super) fn sight(&mut self, unit: &str, at: &str, by: &str) {
        if self.here().sightings_of(unit).all(|known| known.at != at) {
            let sighting = Sighting {
                unit: unit.to_owned(),
                at: at.to_owned(),
                by: by.to_owned(),
                since: self.now.at,
            };
            self.emit(Change::UnitSighted { sighting });
        }
    }

    /// A crew that mistyped its unit's number has now read back the right one from the same place.
    pub(super) fn drop_own_sightings(&mut self, permit: &Permit, origin: &str) {
        let here = self.here();
        let own = here.sightings.iter().filter(|s| s.by == permit.holder && s.at == origin);
        let unrecorded = own.filter(|s| here.unit(&s.unit).is_none() && !permit.ties.is_new);
        for unit in unrecorded.map(|sighting| sighting.unit.clone()).collect::<Vec<_>>() {
            self.emit(Change::UnitStruck { unit, by: None });
        }
    }
}

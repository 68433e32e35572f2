//! Where the end of a permit leaves its unit, and what its crew is told of that.

use super::record::Writer;
use crate::rules::decision::Decision;
use crate::rules::{
    Cause, Code, Ending, Past, Permit, PermitNumber, Phase, Phrase, Reach, Stand, Unit,
    Whereabouts, say,
};
use crate::site::{Location, PersonId, SectionId, UnitId, Verb};

/// What the return of a unit's other permit means for the one that comes back now.
enum OtherReturn {
    /// There was none, or it left the unit where this permit begins.
    None,
    /// It was for the next leg, so it is the later word.
    RanOn,
    /// It left the unit where this permit cannot have taken it from.
    AtOdds,
}

impl Decision<'_> {
    /// For a permit that was out and has just ended. `at` is where its crew says that the unit is.
    pub(super) fn note_arrival(&mut self, permit: &Permit, ending: Ending, at: Option<&Location>) {
        let (name, number) = (&permit.request.unit, permit.number);
        let said = at.map(|place| self.track_at(permit, place));
        let has_arrived = matches!(self.left_at(permit, ending), Some(Whereabouts::At(_)));
        match (self.other_return(permit), &said) {
            (OtherReturn::RanOn, None) if has_arrived => return,
            // It may be a late text, or the crew's word that they never went on.
            (OtherReturn::RanOn, Some(location)) if at == Some(&permit.request.to) => {
                if self.here().unit(name).and_then(Unit::location) != Some(location) {
                    self.believe(&permit.holder, name, location);
                }
                return;
            }
            (OtherReturn::AtOdds, None) if has_arrived => {
                return self.unplace(name, permit.reach(), Writer::Return(number));
            }
            (OtherReturn::RanOn, Some(location))
                if self.here().unit(name).and_then(Unit::location) != Some(location) =>
            {
                let reach = permit.reach();
                let reach = self.reach_toward(&reach, location).widened_by(&reach);
                return self.unplace(name, reach, Writer::Return(number));
            }
            _ => {}
        }
        if let Some(location) = said {
            let reach = permit.reach();
            let is_allowed = permit.needs(&location) || self.lies_along(&reach, &location);
            return self.take_crews_word(name, number, &reach, &location, is_allowed);
        }
        match self.left_at(permit, ending) {
            Some(Whereabouts::Unplaced(reach)) => self.unplace(name, reach, Writer::Return(number)),
            Some(whereabouts) => self.record_unit(name, whereabouts, Writer::Return(number)),
            None if ending == Ending::Clear => self.note_works_place(permit),
            None => {}
        }
    }

    /// A unit may hold two permits, and they may come back in either order.
    fn other_return(&self, permit: &Permit) -> OtherReturn {
        let Some(unit) = self.here().unit(&permit.request.unit) else { return OtherReturn::None };
        let Some(other) = unit.left_by else { return OtherReturn::None };
        let its_trip = self.here().past(other).and_then(|past| past.ran.as_ref());
        let began_at_our_end = its_trip.is_some_and(|(trip, _)| {
            self.site.touches(&trip.from, &permit.request.to) || trip.from == permit.request.to
        });
        // A locomotive that goes shunting may leave its train on the track.
        let may_have_left_train = its_trip.is_some_and(|(trip, _)| trip.stays_in_place())
            && self.track_at(permit, &permit.request.to) != permit.request.to;
        if other > permit.number && began_at_our_end && !may_have_left_train {
            OtherReturn::RanOn
        } else if unit.location().is_some_and(|location| self.sets_out_from(permit, location)) {
            OtherReturn::None
        } else {
            OtherReturn::AtOdds
        }
    }

    /// Where a permit's end leaves its unit if nobody says. `None` where it records nothing.
    pub(super) fn left_at(&self, permit: &Permit, ending: Ending) -> Option<Whereabouts> {
        let unplaced = Some(Whereabouts::Unplaced(permit.reach()));
        match ending {
            Ending::Blocked | Ending::Released => unplaced,
            Ending::Clear if self.may_have_stopped_short(permit) => unplaced,
            Ending::Clear if permit.request.verb != Verb::Take => None,
            Ending::Clear => Some(Whereabouts::At(self.track_at(permit, &permit.request.to))),
            Ending::Replaced | Ending::Cancelled | Ending::Refused | Ending::Lapsed => None,
        }
    }

    /// A shunter that was only told to stand for another unit is still in its one area.
    pub(in crate::rules) fn may_have_stopped_short(&self, permit: &Permit) -> bool {
        let only_stood_aside = matches!(permit.stand, Some(Stand::Ordered { .. }))
            && permit.phase == Phase::Held
            && !permit.is_blocked
            && permit.sections == [permit.request.to.clone()];
        permit.is_cut_short() && !only_stood_aside
    }

    /// Whatever else the record says of the unit may still be true, so that is kept in its reach.
    pub(super) fn unplace(&mut self, name: &UnitId, reach: Reach, writer: Writer) {
        let before = match self.here().unit(name).map(|unit| &unit.whereabouts) {
            Some(Whereabouts::Unplaced(before)) => before.clone(),
            Some(Whereabouts::At(location)) if self.lies_along(&reach, location) => {
                self.reach_of(location)
            }
            Some(Whereabouts::At(location)) => self.reach_toward(&reach, location),
            None => Reach::default(),
        };
        let mut reach = reach.widened_by(&before);
        if let Writer::Return(number) = writer
            && let Some(past) = self.here().past(number)
        {
            for seen in self.here().sightings_of(name).filter(|seen| seen.by == past.holder) {
                reach = reach.widened_by(&self.reach_of(&seen.at));
            }
        }
        self.record_unit(name, Whereabouts::Unplaced(reach), writer);
    }

    /// A place that the permit gave no authority for is a slip or an overrun. The unit may then be
    /// at either, or between.
    pub(super) fn take_crews_word(
        &mut self,
        name: &UnitId,
        permit: PermitNumber,
        reach: &Reach,
        location: &Location,
        is_allowed: bool,
    ) {
        let before = self.encounters_of_holders();
        if is_allowed {
            self.record_unit(name, Whereabouts::At(location.to_owned()), Writer::Return(permit));
        } else {
            self.unplace(
                name,
                reach.clone().widened_by(&self.reach_toward(reach, location)),
                Writer::Return(permit),
            );
            self.raise(Cause::Strayed(name.to_owned()), say::alarm_strayed(name, location, permit));
        }
        self.warn_holders_of(name, &before);
    }

    /// Whether a place or a section is within `reach`, or on one of its sections.
    pub(super) fn lies_along(&self, reach: &Reach, location: &Location) -> bool {
        reach.includes(location) || reach.sections.iter().any(|id| self.site.touches(id, location))
    }

    /// A location off `reach`, and the track between the two.
    pub(super) fn reach_toward(&self, reach: &Reach, location: &Location) -> Reach {
        let stops = [reach.sections.first().map_or(location, SectionId::location), location];
        let between = Reach {
            sections: self.site.route(&stops).unwrap_or_default(),
            places: self.site.way(&stops),
        };
        between.widened_by(&self.reach_of(location))
    }

    fn reach_of(&self, location: &Location) -> Reach {
        match self.site.section(location) {
            Some(section) => Reach { sections: vec![section.id.cloned()], places: Vec::new() },
            None => Reach { sections: Vec::new(), places: vec![location.as_ref().into()] },
        }
    }

    /// A trip that holds just one track of a station is on that track when it is at the station.
    fn track_at(&self, permit: &Permit, place: &Location) -> Location {
        if !self.is_trip(permit) {
            return place.to_owned();
        }
        let mut sections = permit.sections.clone();
        let is_destination = place == permit.request.to;
        sections.retain(|id| !is_destination || !permit.ties.may_be_in.includes(id));
        self.sole_track(&sections, place)
    }

    pub(super) fn sole_track(&self, sections: &[SectionId], place: &Location) -> Location {
        let sections = sections.iter().filter_map(|id| self.site.section(id));
        let tracks: Vec<_> = sections
            .filter(|section| section.lies_within().is_some_and(|station| station == place))
            .collect();
        match tracks.as_slice() {
            [only] => only.id.location().clone(),
            _ => place.to_owned(),
        }
    }

    /// The unit's record, while it is still what this permit left it as.
    pub(super) fn left_by(&self, number: PermitNumber) -> Option<&Unit> {
        self.here().units.iter().map(AsRef::as_ref).find(|unit| unit.left_by == Some(number))
    }

    /// The text that ends a permit, with where its unit is recorded and how `reader` corrects that.
    pub(super) fn ending_for(&self, reader: &PersonId, past: &Past, ending: Phrase) -> Phrase {
        let is_plain = ending == say::ended_clear(past.number, self.site.clock(past.ended.at));
        let Some(unit) = self.left_by(past.number) else {
            let unit = past.ran.as_ref().and_then(|(request, _)| self.here().unit(&request.unit));
            if is_plain && unit.is_some_and(|unit| unit.location().is_none()) {
                return say::ended_unplaced(past.number, self.site.clock(past.ended.at));
            }
            return self.ending_of_works(reader, past, ending);
        };
        // "Line clear" is more than is known while the unit is unplaced.
        let ending = match unit.location() {
            None if is_plain => say::ended_unplaced(past.number, self.site.clock(past.ended.at)),
            _ => ending,
        };
        match (self.spent_code_of(reader, past.number), unit.location()) {
            (Some(code), Some(place)) if is_plain => {
                say::ended_at(past.number, self.site.clock(past.ended.at), place, code)
            }
            (Some(code), Some(place)) => say::left_at(ending, &unit.name, place, code),
            (Some(code), None) => say::left_unplaced(ending, &unit.name, code),
            (None, _) => say::left_for_controller(ending, self.record_of(unit), &unit.name),
        }
    }

    /// Works record nothing unless their crew says so, and must know that.
    fn ending_of_works(&self, reader: &PersonId, past: &Past, ending: Phrase) -> Phrase {
        let works = past
            .ran
            .as_ref()
            .filter(|(request, _)| request.verb == Verb::Work && past.ending == Ending::Clear);
        match works.zip(self.spent_code_of(reader, past.number)) {
            Some(((request, _), code)) => say::left_by_works(ending, &request.unit, code),
            None => ending,
        }
    }

    fn spent_code_of(&self, person: &PersonId, permit: PermitNumber) -> Option<Code> {
        let id = self.here().past(permit)?.issued_code?;
        let mut spent = self.here().spent.iter();
        spent
            .find(|issued_code| issued_code.id == id && issued_code.person == person)
            .map(|issued_code| issued_code.code)
    }
}

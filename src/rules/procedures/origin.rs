//! Where a trip begins. The gateway asks rather than assume a place.

use super::namesake::namesakes_of_unit;
use crate::rules::decision::Decision;
use crate::rules::{Origin, Past, Permit, RequestDraft, Stand, Unit, Whereabouts};
use crate::site::{Location, Person, PlaceId, SectionId, Verb};

/// What is known of where a request's unit is.
pub enum Start {
    /// These are all names for where it is. The first that the site has a permit from is taken.
    Known(Origin, Vec<Location>),
    /// It may be at any of these, the likeliest first.
    AnyOf(Vec<Location>),
    /// It may be a unit that is on record elsewhere, under another number.
    Doubtful,
    /// It is in one of these sections of a station, and only its crew can say which.
    InOneOf(Vec<SectionId>),
    /// Nobody knows, until its crew says.
    Unknown,
}

impl Decision<'_> {
    /// `own` is a permit that the asker holds for the same unit.
    pub(super) fn start_of(
        &self,
        person: &Person,
        draft: &RequestDraft,
        own: Option<&Permit>,
    ) -> Start {
        if let Some(sections) = self.sections_to_ask_about(person, draft).filter(|_| own.is_none())
        {
            return Start::InOneOf(sections);
        }
        // To a shunter, the station's name says nothing new.
        let is_shunting = draft.verb == Verb::Take && self.site.section(&draft.to).is_some();
        let station =
            self.site.station_of(&draft.to).map(PlaceId::location).filter(|_| is_shunting);
        if let Some(from) = draft.from.as_ref().filter(|from| Some(*from) != station) {
            return Start::Known(Origin::Stated, self.names_for_stated(from, draft));
        }
        if draft.verb != Verb::Take {
            return Start::Known(Origin::Stated, vec![draft.to.clone()]);
        }
        if is_shunting && !self.comes_from_afar(draft, own) {
            if own.is_none() && self.may_be_in_another_area(person, draft) {
                return Start::Doubtful;
            }
            return self.start_of_shunting(draft, own);
        }
        if let Some(own) = own {
            return self.start_under_permit(draft, own);
        }
        let record = self.record_for(draft);
        match record.map(|unit| (unit, &unit.whereabouts)) {
            Some((_, Whereabouts::Unplaced(_))) => Start::Unknown,
            Some((unit, Whereabouts::At(location)))
                if !unit.is_void && self.is_from_today(unit) =>
            {
                let doubts = self.other_places_for(person, draft, unit);
                if doubts.is_empty() {
                    return Start::Known(Origin::Recorded, self.names_for(location, &draft.to));
                }
                Start::AnyOf(self.distinct_places([location].into_iter().chain(doubts)))
            }
            _ => Start::AnyOf(self.possible_origins(record)),
        }
    }

    /// Where else the unit may be, though its record is sound. Its driver last came in on
    /// another unit, and may be giving that one this number.
    fn other_places_for<'s>(
        &'s self,
        person: &Person,
        draft: &RequestDraft,
        record: &'s Unit,
    ) -> Vec<&'s Location> {
        let names = [std::slice::from_ref(&record.name), &namesakes_of_unit(&record.name)].concat();
        let mut places = Vec::new();
        for seen in &self.here().sightings {
            places.extend(names.iter().any(|name| name.is_same_as(&seen.unit)).then_some(&seen.at));
        }
        if let Some((last, _)) = self.last_unit_of(person)
            && draft.was.is_none()
            && last.name != record.name
            && self.is_from_today(last)
            && (record.left_by.is_some() || last.since > record.since)
        {
            places.extend(last.locations());
        }
        places.retain(|place| Some(*place) != record.location());
        places
    }

    /// The unit that this person last gave back, and that permit, while the record is as it left it.
    pub(super) fn last_unit_of(&self, person: &Person) -> Option<(&Unit, &Past)> {
        let mut ended = self.here().past.iter().rev();
        let last = ended.find(|past| past.holder == person.name && past.ran.is_some())?;
        Some((self.left_by(last.number)?, last))
    }

    /// The record of the unit that a draft is for, under its old number if it gives one.
    pub(super) fn record_for(&self, draft: &RequestDraft) -> Option<&Unit> {
        self.here().unit(draft.was.as_ref().unwrap_or(&draft.unit))
    }

    pub(super) fn is_from_today(&self, unit: &Unit) -> bool {
        self.site.date_at(unit.since) == self.site.date_at(self.now.at)
    }

    /// Whether the unit is at another place, from which the site has a permit to this section.
    fn comes_from_afar(&self, draft: &RequestDraft, own: Option<&Permit>) -> bool {
        let known = match own {
            Some(own) => self.bound_for(own),
            None => self.record_for(draft).and_then(Unit::location),
        };
        let Some(place) = known.filter(|location| self.site.place(location).is_some()) else {
            return false;
        };
        !self.site.touches(&draft.to, place) && self.has_kind(place, &draft.to)
    }

    /// A site need have no kind of permit from a station's section. The permit then begins at the
    /// station, or for shunting in the section asked for, and holds the stated one too.
    fn names_for_stated(&self, from: &Location, draft: &RequestDraft) -> Vec<Location> {
        let mut names = vec![from.to_owned()];
        match self.site.station_of(from).filter(|_| draft.verb == Verb::Take) {
            Some(station) if self.site.station_of(&draft.to) == Some(station) => {
                names.push(draft.to.clone())
            }
            Some(station) => names.push(station.location().clone()),
            None => {}
        }
        names
    }

    /// A new number must not hide that the locomotive which this crew last had is in another area.
    pub(super) fn may_be_in_another_area(&self, person: &Person, draft: &RequestDraft) -> bool {
        let Some((last, _)) = self.last_unit_of(person) else { return false };
        let own_section = last.location().filter(|at| self.site.section(at).is_some());
        let is_elsewhere = self
            .areas_around(last)
            .into_iter()
            .map(SectionId::location)
            .chain(own_section)
            .any(|at| at != draft.to);
        is_elsewhere && draft.was.is_none() && !draft.is_new && !last.is_called(&draft.unit)
    }

    /// Shunting names its own place. From another section it is a crossing over.
    fn start_of_shunting(&self, draft: &RequestDraft, own: Option<&Permit>) -> Start {
        let known = match own {
            Some(own) => Some(&own.request.to),
            None => self.record_for(draft).and_then(Unit::location),
        };
        let other_section = known.filter(|location| self.site.section(location).is_some());
        let other_section = other_section
            .or_else(|| self.area_entered(self.record_for(draft)?).map(SectionId::location));
        let names = other_section.into_iter().chain([&draft.to]);
        Start::Known(Origin::Stated, names.cloned().collect())
    }

    fn start_under_permit(&self, draft: &RequestDraft, own: &Permit) -> Start {
        let known = |location: &Location| {
            Start::Known(Origin::Recorded, self.names_for(location, &draft.to))
        };
        let Some(stand) = &own.stand else {
            return self.bound_for(own).map_or(Start::Unknown, known);
        };
        if let Stand::Stopped { place, .. } = stand
            && let Some(location) = self.site.location(place)
        {
            return known(location);
        }
        // It is the same trip, carried on from wherever the unit stands.
        if draft.to == own.request.to && own.request.via.is_none() {
            return known(&own.request.from);
        }
        match own.sections.as_slice() {
            [only] => known(only),
            _ => Start::Unknown,
        }
    }

    /// Where a unit will be once this permit is done, unless a later one has come back first.
    /// `None` if that has left it unplaced.
    pub(super) fn bound_for<'p>(&'p self, own: &'p Permit) -> Option<&'p Location> {
        match self.here().unit(&own.request.unit) {
            Some(unit) if unit.left_by > Some(own.number) => unit.location(),
            _ => Some(&own.request.to),
        }
    }

    /// A station's track also goes by the station's name.
    fn names_for(&self, location: &Location, destination: &Location) -> Vec<Location> {
        match self.site.station_of(location).map(PlaceId::location) {
            Some(place) if place == destination => vec![place.to_owned()],
            Some(place) => vec![location.to_owned(), place.to_owned()],
            None => vec![location.to_owned()],
        }
    }

    /// A unit with no sound record may be any that is on record, under a new number.
    fn possible_origins(&self, own: Option<&Unit>) -> Vec<Location> {
        let mut places: Vec<&Location> = own.and_then(Unit::location).into_iter().collect();
        match &self.site.home {
            Some(home) => places.push(home),
            None => places.extend(self.site.places.iter().map(|place| place.name.location())),
        }
        let here = self.here();
        places.extend(here.idle_units().flat_map(Unit::locations));
        places.extend(here.sightings.iter().map(|sighting| &sighting.at));
        self.distinct_places(places.into_iter())
    }

    /// A station's track counts as the station.
    fn distinct_places<'l>(&self, locations: impl Iterator<Item = &'l Location>) -> Vec<Location> {
        let mut distinct: Vec<Location> = Vec::new();
        for location in locations {
            let place = self.site.station_of(location).map_or(location, PlaceId::location);
            if !distinct.iter().any(|known| known == place) {
                distinct.push(place.to_owned());
            }
        }
        distinct
    }
}

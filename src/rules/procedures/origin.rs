//! Where a trip begins. The gateway asks rather than assume a place.

use super::namesake::namesakes_of_unit;
use crate::rules::turn::Turn;
use crate::rules::{Origin, Past, Permit, Request, Stand, Unit, Whereabouts, Wish, is_same_unit};
use crate::site::{Person, Verb};

/// What is known of where a request's unit is.
pub enum Start {
    /// These are all names for where it is. The first that the site has a permit from is taken.
    Known(Origin, Vec<String>),
    /// It may be at any of these, the likeliest first.
    AnyOf(Vec<String>),
    /// It may be a unit that is on record elsewhere, under another number.
    Doubtful,
    /// It is in one of these sections of a station, and only its crew can say which.
    InOneOf(Vec<String>),
    /// Nobody knows, until its crew says.
    Unknown,
}

impl Turn<'_> {
    /// `own` is a permit that the asker holds for the same unit.
    pub(super) fn start_of(&self, person: &Person, wish: &Wish, own: Option<&Permit>) -> Start {
        if let Some(sections) = self.sections_to_ask_about(person, wish).filter(|_| own.is_none()) {
            return Start::InOneOf(sections);
        }
        // To a shunter, the station's name says nothing new.
        let is_shunting = wish.verb == Verb::Take && self.site.section(&wish.to).is_some();
        let station = self.station_of(&wish.to).filter(|_| is_shunting);
        if let Some(from) = wish.from.as_ref().filter(|from| Some(from.as_str()) != station) {
            return Start::Known(Origin::Stated, self.names_for_stated(from, wish));
        }
        if wish.verb != Verb::Take {
            return Start::Known(Origin::Stated, vec![wish.to.clone()]);
        }
        if is_shunting && !self.comes_from_afar(wish, own) {
            if own.is_none() && self.may_be_in_another_area(person, wish) {
                return Start::Doubtful;
            }
            return self.start_of_shunting(wish, own);
        }
        if let Some(own) = own {
            return self.start_under_permit(wish, own);
        }
        let record = self.record_for(wish);
        match record.map(|unit| (unit, &unit.whereabouts)) {
            Some((_, Whereabouts::Unplaced(_))) => Start::Unknown,
            Some((unit, Whereabouts::At(location)))
                if !unit.is_void && self.is_from_today(unit) =>
            {
                let doubts = self.other_places_for(person, wish, unit);
                if doubts.is_empty() {
                    return Start::Known(Origin::Recorded, self.names_for(location, &wish.to));
                }
                Start::AnyOf(self.distinct_places([location.as_str()].into_iter().chain(doubts)))
            }
            _ => Start::AnyOf(self.possible_origins(record)),
        }
    }

    /// Where else the unit may be, though its record is sound. Its driver last came in on
    /// another unit, and may be giving that one this number.
    fn other_places_for<'s>(
        &'s self,
        person: &Person,
        wish: &Wish,
        record: &'s Unit,
    ) -> Vec<&'s str> {
        let names = [std::slice::from_ref(&record.name), &namesakes_of_unit(&record.name)].concat();
        let mut places = Vec::new();
        for seen in &self.here().sightings {
            places.extend(
                names.iter().any(|name| is_same_unit(name, &seen.unit)).then_some(&*seen.at),
            );
        }
        if let Some((last, _)) = self.last_unit_of(person)
            && wish.was.is_none()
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

    /// The record of the unit that a wish is for, under its old number if it gives one.
    pub(super) fn record_for(&self, wish: &Wish) -> Option<&Unit> {
        self.here().unit(wish.was.as_ref().unwrap_or(&wish.unit))
    }

    pub(super) fn is_from_today(&self, unit: &Unit) -> bool {
        self.site.date_at(unit.since) == self.site.date_at(self.now.at)
    }

    /// Whether the unit is at another place, from which the site has a permit to this section.
    fn comes_from_afar(&self, wish: &Wish, own: Option<&Permit>) -> bool {
        let known = match own {
            Some(own) => self.bound_for(own),
            None => self.record_for(wish).and_then(Unit::location),
        };
        let Some(place) = known.filter(|location| self.site.place(location).is_some()) else {
            return false;
        };
        !self.site.places_of(&wish.to).contains(&place) && self.has_kind(place, &wish.to)
    }

    fn has_kind(&self, from: &str, to: &str) -> bool {
        let (from, to) = (from.to_owned(), to.to_owned());
        let request = Request { verb: Verb::Take, from, to, ..Request::default() };
        self.kind_for(&Permit { request, ..Permit::default() }).is_some()
    }

    /// A site need have no kind of permit from a station's section. The permit then begins at the
    /// station, or for shunting in the section asked for, and holds the stated one too.
    fn names_for_stated(&self, from: &str, wish: &Wish) -> Vec<String> {
        let mut names = vec![from.to_owned()];
        match self.station_of(from).filter(|_| wish.verb == Verb::Take) {
            Some(station) if self.station_of(&wish.to) == Some(station) => {
                names.push(wish.to.clone())
            }
            Some(station) => names.push(station.to_owned()),
            None => {}
        }
        names
    }

    pub(super) fn station_of(&self, section: &str) -> Option<&str> {
        self.site.section(section)?.lies_within()
    }

    /// A shunter that is only known to be at the station may have to cross any of its sections.
    fn sections_to_ask_about(&self, person: &Person, wish: &Wish) -> Option<Vec<String>> {
        let station = self.station_of(&wish.to)?;
        if wish.verb != Verb::Take || wish.from.as_ref().is_some_and(|from| from != station) {
            return None;
        }
        let is_vague =
            |unit: &Unit| unit.location() == Some(station) && self.area_entered(unit).is_none();
        let last = self.last_unit_of(person).filter(|_| !wish.is_new).map(|(unit, _)| unit);
        let is_in_doubt = self.record_for(wish).or(last).is_some_and(is_vague)
            || (wish.from.is_some() && self.may_be_in_another_area(person, wish));
        let within = self.site.sections.iter().filter(|it| it.lies_within() == Some(station));
        let sections: Vec<_> = within.map(|section| section.id.to_string()).collect();
        (is_in_doubt && sections.len() > 1).then_some(sections)
    }

    /// A new number must not hide that the locomotive which this crew last had is in another area.
    fn may_be_in_another_area(&self, person: &Person, wish: &Wish) -> bool {
        let Some((last, _)) = self.last_unit_of(person) else { return false };
        let is_elsewhere =
            last.location().is_some_and(|at| at != wish.to && self.site.section(at).is_some());
        is_elsewhere && wish.was.is_none() && !wish.is_new && !last.is_called(&wish.unit)
    }

    /// Shunting names its own place. From another section it is a crossing over.
    fn start_of_shunting(&self, wish: &Wish, own: Option<&Permit>) -> Start {
        let known = match own {
            Some(own) => Some(own.request.to.as_str()),
            None => self.record_for(wish).and_then(Unit::location),
        };
        let other_section = known.filter(|location| self.site.section(location).is_some());
        let other_section = other_section.or_else(|| self.area_entered(self.record_for(wish)?));
        let names = other_section.into_iter().chain([wish.to.as_str()]);
        Start::Known(Origin::Stated, names.map(str::to_owned).collect())
    }

    /// For a unit at a place of several areas: the one that its trip there had kept clear for it.
    fn area_entered(&self, unit: &Unit) -> Option<&str> {
        match self.areas_kept_for(unit)?.as_slice() {
            [area] => Some(area),
            _ => None,
        }
    }

    /// The areas that a unit may stand in, where its record names only their station.
    pub(super) fn areas_around(&self, unit: &Unit) -> Vec<&str> {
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
    fn areas_kept_for(&self, unit: &Unit) -> Option<Vec<&str>> {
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

    fn is_at_station_of(&self, unit: &Unit, section: &str) -> bool {
        self.station_of(section).is_some_and(|station| unit.location() == Some(station))
    }

    fn start_under_permit(&self, wish: &Wish, own: &Permit) -> Start {
        let known =
            |location: &str| Start::Known(Origin::Recorded, self.names_for(location, &wish.to));
        let Some(stand) = &own.stand else {
            return self.bound_for(own).map_or(Start::Unknown, known);
        };
        if let Stand::Stopped { place, .. } = stand
            && let Some(location) = self.site.location(place)
        {
            return known(location);
        }
        // It is the same trip, carried on from wherever the unit stands.
        if wish.to == own.request.to && own.request.via.is_none() {
            return known(&own.request.from);
        }
        match own.sections.as_slice() {
            [only] => known(only),
            _ => Start::Unknown,
        }
    }

    /// Where a unit will be once this permit is done, unless a later one has come back first.
    /// `None` if that has left it unplaced.
    pub(super) fn bound_for<'p>(&'p self, own: &'p Permit) -> Option<&'p str> {
        match self.here().unit(&own.request.unit) {
            Some(unit) if unit.left_by > Some(own.number) => unit.location(),
            _ => Some(&own.request.to),
        }
    }

    /// A station's track also goes by the station's name.
    fn names_for(&self, location: &str, destination: &str) -> Vec<String> {
        match self.station_of(location) {
            Some(place) if place == destination => vec![place.to_owned()],
            Some(place) => vec![location.to_owned(), place.to_owned()],
            None => vec![location.to_owned()],
        }
    }

    /// A unit with no sound record may be any that is on record, under a new number.
    fn possible_origins(&self, own: Option<&Unit>) -> Vec<String> {
        let mut places: Vec<&str> = own.and_then(Unit::location).into_iter().collect();
        match &self.site.home {
            Some(home) => places.push(home),
            None => places.extend(self.site.places.iter().map(|place| &*place.name)),
        }
        let here = self.here();
        places.extend(here.idle_units().flat_map(Unit::locations));
        places.extend(here.sightings.iter().map(|sighting| sighting.at.as_str()));
        self.distinct_places(places.into_iter())
    }

    /// A station's track counts as the station.
    fn distinct_places<'l>(&self, locations: impl Iterator<Item = &'l str>) -> Vec<String> {
        let mut distinct: Vec<String> = Vec::new();
        for location in locations {
            let place = self.station_of(location).unwrap_or(location);
            if !distinct.iter().any(|known| known == place) {
                distinct.push(place.to_owned());
            }
        }
        distinct
    }
}

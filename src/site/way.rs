//! Which places a unit may come by.

use super::network::Network;
use super::{Location, PlaceId, SectionId, Site};

impl Site {
    /// Gives the places that a unit may be at when it calls at `stops` in order, as the file lists
    /// them. Where there are several ways, all are included.
    pub fn way(&self, stops: &[&Location]) -> Vec<PlaceId> {
        let network = self.network_of_places();
        let mut found: Vec<&Location> = Vec::new();
        for leg in stops.windows(2) {
            if let [from, to] = leg
                && from != to
            {
                for goal in self.places_of(to) {
                    found.extend(self.places_toward(&network, from, goal));
                }
            }
        }
        // A unit that is sent to a section may go anywhere along it, unless it is a station's
        // track.
        let destinations = match stops {
            [_origin, further @ ..] if !further.is_empty() => further,
            _ => stops,
        };
        for destination in destinations {
            if self.station_of(destination).is_none() {
                found.extend(self.places_of(destination).into_iter().map(PlaceId::location));
            }
        }
        let passed = self.places.iter().filter(|place| found.contains(&place.name.location()));
        passed.map(|place| place.name.cloned()).collect()
    }

    /// Links each place to its neighbours along each section.
    fn network_of_places(&self) -> Network<'_> {
        let links = self.sections.iter().flat_map(|section| {
            let places = section.places.iter().map(|place| place.location());
            places.clone().zip(places.skip(1))
        });
        let places = self.places.iter().map(|place| place.name.location());
        Network::new(places.collect(), links)
    }

    /// From between two places, a unit passes only what the ways from both have in common.
    fn places_toward<'a>(
        &self,
        network: &Network<'a>,
        from: &Location,
        goal: &PlaceId,
    ) -> Vec<&'a Location> {
        let starts = self.places_of(from).into_iter();
        let mut ways: Vec<_> =
            starts.map(|start| network.between(start, goal).unwrap_or_default()).collect();
        if ways.len() == 1 {
            return ways.remove(0);
        }
        let mut in_common = Vec::new();
        for (one, other) in ways.iter().zip(ways.iter().skip(1)) {
            in_common.extend(one.iter().filter(|place| other.contains(place)));
        }
        in_common
    }

    /// Gives the sections within a place, where no rule of the site says which of them a train
    /// uses.
    pub fn unassigned_tracks(&self, place: &PlaceId) -> Vec<&SectionId> {
        let tracks: Vec<&SectionId> = self.sections_within(place).collect();
        if tracks.is_empty() {
            return tracks;
        }
        let by_rule = self.keeps_clear.iter().chain(&self.also_holds).map(|it| it.section.as_str());
        let by_kind = self.kinds.iter().flat_map(|kind| &kind.holds).map(|id| id.as_str());
        let is_assigned =
            by_rule.chain(by_kind).any(|id| tracks.iter().any(|it| it.as_ref() == id));
        if is_assigned || self.is_stabling(place) {
            return Vec::new();
        }
        tracks
    }

    /// Gives a place itself, or the places along a section.
    pub fn places_of(&self, location: &Location) -> Vec<&PlaceId> {
        match self.section(location) {
            Some(section) => section.places.iter().map(|place| &**place).collect(),
            None => self.place(location).map(|place| &*place.name).into_iter().collect(),
        }
    }

    /// Tells whether `other` is the place `location` itself, or a place along the section
    /// `location`.
    pub fn touches(&self, location: &Location, other: &Location) -> bool {
        self.places_of(location).into_iter().any(|place| place == other)
    }

    /// Tells whether `other` is the place `location` itself, or the station that it is a track of.
    pub fn is_wholly_at(&self, location: &Location, other: &Location) -> bool {
        self.places_of(location) == [other]
    }
}

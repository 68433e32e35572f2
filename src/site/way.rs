//! Which places a unit may come by.

use super::Site;
use super::network::Network;

impl Site {
    /// The places that a unit may be at when it calls at `stops` in order, as the file lists them.
    /// A stop is a place or a section. Where there are several ways, all are included.
    pub fn way(&self, stops: &[&str]) -> Vec<String> {
        let links = self.sections.iter().flat_map(|section| {
            section.places.iter().zip(section.places.iter().skip(1)).map(|(a, b)| (&**a, &**b))
        });
        let network = Network::new(self.places.iter().map(|place| &*place.name).collect(), links);

        let mut found: Vec<&str> = Vec::new();
        for (from, to) in stops.iter().zip(stops.iter().skip(1)).filter(|(from, to)| from != to) {
            for goal in self.places_of(to) {
                found.extend(self.places_toward(&network, from, goal));
            }
        }
        // A unit that is sent to a section may go anywhere along it.
        let calls = stops.iter().skip(usize::from(stops.len() > 1));
        for stop in calls {
            if self.section(stop).is_none_or(|section| section.lies_within().is_none()) {
                found.extend(self.places_of(stop));
            }
        }
        let names = self.places.iter().map(|place| &*place.name);
        names.filter(|name| found.contains(name)).map(str::to_owned).collect()
    }

    /// From between two places, a unit passes only what the ways from both have in common.
    fn places_toward<'a>(&self, network: &Network<'a>, from: &str, goal: &str) -> Vec<&'a str> {
        let starts = self.places_of(from).into_iter();
        let mut ways: Vec<_> =
            starts.map(|start| network.between(start, goal).unwrap_or_default()).collect();
        if ways.len() == 1 {
            return ways.remove(0);
        }
        let neighbours = ways.iter().zip(ways.iter().skip(1));
        neighbours
            .flat_map(|(one, other)| one.iter().copied().filter(|place| other.contains(place)))
            .collect()
    }

    /// The sections within a place, where no rule of the site says which of them a train uses there.
    pub fn unassigned_tracks(&self, place: &str) -> Vec<&str> {
        let within = self.sections.iter().filter(|section| section.lies_within() == Some(place));
        let tracks: Vec<&str> = within.map(|section| &*section.id).collect();
        let by_rule = self.keeps_clear.iter().chain(&self.also_holds).map(|rule| &rule.section);
        let mut assigned = by_rule.chain(self.kinds.iter().flat_map(|kind| &kind.holds));
        if self.is_stabling(place) || assigned.any(|id| tracks.contains(&&**id)) {
            return Vec::new();
        }
        tracks
    }

    /// A place itself, or the places along a section.
    pub fn places_of(&self, location: &str) -> Vec<&str> {
        match self.section(location) {
            Some(section) => section.places.iter().map(|place| &**place).collect(),
            None => self.place(location).map(|place| &*place.name).into_iter().collect(),
        }
    }
}

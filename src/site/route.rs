//! Which sections lie between two places.

use super::network::Network;
use super::{Location, Name, PlaceId, Section, SectionId, Site, Verb};

impl Site {
    /// Gives the sections that a unit may use when it calls at `stops` in order, or `None` where no
    /// track joins them. Where there are several ways, as through a loop, all are included.
    pub fn route(&self, stops: &[&Location]) -> Option<Vec<SectionId>> {
        let mut used: Vec<&Section> = stops.iter().filter_map(|stop| self.section(stop)).collect();
        for leg in stops.windows(2) {
            if let [from, to] = leg
                && from != to
            {
                used.extend(self.between(from, to)?);
            }
        }
        // A unit that stays at one place needs all sections there.
        if used.is_empty() {
            let reaches_a_stop =
                |section: &&Section| stops.iter().any(|stop| section.reaches(stop));
            used.extend(self.sections.iter().filter(reaches_a_stop));
        }
        let is_used = |section: &&Section| used.iter().any(|other| other.id == section.id);
        let in_file_order = self.sections.iter().filter(is_used);
        Some(in_file_order.map(|section| section.id.cloned()).collect())
    }

    pub(super) fn network(&self) -> Network<'_> {
        let links = self.sections.iter().flat_map(|section| {
            section.places.iter().map(move |place| (section.id.location(), place.location()))
        });
        Network::new(self.locations().collect(), links)
    }

    fn between(&self, from: &Location, to: &Location) -> Option<Vec<&Section>> {
        let on_a_way = self.network().between(from, to)?;
        let is_on_a_way = |section: &&Section| on_a_way.contains(&section.id.location());
        Some(self.sections.iter().filter(is_on_a_way).collect())
    }

    /// Tells whether a trip may run over one section of line after another, and so leave some behind.
    pub fn lets_trains_follow(&self) -> bool {
        let of_line = self.sections.iter().filter(|section| section.lies_within().is_none());
        of_line.count() > 1
            && self.kinds.iter().any(|kind| kind.verb == Verb::Take && kind.holds_route())
    }

    /// Finds the station that this location is a track or an area of.
    pub fn station_of(&self, location: &Location) -> Option<&PlaceId> {
        self.section(location)?.lies_within()
    }

    /// Gives the tracks and areas of a station.
    pub fn sections_within<'s>(&'s self, station: &PlaceId) -> impl Iterator<Item = &'s SectionId> {
        let within = self.sections.iter().filter(move |it| it.lies_within() == Some(station));
        within.map(|section| &*section.id)
    }
}

impl Section {
    pub fn extent(&self) -> Vec<PlaceId> {
        self.places.iter().map(Name::cloned).collect()
    }

    /// Gives the one place of a section that leads nowhere else: a station's track or a shunting
    /// area.
    pub fn lies_within(&self) -> Option<&PlaceId> {
        match self.places.as_slice() {
            [only] => Some(only),
            _ => None,
        }
    }

    pub fn reaches(&self, location: &Location) -> bool {
        self.places.iter().any(|own| own == location)
    }
}

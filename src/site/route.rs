//! Which sections lie between two places.

use super::network::Network;
use super::{Section, Site};

impl Site {
    /// The sections that a unit may use when it calls at `stops` in order, or `None` where no
    /// track joins them. A stop is a place or a section. Where there are several ways, as through
    /// a loop, all are included. A unit that stays at one place needs all sections there.
    pub fn route(&self, stops: &[&str]) -> Option<Vec<String>> {
        let mut used: Vec<&Section> = stops.iter().filter_map(|stop| self.section(stop)).collect();
        for leg in stops.windows(2) {
            if let [from, to] = leg
                && from != to
            {
                used.extend(self.between(from, to)?);
            }
        }
        if used.is_empty() {
            used.extend(self.sections.iter().filter(|s| stops.iter().any(|stop| s.reaches(stop))));
        }
        let in_file_order = self.sections.iter().filter(|s| used.iter().any(|u| u.id == s.id));
        Some(in_file_order.map(|section| section.id.to_string()).collect())
    }

    fn between(&self, from: &str, to: &str) -> Option<Vec<&Section>> {
        let links = self
            .sections
            .iter()
            .flat_map(|section| section.places.iter().map(move |place| (&*section.id, &**place)));
        let on_a_way = Network::new(self.location_names().collect(), links).between(from, to)?;
        Some(self.sections.iter().filter(|section| on_a_way.contains(&&*section.id)).collect())
    }
}

impl Section {
    pub fn extent(&self) -> Vec<String> {
        self.places.iter().map(ToString::to_string).collect()
    }

    /// The one place of a section that leads nowhere else: a station's track, or a shunting area.
    pub fn lies_within(&self) -> Option<&str> {
        match self.places.as_slice() {
            [only] => Some(only),
            _ => None,
        }
    }

    pub fn reaches(&self, place: &str) -> bool {
        self.places.iter().any(|own| *own == place)
    }
}

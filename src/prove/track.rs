//! The ground that units really stand on, for the search and the simulation. It reads the site's
//! places and sections, and shares nothing with the rules' own idea of a way.

use std::collections::{BTreeMap, VecDeque};

use crate::site::{Section, SectionId, Site};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Spot {
    Place(String),
    /// Plain line: a section, and which gap between its places, from 0.
    Between(String, usize),
    /// A section that lies within one place: a station's track, or a shunting area.
    Within(String),
}

impl Spot {
    /// Tells where a unit stands that is said to be at this place or in this section.
    pub fn named(site: &Site, name: &str) -> Self {
        match site.section(&name.into()) {
            Some(section) if section.places.len() == 1 => Self::Within(name.to_owned()),
            Some(_) => Self::Between(name.to_owned(), 0),
            None => Self::Place(name.to_owned()),
        }
    }

    pub fn section(&self) -> Option<&str> {
        match self {
            Self::Between(id, _) | Self::Within(id) => Some(id),
            Self::Place(_) => None,
        }
    }

    /// Tells how many units fit there. The result is `None` off the running line, where any number
    /// do. A place that does not say is taken at its worst.
    pub fn room(&self, site: &Site) -> Option<usize> {
        let Self::Place(name) = self else { return Some(1) };
        match site.place(&name.as_str().into()) {
            Some(place) if place.stabling => None,
            Some(place) => Some(place.tracks.unwrap_or(1).into()),
            None => Some(1),
        }
    }

    pub fn in_words(&self, site: &Site) -> String {
        match (self, self.neighbours(site, |_| true).as_slice()) {
            (Self::Between(id, _), [Self::Place(one), Self::Place(other)]) => {
                format!("on {id}, between {one} and {other}")
            }
            (Self::Between(id, _) | Self::Within(id), _) => format!("on {id}"),
            (Self::Place(name), _) => format!("at {name}"),
        }
    }

    /// Lists every spot that a unit covers on its shortest way to `goal`, both ends included. It
    /// keeps to the sections that it holds, if they lead there.
    pub fn path_to(&self, site: &Site, goal: &Self, held: &[SectionId]) -> Option<Vec<Self>> {
        if let Some(path) = self.path_over(site, goal, |section| held.contains(&section.id)) {
            return Some(path);
        }
        self.path_over(site, goal, |_| true)
    }

    fn path_over(
        &self,
        site: &Site,
        goal: &Self,
        may_use: impl Fn(&Section) -> bool + Copy,
    ) -> Option<Vec<Self>> {
        let mut came_from = BTreeMap::from([(self.clone(), self.clone())]);
        let mut frontier = VecDeque::from([self.clone()]);
        while !came_from.contains_key(goal) {
            let here = frontier.pop_front()?;
            for next in here.neighbours(site, may_use) {
                came_from.entry(next.clone()).or_insert_with(|| {
                    frontier.push_back(next);
                    here.clone()
                });
            }
        }
        let mut path = vec![goal.clone()];
        while let Some(last) = path.last().filter(|last| *last != self) {
            path.push(came_from.remove(last)?);
        }
        path.reverse();
        Some(path)
    }

    fn neighbours(&self, site: &Site, may_use: impl Fn(&Section) -> bool) -> Vec<Self> {
        let places_of = |id: &str| {
            site.places_of(&id.into()).into_iter().map(|place| Self::Place(place.to_string()))
        };
        let name = match self {
            Self::Within(id) => return places_of(id).collect(),
            Self::Between(id, gap) => return places_of(id).skip(*gap).take(2).collect(),
            Self::Place(name) => name,
        };
        let mut found = Vec::new();
        for section in site.sections.iter().filter(|section| may_use(section)) {
            if section.lies_within().is_some_and(|place| place.as_ref() == name) {
                found.push(Self::Within(section.id.to_string()));
            }
            for (gap, ends) in section.places.windows(2).enumerate() {
                if ends.iter().any(|end| end.as_str() == name) {
                    found.push(Self::Between(section.id.to_string(), gap));
                }
            }
        }
        found
    }
}

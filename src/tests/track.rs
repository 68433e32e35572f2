//! The ground that units really stand on, for the model check and the simulation. It reads the
//! site's places and sections, and shares nothing with the rules' own idea of a way.

use std::collections::{BTreeMap, VecDeque};

use crate::site::Site;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Spot {
    Place(String),
    /// Plain line: a section, and which gap between its places, from 0.
    Between(String, usize),
    /// A section that lies within one place: a station's track, or a shunting area.
    Within(String),
}

impl Spot {
    /// Where a unit stands that is said to be at this place or in this section.
    pub fn named(site: &Site, name: &str) -> Self {
        match site.section(&name.into()) {
            Some(section) if section.places.len() == 1 => Self::Within(name.to_owned()),
            Some(_) => Self::Between(name.to_owned(), 0),
            None => Self::Place(name.to_owned()),
        }
    }

    /// How many units fit there. `None` off the running line, where any number do. A place that
    /// does not say is taken at its worst.
    pub fn room(&self, site: &Site) -> Option<usize> {
        match self {
            Self::Place(name) => {
                let place = site.place(&name.as_str().into()).unwrap();
                (!place.stabling).then(|| place.tracks.unwrap_or(1).into())
            }
            Self::Between(..) | Self::Within(_) => Some(1),
        }
    }

    /// Every spot that a unit covers on its shortest way to `goal`, both ends included.
    pub fn path_to(&self, site: &Site, goal: &Self) -> Vec<Self> {
        let mut came_from = BTreeMap::from([(self.clone(), self.clone())]);
        let mut frontier = VecDeque::from([self.clone()]);
        while let Some(here) = frontier.pop_front() {
            for next in here.neighbours(site) {
                came_from.entry(next.clone()).or_insert_with(|| {
                    frontier.push_back(next);
                    here.clone()
                });
            }
        }
        let mut path = vec![goal.clone()];
        while let Some(last) = path.last().filter(|last| *last != self) {
            path.push(came_from[last].clone());
        }
        path.reverse();
        path
    }

    fn neighbours(&self, site: &Site) -> Vec<Self> {
        let places_of = |id: &str| {
            let places = &site.section(&id.into()).unwrap().places;
            places.iter().map(|place| Self::Place(place.to_string()))
        };
        match self {
            Self::Within(id) => places_of(id).collect(),
            Self::Between(id, gap) => places_of(id).skip(*gap).take(2).collect(),
            Self::Place(name) => {
                let mut found = Vec::new();
                for section in
                    site.sections.iter().filter(|section| section.reaches(&name.as_str().into()))
                {
                    let id = section.id.to_string();
                    found.extend((section.places.len() == 1).then(|| Self::Within(id.clone())));
                    let gaps = section.places.windows(2).enumerate();
                    let own = gaps.filter(|(_, ends)| ends.iter().any(|end| **end == *name));
                    found.extend(own.map(|(gap, _)| Self::Between(id.clone(), gap)));
                }
                found
            }
        }
    }
}

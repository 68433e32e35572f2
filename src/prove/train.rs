//! One train: where it really is, and what its crew believes.

use std::collections::BTreeSet;

use super::cast::{self, Numbering};
use super::reading::Answer;
use super::track::Spot;
use crate::rules::{Code, PermitNumber};
use crate::site::{SectionId, Site};

#[derive(Debug, Clone)]
pub struct Train {
    pub index: usize,
    pub numbering: Numbering,
    /// How often it has changed its number.
    pub changes: u8,
    pub has_relief: bool,
    /// It is at one of these, in the order of its last path. Which one stays open until its crew
    /// has to say, so that one state stands for them all.
    pub positions: Vec<Position>,
    pub request: Option<Request>,
    pub held: Option<Held>,
    /// The permit and code with which its crew has been asked where it stands.
    pub asked_where: Option<(PermitNumber, Code)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Position {
    pub spot: Spot,
    /// The place that it is at, or last passed.
    pub place: String,
}

#[derive(Debug, Clone)]
pub struct Request {
    pub by_relief: bool,
    pub goal: usize,
    pub changes: u8,
    /// The answer that its offer spells out.
    pub read_back: Option<Answer>,
}

#[derive(Debug, Clone)]
pub struct Held {
    pub permit: PermitNumber,
    pub goal: usize,
    pub code: Code,
    /// The numbers that its first text puts after `CLEAR`.
    pub items: String,
    /// That text demands a place.
    pub needs_place: bool,
    /// That text says how to give one.
    pub mentions_place: bool,
    /// The crew has not been told to stop.
    pub is_running: bool,
    /// The trains that its crew has been told to look out for.
    pub warned_of: BTreeSet<usize>,
}

impl Train {
    pub fn new(site: &Site, index: usize, starts: &str, numbering: Numbering) -> Self {
        let places = site.places_of(&starts.into());
        let place = places.first().map_or(starts, |place| (*place).as_ref());
        Self {
            index,
            numbering,
            changes: 0,
            has_relief: false,
            positions: vec![Position { spot: Spot::named(site, starts), place: place.to_owned() }],
            request: None,
            held: None,
            asked_where: None,
        }
    }

    pub fn crew(&self) -> String {
        cast::crew(self.index, self.has_relief)
    }

    pub fn number(&self) -> String {
        self.number_after(self.changes)
    }

    pub fn number_after(&self, changes: u8) -> String {
        self.numbering.number(self.index, changes)
    }

    /// All that it has gone by, and the one that it has asked under.
    pub fn numbers(&self) -> impl Iterator<Item = String> {
        let latest = self.request.as_ref().map_or(self.changes, |request| request.changes);
        (0..=latest).map(|changes| self.number_after(changes))
    }

    pub fn is_running(&self) -> bool {
        self.held.as_ref().is_some_and(|held| held.is_running)
    }

    pub fn may_be_at(&self, spot: &Spot) -> bool {
        self.positions.iter().any(|position| position.spot == *spot)
    }

    pub fn may_be_in(&self, section: &str) -> bool {
        self.positions.iter().any(|position| position.spot.section() == Some(section))
    }

    pub fn is_idle(&self) -> bool {
        self.held.is_none() && self.request.is_none()
    }

    pub fn is_stabled(&self, site: &Site) -> bool {
        self.position().is_some_and(|at| at.spot.room(site).is_none())
    }

    /// The result is `None` while that is open.
    pub fn position(&self) -> Option<&Position> {
        self.positions.first().filter(|_| self.positions.len() == 1)
    }

    /// From now on it may be anywhere between where it was and `goal`, which comes last. Tells
    /// whether any track leads there.
    pub fn set_out(&mut self, site: &Site, goal: &Spot, held: &[SectionId]) -> bool {
        let mut covered = Vec::new();
        for start in &self.positions {
            let mut place = start.place.clone();
            let Some(path) = start.spot.path_to(site, goal, held) else { return false };
            for spot in path {
                if let Spot::Place(name) = &spot {
                    place.clone_from(name);
                }
                let position = Position { spot, place: place.clone() };
                if !covered.contains(&position) {
                    covered.push(position);
                }
            }
        }
        covered.sort_by_key(|position| position.spot == *goal);
        self.positions = covered;
        true
    }

    /// Where it can be at a stand. One that is to or from a station's track stands on that track.
    pub fn stopping_points(&self) -> Vec<Position> {
        let (first, last) = (&self.positions[0], &self.positions[self.positions.len() - 1]);
        let is_throat = |position: &Position| {
            let mut beside = self.positions.iter().filter(|other| other.place == position.place);
            matches!(position.spot, Spot::Place(_))
                && ![first, last].contains(&position)
                && beside.any(|other| matches!(other.spot, Spot::Within(_)))
        };
        self.positions.iter().filter(|position| !is_throat(position)).cloned().collect()
    }
}

impl Position {
    /// What to put after `AT`. `None` between places.
    pub fn name(&self) -> Option<&str> {
        match &self.spot {
            Spot::Place(name) | Spot::Within(name) => Some(name),
            Spot::Between(..) => None,
        }
    }

    /// Whether a train here could truly say that it sets out from this place or section.
    pub fn goes_by(&self, name: &str) -> bool {
        let (Spot::Place(own) | Spot::Within(own) | Spot::Between(own, _)) = &self.spot;
        own == name || self.place == name
    }
}

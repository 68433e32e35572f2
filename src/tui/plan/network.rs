//! A site as places, which go by their numbers in the file, and the legs of track between them.

use std::collections::{HashMap, VecDeque};

use crate::gateway::snapshot::Map;

/// The part of a section between two places that follow each other.
#[derive(Debug, Clone, Copy)]
pub struct Leg<'a> {
    pub section: &'a str,
    pub ends: [usize; 2],
}

/// A step along a leg, to the place at its far end.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub leg: usize,
    pub to: usize,
}

pub struct Network<'a> {
    pub map: &'a Map,
    pub legs: Vec<Leg<'a>>,
    /// The steps that lead away from each place, in the order of the file.
    pub steps_from: Vec<Vec<Step>>,
    /// The sections that lie within each place.
    pub named_tracks: Vec<Vec<&'a str>>,
    /// The sections that run through each place, and do not end there.
    pub through: Vec<Vec<&'a str>>,
    /// The places of each place or section.
    places_of: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Network<'a> {
    pub fn of(map: &'a Map) -> Self {
        let count = map.stations.len();
        let places = map.stations.iter().enumerate();
        let mut network = Self {
            map,
            legs: Vec::new(),
            steps_from: vec![Vec::new(); count],
            named_tracks: vec![Vec::new(); count],
            through: vec![Vec::new(); count],
            places_of: places.map(|(at, place)| (place.name.as_str(), vec![at])).collect(),
        };
        for (section, names) in &map.sections {
            network.add(section, names);
        }
        network
    }

    fn add(&mut self, section: &'a str, names: &[String]) {
        let mut places: Vec<_> = names.iter().flat_map(|it| self.places_of(it)).copied().collect();
        places.dedup();
        match places.as_slice() {
            [] => {}
            [only] => self.named_tracks[*only].push(section),
            [_, between @ .., _] => between.iter().for_each(|it| self.through[*it].push(section)),
        }
        for (&one, &other) in places.iter().zip(places.iter().skip(1)) {
            let leg = self.legs.len();
            self.legs.push(Leg { section, ends: [one, other] });
            self.steps_from[one].push(Step { leg, to: other });
            self.steps_from[other].push(Step { leg, to: one });
        }
        self.places_of.insert(section, places);
    }

    pub fn places_of(&self, location: &str) -> &[usize] {
        self.places_of.get(location).map(Vec::as_slice).unwrap_or_default()
    }

    pub fn name(&self, place: usize) -> &'a str {
        &self.map.stations[place].name
    }

    pub fn metres(&self, place: usize) -> Option<u32> {
        self.map.stations[place].metres
    }

    /// Counts the legs from a place or section to each place that can be reached.
    pub fn legs_from(&self, location: &str) -> Vec<Option<usize>> {
        let mut counts = vec![None; self.steps_from.len()];
        let mut frontier: VecDeque<_> =
            self.places_of(location).iter().map(|&it| (it, 0)).collect();
        while let Some((place, count)) = frontier.pop_front() {
            if counts[place].is_none() {
                counts[place] = Some(count);
                frontier.extend(self.steps_from[place].iter().map(|step| (step.to, count + 1)));
            }
        }
        counts
    }
}

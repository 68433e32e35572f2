//! Level crossings, and finding the one that a text speaks of.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;

use super::mileage::Written;
use super::{Distances, Name, Position, Site, Speed, SpeedKey, Wording};
use crate::input::{Spelling, best_match, keys};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Crossing {
    pub name: Name,
    pub(super) at: Option<Written>,
    pub(super) km: Option<Written>,
    /// This is read from `at` or `km`.
    #[serde(skip)]
    pub position: Position,
    /// The coordinates, as the rescue services want them.
    pub coordinates: Option<String>,
    pub rescue_square: Option<String>,
    /// The survey's speed for when there is no warning device. At 0, trains must stop and flag.
    #[serde(skip)]
    pub safe_speed: Option<Speed>,
}

/// How a crossing whose warning device has failed is to be passed.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FailedCrossing {
    pub(super) speed: SpeedKey,
    pub(super) speed_kmh: SpeedKey,
    pub orders: Wording,
}

/// A figure further than this from every crossing is no position on this line.
const MAX_DISTANCE_M: u32 = 5_000;
/// A crossing may go by the first word of its name, if that is at least so long.
const MIN_FIRST_WORD: usize = 6;
const MAX_WORDS_A_NAME: usize = 4;

impl Site {
    /// Finds the crossing nearest to a position in the text; failing that, the one that the text names.
    /// The position comes first since a name may be only where the train is bound.
    pub fn crossing_near(&self, text: &str) -> Option<&Crossing> {
        for position in self.positions_in(text) {
            if let Some(crossing) = self.nearest_crossing(position) {
                return Some(crossing);
            }
        }
        self.crossings_named(text).into_iter().max_by_key(|crossing| crossing.name.len())
    }

    /// Finds the positions that someone's own words give.
    pub fn positions_in(&self, text: &str) -> Vec<Position> {
        match self.distances {
            Distances::Km => kilometres_in(text),
            in_miles => mileages_in(text, in_miles),
        }
    }

    fn nearest_crossing(&self, position: Position) -> Option<&Crossing> {
        let nearest = self.crossings.iter().min_by_key(|it| it.position.metres_from(position))?;
        if nearest.position.metres_from(position) > MAX_DISTANCE_M {
            return None;
        }
        Some(nearest)
    }

    /// Finds each crossing whose name, or its first word, begins a word of the text. Finnish and
    /// Estonian add endings to names, so the word may go on. At each word the longest match wins.
    pub fn crossings_named(&self, text: &str) -> Vec<&Crossing> {
        let spellings = self.crossing_spellings();
        let words = text.split([' ', ',', '/', '&', '+']);
        let words: Vec<_> = words.filter(|word| word.contains(char::is_alphanumeric)).collect();
        let mut named: Vec<&Crossing> = Vec::new();
        for at in 0..words.len() {
            let run: String = words.iter().skip(at).take(MAX_WORDS_A_NAME).copied().collect();
            let run = Spelling::of(&run);
            let fitting = spellings.iter().filter_map(|(key, (spelling, index))| {
                Some((run.begins_with(spelling)?, key.as_str(), *index))
            });
            let Some((.., Some(index))) = best_match(fitting) else { continue };
            let Some(crossing) = self.crossings.get(index) else { continue };
            if !named.iter().any(|known| known.name == crossing.name) {
                named.push(crossing);
            }
        }
        named
    }

    /// Gives the crossings' indices by their whole names, and by first words that name no place or
    /// section. A first word that several crossings share names none of them.
    fn crossing_spellings(&self) -> HashMap<String, (Spelling, Option<usize>)> {
        let locations: HashSet<_> = self.spellings().flat_map(|(name, _)| keys(name)).collect();
        let mut spellings = HashMap::new();
        for (index, crossing) in self.crossings.iter().enumerate() {
            let first_word = Spelling::of(crossing.name.split(' ').next().unwrap_or_default());
            let key = first_word.key.clone();
            if key.len() >= MIN_FIRST_WORD && !locations.contains(&key) {
                let is_shared = spellings.contains_key(&key);
                spellings.insert(key, (first_word, if is_shared { None } else { Some(index) }));
            }
        }
        for (index, crossing) in self.crossings.iter().enumerate() {
            let name = Spelling::of(&crossing.name);
            spellings.insert(name.key.clone(), (name, Some(index)));
        }
        spellings
    }
}

/// Reads the figures that stand beside `km`, or are written `52+300`. A speed in `km/h` is not one.
fn kilometres_in(text: &str) -> Vec<Position> {
    let text = text.to_lowercase().replace("km/", " ").replace("km", " km ");
    let words = bare_words(&text);
    let is_km =
        |at: usize| words.get(at).is_some_and(|word| *word == "km" || word.starts_with("kilome"));
    let mut positions = Vec::new();
    for (at, word) in words.iter().enumerate() {
        let is_beside_km = (at > 0 && is_km(at - 1)) || is_km(at + 1);
        if is_beside_km || word.contains('+') {
            positions.extend(Position::parse(word));
        }
    }
    positions
}

/// Reads the longest run of words at each point that is a position. It must name its unit, since a
/// bare figure may count anything.
fn mileages_in(text: &str, distances: Distances) -> Vec<Position> {
    let words = bare_words(text);
    let mut positions = Vec::new();
    for at in 0..words.len() {
        let runs = (1..=MAX_WORDS_A_NAME).rev().filter_map(|count| words.get(at..at + count));
        let with_units =
            runs.map(|run| run.join(" ")).filter(|run| run.contains(char::is_alphabetic));
        positions.extend(with_units.filter_map(|run| distances.read(&run).ok()).take(1));
    }
    positions
}

/// Parts a text at spaces and at dashes, as in `km 10-11`, and drops the marks around each word.
fn bare_words(text: &str) -> Vec<&str> {
    let words = text.split([' ', '-', '–']);
    let words = words.map(|word| word.trim_matches(|c: char| !c.is_alphanumeric()));
    words.filter(|word| !word.is_empty()).collect()
}

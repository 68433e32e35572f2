//! Level crossings, and finding the one that a text speaks of.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;
use toml::Spanned;

use super::{Name, Position, Site, Speed, Wording};
use crate::input::key;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Crossing {
    pub name: Name,
    pub km: Position,
    /// As the rescue services want them.
    pub coordinates: Option<String>,
    pub rescue_square: Option<String>,
    /// With no warning device, by the site's survey. At 0, trains must stop and flag.
    #[serde(skip)]
    pub safe_speed: Option<Speed>,
}

/// How a crossing whose warning device has failed is to be passed.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FailedCrossing {
    #[serde(rename = "speed_kmh")]
    pub speed: Spanned<Speed>,
    pub orders: Wording,
}

/// A figure further than this from every crossing is no position on this line.
const MAX_DISTANCE_M: u32 = 5_000;

impl Site {
    /// The crossing nearest to a km in the text; failing that, the one that the text names.
    /// The km comes first since a name may be only where the train is bound.
    pub fn crossing_near(&self, text: &str) -> Option<&Crossing> {
        let nearest = |position: Position| {
            let distance = |crossing: &&Crossing| crossing.km.metres_from(position);
            self.crossings.iter().min_by_key(distance).filter(|c| distance(c) <= MAX_DISTANCE_M)
        };
        let named = || self.crossings_named(text).into_iter().max_by_key(|c| c.name.len());
        positions(text).into_iter().find_map(nearest).or_else(named)
    }

    /// Each crossing whose name, or its first word, begins a word of the text. Finnish and
    /// Estonian add endings to names, so the word may go on. At each word the longest match wins,
    /// and a first word that several crossings share names none of them.
    pub fn crossings_named(&self, text: &str) -> Vec<&Crossing> {
        const MIN_FIRST_WORD: usize = 6;
        const MAX_WORDS_A_NAME: usize = 4;
        let locations: HashSet<_> = self.spellings().map(|(spelling, _)| key(spelling)).collect();
        let mut spellings = HashMap::new();
        for crossing in &self.crossings {
            let word = crossing.name.split(' ').next().map(key).unwrap_or_default();
            if word.len() >= MIN_FIRST_WORD && !locations.contains(&word) {
                spellings.entry(word).and_modify(|only| *only = None).or_insert(Some(crossing));
            }
        }
        spellings.extend(self.crossings.iter().map(|c| (key(&c.name), Some(c))));

        let words: Vec<_> = text
            .split([' ', ',', '/', '&', '+'])
            .map(key)
            .filter(|word| !word.is_empty())
            .collect();
        let mut named: Vec<&Crossing> = Vec::new();
        for at in 0..words.len() {
            let run: String = words.iter().skip(at).take(MAX_WORDS_A_NAME).cloned().collect();
            let longest = spellings
                .iter()
                .filter(|(spelling, _)| run.starts_with(*spelling))
                .max_by_key(|(spelling, _)| spelling.len())
                .and_then(|(_, crossing)| *crossing);
            named.extend(longest.filter(|new| named.iter().all(|known| known.name != new.name)));
        }
        named
    }
}

/// Figures that stand beside `km`, or are written `52+300`. A speed in `km/h` is not one.
fn positions(text: &str) -> Vec<Position> {
    let text = text.to_lowercase().replace("km/", " ").replace("km", " km ");
    let words: Vec<_> = text
        .split_whitespace()
        .map(|word| word.trim_matches(|c: char| !c.is_alphanumeric()))
        .collect();
    let is_km = |at: Option<usize>| at.and_then(|at| words.get(at)) == Some(&"km");
    let marked = words.iter().enumerate().filter(|&(at, word)| {
        word.contains('+') || is_km(at.checked_sub(1)) || is_km(Some(at + 1))
    });
    marked.filter_map(|(_, word)| Position::parse(word)).collect()
}

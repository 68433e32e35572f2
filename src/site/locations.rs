//! Finding the place or section that someone has written of.

use super::{Location, Name, Site};
use crate::input::{Spelling, best_match, find_named};

const MAX_WORDS_A_NAME: usize = 4;
/// A shorter name must be a whole word, since it would begin too many others.
const SHORTEST_STEM: usize = 4;

impl Site {
    /// Gives every place, and then every section.
    pub fn locations(&self) -> impl Iterator<Item = &Location> {
        let places = self.places.iter().map(|place| place.name.location());
        places.chain(self.sections.iter().map(|section| section.id.location()))
    }

    /// Gives every spelling of a place or section that a request may name, with its proper name.
    pub fn spellings(&self) -> impl Iterator<Item = (&str, &Location)> {
        let places = self.places.iter().map(|place| (place.name.location(), &place.aliases));
        let sections =
            self.sections.iter().map(|section| (section.id.location(), &section.aliases));
        places.chain(sections).flat_map(|(location, aliases)| {
            let spellings = std::iter::once(&**location).chain(aliases.iter().map(Name::as_str));
            spellings.map(move |spelling| (spelling, location))
        })
    }

    /// Finds the place or section that this spells.
    pub fn location(&self, written: &str) -> Option<&Location> {
        find_named(written, self.spellings())
    }

    /// Finds all that someone's own words point to, by a name, a distance or a crossing. Each item
    /// lists the places or sections that one such mention may mean.
    pub fn locations_meant(&self, text: &str) -> Vec<Vec<&Location>> {
        let mut positions = self.positions_in(text);
        positions.extend(self.distances.read(text).ok());
        let named = self.locations_named(text);
        // A crossing may have the name of a place, which is then what is meant.
        let crossings = self.crossings_named(text).into_iter();
        positions
            .extend(crossings.filter(|it| self.location(&it.name).is_none()).map(|it| it.position));
        let by_position = positions.into_iter().map(|position| self.locations_at(position));
        let by_name = named.into_iter().map(|location| vec![location]);
        by_name.chain(by_position).filter(|meant| !meant.is_empty()).collect()
    }

    /// Finds the places and sections that someone's own words name. Finnish and Estonian add
    /// endings to names, so the last word may go on.
    pub fn locations_named(&self, text: &str) -> Vec<&Location> {
        let words: Vec<_> = text.split(' ').collect();
        // People leave out what stands in brackets, as in `Neustadt (Sachs)`.
        let shortened =
            self.spellings().filter_map(|(name, it)| Some((name.split_once(" (")?.0, it)));
        let names: Vec<_> = shortened
            .chain(self.spellings())
            .map(|(name, it)| (Spelling::of(name), name, it))
            .collect();
        let mut named = Vec::new();
        for (at, word) in words.iter().enumerate() {
            let run: String = words.iter().skip(at).take(MAX_WORDS_A_NAME).copied().collect();
            let (word, run) = (Spelling::of(word), Spelling::of(&run));
            let fitting = names.iter().filter_map(|(spelling, name, location)| {
                let is_short = spelling.key.len() < SHORTEST_STEM;
                if is_short && word.likeness(spelling).is_none() {
                    return None;
                }
                Some((run.begins_with(spelling)?, *name, *location))
            });
            named.extend(best_match(fitting).map(|(.., location)| location));
        }
        named
    }
}

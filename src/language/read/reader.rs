//! Reads a text from left to right. Each method takes what it names, or nothing.

use jiff::Timestamp;

use super::atom::{Atom, atoms, longest_match};
use crate::language::conceal;
use crate::language::keyword::Keyword;
use crate::rules::{Code, PermitNumber, Phrase, Reference, State};
use crate::site::{Location, People, Person, Site};

pub struct Reader<'a> {
    pub site: &'a Site,
    pub people: &'a People,
    pub author: &'a Person,
    pub now: Timestamp,
    /// Why a text of the right form could not be taken.
    pub objection: Option<Phrase>,
    state: &'a State,
    text: &'a str,
    atoms: Vec<Atom>,
    at: usize,
}

impl<'a> Reader<'a> {
    pub fn new(
        text: &'a str,
        site: &'a Site,
        people: &'a People,
        state: &'a State,
        author: &'a Person,
        now: Timestamp,
    ) -> Self {
        Self { site, people, author, now, objection: None, state, text, atoms: atoms(text), at: 0 }
    }

    fn rest(&self) -> &[Atom] {
        self.atoms.get(self.at..).unwrap_or_default()
    }

    /// Runs `read`, and steps back if it finds nothing.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = read(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    fn atom<T>(&mut self, read: impl FnOnce(&Atom) -> Option<T>) -> Option<T> {
        let found = read(self.rest().first()?)?;
        self.at += 1;
        Some(found)
    }

    /// `value`, if nothing is left.
    pub fn finish<T>(&self, value: T) -> Option<T> {
        self.rest().is_empty().then_some(value)
    }

    pub fn skip_symbols(&mut self) {
        self.at += self.rest().iter().take_while(|atom| atom.is_symbol()).count();
    }

    pub fn keyword(&mut self) -> Option<Keyword> {
        self.atom(|atom| Keyword::find(&atom.key))
    }

    pub fn expect(&mut self, keyword: Keyword) -> Option<()> {
        self.attempt(|reader| (reader.keyword()? == keyword).then_some(()))
    }

    pub fn number(&mut self) -> Option<u32> {
        self.atom(|atom| atom.key.parse().ok())
    }

    pub fn numbers(&mut self) -> Vec<u32> {
        std::iter::from_fn(|| self.number()).collect()
    }

    pub fn permit(&mut self) -> Option<PermitNumber> {
        self.attempt(|reader| {
            reader.atom(|atom| (atom.key == "P").then_some(()))?;
            reader.number().map(PermitNumber)
        })
    }

    pub fn reference(&mut self) -> Option<Reference> {
        let code = self.atom(|atom| Code::parse(&atom.key)).map(Reference::Code);
        code.or_else(|| self.permit().map(Reference::Permit))
    }

    pub fn name<'n, T>(&mut self, names: impl IntoIterator<Item = (&'n str, T)>) -> Option<T> {
        let (length, found) = longest_match(self.rest(), names)?;
        self.at += length;
        Some(found)
    }

    pub fn place(&mut self) -> Option<Location> {
        self.name(self.site.spellings()).cloned()
    }

    pub fn crossing(&mut self) -> Option<String> {
        self.name(
            self.site.crossings.iter().map(|crossing| (&*crossing.name, crossing.name.to_string())),
        )
    }

    /// The id must end a word: a slip in `axle-1-2` must not name `axle-1`.
    pub fn sensor(&mut self) -> Option<String> {
        self.attempt(|reader| {
            let id = reader.name(reader.site.sensors.keys().map(|id| (id.as_str(), id)))?;
            let end = reader.atoms.get(reader.at.checked_sub(1)?)?.span.end;
            let mut rest = reader.text.get(end..)?.split([' ', ',']);
            (!rest.next()?.contains(char::is_alphanumeric)).then(|| id.clone())
        })
    }

    /// What a read-back can name: a place, a section, or for a road user a crossing.
    pub fn destination(&mut self) -> Option<Location> {
        let crossings =
            self.site.crossings.iter().map(|crossing| (&*crossing.name, &*crossing.name));
        let locations = self.site.spellings().map(|(spelling, location)| (spelling, &**location));
        self.name(crossings.chain(locations)).map(Location::from)
    }

    /// Someone who works at this site.
    pub fn person(&mut self) -> Option<&'a Person> {
        let found = self.name(self.people.iter().map(|person| (&*person.name, person)));
        found.filter(|person| person.works_at(&self.site.id))
    }

    /// The text as written, up to a space, a comma or one of `also_ends`.
    pub fn word(&mut self, also_ends: &[char]) -> Option<&'a str> {
        let start = self.rest().first()?.span.start;
        let word = self
            .text
            .get(start..)?
            .split(|c| c == ' ' || c == ',' || also_ends.contains(&c))
            .next()?;
        self.at +=
            self.rest().iter().take_while(|atom| atom.span.start < start + word.len()).count();
        Some(word).filter(|word| !word.is_empty())
    }

    /// Someone's own words, to the end of the text.
    pub fn remark(&mut self) -> Option<String> {
        self.remark_until(|_| false)
    }

    /// Someone's own words: at least one, and up to where `ends` says that something else begins.
    pub fn remark_until(&mut self, mut ends: impl FnMut(&mut Self) -> bool) -> Option<String> {
        let start = self.rest().first()?.span.start;
        // The point of `.5` is a part of the figure.
        let start = start - usize::from(self.text.get(..start)?.ends_with(" ."));
        let mut has_word = false;
        while let Some(is_word) = self.rest().first().map(|atom| !atom.is_symbol()) {
            let here = self.at;
            let is_end = has_word && ends(self);
            self.at = here + usize::from(!is_end);
            has_word |= is_word;
            if is_end {
                break;
            }
        }
        let end = self.rest().first().map_or(self.text.len(), |atom| atom.span.start);
        let remark = self.text.get(start..end)?.trim_end_matches([' ', ',', '.']);
        let remark = remark.trim_start_matches([' ', '!', '-', '–']);
        has_word.then(|| conceal::remark(remark, self.state))
    }
}

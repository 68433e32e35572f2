//! Reads a text from left to right. Each method takes what it names, or nothing.

use jiff::civil::Date;

use crate::language::atom::{Atom, atoms, longest_match};
use crate::language::conceal;
use crate::language::read::author::Author;
use crate::rules::{Code, PermitNumber, Phrase, Reference};
use crate::site::{Location, Person, Site, UnitId};
use crate::vocabulary::Keyword;

/// `2 miles 12 chains` has so many.
const MAX_WORDS_TRIED: usize = 4;

pub struct Reader<'a> {
    pub author: &'a Author<'a, 'a>,
    pub site: &'a Site,
    /// Why a text of the right form could not be taken.
    pub objection: Option<Phrase>,
    text: &'a str,
    atoms: Vec<Atom>,
    at: usize,
}

impl<'a> Reader<'a> {
    pub fn new(author: &'a Author<'a, 'a>, site: &'a Site, text: &'a str) -> Self {
        Self { author, site, objection: None, text, atoms: atoms(text), at: 0 }
    }

    pub fn today(&self) -> Date {
        self.site.date_at(self.author.now)
    }

    fn rest(&self) -> &[Atom] {
        self.atoms.get(self.at..).unwrap_or_default()
    }

    pub fn is_at_end(&self) -> bool {
        self.rest().is_empty()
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

    /// Runs `read`, and steps back whatever it finds.
    pub fn peek<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.at;
        let found = read(self);
        self.at = start;
        found
    }

    pub fn is_at_figure(&self) -> bool {
        let next = self.rest().first().and_then(|atom| self.text.get(atom.span.clone()));
        next.is_some_and(|next| next.starts_with(char::is_numeric))
    }

    /// Takes the most words, up to a few, that `read` makes something of. They come with it, as written.
    pub fn longest_words<T>(&mut self, read: impl Fn(&str) -> Option<T>) -> Option<(&'a str, T)> {
        let start = self.rest().first()?.span.start;
        // The mark of `.5` or `-5` is a part of the figure.
        if !self.text.get(..start)?.ends_with(' ') {
            return None;
        }
        let rest = self.text.get(start..)?;
        let word_ends = rest.match_indices(' ').map(|(at, _)| at).chain([rest.len()]);
        let word_ends: Vec<_> = word_ends.take(MAX_WORDS_TRIED).collect();
        for &end in word_ends.iter().rev() {
            let words = rest.get(..end)?.trim_end_matches([',', '.', ':', ';']);
            if let Some(found) = read(words) {
                let taken = self.rest().iter().take_while(|atom| atom.span.start < start + end);
                self.at += taken.count();
                return Some((words, found));
            }
        }
        None
    }

    /// Takes the next atom, if `read` makes something of its key.
    fn atom<T>(&mut self, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let found = read(&self.rest().first()?.key)?;
        self.at += 1;
        Some(found)
    }

    /// Takes the next atom if its key passes the test, and says whether it did.
    fn takes_if(&mut self, test: impl FnOnce(&str) -> bool) -> bool {
        let passes = self.rest().first().is_some_and(|atom| test(&atom.key));
        if passes {
            self.at += 1;
        }
        passes
    }

    pub fn skip_symbols(&mut self) {
        self.at += self.rest().iter().take_while(|atom| atom.is_symbol()).count();
    }

    pub fn keyword(&mut self) -> Option<Keyword> {
        let keyword = self.next_keyword()?;
        self.at += 1;
        Some(keyword)
    }

    /// Takes this keyword if it comes next, and says whether it did.
    pub fn takes(&mut self, keyword: Keyword) -> bool {
        let comes_next = self.next_keyword() == Some(keyword);
        self.takes_if(|_| comes_next)
    }

    fn next_keyword(&self) -> Option<Keyword> {
        let word = &self.rest().first()?.key;
        let keyword = self.author.keyword(word)?;
        if self.is_foreign_keyword(word) && self.sees_name_of_the_site() {
            return None;
        }
        Some(keyword)
    }

    fn is_foreign_keyword(&self, word: &str) -> bool {
        self.site.vocabulary.is_foreign_keyword(word, self.author.person.language)
    }

    /// Tells whether the next word is a keyword that its author may not know, and so may be a unit.
    pub fn sees_foreign_keyword(&self) -> bool {
        self.rest().first().is_some_and(|atom| self.is_foreign_keyword(&atom.key))
    }

    fn sees_name_of_the_site(&self) -> bool {
        let places = self.site.spellings().map(|(spelling, _)| spelling);
        let details = self.site.details.iter().flat_map(|detail| detail.keyword.spellings());
        longest_match(self.rest(), places.chain(details).map(|name| (name, ()))).is_some()
    }

    /// Takes one of these names if it comes next, and says whether it did.
    pub fn takes_one_of<'n>(&mut self, names: impl IntoIterator<Item = &'n str>) -> bool {
        self.name(names.into_iter().map(|name| (name, ()))).is_some()
    }

    pub fn number(&mut self) -> Option<u32> {
        self.atom(|digits| digits.parse().ok())
    }

    pub fn numbers(&mut self) -> Vec<u32> {
        std::iter::from_fn(|| self.number()).collect()
    }

    pub fn permit(&mut self) -> Option<PermitNumber> {
        self.attempt(|reader| {
            if !reader.takes_if(|word| word == "P") {
                return None;
            }
            reader.number().map(PermitNumber)
        })
    }

    pub fn reference(&mut self) -> Option<Reference> {
        match self.atom(Code::parse) {
            Some(code) => Some(Reference::Code(code)),
            None => self.permit().map(Reference::Permit),
        }
    }

    /// Takes the longest of these names, and gives the value that goes with it.
    pub fn name<'n, T: PartialEq>(
        &mut self,
        names: impl IntoIterator<Item = (&'n str, T)>,
    ) -> Option<T> {
        let (length, found) = longest_match(self.rest(), names)?;
        self.at += length;
        Some(found)
    }

    pub fn place(&mut self) -> Option<Location> {
        self.name(self.site.spellings()).cloned()
    }

    pub fn place_after(&mut self, keyword: Keyword) -> Option<Location> {
        self.attempt(|reader| if reader.takes(keyword) { reader.place() } else { None })
    }

    pub fn crossing(&mut self) -> Option<Location> {
        let crossings = self.site.crossings.iter();
        self.name(crossings.map(|crossing| (&*crossing.name, &*crossing.name))).map(Location::from)
    }

    /// Takes what a read-back can name: a place, a section, or for a road user a crossing.
    pub fn destination(&mut self) -> Option<Location> {
        let crossings =
            self.site.crossings.iter().map(|crossing| (&*crossing.name, &*crossing.name));
        let locations = self.site.spellings().map(|(spelling, location)| (spelling, &**location));
        self.name(crossings.chain(locations)).map(Location::from)
    }

    /// The id must end a word: a slip in `axle-1-2` must not name `axle-1`.
    pub fn sensor(&mut self) -> Option<String> {
        self.attempt(|reader| {
            let id = reader.name(reader.site.sensors.keys().map(|id| (id.as_str(), id)))?;
            let end = reader.atoms.get(reader.at.checked_sub(1)?)?.span.end;
            let rest_of_word = reader.text.get(end..)?.split([' ', ',']).next()?;
            if rest_of_word.contains(char::is_alphanumeric) {
                return None;
            }
            Some(id.clone())
        })
    }

    /// Takes a person's name. The result is `None` unless they work at this site.
    pub fn person(&mut self) -> Option<&'a Person> {
        let people = self.author.railway.people.iter();
        let person = self.name(people.map(|person| (&*person.name, person)))?;
        if person.works_at(&self.site.id) { Some(person) } else { None }
    }

    pub fn unit(&mut self) -> Option<UnitId> {
        let word = self.word(&['.'])?;
        if self.site.is_unit(word) { Some(word.into()) } else { None }
    }

    /// Takes the text as written, up to a space, a comma or one of `also_ends`.
    pub fn word(&mut self, also_ends: &[char]) -> Option<&'a str> {
        let start = self.rest().first()?.span.start;
        let is_end = |c| c == ' ' || c == ',' || also_ends.contains(&c);
        let word = self.text.get(start..)?.split(is_end).next()?;
        if word.is_empty() {
            return None;
        }
        let end = start + word.len();
        self.at += self.rest().iter().take_while(|atom| atom.span.start < end).count();
        Some(word)
    }

    /// Takes someone's own words, to the end of the text.
    pub fn remark(&mut self) -> Option<String> {
        self.remark_until(|_| false)
    }

    /// Takes someone's own words: at least one, and up to where `ends` sees something else begin.
    pub fn remark_until(&mut self, mut ends: impl FnMut(&mut Self) -> bool) -> Option<String> {
        let mut start = self.rest().first()?.span.start;
        // The point of `.5` is a part of the figure.
        if self.text.get(..start)?.ends_with(" .") {
            start -= 1;
        }
        self.skip_symbols();
        if self.is_at_end() {
            return None;
        }
        self.at += 1;
        while !self.is_at_end() && !self.peek(&mut ends) {
            self.at += 1;
        }
        let end = match self.rest().first() {
            Some(next) => next.span.start,
            None => self.text.len(),
        };
        let remark = self.text.get(start..end)?.trim_end_matches([' ', ',', '.']);
        let remark = remark.trim_start_matches([' ', '!', '-', '–']);
        Some(conceal::remark(remark, self.author.railway, self.author.state))
    }
}

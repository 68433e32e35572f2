//! The person who wrote a text, and what ties them to each site.

use jiff::Timestamp;

use crate::rules::State;
use crate::site::{Person, Railway, Site};
use crate::vocabulary::Keyword;

pub struct Author<'a, 's> {
    pub railway: &'a Railway,
    pub state: &'s State,
    pub person: &'a Person,
    pub now: Timestamp,
    /// The sites that hear them. Someone who is moved to another site while on the line is still
    /// heard where their train is.
    pub sites: Vec<&'a Site>,
}

impl<'a, 's> Author<'a, 's> {
    pub fn new(railway: &'a Railway, state: &'s State, person: &'a Person, now: Timestamp) -> Self {
        let mut author = Self { railway, state, person, now, sites: Vec::new() };
        let is_heard = |site: &&Site| author.works_at(site) || author.is_crew_at(site);
        author.sites = railway.sites.iter().filter(is_heard).collect();
        author
    }

    /// Gives the site where they work, if no other hears them.
    pub fn only_site(&self) -> Option<&'a Site> {
        match self.sites[..] {
            [site] if self.works_at(site) => Some(site),
            _ => None,
        }
    }

    /// Finds the keyword that `word`, a key, spells at any of their sites. A danger must not be lost
    /// because it was sent in the word of another site than the one where they are.
    pub fn keyword(&self, word: &str) -> Option<Keyword> {
        self.sites.iter().find_map(|site| site.vocabulary.keyword(word))
    }

    pub fn works_at(&self, site: &Site) -> bool {
        self.person.works_at(&site.id)
    }

    /// Tells whether they are on the line there, or lately were.
    pub fn is_crew_at(&self, site: &Site) -> bool {
        self.state.site(&site.id).has_lately_held(&self.person.name, self.now)
    }

    pub fn holds_permit_at(&self, site: &Site) -> bool {
        let mut permits = self.state.site(&site.id).permits.iter();
        permits.any(|permit| permit.holder == self.person.name && permit.is_out())
    }

    pub fn has_live_code_at(&self, site: &Site) -> bool {
        self.state.site(&site.id).live_codes(&self.person.name).next().is_some()
    }

    /// Tells whether their words may be about that site: they hold a permit there, or name a part of it.
    pub fn may_speak_of(&self, site: &Site, words: &str) -> bool {
        self.holds_permit_at(site) || mentions(site, words)
    }

    /// Tells whether they are sure to be the controller in command there. This is not the rules' test of
    /// who is on duty: it goes by the record alone, so at a site with one controller nobody is sure
    /// to command until the duty has been taken.
    pub fn is_sure_to_command(&self, site: &Site) -> bool {
        match &self.state.site(&site.id).on_duty {
            Some(name) => *name == self.person.name,
            None => self.person.controls(&site.id) && !site.one_controller,
        }
    }
}

/// Tells whether the words name a crossing, a place or a section of that site.
pub fn mentions(site: &Site, words: &str) -> bool {
    !site.crossings_named(words).is_empty() || !site.locations_named(words).is_empty()
}

//! The words that a site is spoken to in, and answers in.

use std::sync::Arc;

use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

use super::{PersonId, Railway, Site, SiteId, Wording};
use crate::input::Problem;
use crate::vocabulary::{Keyword, Language, OwnKeyword, Vocabulary, Voice, Words};

/// What stands after a keyword under `[keywords]`.
#[derive(Debug, Clone, Deserialize)]
#[serde(
    untagged,
    expecting = "expected one word such as \"WARRANT\", or { en = \"…\", fi = \"…\" }"
)]
pub(super) enum OwnWord {
    InEveryLanguage(String),
    ByLanguage(Wording),
}

impl Site {
    /// Gives the words that someone of that language is written to in here.
    pub fn voice(&self, language: Language) -> Voice<'_> {
        self.vocabulary.voice(language)
    }

    /// Spells a keyword as the texts of this site do in that language.
    pub fn spell(&self, keyword: Keyword, language: Language) -> &str {
        self.voice(language).spell(keyword)
    }

    /// Spells a keyword for a phrase, whose reader is not yet known.
    pub fn keyword(&self, keyword: Keyword) -> Wording {
        let spelt = |language| (language, self.spell(keyword, language).to_owned());
        self.vocabulary.languages().map(spelt).collect()
    }

    /// Gives the word lists of all loaded languages.
    pub fn words(&self) -> &Words {
        self.vocabulary.words()
    }

    /// Lists the site's own keywords in capitals, each with where it stands in the file.
    pub fn own_keywords(&self) -> Vec<(OwnKeyword, usize)> {
        let mut own = Vec::new();
        for (&keyword, written) in &self.keywords {
            let mut add = |language, word: &str| {
                let word = word.trim().to_uppercase().nfc().collect();
                own.push((OwnKeyword { keyword, language, word }, written.span().start));
            };
            match written.get_ref() {
                OwnWord::InEveryLanguage(word) => add(None, word),
                OwnWord::ByLanguage(wording) => {
                    wording.versions().for_each(|(language, word)| add(Some(language), word));
                }
            }
        }
        own
    }

    /// They must have passed the site's check.
    pub(super) fn adopt_own_keywords(&mut self) -> Result<(), Problem> {
        let own: Vec<_> = self.own_keywords().into_iter().map(|(own, _)| own).collect();
        if own.is_empty() {
            return Ok(());
        }
        let vocabulary = self.vocabulary.with_own_keywords(&own);
        let problem = |error| self.source.problem(format!("{error:#}. Correct [keywords]"));
        self.vocabulary = Arc::new(vocabulary.map_err(problem)?);
        Ok(())
    }
}

impl Railway {
    /// Gives the languages and their lists, which all sites share. Their keywords may differ.
    pub fn vocabulary(&self) -> &Vocabulary {
        vocabulary_of(&self.sites)
    }

    /// Finds the keyword that `word`, a key, spells at any site.
    pub fn keyword(&self, word: &str) -> Option<Keyword> {
        self.sites.iter().find_map(|site| site.vocabulary.keyword(word))
    }

    /// Chooses the words of a text about that site. A person is only ever given the keywords of a
    /// site of their own, since another's would not be understood from them.
    pub fn voice_for(&self, reader: &PersonId, about: Option<&SiteId>) -> Voice<'_> {
        let Some(person) = self.people.named(reader) else { return Language::En.into() };
        let named = self.sites_of(person).find(|site| about.is_some_and(|id| site.id == *id));
        match named.or(self.sites_of(person).next()) {
            Some(site) => site.voice(person.language),
            None => person.language.into(),
        }
    }
}

pub(super) fn vocabulary_of(sites: &[Site]) -> &Vocabulary {
    match sites.first() {
        Some(site) => &site.vocabulary,
        None => Vocabulary::standard(),
    }
}

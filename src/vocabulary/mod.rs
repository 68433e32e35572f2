//! The words of each language, as data. A language is one file in `languages`, and one line in
//! `with_translations`. The words of all languages are understood from anyone.

mod keyword;
mod language;
mod lists;
mod load;
mod words;

use std::collections::HashMap;
use std::sync::LazyLock;

pub use keyword::Keyword;
pub use language::Language;
pub(crate) use language::with_translations;
pub use lists::WordList;
pub use words::{HarmlessUse, Words};

use crate::input::key;
use load::Vocabulary;

/// Reading `people.csv` loads this, so no reply waits for it.
#[allow(clippy::panic, reason = "the files are built in, and none may be silently left out")]
static VOCABULARY: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary::load().unwrap_or_else(|error| panic!("{error:#}")));

/// Gives the word lists of all languages, joined.
pub fn words() -> &'static Words {
    &VOCABULARY.words
}

impl Language {
    /// Reads a cell of `people.csv`. A blank one means English.
    pub fn parse(text: &str) -> Option<Self> {
        let name = key(text);
        match VOCABULARY.language_by_name.get(&name) {
            Some(language) => Some(*language),
            None if name.is_empty() => Some(Self::En),
            None => None,
        }
    }

    /// Gives the template of each message, by its key.
    pub fn catalogue(self) -> &'static HashMap<String, String> {
        &VOCABULARY.file(self).messages
    }
}

impl Keyword {
    /// Finds the keyword that `word` spells in any language. `word` must be a [`key`] already.
    pub fn find(word: &str) -> Option<Self> {
        VOCABULARY.keyword_by_spelling.get(word).copied()
    }

    /// Gives the spelling that replies use, which is the English one if the language has none.
    pub fn spelling(self, language: Language) -> &'static str {
        let own = VOCABULARY.file(language).spellings(self);
        let english = VOCABULARY.file(Language::En).spellings(self);
        own.chain(english).next().unwrap_or_default()
    }

    /// Gives every spelling in every language.
    pub fn spellings(self) -> Vec<&'static str> {
        VOCABULARY.files.iter().flat_map(|file| file.spellings(self)).collect()
    }
}

#[cfg(test)]
mod tests;

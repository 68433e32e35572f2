//! The words of each language, as data. A language is one file: built in from `languages`, or a
//! railway's own. The words of all loaded languages are understood from anyone.
//!
//! Each site carries its [`Vocabulary`], so what one gateway loads is seen by no other.

mod check;
mod file;
mod keyword;
mod language;
mod lists;
mod load;
mod own_keywords;
mod words;

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::sync::{Arc, LazyLock};

pub use file::template;
pub use keyword::Keyword;
pub use language::Language;
pub use lists::WordList;
pub use own_keywords::OwnKeyword;
pub use words::{FaultWords, HarmlessUse, SpeedWords, ToneWords, Words};

use crate::input::key;
use file::LanguageFile;

#[allow(clippy::panic, reason = "the files are built in, and none may be silently left out")]
static BUILT_IN: LazyLock<Arc<Vocabulary>> =
    LazyLock::new(|| Arc::new(load::built_in().unwrap_or_else(|error| panic!("{error:#}"))));

/// The loaded languages, with a site's own keywords if it has any.
pub struct Vocabulary {
    files: BTreeMap<Language, LanguageFile>,
    words: Words,
    /// The keys of [`Words::reserved`].
    reserved_keys: Vec<String>,
    language_by_name: HashMap<String, Language>,
    /// Each spelling's keyword, and the languages that spell it so.
    keyword_by_spelling: HashMap<String, (Keyword, Vec<Language>)>,
}

/// The words that one reader is written to in.
#[derive(Debug, Clone, Copy)]
pub struct Voice<'a> {
    vocabulary: &'a Vocabulary,
    language: Language,
}

impl Vocabulary {
    pub fn built_in() -> Arc<Self> {
        Arc::clone(&BUILT_IN)
    }

    /// Lends the built-in languages, for what is read with no gateway's configuration.
    pub fn standard() -> &'static Self {
        &BUILT_IN
    }

    /// Gives the word lists of all languages, joined.
    pub fn words(&self) -> &Words {
        &self.words
    }

    pub fn languages(&self) -> impl Iterator<Item = Language> {
        self.files.keys().copied()
    }

    pub fn speaks(&self, language: Language) -> bool {
        self.files.contains_key(&language)
    }

    /// Reads a cell of `people.csv`. A blank one means English.
    pub fn language_named(&self, text: &str) -> Option<Language> {
        let name = key(text);
        match self.language_by_name.get(&name) {
            Some(language) => Some(*language),
            None if name.is_empty() => Some(Language::En),
            None => None,
        }
    }

    /// Says what to do about a language that is not loaded.
    pub fn no_such_language(&self, written: &str) -> String {
        let mut codes: Vec<_> = self.languages().map(String::from).collect();
        let last = codes.pop().unwrap_or_default();
        format!(
            "`{written}` is not a language here. Write {} or {last}, or name its file under `languages` in gateway.toml",
            codes.join(", ")
        )
    }

    /// A language that is not loaded gives way to English.
    pub fn voice(&self, language: Language) -> Voice<'_> {
        let language = if self.speaks(language) { language } else { Language::En };
        Voice { vocabulary: self, language }
    }

    /// Finds the keyword that `word` spells in any language. `word` must be a [`key`] already.
    pub fn keyword(&self, word: &str) -> Option<Keyword> {
        self.keyword_by_spelling.get(word).map(|(keyword, _)| *keyword)
    }

    /// Tells whether `word`, a [`key`], is a keyword only in languages that a site may be older
    /// than, and not in the writer's. The site's own names then go first.
    pub fn is_foreign_keyword(&self, word: &str, writer: Language) -> bool {
        let Some((_, languages)) = self.keyword_by_spelling.get(word) else { return false };
        !languages.iter().any(|&language| language == writer || language.is_older_than_sites())
    }

    /// Gives every spelling of a keyword in every language.
    pub fn spellings(&self, keyword: Keyword) -> impl Iterator<Item = &str> {
        self.files.values().flat_map(move |file| file.spellings(keyword))
    }

    /// Tells whether the word could pass for the gateway's own word on a permit.
    pub fn holds_reserved_words(&self, word: &str) -> bool {
        let word = key(word);
        self.reserved_keys.iter().any(|reserved| word.contains(reserved))
    }
}

impl fmt::Debug for Vocabulary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.languages()).finish()
    }
}

impl<'a> Voice<'a> {
    pub fn language(self) -> Language {
        self.language
    }

    pub fn words(self) -> &'a Words {
        &self.vocabulary.words
    }

    /// Gives the template of a message.
    pub fn message(self, key: &str) -> Option<&'a str> {
        self.vocabulary.files.get(&self.language)?.messages.get(key).map(String::as_str)
    }

    /// Gives the spelling that replies use, which is the English one if the language has none.
    pub fn spell(self, keyword: Keyword) -> &'a str {
        let files = [self.language, Language::En].map(|it| self.vocabulary.files.get(&it));
        let mut spellings = files.into_iter().flatten().flat_map(|file| file.spellings(keyword));
        spellings.next().unwrap_or_default()
    }
}

/// This is a built-in language in its standard words, as the journal has English.
impl From<Language> for Voice<'_> {
    fn from(language: Language) -> Self {
        BUILT_IN.voice(language)
    }
}

impl Keyword {
    /// Gives the standard spelling in a built-in language. A site may have its own: see [`Voice::spell`].
    pub fn spelling(self, language: Language) -> &'static str {
        BUILT_IN.voice(language).spell(self)
    }
}

#[cfg(test)]
impl Language {
    /// Gives the template of each message of a built-in language, by its key.
    pub fn catalogue(self) -> &'static HashMap<String, String> {
        &BUILT_IN.files[&self].messages
    }
}

#[cfg(test)]
mod tests;

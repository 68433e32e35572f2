//! The ways in which a list of words is matched. Each list is put into its form once, as it loads.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::input::{key, keys};

/// Whole words, whatever their case and accents. An entry that ends in `*` may go on.
#[derive(Debug, Default, Deserialize)]
#[serde(from = "Vec<String>")]
pub struct WordList {
    /// Every word of every text is looked up, and few entries begin as it does.
    by_initial: BTreeMap<char, Vec<Entry>>,
}

#[derive(Debug)]
struct Entry {
    key: String,
    may_go_on: bool,
}

impl WordList {
    /// Tells whether it has `word`, which must be a [`key`] already.
    pub fn has(&self, word: &str) -> bool {
        let Some(initial) = word.chars().next() else { return false };
        let Some(entries) = self.by_initial.get(&initial) else { return false };
        entries
            .iter()
            .any(|entry| word == entry.key || (entry.may_go_on && word.starts_with(&entry.key)))
    }
}

impl From<Vec<String>> for WordList {
    fn from(written: Vec<String>) -> Self {
        let mut list = Self::default();
        for word in written {
            for key in keys(&word) {
                let Some(initial) = key.chars().next() else { continue };
                let entry = Entry { key, may_go_on: word.ends_with('*') };
                list.by_initial.entry(initial).or_default().push(entry);
            }
        }
        list
    }
}

/// Runs of whole words, whatever their case and accents.
#[derive(Debug, Deserialize)]
#[serde(from = "Vec<String>")]
pub struct Phrases(Vec<Vec<String>>);

impl Phrases {
    /// Tells whether one of them is just these words, each of which must be a [`key`] already.
    pub fn has(&self, words: &[&str]) -> bool {
        self.0.iter().any(|phrase| phrase == words)
    }

    /// Counts the words of the longest one that these words end with.
    pub fn longest_ending(&self, words: &[&str]) -> Option<usize> {
        let is_ending = |phrase: &&Vec<String>| {
            let last_words = words.iter().rev().take(phrase.len()).copied();
            last_words.eq(phrase.iter().rev().map(String::as_str))
        };
        self.0.iter().filter(is_ending).map(Vec::len).max()
    }
}

impl From<Vec<String>> for Phrases {
    fn from(written: Vec<String>) -> Self {
        Self(written.iter().map(|phrase| phrase.split(' ').map(key).collect()).collect())
    }
}

/// Runs of letters that may stand anywhere in a text, whatever its case, accents and spaces.
#[derive(Debug, Deserialize)]
#[serde(from = "Vec<String>")]
pub struct Fragments(Vec<String>);

impl Fragments {
    pub fn occur_in(&self, text: &str) -> bool {
        let text = key(text);
        self.0.iter().any(|fragment| text.contains(fragment))
    }
}

impl From<Vec<String>> for Fragments {
    fn from(written: Vec<String>) -> Self {
        Self(written.iter().flat_map(|fragment| keys(fragment)).collect())
    }
}

/// Words in small letters, with their accents and punctuation. Each is there once, and the longest
/// comes first, so that none hides a longer one that begins with it.
#[derive(Debug, Default, Deserialize)]
#[serde(from = "Vec<String>")]
pub struct Spellings(Vec<String>);

impl Spellings {
    /// Tells whether it has `word`, which must be in small letters already.
    pub fn has(&self, word: &str) -> bool {
        self.iter().any(|spelling| spelling == word)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }
}

impl From<Vec<String>> for Spellings {
    fn from(written: Vec<String>) -> Self {
        let mut spellings: Vec<_> = written.iter().map(|word| word.to_lowercase()).collect();
        spellings.sort_by(|one, other| other.len().cmp(&one.len()).then(one.cmp(other)));
        spellings.dedup();
        Self(spellings)
    }
}

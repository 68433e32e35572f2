//! Reads the languages' files, and joins their lists.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use toml::{Table, Value};
use unicode_normalization::UnicodeNormalization;

use super::{Keyword, Language, LanguageFile, Vocabulary, Words, check};
use crate::input::{Problems, Source, TomlForm, key, keys};

/// The size is over five times a built-in file.
const FORM: TomlForm = TomlForm { most_tokens: 50_000, ..TomlForm::PLAIN };

pub const COMMON: &str = include_str!("common.toml");

/// The words that belong to no language.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CommonFile {
    words: Table,
}

/// A file read as this has every list, each in its form.
#[derive(Deserialize)]
struct Lists {
    words: Words,
}

pub fn built_in() -> Result<Vocabulary> {
    let mut files = BTreeMap::new();
    for &language in Language::BUILT_IN {
        let text = language.built_in_text().unwrap_or_default();
        files
            .insert(language, toml::from_str(text).with_context(|| format!("in {language}.toml"))?);
    }
    Vocabulary::of(files)
}

impl Vocabulary {
    /// Adds a railway's own language, or gives all that is wrong with its file.
    pub fn with_language(&self, source: &Source) -> Result<Self, Problems> {
        // Some editors save a letter apart from its accent, and texts are compared composed.
        let source = Source::new(&source.path, &source.text.nfc().collect::<String>());
        let mut file: LanguageFile = source.toml(FORM)?;
        file.words.iter_mut().for_each(|(_, value)| make_lists(value));
        let Lists { words } = source.toml(FORM)?;
        let language = check::language(self, &source, &file, &words)?;
        let mut files = self.files.clone();
        files.insert(language, file);
        Self::of(files).map_err(|error| source.problem(format!("{error:#}. Correct it")).into())
    }

    pub(super) fn of(files: BTreeMap<Language, LanguageFile>) -> Result<Self> {
        let mut language_by_name = HashMap::new();
        let mut keyword_by_spelling = HashMap::new();
        for (&language, file) in &files {
            language_by_name.extend(file.names.iter().map(|name| (key(name), language)));
            for (&keyword, spellings) in &file.keywords {
                for spelling in spellings.iter().flat_map(|word| keys(word)) {
                    let (_, languages) =
                        keyword_by_spelling.entry(spelling).or_insert((keyword, Vec::new()));
                    languages.push(language);
                }
            }
        }
        let words = joined_words(&files)?;
        let reserved_keys = words.reserved.iter().flat_map(|words| keys(words)).collect();
        Ok(Self { files, words, reserved_keys, language_by_name, keyword_by_spelling })
    }
}

fn joined_words(files: &BTreeMap<Language, LanguageFile>) -> Result<Words> {
    let common: CommonFile = toml::from_str(COMMON).context("in common.toml")?;
    let mut lists = common.words;
    for file in files.values() {
        join(&mut lists, &file.words)?;
    }
    let mut words: Words = lists.try_into().context("under [words]")?;
    let max = files.values().flat_map(|file| file.spellings(Keyword::Max));
    let max = max.flat_map(|word| keys(word).chain([word.to_owned()]));
    words.speed.max = max.collect::<Vec<_>>().into();
    Ok(words)
}

/// One entry may be written without its brackets, and a figure without its quotes.
fn make_lists(value: &mut Value) {
    match value {
        Value::Table(section) => section.iter_mut().for_each(|(_, value)| make_lists(value)),
        Value::Array(list) => {
            for entry in list {
                match entry {
                    Value::Integer(figure) => *entry = figure.to_string().into(),
                    Value::Table(_) => make_lists(entry),
                    _ => {}
                }
            }
        }
        _ => {
            *value = Value::Array(vec![value.clone()]);
            make_lists(value);
        }
    }
}

/// Adds each list of `more` to the end of the list that has the same name in `all`.
fn join(all: &mut Table, more: &Table) -> Result<()> {
    for (name, added) in more {
        match (all.get_mut(name), added) {
            (Some(Value::Table(section)), Value::Table(added)) => join(section, added)?,
            (Some(Value::Array(list)), Value::Array(added)) => list.extend_from_slice(added),
            (Some(_), _) => bail!("`{name}` has one form in one file, and another in the next"),
            (None, _) => {
                all.insert(name.clone(), added.clone());
            }
        }
    }
    Ok(())
}

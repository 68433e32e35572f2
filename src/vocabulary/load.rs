//! Reads the built-in files, and joins their lists.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use toml::{Table, Value};

use super::keyword::Keyword;
use super::language::Language;
use super::words::Words;
use crate::input::key;

pub struct Vocabulary {
    /// One for each of [`Language::ALL`], in that order.
    pub files: Vec<LanguageFile>,
    pub words: Words,
    pub language_by_name: HashMap<String, Language>,
    pub keyword_by_spelling: HashMap<String, Keyword>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LanguageFile {
    pub names: Vec<String>,
    keywords: BTreeMap<Keyword, Vec<String>>,
    /// The language's share of [`Words`].
    pub words: Table,
    pub messages: HashMap<String, String>,
}

/// The words that belong to no language.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CommonFile {
    words: Table,
}

impl LanguageFile {
    pub fn spellings(&self, keyword: Keyword) -> impl Iterator<Item = &str> {
        self.keywords.get(&keyword).into_iter().flatten().map(String::as_str)
    }
}

impl Vocabulary {
    pub fn load() -> Result<Self> {
        let mut files = Vec::new();
        let mut language_by_name = HashMap::new();
        let mut keyword_by_spelling = HashMap::new();
        for &language in Language::ALL {
            let file: LanguageFile = toml::from_str(language.file_text())
                .with_context(|| format!("in {}.toml", language.code()))?;
            language_by_name.extend(file.names.iter().map(|name| (key(name), language)));
            for (&keyword, spellings) in &file.keywords {
                keyword_by_spelling.extend(spellings.iter().map(|word| (key(word), keyword)));
            }
            files.push(file);
        }
        let words = joined_words(&files)?;
        Ok(Self { files, words, language_by_name, keyword_by_spelling })
    }

    pub fn file(&self, language: Language) -> &LanguageFile {
        &self.files[language as usize]
    }
}

fn joined_words(files: &[LanguageFile]) -> Result<Words> {
    let common: CommonFile =
        toml::from_str(include_str!("common.toml")).context("in common.toml")?;
    let mut lists = common.words;
    for file in files {
        join(&mut lists, &file.words)?;
    }
    let mut words: Words = lists.try_into().context("under [words]")?;
    let max = files.iter().flat_map(|file| file.spellings(Keyword::Max));
    words.speed.max = max.map(str::to_owned).collect::<Vec<_>>().into();
    Ok(words)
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

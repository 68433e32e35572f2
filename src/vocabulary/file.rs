//! One language's file, built in or a railway's own.

use std::collections::{BTreeMap, HashMap};

use serde::Deserialize;
use toml::Table;

use super::{Keyword, Language};

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LanguageFile {
    /// The first is the language's code.
    pub names: Vec<String>,
    pub keywords: BTreeMap<Keyword, Vec<String>>,
    /// The language's share of [`Words`](super::Words).
    pub words: Table,
    pub messages: HashMap<String, String>,
}

impl LanguageFile {
    pub fn spellings(&self, keyword: Keyword) -> impl Iterator<Item = &str> {
        self.keywords.get(&keyword).into_iter().flatten().map(String::as_str)
    }
}

/// Gives a built-in file under a new code, for a railway to translate.
pub fn template(language: Language, from: Language) -> Option<String> {
    let (_, body) = from.built_in_text()?.split_once("\nnames = ")?;
    let (_, body) = body.split_once('\n')?;
    let head = include_str!("template_head.toml").replace("xx", language.code());
    Some(head + body)
}

//! A site's own texts, in the languages that the gateway speaks.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Conditions;
use crate::vocabulary::Language;

/// A text in English, and in each other language that the site gives it in. Any code is read, since
/// the store outlives a language's file. The check of a site refuses those that are not loaded.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wording {
    pub en: String,
    others: BTreeMap<Language, String>,
}

/// A text that applies under conditions.
#[derive(Debug, Clone)]
pub struct Clause {
    wording: Wording,
    pub when: Conditions,
}

impl Wording {
    /// Gives the text in that language, or else in English.
    pub fn text(&self, language: Language) -> &str {
        self.others.get(&language).unwrap_or(&self.en)
    }

    /// Gives each language that it is written in, with its text.
    pub fn versions(&self) -> impl Iterator<Item = (Language, &str)> {
        let others = self.others.iter().map(|(language, text)| (*language, text.as_str()));
        std::iter::once((Language::En, self.en.as_str())).chain(others)
    }

    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        self.versions().map(|(_, text)| text)
    }
}

impl Clause {
    pub fn wording(&self) -> Wording {
        self.wording.clone()
    }
}

impl From<&str> for Wording {
    fn from(en: &str) -> Self {
        Self { en: en.to_owned(), others: BTreeMap::new() }
    }
}

impl FromIterator<(Language, String)> for Wording {
    fn from_iter<I: IntoIterator<Item = (Language, String)>>(versions: I) -> Self {
        let mut others = BTreeMap::from_iter(versions);
        Self { en: others.remove(&Language::En).unwrap_or_default(), others }
    }
}

impl Serialize for Wording {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.versions())
    }
}

impl<'de> Deserialize<'de> for Wording {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(deserializer.deserialize_map(Fields { has_conditions: false })?.wording)
    }
}

impl<'de> Deserialize<'de> for Clause {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Fields { has_conditions: true })
    }
}

/// Reads a table of texts by their languages' codes.
#[derive(Clone, Copy)]
struct Fields {
    has_conditions: bool,
}

impl<'de> Visitor<'de> for Fields {
    type Value = Clause;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a text such as { en = \"…\", fi = \"…\" }")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Clause, A::Error> {
        let (mut versions, mut when) = (BTreeMap::new(), Conditions::new());
        while let Some(field) = map.next_key::<String>()? {
            if self.has_conditions && field == "when" {
                when = map.next_value()?;
            } else {
                versions.extend([map.next_value_seed(Version { field: &field, of: self })?]);
            }
        }
        if !versions.contains_key(&Language::En) {
            return Err(de::Error::missing_field("en"));
        }
        Ok(Clause { wording: versions.into_iter().collect(), when })
    }
}

/// Reads the text under one field. An error that is raised here points at that field's line.
struct Version<'f> {
    field: &'f str,
    of: Fields,
}

impl<'de> DeserializeSeed<'de> for Version<'_> {
    type Value = (Language, String);

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        match (Language::from_code(self.field), String::deserialize(deserializer)) {
            (Some(language), Ok(text)) => Ok((language, text)),
            (Some(language), Err(error)) if Language::BUILT_IN.contains(&language) => Err(error),
            _ => {
                let or_when = if self.of.has_conditions { "`when`, or " } else { "" };
                Err(de::Error::custom(format!(
                    "unknown field `{}`, expected {or_when}a language's code with a text",
                    self.field
                )))
            }
        }
    }
}

//! A site's own texts, in the languages that the gateway speaks.

use serde::{Deserialize, Serialize};

use crate::input::key;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    #[default]
    En,
    Fi,
    Et,
}

impl Language {
    pub fn code(self) -> &'static str {
        match self {
            Self::En => "en",
            Self::Fi => "fi",
            Self::Et => "et",
        }
    }

    pub fn parse(text: &str) -> Option<Self> {
        match key(text).as_str() {
            "" | "EN" | "ENG" | "ENGLISH" => Some(Self::En),
            "FI" | "FIN" | "FINNISH" | "SUOMI" => Some(Self::Fi),
            "ET" | "EST" | "ESTONIAN" | "EESTI" => Some(Self::Et),
            _ => None,
        }
    }
}

/// A text in English and, where the site gives them, Finnish and Estonian.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a text such as { en = \"…\", fi = \"…\" }")]
pub struct Wording {
    pub en: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fi: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub et: Option<String>,
}

impl Wording {
    pub fn text(&self, language: Language) -> &str {
        let translated = match language {
            Language::En => None,
            Language::Fi => self.fi.as_deref(),
            Language::Et => self.et.as_deref(),
        };
        translated.unwrap_or(&self.en)
    }

    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        [Some(self.en.as_str()), self.fi.as_deref(), self.et.as_deref()].into_iter().flatten()
    }
}

impl From<&str> for Wording {
    fn from(en: &str) -> Self {
        Self { en: en.to_owned(), fi: None, et: None }
    }
}

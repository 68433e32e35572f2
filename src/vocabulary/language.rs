//! A language's code. Its words are in a [`Vocabulary`](super::Vocabulary), which may lack them: the
//! store keeps a code after its file has gone.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Language {
    #[default]
    En,
    Fi,
    Et,
    De,
    /// A railway's own file gives this code. A zero fills up one of two letters.
    Added([u8; 3]),
}

impl Language {
    pub const BUILT_IN: &[Self] = &[Self::En, Self::Fi, Self::Et, Self::De];

    /// Reads a code of two or three small letters, whether or not its language is loaded.
    pub fn from_code(code: &str) -> Option<Self> {
        if let Some(built_in) = Self::BUILT_IN.iter().find(|language| language.code() == code) {
            return Some(*built_in);
        }
        if !code.bytes().all(|letter| letter.is_ascii_lowercase()) {
            return None;
        }
        match *code.as_bytes() {
            [first, second] => Some(Self::Added([first, second, 0])),
            [first, second, third] => Some(Self::Added([first, second, third])),
            _ => None,
        }
    }

    pub fn code(&self) -> &str {
        match self {
            Self::En => "en",
            Self::Fi => "fi",
            Self::Et => "et",
            Self::De => "de",
            Self::Added(code) => str::from_utf8(code).unwrap_or_default().trim_end_matches('\0'),
        }
    }

    /// Tells whether every site was written with this language's keywords in mind.
    pub(super) fn is_older_than_sites(self) -> bool {
        matches!(self, Self::En | Self::Fi | Self::Et)
    }

    pub(super) fn built_in_text(self) -> Option<&'static str> {
        match self {
            Self::En => Some(include_str!("languages/en.toml")),
            Self::Fi => Some(include_str!("languages/fi.toml")),
            Self::Et => Some(include_str!("languages/et.toml")),
            Self::De => Some(include_str!("languages/de.toml")),
            Self::Added(_) => None,
        }
    }
}

impl TryFrom<String> for Language {
    type Error = String;

    fn try_from(code: String) -> Result<Self, String> {
        Self::from_code(&code).ok_or_else(|| {
            format!("`{code}` is no language's code. Write two or three small letters, such as cy")
        })
    }
}

impl From<Language> for String {
    fn from(language: Language) -> Self {
        language.code().to_owned()
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code())
    }
}

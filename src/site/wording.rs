//! A site's own texts, in the languages that the gateway speaks.

use serde::{Deserialize, Serialize};

use crate::vocabulary::Language;
use crate::vocabulary::{Keyword, with_translations};

macro_rules! define_wording {
    ($($variant:ident $code:ident,)*) => {
        /// A text in English, and in each other language that the site gives it in.
        #[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(deny_unknown_fields, expecting = "a text such as { en = \"…\", fi = \"…\" }")]
        pub struct Wording {
            pub en: String,
            $(
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub $code: Option<String>,
            )*
        }

        impl Wording {
            fn given_in(&self, language: Language) -> Option<&str> {
                match language {
                    Language::En => Some(&self.en),
                    $(Language::$variant => self.$code.as_deref(),)*
                }
            }
        }

        impl From<&str> for Wording {
            fn from(en: &str) -> Self {
                Self { en: en.to_owned(), $($code: None,)* }
            }
        }

        impl From<Keyword> for Wording {
            fn from(keyword: Keyword) -> Self {
                Self {
                    en: keyword.spelling(Language::En).to_owned(),
                    $($code: Some(keyword.spelling(Language::$variant).to_owned()),)*
                }
            }
        }
    };
}
with_translations!(define_wording);

impl Wording {
    /// Gives the text in that language, or else in English.
    pub fn text(&self, language: Language) -> &str {
        self.given_in(language).unwrap_or(&self.en)
    }

    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        Language::ALL.iter().filter_map(|&language| self.given_in(language))
    }
}

//! Which languages there are.

use serde::{Deserialize, Serialize};

/// Hands the languages besides English to a macro that defines a type with a part for each. A line
/// holds a language's variant and its code, which is also the name of its file.
macro_rules! with_translations {
    ($define:ident) => {
        $define! {
            Fi fi,
            Et et,
        }
    };
}
pub(crate) use with_translations;

macro_rules! define_language {
    ($($variant:ident $code:ident,)*) => {
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "lowercase")]
        pub enum Language {
            #[default]
            En,
            $($variant,)*
        }

        impl Language {
            pub const ALL: &[Self] = &[Self::En, $(Self::$variant,)*];

            pub fn code(self) -> &'static str {
                match self {
                    Self::En => "en",
                    $(Self::$variant => stringify!($code),)*
                }
            }

            pub(super) fn file_text(self) -> &'static str {
                match self {
                    Self::En => include_str!("languages/en.toml"),
                    $(Self::$variant => {
                        include_str!(concat!("languages/", stringify!($code), ".toml"))
                    })*
                }
            }
        }
    };
}
with_translations!(define_language);

impl Language {
    /// Lists the codes for a sentence, as in "en, fi or et".
    pub fn choices() -> String {
        let mut codes: Vec<_> = Self::ALL.iter().map(|language| language.code()).collect();
        let last = codes.pop().unwrap_or_default();
        format!("{} or {last}", codes.join(", "))
    }
}

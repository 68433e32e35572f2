//! The names that a site file gives, and those that a unit may have.

use std::fmt;
use std::ops::Deref;
use std::sync::LazyLock;

use serde::Deserialize;
use toml::Spanned;

use crate::input::key;

/// In capitals these would pass for the gateway's own word on a permit, in one of its languages.
pub const RESERVED: [&str; 9] = [
    "NOT YET VALID",
    "IN FORCE",
    "ENDED",
    "EI VIELÄ LUPA",
    "VOIMASSA",
    "PÄÄTTYI",
    "POLE VEEL LUBA",
    "KEHTIB",
    "LÕPPES",
];

pub const MAX_UNIT_CHARS: usize = 12;

/// A unit is one word, short enough to leave an offer within one SMS, and none of [`RESERVED`].
pub fn is_unit(word: &str) -> bool {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "-/+".contains(c));
    let spelling = key(word);
    static RESERVED_KEYS: LazyLock<[String; 9]> = LazyLock::new(|| RESERVED.map(key));
    let is_reserved = RESERVED_KEYS.iter().any(|words| spelling.contains(words));
    is_plain && !is_reserved && !spelling.is_empty() && word.chars().count() <= MAX_UNIT_CHARS
}

/// A name in a site file, which remembers where it stands so that an error can point at it.
#[derive(Debug, Clone, Deserialize)]
#[serde(transparent)]
pub struct Name(Spanned<String>);

impl Name {
    pub(super) fn new(name: &str, offset: usize) -> Self {
        Self(Spanned::new(offset..offset, name.to_owned()))
    }

    pub fn offset(&self) -> usize {
        self.0.span().start
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        self.0.get_ref()
    }
}

impl<T: Deref<Target = str>> PartialEq<T> for Name {
    fn eq(&self, other: &T) -> bool {
        **self == **other
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

//! The names that a site file gives, and those that a unit may have.

use std::fmt;
use std::ops::Deref;

use serde::Deserialize;
use toml::Spanned;

use super::Site;
use super::ids::Id;
use crate::input::key;

pub const MAX_UNIT_CHARS: usize = 12;

impl Site {
    /// A unit is one word, short enough to leave an offer within one SMS, with no reserved word in it.
    pub fn is_unit(&self, word: &str) -> bool {
        let is_plain = word.chars().all(|c| c.is_alphanumeric() || "-/+".contains(c));
        let fits = !key(word).is_empty() && word.chars().count() <= MAX_UNIT_CHARS;
        is_plain && fits && !self.vocabulary.holds_reserved_words(word)
    }
}

/// A name in a site file, which remembers where it stands so that an error can point at it. It reads
/// as the id that it holds, or else as text.
#[derive(Debug, Clone, Deserialize)]
#[serde(transparent)]
pub struct Name<T = String>(Spanned<T>);

impl Name {
    pub(super) fn new(name: &str, offset: usize) -> Self {
        Self(Spanned::new(offset..offset, name.to_owned()))
    }
}

impl<T: AsRef<str>> Name<T> {
    pub fn offset(&self) -> usize {
        self.0.span().start
    }

    pub fn as_str(&self) -> &str {
        self.0.get_ref().as_ref()
    }
}

impl<T: Id> Name<T> {
    pub(super) fn untyped(&self) -> Name {
        Name::new(self.as_str(), self.offset())
    }

    pub fn cloned(&self) -> T {
        self.0.get_ref().clone()
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        self.0.get_ref()
    }
}

impl<T: Id> Deref for Name<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.get_ref()
    }
}

impl<T: Deref<Target = str>> PartialEq<T> for Name {
    fn eq(&self, other: &T) -> bool {
        **self == **other
    }
}

impl<T: Id> PartialEq for Name<T> {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl<T: AsRef<str>> fmt::Display for Name<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

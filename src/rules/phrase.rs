//! What is to be said, without the words: a catalogue's key and the values to put in.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Code, PermitNumber};
use crate::site::{Location, PersonId, PlaceId, SectionId, ShownSpeed, SpeedUnit, UnitId, Wording};

/// The functions in [`say`](super::say) build these. Alarms and reasons are stored in this form, so
/// a key and its values stay in the catalogues for good.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Phrase {
    pub key: Cow<'static, str>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub values: BTreeMap<Cow<'static, str>, Arg>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Arg {
    Text(String),
    Code(Code),
    /// A speed in mph. Its unit takes the place of the `km/h` that a catalogue has after its gap.
    Mph(u32),
    Wording(Wording),
    Phrase(Phrase),
    /// Its parts are parted by spaces.
    Run(Vec<Arg>),
    /// Its parts are parted by commas.
    List(Vec<Arg>),
}

impl Phrase {
    /// Masks every code, so that what was meant for one person can be passed on to another.
    pub fn without_codes(self) -> Self {
        let values = self.values.into_iter().map(|(name, value)| (name, value.without_codes()));
        Self { key: self.key, values: values.collect() }
    }

    /// Finds the code that it quotes, however deep.
    pub(super) fn code(&self) -> Option<Code> {
        self.values.values().find_map(Arg::code)
    }

    /// Gives the parts of one of its values.
    pub(super) fn parts(&self, name: &str) -> &[Arg] {
        match self.values.get(name) {
            Some(Arg::Run(parts) | Arg::List(parts)) => parts,
            Some(only) => std::slice::from_ref(only),
            None => &[],
        }
    }
}

impl Arg {
    /// Lists all that people or a site file have written in it, however deep.
    pub(super) fn written(&self) -> Vec<&str> {
        match self {
            Self::Text(text) => vec![text],
            Self::Wording(wording) => wording.spellings().collect(),
            Self::Phrase(phrase) => phrase.values.values().flat_map(Self::written).collect(),
            Self::Run(parts) | Self::List(parts) => parts.iter().flat_map(Self::written).collect(),
            Self::Code(_) | Self::Mph(_) => Vec::new(),
        }
    }

    fn code(&self) -> Option<Code> {
        match self {
            Self::Code(code) => Some(*code),
            Self::Phrase(phrase) => phrase.code(),
            Self::Run(parts) | Self::List(parts) => parts.iter().find_map(Self::code),
            Self::Text(_) | Self::Mph(_) | Self::Wording(_) => None,
        }
    }

    fn without_codes(self) -> Self {
        let each = |parts: Vec<Self>| parts.into_iter().map(Self::without_codes).collect();
        match self {
            Self::Code(_) => Code::MASK.into(),
            Self::Phrase(phrase) => phrase.without_codes().into(),
            Self::Run(parts) => Self::Run(each(parts)),
            Self::List(parts) => Self::List(each(parts)),
            Self::Text(_) | Self::Mph(_) | Self::Wording(_) => self,
        }
    }

    pub fn run<T: Into<Self>>(parts: impl IntoIterator<Item = T>) -> Self {
        Self::Run(parts.into_iter().map(Into::into).collect())
    }

    pub fn list<T: Into<Self>>(parts: impl IntoIterator<Item = T>) -> Self {
        Self::List(parts.into_iter().map(Into::into).collect())
    }
}

macro_rules! shown_as_text {
    ($($shown:ty),*) => {$(
        impl From<$shown> for Arg {
            fn from(value: $shown) -> Self {
                Self::Text(value.to_string())
            }
        }
    )*};
}

shown_as_text!(&str, &String, String, u16, u32, u64, usize, PermitNumber);
shown_as_text!(&Location, &PersonId, &PlaceId, &SectionId, &UnitId, Location, PersonId, UnitId);

/// A speed in km/h is its figure alone, since a catalogue's sentence gives that unit. So a stored
/// phrase keeps the unit that it was made in, whatever its site counts in later.
impl From<ShownSpeed> for Arg {
    fn from(speed: ShownSpeed) -> Self {
        match speed.unit {
            SpeedUnit::Kmh => speed.figure.into(),
            SpeedUnit::Mph => Self::Mph(speed.figure),
        }
    }
}

impl From<Code> for Arg {
    fn from(code: Code) -> Self {
        Self::Code(code)
    }
}

impl From<Wording> for Arg {
    fn from(wording: Wording) -> Self {
        Self::Wording(wording)
    }
}

impl From<Phrase> for Arg {
    fn from(phrase: Phrase) -> Self {
        Self::Phrase(phrase)
    }
}

impl<T: Into<Self>> From<Option<T>> for Arg {
    fn from(part: Option<T>) -> Self {
        Self::run(part)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_code_is_left_in_a_phrase_however_deep() {
        let phrase = |value| Phrase { key: "key".into(), values: [("value".into(), value)].into() };
        let nested = |value| phrase(Arg::list([Arg::run([phrase(value)])]));
        let code = Code::parse("4821").unwrap();
        assert_eq!(nested(code.into()).without_codes(), nested(Code::MASK.into()));
    }
}

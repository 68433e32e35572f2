//! Facts that a request gives as keyword and value, such as `TRACK 3`.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Name, Wording};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Detail {
    pub id: Name,
    pub keyword: Wording,
    pub shape: Shape,
    /// What a `choice` is one of.
    #[serde(default)]
    pub values: Vec<String>,
    /// Other spellings of those values.
    #[serde(default)]
    pub aliases: BTreeMap<String, String>,
    shown: Option<Shown>,
}

/// In which messages a detail's value appears.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shown {
    Always,
    /// The value appears in steps and the offer alone.
    Once,
    /// Someone who must repeat the value has to find it out for themselves.
    Never,
}

impl Detail {
    /// Free text would make every message long, so it is shown once unless the site says otherwise.
    pub fn shown(&self) -> Shown {
        match (self.shown, self.shape) {
            (Some(shown), _) => shown,
            (None, Shape::Text) => Shown::Once,
            (None, _) => Shown::Always,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shape {
    /// The keyword alone.
    Flag,
    Choice,
    Number,
    /// A time of day.
    Time,
    /// Someone who works at the site.
    Person,
    /// Words, up to the next keyword.
    Text,
}

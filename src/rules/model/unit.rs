//! The record of where units are. People write it; nothing else clears it.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::PermitNumber;
use crate::input::key;

pub const MAX_SIGHTINGS: usize = 64;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unit {
    pub name: String,
    /// While it holds a permit, where it set out from.
    pub whereabouts: Whereabouts,
    pub since: Timestamp,
    /// It may have left under another number. It still takes its track, but gives no origin.
    pub is_void: bool,
    /// The permit whose end wrote this, and whose code may correct it.
    pub left_by: Option<PermitNumber>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Whereabouts {
    /// A place or a section.
    At(String),
    Unplaced(Reach),
}

/// Word that a unit may be somewhere else than the record has it. It came with no code, so it stands
/// beside the record and frees nothing, until the record is next written.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sighting {
    pub unit: String,
    /// A place or a section.
    pub at: String,
    /// Empty for a former record that no crew wrote.
    pub by: String,
    pub since: Timestamp,
}

/// All the track that a unit may be on.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reach {
    pub sections: Vec<String>,
    pub places: Vec<String>,
}

/// What a request's origin rests on.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Origin {
    /// `FROM`, a slot, or the place that shunting and works name.
    #[default]
    Stated,
    /// The unit's record or its permit.
    Recorded,
    /// The permit would be the same from each of these other places, so nobody was asked.
    Assumed { or_from: Vec<String> },
}

/// Another unit that a permit may meet.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Encounter {
    pub unit: String,
    /// A place or a section.
    pub at: String,
    pub presence: Presence,
    pub room: Room,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Presence {
    Stands,
    /// The place is on that permit, whose crew has read back "do not move".
    HaltedUnder(PermitNumber),
    MovesUnder(PermitNumber),
    /// It is unplaced.
    MayBe,
    /// Someone has said so, and the record does not.
    Sighted,
}

impl Presence {
    pub fn has_permit(self) -> bool {
        matches!(self, Self::HaltedUnder(_) | Self::MovesUnder(_))
    }

    pub fn is_certain(self) -> bool {
        !matches!(self, Self::MayBe | Self::Sighted)
    }
}

/// What an encounter means for the permit, the mildest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Room {
    /// A track is free beside it. The offer names it.
    Enough,
    /// The site does not say whether there is. The permit names it.
    Unknown,
    /// The two share a track, as the site allows or as they do already. The permit says so.
    Shared,
    /// They may share a track, if the controller agrees.
    ByController,
    /// The permit is refused.
    None,
}

impl Unit {
    pub fn is_called(&self, name: &str) -> bool {
        is_same_unit(&self.name, name)
    }

    /// `None` where it is unplaced.
    pub fn location(&self) -> Option<&str> {
        match &self.whereabouts {
            Whereabouts::At(location) => Some(location),
            Whereabouts::Unplaced(_) => None,
        }
    }

    /// Every place and section that it may be at.
    pub fn locations(&self) -> Vec<&str> {
        match &self.whereabouts {
            Whereabouts::At(location) => vec![location],
            Whereabouts::Unplaced(reach) => {
                reach.places.iter().chain(&reach.sections).map(String::as_str).collect()
            }
        }
    }
}

impl Whereabouts {
    pub fn includes(&self, location: &str) -> bool {
        match self {
            Self::At(own) => own == location,
            Self::Unplaced(reach) => reach.includes(location),
        }
    }
}

impl Reach {
    pub fn includes(&self, location: &str) -> bool {
        self.sections.iter().chain(&self.places).any(|own| own == location)
    }

    pub fn widened_by(mut self, other: &Self) -> Self {
        for (own, more) in
            [(&mut self.sections, &other.sections), (&mut self.places, &other.places)]
        {
            for name in more {
                if !own.contains(name) {
                    own.push(name.clone());
                }
            }
        }
        self
    }
}

/// `Dv12-2501` and `dv12 2501` are one unit.
pub fn is_same_unit(one: &str, other: &str) -> bool {
    one == other || key(one) == key(other)
}

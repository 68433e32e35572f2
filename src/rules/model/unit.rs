//! The record of where units are. People write it; nothing else clears it.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::PermitNumber;
use crate::site::{Location, PersonId, PlaceId, SectionId, UnitId, listed};

pub const MAX_SIGHTINGS: usize = 64;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unit {
    pub name: UnitId,
    /// While the unit holds a permit, this is where it set out from.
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
    At(Location),
    Unplaced(Reach),
}

/// Word that a unit may be somewhere else than the record has it. It came with no code, so it stands
/// beside the record and frees nothing, until the record is next written.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sighting {
    pub unit: UnitId,
    pub at: Location,
    /// This is empty for a former record that no crew wrote.
    pub by: PersonId,
    pub since: Timestamp,
}

/// All the track that a unit may be on.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reach {
    pub sections: Vec<SectionId>,
    pub places: Vec<PlaceId>,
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
    Assumed { or_from: Vec<Location> },
}

/// Another unit that a permit may meet.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Encounter {
    pub unit: UnitId,
    pub at: Location,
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

impl Encounter {
    pub fn new(unit: &UnitId, at: &Location, presence: Presence, room: Room) -> Self {
        Self { unit: unit.clone(), at: at.clone(), presence, room }
    }
}

impl Presence {
    pub fn has_permit(self) -> bool {
        matches!(self, Self::HaltedUnder(_) | Self::MovesUnder(_))
    }

    pub fn may_move(self) -> bool {
        matches!(self, Self::MovesUnder(_))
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
    #[serde(rename = "none")]
    Lacking,
}

impl Unit {
    pub fn is_called(&self, name: &UnitId) -> bool {
        self.name.is_same_as(name)
    }

    pub fn is_at(&self, location: &Location) -> bool {
        self.location() == Some(location)
    }

    pub fn is_unplaced(&self) -> bool {
        self.location().is_none()
    }

    /// The result is `None` where the unit is unplaced.
    pub fn location(&self) -> Option<&Location> {
        match &self.whereabouts {
            Whereabouts::At(location) => Some(location),
            Whereabouts::Unplaced(_) => None,
        }
    }

    /// Lists every place and section that the unit may be at.
    pub fn locations(&self) -> Vec<&Location> {
        match &self.whereabouts {
            Whereabouts::At(location) => vec![location],
            Whereabouts::Unplaced(reach) => reach.locations().collect(),
        }
    }
}

impl Whereabouts {
    pub fn includes(&self, location: &Location) -> bool {
        match self {
            Self::At(own) => own == location,
            Self::Unplaced(reach) => reach.includes(location),
        }
    }
}

impl Reach {
    /// Lists its places, and then its sections.
    pub fn locations(&self) -> impl Iterator<Item = &Location> {
        let places = self.places.iter().map(PlaceId::location);
        places.chain(self.sections.iter().map(SectionId::location))
    }

    pub fn includes(&self, location: &Location) -> bool {
        self.locations().any(|own| own == location)
    }

    pub fn widened_by(mut self, other: &Self) -> Self {
        add_missing(&mut self.sections, &other.sections);
        add_missing(&mut self.places, &other.places);
        self
    }

    /// Names its sections, for a text.
    pub fn in_words(&self) -> String {
        listed(&self.sections, ", ")
    }
}

pub fn add_missing<T: Clone + PartialEq>(own: &mut Vec<T>, more: &[T]) {
    for id in more {
        if !own.contains(id) {
            own.push(id.clone());
        }
    }
}

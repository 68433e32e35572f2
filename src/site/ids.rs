//! The names that the rules compare. Each kind has a type of its own, so that a unit cannot be
//! taken for a place. All are stored as plain strings, and are cheap to clone.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Name;
use crate::input::same_key;

/// What every id is. It can be read as text, but is never compared with text.
pub trait Id: Clone + AsRef<str> {}

macro_rules! id {
    ($(#[$doc:meta])* $id:ident($inner:ty) reads as $target:ty) => {
        $(#[$doc])*
        #[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $id($inner);

        impl Id for $id {}

        impl Deref for $id {
            type Target = $target;

            fn deref(&self) -> &$target {
                &self.0
            }
        }

        impl AsRef<str> for $id {
            fn as_ref(&self) -> &str {
                self
            }
        }

        impl From<&str> for $id {
            fn from(name: &str) -> Self {
                Self(name.into())
            }
        }

        impl fmt::Display for $id {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self)
            }
        }

        impl fmt::Debug for $id {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        comparable!($id, &$id);
        comparable!($id, Name<$id>);
        #[cfg(test)]
        comparable!($id, &str);
        #[cfg(test)]
        comparable!($id, str);
        #[cfg(test)]
        comparable!($id, String);
    };
}

macro_rules! comparable {
    ($one:ty, $other:ty) => {
        impl PartialEq<$other> for $one {
            fn eq(&self, other: &$other) -> bool {
                same_text(self, other)
            }
        }

        impl PartialEq<$one> for $other {
            fn eq(&self, other: &$one) -> bool {
                same_text(self, other)
            }
        }
    };
}

id! {
    /// A site's `id`, such as `olli-porvoo`.
    SiteId(Arc<str>) reads as str
}

id! {
    /// A person's name, as `people.csv` spells it.
    PersonId(Arc<str>) reads as str
}

id! {
    /// A unit's number, as someone wrote it. `==` compares the spelling; see
    /// [`UnitId::is_same_as`].
    UnitId(Arc<str>) reads as str
}

id! {
    /// A place or a section, by its proper name. A unit may stand at either, and be sent to either.
    /// A road user is sent to a level crossing.
    Location(Arc<str>) reads as str
}

id! {
    /// The proper name of a station or a halt.
    PlaceId(Location) reads as Location
}

id! {
    /// The `id` of a stretch of track that one permit at a time may hold.
    SectionId(Location) reads as Location
}

comparable!(Location, PlaceId);
comparable!(Location, SectionId);
comparable!(Location, Name<PlaceId>);
comparable!(Location, Name<SectionId>);

fn same_text(one: &str, other: &str) -> bool {
    one == other
}

impl UnitId {
    /// `Dv12-2501` and `dv12 2501` are one unit.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self == other || same_key(self, other)
    }
}

impl PlaceId {
    pub fn location(&self) -> &Location {
        &self.0
    }
}

impl SectionId {
    pub fn location(&self) -> &Location {
        &self.0
    }
}

/// Gives the ids as text, with `separator` between them.
pub fn listed<'i, T: Id + 'i>(ids: impl IntoIterator<Item = &'i T>, separator: &str) -> String {
    ids.into_iter().map(T::as_ref).collect::<Vec<_>>().join(separator)
}

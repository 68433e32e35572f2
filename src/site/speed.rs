//! A speed, and the one way in which it is written.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A speed is stored, and given in JSON, as a whole number of km/h.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Speed(u32);

impl Speed {
    pub const STOP: Self = Self(0);
    /// Without train protection nothing may run faster, whatever a site file or a signal says.
    pub const MAX: Self = Self(80);

    pub const fn from_kmh(kmh: u32) -> Self {
        Self(kmh)
    }

    pub const fn kmh(self) -> u32 {
        self.0
    }
}

/// A speed is written with its unit, as in `35 km/h`. A catalogue gives the unit in its own
/// sentence.
impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} km/h", self.0)
    }
}

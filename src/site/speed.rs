//! A speed, and the units in which people count it.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::vocabulary::SpeedWords;

const MM_IN_A_KM: u64 = 1_000_000;
const MM_IN_A_MILE: u64 = 1_609_344;

/// A speed is stored, and given in JSON, as a whole number of km/h. People see it only through
/// [`SpeedUnit::show`], so that no figure reaches them in a unit that is not their site's.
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

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum SpeedUnit {
    #[default]
    #[serde(rename = "km/h")]
    Kmh,
    #[serde(rename = "mph")]
    Mph,
}

/// A speed as people read it, such as `15 mph`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ShownSpeed {
    pub figure: u32,
    pub unit: SpeedUnit,
}

impl SpeedUnit {
    /// Gives the speed that a figure in this unit stands for, rounded down to whole km/h.
    pub fn speed(self, figure: u32) -> Speed {
        let kmh = u64::from(figure) * self.mm_an_hour() / MM_IN_A_KM;
        Speed(u32::try_from(kmh).unwrap_or(u32::MAX))
    }

    /// Gives the highest figure that stands for no more than `speed`. A figure that was given in
    /// this unit so comes back as it was.
    pub fn show(self, speed: Speed) -> ShownSpeed {
        let just_below_next_kmh = (u64::from(speed.0) + 1) * MM_IN_A_KM - 1;
        ShownSpeed { figure: self.whole_figure(just_below_next_kmh), unit: self }
    }

    /// Lowers a limit that is exact in km/h, such as a signal's, to a whole figure in this unit.
    pub fn round_down(self, limit: Speed) -> Speed {
        self.speed(self.whole_figure(u64::from(limit.0) * MM_IN_A_KM))
    }

    pub fn other(self) -> Self {
        match self {
            Self::Kmh => Self::Mph,
            Self::Mph => Self::Kmh,
        }
    }

    pub fn is_kmh(&self) -> bool {
        *self == Self::Kmh
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Kmh => "km/h",
            Self::Mph => "mph",
        }
    }

    /// Lists the ways in which people write it, in any language.
    pub fn spellings(self, known: &SpeedWords) -> impl Iterator<Item = &str> {
        match self {
            Self::Kmh => known.metric_units.iter(),
            Self::Mph => known.mile_units.iter(),
        }
    }

    fn mm_an_hour(self) -> u64 {
        match self {
            Self::Kmh => MM_IN_A_KM,
            Self::Mph => MM_IN_A_MILE,
        }
    }

    fn whole_figure(self, mm_an_hour: u64) -> u32 {
        u32::try_from(mm_an_hour / self.mm_an_hour()).unwrap_or(u32::MAX)
    }
}

impl fmt::Display for ShownSpeed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.figure, self.unit.symbol())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_figure_comes_back_as_it_was_given() {
        for unit in [SpeedUnit::Kmh, SpeedUnit::Mph] {
            for figure in 0..=1000 {
                assert_eq!(unit.show(unit.speed(figure)).figure, figure);
            }
        }
        let stored = [5, 10, 15, 18, 25, 50].map(|mph| SpeedUnit::Mph.speed(mph).kmh());
        assert_eq!(stored, [8, 16, 24, 28, 40, 80]);
    }

    #[test]
    fn a_limit_in_kmh_is_never_rounded_up() {
        for kmh in 0..=400 {
            let mph = SpeedUnit::Mph.show(SpeedUnit::Mph.round_down(Speed(kmh))).figure;
            assert_eq!(f64::from(mph), (f64::from(kmh) / 1.609_344).floor());
            assert_eq!(SpeedUnit::Kmh.round_down(Speed(kmh)), Speed(kmh));
        }
    }
}

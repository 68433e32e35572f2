//! What a sensor watches, and what it can say about it.

use serde::{Deserialize, Serialize};

use super::{PersonId, SectionId, Site, SpeedUnit};
use crate::input::{key, same_key};

/// Over this many m/s the wind is strong, unless the site or the sensor sets another limit.
const STRONG_WIND: f64 = 15.0;

#[derive(Debug, Clone, PartialEq)]
pub struct Sensor {
    pub id: String,
    pub watches: Watch,
    /// The section, points, gate, crossing, signal or place, by its proper name.
    pub subject: String,
    /// The limit of the wind in m/s, or of the speed in `speeds_in`.
    pub limit: Option<f64>,
    /// Its site's unit, in which it measures speeds and words a signal's aspect.
    pub speeds_in: SpeedUnit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Watch {
    Section,
    Points,
    Gate,
    Crossing,
    Wind,
    Speed,
    Signal,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reading {
    #[default]
    Unknown,
    Good,
    Bad,
}

/// Each kind's name in `watches`, and its words for a good and a bad reading.
const WORDS: [(Watch, &str, &str, &str); 7] = [
    (Watch::Section, "section", "clear", "occupied"),
    (Watch::Points, "points", "normal", "reversed"),
    (Watch::Gate, "gate", "ok", "tripped"),
    (Watch::Crossing, "crossing", "ok", "failed"),
    (Watch::Wind, "wind", "calm", "strong"),
    (Watch::Speed, "speed", "ok", "overspeed"),
    (Watch::Signal, "signal", "ok", "failed"),
];

impl Watch {
    pub fn word(self, reading: Reading) -> &'static str {
        let words = WORDS.iter().find(|(watch, ..)| *watch == self);
        match (reading, words) {
            (Reading::Good, Some((.., good, _))) => good,
            (Reading::Bad, Some((.., bad))) => bad,
            _ => "unknown",
        }
    }

    pub fn reading(self, word: &str) -> Option<Reading> {
        [Reading::Good, Reading::Bad, Reading::Unknown]
            .into_iter()
            .find(|&reading| key(self.word(reading)) == key(word))
    }
}

impl Sensor {
    pub fn is_on_one_of(&self, sections: &[SectionId]) -> bool {
        sections.iter().any(|id| id.as_ref() == self.subject)
    }

    /// A sensor signs its own warnings, where a person would.
    pub fn as_author(&self) -> PersonId {
        self.id.as_str().into()
    }

    /// `watches` is such as `section:line`.
    pub fn new(id: &str, watches: &str, site: &Site) -> Result<Self, String> {
        let (kind, subject) = watches.split_once(':').unwrap_or((watches, ""));
        let Some(&(watches, ..)) = WORDS.iter().find(|(_, name, ..)| same_key(name, kind)) else {
            return Err(format!(
                "nothing watches `{kind}`. Write one of: {}",
                WORDS.map(|(_, name, ..)| name).join(", ")
            ));
        };
        let known: Vec<&str> = match watches {
            Watch::Section => site.sections.iter().map(|section| section.id.as_str()).collect(),
            Watch::Crossing => site.crossings.iter().map(|crossing| &*crossing.name).collect(),
            _ => vec![subject.trim()],
        };
        // Only a wind sensor may go without a subject.
        let may_be_blank = watches == Watch::Wind;
        let is_meant = |name: &str| same_key(name, subject) && (may_be_blank || !name.is_empty());
        let Some(&proper_name) = known.iter().find(|name| is_meant(name)) else {
            return Err(format!(
                "{} has no {kind} `{subject}`. Write {kind}: and its name ({})",
                site.id,
                known.join(", ")
            ));
        };
        let limit = site_limit(watches, site);
        Ok(Self {
            id: id.to_owned(),
            watches,
            subject: proper_name.to_owned(),
            limit,
            speeds_in: site.speeds_in,
        })
    }
}

/// Gives the limit of a sensor that sets none of its own.
fn site_limit(watches: Watch, site: &Site) -> Option<f64> {
    match (watches, &site.securing) {
        (Watch::Wind, Some(securing)) => Some(securing.strong_wind_ms.into()),
        (Watch::Wind, None) => Some(STRONG_WIND),
        (Watch::Speed, _) => Some(site.show_speed(site.usual_speed()).figure.into()),
        _ => None,
    }
}

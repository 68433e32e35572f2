//! What a sensor watches, and what it can say about it.

use serde::{Deserialize, Serialize};

use super::{PersonId, SectionId, Site};
use crate::input::key;

/// Over this many m/s the wind is strong, unless the site or the sensor sets another limit.
const STRONG_WIND: f64 = 15.0;

#[derive(Debug, Clone, PartialEq)]
pub struct Sensor {
    pub id: String,
    pub watches: Watch,
    /// The section, points, gate, crossing, signal or place, by its proper name.
    pub subject: String,
    /// For wind in m/s, and for speed in km/h.
    pub limit: Option<f64>,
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
        match (WORDS.iter().find(|(watch, ..)| *watch == self), reading) {
            (Some((_, _, good, _)), Reading::Good) => good,
            (Some((.., bad)), Reading::Bad) => bad,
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
        let Some(&(watches, ..)) = WORDS.iter().find(|(_, name, ..)| key(name) == key(kind)) else {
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
        let found = known
            .iter()
            .find(|name| key(name) == key(subject) && (watches == Watch::Wind || !name.is_empty()));
        let subject = found.ok_or_else(|| {
            format!(
                "{} has no {kind} `{subject}`. Write {kind}: and its name ({})",
                site.id,
                known.join(", ")
            )
        })?;
        let limit = match watches {
            Watch::Wind => {
                Some(site.securing.as_ref().map_or(STRONG_WIND, |s| s.strong_wind_ms.into()))
            }
            Watch::Speed => Some(f64::from(site.speed.get_ref().kmh())),
            _ => None,
        };
        Ok(Self { id: id.to_owned(), watches, subject: (*subject).to_owned(), limit })
    }
}

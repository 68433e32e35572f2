//! What terminals are shown. These shapes are the JSON of `lineclear status`: add, never remove.

use std::collections::BTreeMap;
use std::fmt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::journal::Delivery;
use crate::rules::{Phase, Priority, Slot, Wagons};
use crate::safety::signals::Aspect;
use crate::site::calendar::local_time;
use crate::site::{DateStyle, EmergencyNumber, Form, Reading, Speed, SpeedUnit, Verb};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    pub sites: Vec<SiteStatus>,
    pub alarms: Vec<AlarmStatus>,
    pub links: Vec<LinkStatus>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SiteStatus {
    pub id: String,
    pub name: String,
    pub time_zone: String,
    /// The unit in which people are shown each `speed_kmh`.
    #[serde(default)]
    pub speeds_in: SpeedUnit,
    #[serde(default)]
    pub dates: DateStyle,
    #[serde(default)]
    pub emergency_number: EmergencyNumber,
    pub state: Openness,
    pub closed_for: Option<String>,
    pub restrictions: Vec<RestrictionStatus>,
    pub permits: Vec<PermitStatus>,
    pub bookings: Vec<BookingStatus>,
    pub sensors: Vec<SensorStatus>,
    /// The site works with a green, a yellow and a red card.
    #[serde(default)]
    pub has_cards: bool,
    pub red_card: bool,
    /// The slots of the latest day permit.
    pub slots: Vec<Slot>,
    pub on_duty: Option<String>,
    pub wagons: Vec<Wagons>,
    /// The unplaced units come first, then those on the running line.
    #[serde(default)]
    pub units: Vec<UnitStatus>,
    /// Units that may be somewhere else than `units` has them, by a word that came with no code.
    #[serde(default)]
    pub sightings: Vec<UnitStatus>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct UnitStatus {
    pub unit: String,
    /// A place or a section; `None` if it is unplaced. Under a permit, where it set out from.
    pub place: Option<String>,
    pub since: Timestamp,
    /// The sections that it may be on, if it is unplaced.
    pub may_be_on: Vec<String>,
    /// It may have left under another number.
    pub void: bool,
    /// It is off the running line.
    pub stabled: bool,
    /// The permit that it is out under.
    pub permit: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Openness {
    Open,
    Closed,
    Suspended,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct RestrictionStatus {
    pub number: u32,
    pub reason: String,
    /// A restriction without a yellow card is a warning.
    pub yellow_card: bool,
    pub speed_kmh: Option<Speed>,
    pub crossing: Option<String>,
    /// One with no stretch holds on the whole site.
    #[serde(default)]
    pub stretch: Option<StretchStatus>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StretchStatus {
    /// Each end is a place, or a distance as the site writes it.
    pub from: String,
    pub to: String,
    /// The sections that it lies in. If the site file no longer tells, these are all of them.
    pub sections: Vec<String>,
    /// The places along it, if both of its ends are places.
    pub places: Option<Vec<String>>,
    /// Its ends in metres from the line's zero, the lower first, if the site file tells.
    pub metres: Option<(u32, u32)>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct PermitStatus {
    pub number: u32,
    pub state: Phase,
    pub holder: String,
    pub unit: String,
    pub sections: Vec<String>,
    pub keeps_clear: Vec<String>,
    /// Its holder has been told not to move.
    pub standing: bool,
    pub kind: String,
    pub from: String,
    pub to: String,
    /// All that the trip calls at.
    pub way: Vec<String>,
    #[serde(default)]
    pub verb: Verb,
    /// The places at which it takes a track.
    #[serde(default)]
    pub places: Vec<String>,
    /// The last place that its whole unit has passed. `sections` and `places` are what is left.
    #[serde(default)]
    pub passed: Option<String>,
    /// Where it set out from. `from` moves on as places are passed.
    #[serde(default)]
    pub origin: String,
    /// The limits of works.
    #[serde(default)]
    pub stretch: Option<StretchStatus>,
    pub details: BTreeMap<String, String>,
    pub form: Option<Form>,
    pub asked_at: Timestamp,
    /// When it came into its present state.
    pub since: Timestamp,
    pub start_by: Option<Timestamp>,
    pub speed_kmh: Option<Speed>,
    pub notices: Vec<String>,
    /// What its texts say of other units, and of its own record.
    #[serde(default)]
    pub units_ahead: Vec<String>,
    pub return_items: Vec<String>,
    /// The role whose turn it is, and the people who have been asked.
    pub waits_for: Option<String>,
    pub asked: Vec<String>,
    pub chain: Vec<StepStatus>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StepStatus {
    pub role: String,
    pub items: Vec<String>,
    /// This is `None` until the step is confirmed.
    pub by: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct BookingStatus {
    pub number: u32,
    pub person: String,
    pub start: Timestamp,
    pub end: Timestamp,
    pub work: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SensorStatus {
    pub id: String,
    pub state: String,
    /// The reading, with a bad one remembered and a controller's override applied.
    pub counts_as: Reading,
    pub overridden: bool,
    /// What a signal shows.
    pub aspect: Option<Aspect>,
    /// The section that a detector watches.
    #[serde(default)]
    pub section: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct AlarmStatus {
    pub id: u32,
    pub text: String,
    pub acknowledged: bool,
    pub priority: Priority,
    pub site: Option<String>,
    pub at: Timestamp,
    pub count: u32,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct LinkStatus {
    pub name: String,
    pub up: bool,
    pub detail: String,
    pub signal_dbm: Option<i16>,
}

/// A text, with its codes hidden.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    pub id: u64,
    pub at: Timestamp,
    pub person: String,
    pub text: String,
    /// This is `None` for a text that came in.
    pub delivery: Option<Delivery>,
}

impl Openness {
    pub fn word(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Closed => "closed",
            Self::Suspended => "suspended",
        }
    }
}

impl SiteStatus {
    pub fn zone(&self) -> jiff::tz::TimeZone {
        jiff::tz::TimeZone::get(&self.time_zone).unwrap_or(jiff::tz::TimeZone::UTC)
    }

    pub fn date_and_clock(&self, at: Timestamp) -> String {
        local_time(&self.zone(), at, &format!("{} %H:%M", self.dates.full_format()))
    }

    pub fn clock(&self, at: Timestamp) -> String {
        local_time(&self.zone(), at, "%H:%M")
    }

    /// Gives the site's name for that sort of restriction.
    pub fn name_of(&self, restriction: &RestrictionStatus) -> &'static str {
        match (restriction.yellow_card, self.has_cards) {
            (true, true) => "Yellow card",
            (true, false) => "Restriction",
            (false, _) => "Warning",
        }
    }

    pub fn name_of_day_permit(&self) -> &'static str {
        if self.has_cards { "RED CARD" } else { "DAY PERMIT" }
    }

    /// Gives words such as `max 30 km/h`.
    pub fn max(&self, speed: Speed) -> String {
        format!("max {}", self.speeds_in.show(speed))
    }

    /// Gives the units whose place no permit shows. Works may go on elsewhere under a unit's number.
    pub fn standing_units(&self) -> impl Iterator<Item = &UnitStatus> {
        let is_shown = |unit: &UnitStatus| {
            let permit = self.permits.iter().find(|permit| Some(permit.number) == unit.permit);
            match (permit, &unit.place) {
                (Some(permit), Some(place)) => {
                    permit.standing || permit.way.contains(place) || permit.needs(place)
                }
                (permit, _) => permit.is_some(),
            }
        };
        self.sightings.iter().chain(self.units.iter().filter(move |unit| !is_shown(unit)))
    }
}

impl fmt::Display for StretchStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "between {} and {}", self.from, self.to)
    }
}

impl AlarmStatus {
    pub fn is_open_danger_at(&self, site: &str) -> bool {
        self.priority == Priority::Danger
            && !self.acknowledged
            && self.site.as_ref().is_none_or(|id| id == site)
    }
}

impl UnitStatus {
    /// Gives words such as `1910 at Hinthaara`.
    pub fn words(&self) -> String {
        match &self.place {
            Some(place) if self.void => format!("{} at {place} (may have left)", self.unit),
            Some(place) => format!("{} at {place}", self.unit),
            None => format!("{} UNPLACED on {}", self.unit, self.may_be_on.join(", ")),
        }
    }
}

impl PermitStatus {
    /// Says whether it reserves the section, or keeps it clear.
    pub fn needs(&self, section: &str) -> bool {
        self.state != Phase::Requested
            && self.sections.iter().chain(&self.keeps_clear).any(|id| id == section)
    }

    /// Says whether it is offered or out on the section.
    pub fn reserves(&self, section: &str) -> bool {
        self.state != Phase::Requested && self.sections.iter().any(|id| id == section)
    }

    /// Gives what narrows it, such as `, passed Mill`, to follow its trip.
    pub fn bounds(&self) -> String {
        let stretch = self.stretch.iter().map(|stretch| format!(", {stretch}"));
        let passed = self.passed.iter().map(|place| format!(", passed {place}"));
        stretch.chain(passed).collect()
    }

    pub fn word(&self) -> &'static str {
        match self.state {
            Phase::Requested => "requested",
            Phase::Offered => "offered",
            Phase::Held => "held",
            Phase::Revoking => "revoking",
        }
    }
}

impl SensorStatus {
    pub fn words(&self) -> String {
        if self.overridden {
            return format!("{}, overridden", self.state);
        }
        if self.counts_as == Reading::Bad && self.state == "unknown" {
            return "unknown, still blocking".to_owned();
        }
        match &self.aspect {
            Some(aspect) => aspect.text.clone(),
            None => self.state.clone(),
        }
    }
}

pub(super) fn texts(ids: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    ids.into_iter().map(|id| id.to_string()).collect()
}

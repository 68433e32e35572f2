//! What a controller must see and acknowledge.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::PermitNumber;
use crate::rules::Phrase;
use crate::site::{PersonId, SiteId, UnitId};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alarm {
    pub id: u32,
    /// This is `None` where the whole gateway is concerned.
    pub site: Option<SiteId>,
    pub cause: Cause,
    pub text: Phrase,
    pub at: Timestamp,
    pub count: u32,
    pub acknowledged: bool,
}

/// One cause has one alarm, with a count.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    Danger(String),
    Report(String),
    /// A further report of a stop or a blocked line, in these words.
    BadNews(String),
    /// Texts from this person that could not be read.
    Unread {
        person: PersonId,
        concern: Concern,
        /// Its own number, which tells it from that person's others.
        alarm: u32,
        is_pressing: bool,
    },
    /// This unit is said to be where its permit did not take it.
    Strayed(UnitId),
    /// The shoes on this track did not pass their check.
    ShoesRefused(String),
    Blocked(PermitNumber),
    Overdue(PermitNumber),
    Stopped(PermitNumber),
    Crossing(String),
    /// This restriction has outlasted its date.
    Outlasted(u32),
    Sensor(String),
    /// Wagons have too few shoes.
    Shoes,
    SensorLost(String),
    Unanswered(PermitNumber),
    Released(PermitNumber),
    WrongCodes(PersonId),
    Unlisted(PersonId),
    Unreachable(PersonId),
    /// Someone's `valid_until` is within a month.
    Validity,
    Suspended,
    Link(String),
    SelfTest(String),
    Clock,
}

/// Why an unreadable text is kept. Each has caps of its own, so that chatter cannot bury trouble.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Concern {
    /// It is someone's own words. No text goes out for it.
    Slight,
    /// Its sender is in a crew.
    Crew,
    /// It has a word that may mean trouble.
    Alarming,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Priority {
    Low,
    High,
    Danger,
}

impl Cause {
    pub fn priority(&self) -> Priority {
        match self {
            Self::Danger(_) => Priority::Danger,
            Self::Unread { is_pressing: false, .. } => Priority::Low,
            Self::Report(_)
            | Self::Released(_)
            | Self::Outlasted(_)
            | Self::Clock
            | Self::Validity => Priority::Low,
            _ => Priority::High,
        }
    }

    /// Tells whether the alarm is for a state that can pass, and not for something that has
    /// happened.
    pub fn can_pass(&self) -> bool {
        matches!(
            self,
            Self::Overdue(_)
                | Self::Unanswered(_)
                | Self::Suspended
                | Self::Link(_)
                | Self::SelfTest(_)
        )
    }

    /// Tells whether it is bad news from people on the line, which goes ahead of all else.
    pub fn is_from_the_line(&self) -> bool {
        matches!(
            self,
            Self::Danger(_)
                | Self::Blocked(_)
                | Self::Stopped(_)
                | Self::BadNews(_)
                | Self::Strayed(_)
        )
    }

    pub fn is_gateway_wide(&self) -> bool {
        matches!(self, Self::Link(_) | Self::SelfTest(_) | Self::Clock | Self::Unreachable(_))
    }
}

impl Alarm {
    pub fn concerns(&self, site: &SiteId) -> bool {
        self.site.as_ref().is_none_or(|own| own == site)
    }

    pub fn is_open_danger(&self) -> bool {
        !self.acknowledged && matches!(self.cause, Cause::Danger(_))
    }
}

//! Codes, and what each of them answers.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Moment, PermitNumber};
use crate::rules::{Action, Phrase};
use crate::site::PersonId;

/// Four digits that were sent to one person. It has no `Display`, so it cannot slip into a log.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Code(u16);

impl Code {
    pub const MASK: &str = "****";

    pub fn parse(text: &str) -> Option<Self> {
        let is_four_digits = text.len() == 4 && text.bytes().all(|byte| byte.is_ascii_digit());
        if !is_four_digits {
            return None;
        }
        text.parse().ok().map(Self)
    }

    /// Such a code never begins with a zero, which people leave out.
    pub(in crate::rules) fn from_random(random: u64) -> Self {
        Self(1000 + (random % 9000) as u16)
    }

    pub fn reveal(self) -> String {
        format!("{:04}", self.0)
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::MASK)
    }
}

/// An answer that one person may give, and the code that proves it theirs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct IssuedCode {
    pub id: u64,
    pub person: PersonId,
    pub code: Code,
    pub purpose: Purpose,
    pub issued: Moment,
    pub life: Life,
    pub strikes: u8,
    /// How many times it has been found unanswered.
    pub chased: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Life {
    Live,
    /// Wrong codes or a restore have killed it. The answer is still owed, under a new code.
    Dead,
    Spent,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "for", rename_all = "kebab-case")]
pub enum Purpose {
    /// The code reads back the offer, and later gives the permit back.
    Holding { permit: PermitNumber },
    /// The code confirms the step that the permit is waiting for.
    Step { permit: PermitNumber },
    /// The code reads back what a holder was told during the permit.
    Order { permit: PermitNumber, order: Order },
    /// The code seconds a forced release.
    Second { permit: PermitNumber },
    /// The code reports the shoes placed on a track.
    Securing { track: String },
    /// The code confirms that the shoes on a track lie as they should.
    ShoeCheck { track: String },
    /// The code accepts the controller's duty.
    Duty,
    /// The code carries out a command that came without one.
    #[serde(rename = "act")]
    Action {
        #[serde(rename = "act")]
        action: Action,
        effect: Phrase,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    Restriction(u32),
    /// A danger, by the number of its alarm.
    Danger(u32),
    Stand,
    /// The report of the second member of a crew that is to stand.
    StopReport,
}

impl Purpose {
    pub fn permit(&self) -> Option<PermitNumber> {
        match self {
            Self::Holding { permit }
            | Self::Step { permit }
            | Self::Order { permit, .. }
            | Self::Second { permit } => Some(*permit),
            Self::Action { action, .. } => action.permit(),
            Self::Duty | Self::Securing { .. } | Self::ShoeCheck { .. } => None,
        }
    }

    /// Tells whether the permit's unit does not count as standing before this is answered.
    pub fn is_stand_of(&self, number: PermitNumber) -> bool {
        match self {
            Self::Order { permit, order: Order::Stand | Order::StopReport } => *permit == number,
            _ => false,
        }
    }

    /// Tells whether the answer is `OK` or `BACK`. Shoes take `PLACED`, and all others
    /// `CONFIRM` or `REFUSE`.
    pub fn is_holders(&self) -> bool {
        matches!(self, Self::Holding { .. } | Self::Order { .. })
    }
}

//! What the journal holds. Texts are kept with their codes hidden.

use serde::{Deserialize, Serialize};

use crate::rules::{Event, Moment};
use crate::site::PersonId;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub seq: u64,
    #[serde(flatten)]
    pub now: Moment,
    #[serde(flatten)]
    pub record: Record,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
#[allow(clippy::large_enum_variant, reason = "records pass through one at a time")]
pub enum Record {
    Started {
        version: String,
    },
    /// `by` is whoever typed it, where that is someone else.
    Received {
        link: String,
        from: PersonId,
        by: Option<String>,
        text: String,
    },
    /// Only these change the state.
    Event(Event),
    /// Later records know the message by this entry's `seq`.
    Message {
        to: PersonId,
        text: String,
        delivery: Delivery,
    },
    Delivery {
        message: u64,
        delivery: Delivery,
        link: Option<String>,
        detail: Option<String>,
    },
    Stranger {
        link: String,
        from: String,
        text: String,
    },
    Unreadable {
        link: String,
        from: Option<String>,
        raw: String,
        cause: String,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Delivery {
    /// The message is for the person's terminal; no link carries it.
    Terminal,
    Queued,
    Sent,
    Delivered,
    Failed,
    /// A later event made it untrue before it left.
    Dropped,
}

impl Delivery {
    pub fn word(self) -> &'static str {
        match self {
            Self::Terminal => "terminal",
            Self::Queued => "queued",
            Self::Sent => "sent",
            Self::Delivered => "delivered",
            Self::Failed => "failed",
            Self::Dropped => "dropped",
        }
    }
}

//! What a terminal may ask, and what it is answered.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::gateway::snapshot::Snapshot;
use crate::gateway::view::Status;
use crate::gateway::{Answer, TerminalRequest};
use crate::journal::Line;

/// This lets a dashboard tell a quiet gateway from a hung one, and keeps its clock going.
pub const HEARTBEAT: Duration = Duration::from_secs(5);

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Request {
    Do {
        seat: Option<String>,
        acting_as: Option<String>,
        #[serde(rename = "errand")]
        request: TerminalRequest,
    },
    Status,
    /// A snapshot now, and one after every change or [`HEARTBEAT`].
    Watch {
        seat: Option<String>,
    },
    /// One snapshot, with all that printouts need.
    Print,
    Search {
        seat: Option<String>,
        words: String,
    },
    /// What to say to this person by voice.
    WordsFor {
        seat: Option<String>,
        person: String,
    },
    Log,
    Verify,
    Backup,
}

impl Request {
    pub(super) fn seat(&self) -> Option<String> {
        match self {
            Self::Do { seat, .. }
            | Self::Watch { seat }
            | Self::Search { seat, .. }
            | Self::WordsFor { seat, .. } => seat.clone(),
            Self::Status | Self::Print | Self::Log | Self::Verify | Self::Backup => None,
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Response {
    Answer(Answer),
    Status(Status),
    Snapshot(Box<Snapshot>),
    Found(Vec<Line>),
    Line(Line),
    /// This ends a log, so that one cut short shows.
    End,
    /// The rest of the stream is no longer lines.
    Bytes,
    Verified {
        entries: u64,
        hash: String,
    },
    Refused(String),
}

//! What reaches the gateway's task from anywhere but a link, and what a terminal is answered.

use serde::{Deserialize, Serialize};
use tokio::sync::oneshot;

use super::caller::Caller;
use super::effect::Effect;
use crate::journal::Break;
use crate::site::People;

#[derive(Debug)]
pub enum Call {
    Terminal {
        caller: Caller,
        acting_as: Option<String>,
        request: TerminalRequest,
        answer: oneshot::Sender<Answer>,
    },
    People(People),
    JournalBroken(Break),
    /// This is answered with its batch, which begins only once the one before is filed.
    CatchUp(oneshot::Sender<()>),
    Stop,
}

/// What a terminal wants done.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TerminalRequest {
    Say(String),
    /// The command is done only if it grants and frees nothing. Or else it must do exactly what was
    /// `agreed`, and nothing may have happened at the sender's sites since that was shown.
    Carefully {
        text: String,
        agreed: Vec<Effect>,
        /// This is the [`Answer::as_of`] that came with those effects.
        as_of: u64,
    },
    /// Nothing is done. The answer has what the command would grant or free, even if that is nothing.
    Preview(String),
    Day(DayFile),
}

/// A day permit to publish. The gateway reads it, since it alone knows who is listed just now.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DayFile {
    pub name: String,
    pub text: String,
    pub site: Option<String>,
    /// It is as written, since the site decides how to read it. `None` means today.
    pub date: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer {
    pub refused: bool,
    pub replies: Vec<String>,
    /// Where there are any, nothing was done yet: this is what the command would do.
    pub effects: Vec<Effect>,
    /// The last happening that those effects had reckoned with.
    pub as_of: u64,
}

impl Answer {
    pub fn refusal(why: String) -> Self {
        Self { refused: true, replies: vec![why], ..Self::default() }
    }
}

//! What people can ask for, once their words are understood.

use std::collections::BTreeMap;

use jiff::civil::{Date, Time};
use serde::{Deserialize, Serialize};

use super::{Booking, Code, Permit, PermitNumber, Phrase, Request, Ties};
use crate::safety::shoes::Group;
use crate::site::day::Plan;
use crate::site::{Location, PersonId, Stretch, UnitId, Verb};

/// It stands where some of a person's words have been left out.
pub const CUT: &str = "(cut)";

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Command {
    Ask(RequestDraft, Unread),
    /// What the sender's last request lacked.
    Add(Addition, Unread),
    ReadBack {
        reference: Reference,
        place: Option<Location>,
        numbers: Vec<u32>,
    },
    Back {
        reference: Reference,
        line: Return,
    },
    /// `BACK code AT place`: where the unit of a permit that has ended stands.
    Locate {
        reference: Reference,
        place: Location,
    },
    /// The whole unit is past this place. `items` are those of the line behind.
    Passed {
        reference: Reference,
        place: Location,
        items: Vec<u32>,
    },
    /// Word of a blocked line that lacks its code or its reason.
    Blocked {
        reason: Option<String>,
    },
    Confirm {
        reference: Reference,
        items: Vec<u32>,
        details: BTreeMap<String, String>,
    },
    Refuse {
        reference: Reference,
        reason: String,
        text: Unread,
    },
    Cancel(Reference),
    /// The place may be empty, and details may be missing.
    Stopped {
        place: String,
        details: BTreeMap<String, String>,
    },
    HandOver {
        reference: Reference,
        to: PersonId,
    },
    /// These crossings' warning devices have failed.
    Failed(Vec<String>),
    Publish {
        date: Date,
        plans: Vec<Plan>,
    },
    /// So many shoes now lie under the wagons that the code is for.
    Placed {
        reference: Reference,
        count: u32,
    },
    Status,
    Help,
    Danger(String),
    /// A text with a distress word in it. It is a danger, though its sender did not use that word.
    Distress(String),
    Report {
        text: String,
        tells_of_fault: bool,
        is_alarming: bool,
    },
    /// Words that were taken to be about another of the sender's sites. They get no reply here.
    Copy(String),
    Action(Action),
    /// The text is doubtful, or was not understood. `usage` is the form of the command that it seemed to be; where
    /// there is none, the sender is shown the answers that are expected of them.
    Unclear {
        usage: Option<Phrase>,
        text: Unread,
    },
    /// It did not arrive in a form that can be acted on, and `why` says so.
    Unreadable {
        why: Phrase,
        text: Unread,
    },
}

/// A text that may have to be shown to a controller as it was written.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Unread {
    /// The text, with its codes hidden. It is `None` where there is nothing to show.
    pub words: Option<String>,
    /// It has a word that may mean trouble, so it is shown whoever sent it.
    pub is_alarming: bool,
    /// It says that this permit's unit is `AT` somewhere that is no place, such as a kilometre.
    pub is_between_places: Option<Reference>,
}

/// All that a request may say besides its unit and its destination.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Addition {
    pub from: Option<Location>,
    pub via: Option<Location>,
    pub was: Option<UnitId>,
    pub is_new: bool,
    pub joins: bool,
    pub details: BTreeMap<String, String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reference {
    Code(Code),
    Permit(PermitNumber),
}

/// A request as it was worded, before its origin is settled.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RequestDraft {
    pub verb: Verb,
    pub unit: UnitId,
    pub from: Option<Location>,
    pub to: Location,
    pub via: Option<Location>,
    pub details: BTreeMap<String, String>,
    #[serde(default)]
    pub was: Option<UnitId>,
    #[serde(default)]
    pub is_new: bool,
    #[serde(default)]
    pub joins: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stretch: Option<Stretch>,
}

impl RequestDraft {
    /// Gives the draft that would ask for this permit again.
    pub fn of(permit: &Permit) -> Self {
        let Request { verb, unit, from, to, via, details, stretch } = permit.request.clone();
        let Ties { was, is_new, joins, .. } = permit.ties.clone();
        Self { verb, unit, from: Some(from), to, via, details, was, is_new, joins, stretch }
    }

    /// Gives the number after `WAS`, where that is really another.
    pub fn former_number(&self) -> Option<&UnitId> {
        self.was.as_ref().filter(|was| !was.is_same_as(&self.unit))
    }

    pub fn request_from(&self, from: &Location) -> Request {
        let Self { verb, unit, to, via, details, stretch, .. } = self.clone();
        Request { verb, unit, from: from.clone(), to, via, details, stretch }
    }

    /// Adds the words that came later. `WAS` and `NEW` are one answer, so either replaces both.
    pub fn with(mut self, more: Addition) -> Self {
        self.from = more.from.or(self.from);
        self.via = more.via.or(self.via);
        if more.was.is_some() || more.is_new {
            (self.was, self.is_new) = (more.was, more.is_new);
        }
        self.joins |= more.joins;
        self.details.extend(more.details);
        self
    }
}

/// A holder's answer that came by an open link, while it waits for the controller.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum UnverifiedAnswer {
    ReadBack { place: Option<Location>, numbers: Vec<u32> },
    Back(Return),
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Return {
    Clear {
        items: Vec<u32>,
        /// Where the unit stands, if not at the destination.
        #[serde(default)]
        at: Option<Location>,
    },
    Blocked {
        reason: String,
    },
}

/// A command that has no code of its own. It is stored while it waits for one.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Action {
    Book(Booking),
    Unbook(u32),
    Restrict(String),
    Lift(Option<u32>),
    Close(String),
    Open,
    Revoke(PermitNumber, String),
    Release(PermitNumber, String),
    Resend(PermitNumber),
    Account(PermitNumber),
    Cancel(PermitNumber),
    Acknowledge(u32),
    Warn(String),
    WarnAlong(Box<LocatedWarning>),
    /// A sensor, and the reason.
    Override(String, String),
    Paper {
        holder: PersonId,
        #[serde(rename = "wish")]
        draft: RequestDraft,
    },
    /// With no number, it strikes every slot that is left.
    Strike(Option<u32>),
    Move {
        slot: u32,
        start: Time,
        end: Time,
    },
    Duty(DutyChange),
    /// All that now stands on a track.
    Secure(Group),
    RemoveShoes {
        track: String,
        count: u32,
    },
    /// The wind's speed, in m/s.
    Wind(u32),
    /// With no place, the unit is gone.
    Unit {
        unit: UnitId,
        at: Option<Location>,
    },
    /// `PASSED`, where it must be asked whether that was on the way back.
    PassAgain {
        permit: PermitNumber,
        place: Location,
    },
    Vouch {
        permit: PermitNumber,
        #[serde(rename = "ticket")]
        issued_code: u64,
        said: UnverifiedAnswer,
    },
}

/// A warning with `BETWEEN` in it, in its parts. The rules decide whether it is kept to its stretch.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct LocatedWarning {
    /// The whole of it.
    pub words: String,
    /// What stands before `BETWEEN`.
    pub limit: String,
    /// This is `None` where no two positions follow, and says what is wrong with any that do.
    pub stretch: Option<Result<Stretch, Phrase>>,
    pub until: Option<Date>,
    pub remark: String,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DutyChange {
    Take,
    Give(PersonId),
    Leave,
}

impl Action {
    /// Words the command as it would be sent, where it carries its sender's own words or news of a unit.
    pub fn words_with_reason(&self) -> Option<String> {
        Some(match self {
            Self::Restrict(reason) => format!("RESTRICT {reason}"),
            Self::Warn(reason) => format!("WARN {reason}"),
            Self::WarnAlong(warning) => format!("WARN {}", warning.words),
            Self::Close(reason) => format!("CLOSE {reason}"),
            Self::Revoke(permit, reason) => format!("REVOKE {permit} {reason}"),
            Self::Release(permit, reason) => format!("RELEASE {permit} {reason}"),
            Self::Unit { unit, at: Some(place) } => format!("UNIT {unit} AT {place}"),
            Self::Unit { unit, at: None } => format!("UNIT {unit} GONE"),
            Self::Paper { holder, draft } => {
                let details = draft.details.values().map(|value| format!(" {value}"));
                format!("PAPER {holder} {} {}{}", draft.unit, draft.to, details.collect::<String>())
            }
            Self::Override(sensor, reason) => format!("OVERRIDE {sensor} {reason}"),
            Self::Book(Booking { person, reason: Some(reason), .. }) => {
                format!("BOOK {person} WORK {reason}")
            }
            _ => return None,
        })
    }

    pub fn permit(&self) -> Option<PermitNumber> {
        match self {
            Self::Revoke(number, _)
            | Self::Release(number, _)
            | Self::Resend(number)
            | Self::Account(number)
            | Self::PassAgain { permit: number, .. }
            | Self::Vouch { permit: number, .. }
            | Self::Cancel(number) => Some(*number),
            _ => None,
        }
    }
}

/// What a command is for. Whatever must hold for every command of a sort asks this.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    /// It changes nothing and has no words of its own, so any sign after it may be a call for help.
    Question,
    /// It asks for a permit, which others must confirm or its sender read back.
    Request,
    /// It quotes a code or a permit's number.
    Answer,
    /// It may grant, free or lift without quoting a code.
    Action,
    /// It only tells, and its procedure passes its sender's words on.
    Report,
}

impl Command {
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn sort(&self) -> Sort {
        match self {
            Self::Status | Self::Help => Sort::Question,
            Self::Ask(..) | Self::Add(..) => Sort::Request,
            Self::ReadBack { .. }
            | Self::Back { .. }
            | Self::Locate { .. }
            | Self::Passed { .. }
            | Self::Confirm { .. }
            | Self::Refuse { .. }
            | Self::Cancel(_)
            | Self::HandOver { .. }
            | Self::Placed { .. } => Sort::Answer,
            Self::Action(_) | Self::Publish { .. } => Sort::Action,
            Self::Danger(_)
            | Self::Distress(_)
            | Self::Stopped { .. }
            | Self::Blocked { .. }
            | Self::Failed(_)
            | Self::Report { .. }
            | Self::Copy(_)
            | Self::Unclear { .. }
            | Self::Unreadable { .. } => Sort::Report,
        }
    }

    pub fn is_question(&self) -> bool {
        self.sort() == Sort::Question
    }

    /// Tells whether it is news that a question about lifting or freeing was put without.
    pub fn is_news(&self) -> bool {
        self.is_bad_news() || matches!(self, Self::Report { .. })
    }

    /// Gives what its sender wrote for others to read.
    pub fn own_words(&self) -> Option<&str> {
        match self {
            Self::Danger(text)
            | Self::Distress(text)
            | Self::Report { text, .. }
            | Self::Stopped { place: text, .. }
            | Self::Refuse { reason: text, .. }
            | Self::Action(Action::Warn(text) | Action::Restrict(text))
            | Self::Back { line: Return::Blocked { reason: text }, .. } => Some(text),
            Self::Action(Action::WarnAlong(warning)) => Some(&warning.words),
            Self::Blocked { reason } => reason.as_deref(),
            Self::Unclear { text, .. } => text.words.as_deref(),
            _ => None,
        }
    }

    /// Tells whether it only asks, tells or stops, so that a forgery can grant and free nothing.
    pub fn is_harmless(&self) -> bool {
        match self.sort() {
            Sort::Question | Sort::Request | Sort::Report => true,
            Sort::Answer | Sort::Action => false,
        }
    }

    /// Tells whether it brings word of a danger, a stop or a blocked line.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn is_bad_news(&self) -> bool {
        match self {
            Self::Unclear { text, .. } | Self::Unreadable { text, .. } => text.is_alarming,
            Self::Back { line, .. } => matches!(line, Return::Blocked { .. }),
            Self::Danger(_) | Self::Distress(_) | Self::Stopped { .. } | Self::Blocked { .. } => {
                true
            }
            Self::Report { is_alarming, .. } => *is_alarming,
            Self::Failed(_) => true,
            Self::Ask(..)
            | Self::Add(..)
            | Self::ReadBack { .. }
            | Self::Locate { .. }
            | Self::Passed { .. }
            | Self::Confirm { .. }
            | Self::Refuse { .. }
            | Self::Cancel(_)
            | Self::HandOver { .. }
            | Self::Placed { .. }
            | Self::Publish { .. }
            | Self::Action(_)
            | Self::Status
            | Self::Help
            | Self::Copy(_) => false,
        }
    }

    pub fn reference(&self) -> Option<Reference> {
        match self {
            Self::ReadBack { reference, .. }
            | Self::Back { reference, .. }
            | Self::Locate { reference, .. }
            | Self::Passed { reference, .. }
            | Self::Confirm { reference, .. }
            | Self::Refuse { reference, .. }
            | Self::HandOver { reference, .. }
            | Self::Placed { reference, .. }
            | Self::Cancel(reference) => Some(*reference),
            Self::Action(action) => action.permit().map(Reference::Permit),
            _ => None,
        }
    }
}

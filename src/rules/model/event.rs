//! Facts that have happened. An event carries all that its replay needs, so that neither a site
//! file nor a later version of the rules can rewrite history.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{
    Booking, Cause, Confirmation, Day, Encounter, Ending, IssuedCode, Moment, PermitNumber,
    Question, Quiet, Release, Request, Restriction, Sighting, Stand, Steady, Terms, Ties, Unit,
};
use crate::rules::{Phrase, RequestDraft};
use crate::safety::shoes::Group;
use crate::safety::signals::Aspect;
use crate::site::Reading;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Event {
    /// `None` for an alarm about the whole gateway.
    pub site: Option<String>,
    #[serde(flatten)]
    pub change: Change,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Change {
    Requested {
        permit: PermitNumber,
        kind: String,
        holder: String,
        request: Request,
        sections: Vec<String>,
        #[serde(default)]
        ties: Ties,
    },
    DetailsAsked {
        person: String,
        #[serde(rename = "wish")]
        draft: RequestDraft,
    },
    /// From here on, those who confirm or accept the request are told of these units.
    Foreseen {
        permit: PermitNumber,
        encounters: Vec<Encounter>,
    },
    Asked {
        permit: PermitNumber,
        question: Question,
    },
    Confirmed {
        permit: PermitNumber,
        confirmation: Confirmation,
    },
    /// Only the first `kept` confirmations stand, and an offer is withdrawn.
    SetBack {
        permit: PermitNumber,
        kept: usize,
        why: Phrase,
    },
    Offered {
        permit: PermitNumber,
        terms: Terms,
    },
    Held {
        permit: PermitNumber,
        holder: String,
        start_by: Moment,
        due: Steady,
    },
    Revoked {
        permit: PermitNumber,
        reason: Phrase,
        due: Steady,
    },
    StandOrdered {
        permit: PermitNumber,
        stand: Stand,
    },
    Stands {
        permit: PermitNumber,
    },
    Surrendered {
        permit: PermitNumber,
        to: String,
    },
    Overdue {
        permit: PermitNumber,
    },
    ReleaseProposed {
        permit: PermitNumber,
        release: Release,
    },
    ReleaseDropped {
        permit: PermitNumber,
    },
    Ended {
        permit: PermitNumber,
        ending: Ending,
        by: Option<String>,
        why: Option<Phrase>,
    },
    KeptQuiet {
        quiet: Quiet,
    },
    /// A controller took what came by an open link as the holder's own word.
    Vouched {
        permit: PermitNumber,
        by: String,
    },
    Accounted {
        permit: PermitNumber,
        by: String,
    },

    UnitRecorded {
        unit: Unit,
        by: Option<String>,
    },
    /// It may have left its place under another number.
    UnitDoubted {
        unit: String,
    },
    UnitSighted {
        sighting: Sighting,
    },
    UnitStruck {
        unit: String,
        by: Option<String>,
    },

    CodeIssued {
        #[serde(rename = "ticket")]
        issued_code: IssuedCode,
    },
    CodeSpent {
        #[serde(rename = "ticket")]
        issued_code: u64,
    },
    CodeKilled {
        #[serde(rename = "ticket")]
        issued_code: u64,
    },
    WrongCode {
        person: String,
        struck: Vec<u64>,
    },
    Chased {
        #[serde(rename = "ticket")]
        issued_code: u64,
    },
    OrderReadBack {
        permit: PermitNumber,
        #[serde(rename = "ticket")]
        issued_code: u64,
    },

    Booked {
        booking: Booking,
    },
    Unbooked {
        booking: u32,
        by: String,
    },
    /// Attaches the red card.
    DayPublished {
        day: Day,
        by: String,
    },
    SlotStruck {
        slot: u32,
        by: String,
    },
    SlotMoved {
        slot: u32,
        start: Timestamp,
        end: Timestamp,
        by: String,
    },
    DutySurrendered {
        by: String,
        to: String,
    },
    DutyChanged {
        to: Option<String>,
        by: String,
    },
    /// It takes the place of one with the same number.
    Restricted {
        restriction: Restriction,
    },
    Lifted {
        restriction: u32,
        by: String,
    },
    Closed {
        reason: String,
        by: String,
    },
    Suspended {
        why: Phrase,
    },
    /// After a loss of entries: no permit gets these numbers again.
    NumbersUsed {
        up_to: PermitNumber,
    },
    Opened {
        by: String,
    },

    /// All that now stands on the track. Shoes that lie there stay.
    WagonsLeft {
        group: Group,
        permit: Option<PermitNumber>,
        by: String,
    },
    ShoesPlaced {
        track: String,
        shoes: Vec<(String, u32)>,
        by: String,
    },
    ShoesChecked {
        track: String,
        by: String,
    },
    ShoesRemoved {
        track: String,
        count: u32,
        by: String,
    },
    WindSet {
        speed_ms: u32,
        by: String,
    },

    Sensed {
        sensor: String,
        reading: Reading,
        word: String,
        figure: Option<u32>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        aspect: Option<Aspect>,
    },
    Overridden {
        sensor: String,
        by: String,
        reason: String,
    },
    /// The incident's record, with the permits that were out.
    Overspeed {
        sensor: String,
        place: String,
        speed_kmh: Option<u32>,
        limit_kmh: u32,
        permits: Vec<PermitNumber>,
    },

    AlarmRaised {
        alarm: u32,
        cause: Cause,
        text: Phrase,
    },
    AlarmAcknowledged {
        alarm: u32,
        by: String,
    },
    /// Its cause has gone.
    AlarmCleared {
        alarm: u32,
    },
}

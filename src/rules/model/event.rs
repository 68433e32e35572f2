//! Facts that have happened. An event carries all that its replay needs, so that neither a site
//! file nor a later version of the rules can rewrite history.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{
    Booking, Cause, Confirmation, Day, Encounter, Ending, IssuedCode, Moment, PermitNumber,
    Question, Quiet, Release, Remainder, Request, Restriction, Sighting, Stand, Steady, Terms,
    Ties, Unit,
};
use crate::rules::{Phrase, RequestDraft};
use crate::safety::shoes::Group;
use crate::safety::signals::Aspect;
use crate::site::{PersonId, PlaceId, Reading, SectionId, SiteId, Speed, SpeedUnit, UnitId};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Event {
    /// This is `None` for an alarm about the whole gateway.
    pub site: Option<SiteId>,
    #[serde(flatten)]
    pub change: Change,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Change {
    Requested {
        permit: PermitNumber,
        kind: String,
        holder: PersonId,
        request: Request,
        sections: Vec<SectionId>,
        #[serde(default)]
        ties: Ties,
    },
    DetailsAsked {
        person: PersonId,
        #[serde(rename = "wish")]
        draft: RequestDraft,
    },
    /// The request was refused since the way was taken, and its sender is to hear when it is free.
    Waits {
        person: PersonId,
        draft: RequestDraft,
    },
    WaitEnded {
        person: PersonId,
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
        holder: PersonId,
        start_by: Moment,
        due: Steady,
    },
    /// The whole unit is past the place, and the permit is shortened to `rest`.
    Passed {
        permit: PermitNumber,
        place: PlaceId,
        rest: Remainder,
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
        to: PersonId,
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
        by: Option<PersonId>,
        why: Option<Phrase>,
    },
    KeptQuiet {
        quiet: Quiet,
    },
    /// A controller took what came by an open link as the holder's own word.
    Vouched {
        permit: PermitNumber,
        by: PersonId,
    },
    Accounted {
        permit: PermitNumber,
        by: PersonId,
    },

    UnitRecorded {
        unit: Unit,
        by: Option<PersonId>,
    },
    /// It may have left its place under another number.
    UnitDoubted {
        unit: UnitId,
    },
    UnitSighted {
        sighting: Sighting,
    },
    UnitStruck {
        unit: UnitId,
        by: Option<PersonId>,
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
        person: PersonId,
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
        by: PersonId,
    },
    /// This attaches the red card.
    DayPublished {
        day: Day,
        by: PersonId,
    },
    SlotStruck {
        slot: u32,
        by: PersonId,
    },
    SlotMoved {
        slot: u32,
        start: Timestamp,
        end: Timestamp,
        by: PersonId,
    },
    DutySurrendered {
        by: PersonId,
        to: PersonId,
    },
    DutyChanged {
        to: Option<PersonId>,
        by: PersonId,
    },
    /// It takes the place of one with the same number.
    Restricted {
        restriction: Restriction,
    },
    /// The controller was reminded that the restriction has outlasted its date.
    Reminded {
        restriction: u32,
    },
    Lifted {
        restriction: u32,
        by: PersonId,
    },
    Closed {
        reason: String,
        by: PersonId,
    },
    Suspended {
        why: Phrase,
    },
    /// Entries have been lost, and no permit gets these numbers again.
    NumbersUsed {
        up_to: PermitNumber,
    },
    Opened {
        by: PersonId,
    },

    /// All that now stands on the track. Shoes that lie there stay.
    WagonsLeft {
        group: Group,
        permit: Option<PermitNumber>,
        by: PersonId,
    },
    ShoesPlaced {
        track: String,
        shoes: Vec<(String, u32)>,
        by: PersonId,
    },
    ShoesChecked {
        track: String,
        by: PersonId,
    },
    ShoesRemoved {
        track: String,
        count: u32,
        by: PersonId,
    },
    WindSet {
        speed_ms: u32,
        by: PersonId,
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
        by: PersonId,
        reason: String,
    },
    /// The incident's record, with the permits that were out.
    Overspeed {
        sensor: String,
        place: String,
        #[serde(rename = "speed_kmh")]
        speed: Option<Speed>,
        #[serde(rename = "limit_kmh")]
        limit: Speed,
        #[serde(default, skip_serializing_if = "SpeedUnit::is_kmh")]
        speeds_in: SpeedUnit,
        permits: Vec<PermitNumber>,
    },

    AlarmRaised {
        alarm: u32,
        cause: Cause,
        text: Phrase,
    },
    AlarmAcknowledged {
        alarm: u32,
        by: PersonId,
    },
    /// Its cause has gone.
    AlarmCleared {
        alarm: u32,
    },
}

//! A permit, from its request to its end.

use std::collections::BTreeMap;
use std::fmt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Encounter, Moment, Origin, Reach, Sighting, Steady};
use crate::rules::Phrase;
use crate::site::{
    Location, PersonId, PlaceId, SectionId, Speed, SpeedUnit, Stretch, UnitId, Verb, Wording,
};

/// It counts across all of a gateway's sites, so that `P12` names one permit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PermitNumber(pub u32);

impl fmt::Display for PermitNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "P{}", self.0)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Request {
    pub verb: Verb,
    pub unit: UnitId,
    pub from: Location,
    pub to: Location,
    pub via: Option<Location>,
    /// The details' values, by their ids. A flag's value is empty.
    pub details: BTreeMap<String, String>,
    /// The limits of works. `from` and `to` are then the first and the last section that they touch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stretch: Option<Stretch>,
}

impl Request {
    /// Tells where the unit calls, in order, or where the work begins and ends.
    pub fn stops(&self) -> Vec<&Location> {
        let mut stops = Vec::new();
        if self.verb == Verb::Take || self.from != self.to {
            stops.push(&self.from);
        }
        stops.extend(&self.via);
        stops.push(&self.to);
        stops
    }

    /// Shunting goes nowhere, and may move about all the track that it holds.
    pub fn stays_in_place(&self) -> bool {
        self.from == self.to && self.via.is_none()
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Permit {
    pub number: PermitNumber,
    pub kind: String,
    pub holder: PersonId,
    pub request: Request,
    pub sections: Vec<SectionId>,
    pub ties: Ties,
    pub phase: Phase,
    pub since: Moment,
    pub asked_at: Timestamp,
    pub in_force_since: Option<Timestamp>,
    /// This rises whenever what the holder may do changes; a text about an earlier one is untrue.
    pub revision: u32,
    pub asking: Option<Question>,
    pub confirmations: Vec<Confirmation>,
    pub terms: Terms,
    pub start_by: Option<Moment>,
    /// When the controller is to be alarmed if nothing has happened.
    pub due: Option<Steady>,
    pub release: Option<Release>,
    /// The site is suspended, and no controller has yet vouched for this permit.
    pub unaccounted: bool,
    /// Why the holder has been told not to move.
    pub stand: Option<Stand>,
    pub halted_at: Option<Timestamp>,
    /// The holder has answered that with their code.
    pub stands: bool,
    /// Who last shared its sections, and under which kind of permit.
    pub joined_by: Option<(PersonId, String)>,
    /// The other units that its confirmations and its offer have reckoned with.
    pub foreseen: Vec<Encounter>,
    pub revoked_for: Option<Phrase>,
    /// Its crew has reported the line blocked, and has not given it back yet.
    pub is_blocked: bool,
    /// The last place that its whole unit has passed. `sections` and the way are then what is left.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passed: Option<PlaceId>,
    /// The trip as it was before `PASSED` shortened it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole_trip: Option<Box<Request>>,
}

/// What is left of a permit once its unit has passed a place, which is then its origin.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remainder {
    /// Where the unit has still to turn or call.
    pub via: Option<Location>,
    pub sections: Vec<SectionId>,
    pub keeps_clear: Vec<SectionId>,
    pub way: Vec<PlaceId>,
    /// The section that the unit has entered.
    pub entered: SectionId,
}

/// How a permit bears on others. It is settled with the request.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Ties {
    /// Sections that no other crew may hold meanwhile.
    pub keeps_clear: Vec<SectionId>,
    /// The permit that ends as this one comes into force.
    pub replaces: Option<PermitNumber>,
    /// The permits whose units stand on its sections, or on those that it keeps clear.
    pub partners: Vec<PermitNumber>,
    /// When its route can be ready.
    pub earliest: Option<Moment>,
    pub slot: Option<u32>,
    /// It is a handover, and needs no confirmation but the controller's under a yellow card.
    pub relief: bool,
    pub paper: bool,
    /// It was asked for on an open link, and so waits for the controller.
    pub overheard: bool,
    /// The places that it begins at, passes or ends at. It takes a track at each.
    pub way: Option<Vec<PlaceId>>,
    /// Track off its route that its unit may be on, and that it holds for that reason.
    pub may_be_in: Reach,
    pub origin: Origin,
    /// Its unit has passed the origin, and must never set back toward it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_past_origin: bool,
    /// The number under which its unit is on record.
    pub was: Option<UnitId>,
    /// Its unit is not one that is on record at the origin.
    pub is_new: bool,
    /// It may enter a full place.
    pub joins: bool,
    /// A unit and its recorded location, which the request is at odds with.
    pub contradicts: Option<(UnitId, String)>,
    /// Where others have said that a unit of this number is. It may be a different unit.
    pub namesakes: Vec<Sighting>,
}

impl Ties {
    pub fn others(&self) -> impl Iterator<Item = PermitNumber> {
        self.replaces.into_iter().chain(self.partners.iter().copied())
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stand {
    /// The crew has reported a stop. The place is empty until they have given one.
    Stopped { place: String, details: BTreeMap<String, String> },
    /// The crew is ordered to stand, so that this other unit can be let in.
    Ordered { unit: UnitId },
    /// The holder has given the permit up for a handover.
    Surrendered,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Phase {
    /// The permit waits for confirmations, and reserves nothing.
    #[default]
    Requested,
    Offered,
    Held,
    /// The permit gives no authority to move, but its sections stay held until it is given back.
    Revoking,
}

impl Permit {
    pub fn reserves(&self) -> bool {
        self.phase != Phase::Requested
    }

    /// Tells whether its unit goes by this number, or did until now.
    pub fn is_for(&self, unit: &UnitId) -> bool {
        self.request.unit.is_same_as(unit)
            || self.ties.was.as_ref().is_some_and(|was| was.is_same_as(unit))
    }

    /// The crew is the holder, and whoever else must report before the unit counts as standing.
    pub fn has_in_crew(&self, person: &PersonId) -> bool {
        self.holder == *person
            || self.terms.stop_report.as_ref().is_some_and(|(second, _)| second == person)
    }

    pub fn has_unit_of(&self, other: &Self) -> bool {
        self.is_for(&other.request.unit)
            || other.ties.was.as_ref().is_some_and(|was| self.is_for(was))
    }

    /// Tells whether its unit may have stopped short of the destination.
    pub fn is_cut_short(&self) -> bool {
        let has_reported = matches!(self.stand, Some(Stand::Stopped { .. })) || self.is_blocked;
        let was_told_to_stop = self.phase == Phase::Revoking || self.stand.is_some();
        // Whoever crosses the line has no unit on it, unless they say so.
        has_reported || (was_told_to_stop && self.request.verb != Verb::Cross)
    }

    pub fn holds(&self, section: &Location) -> bool {
        self.sections.iter().any(|id| id == section)
    }

    /// A permit from before the record of units may come by any place along its sections.
    pub fn way(&self) -> Vec<&PlaceId> {
        match &self.ties.way {
            Some(way) => way.iter().collect(),
            None => self.terms.extent.values().flatten().collect(),
        }
    }

    /// Gives all the track that its unit may be on.
    pub fn reach(&self) -> Reach {
        let places = self.way().into_iter().cloned().collect();
        Reach::default()
            .widened_by(&Reach { sections: self.sections.clone(), places })
            .widened_by(&self.ties.may_be_in)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.sections.iter().any(|id| other.sections.contains(id))
    }

    /// Tells whether it holds the section or keeps it clear.
    pub fn needs(&self, section: &Location) -> bool {
        self.sections.iter().chain(&self.ties.keeps_clear).any(|id| id == section)
    }

    /// Tells whether all of its crew have answered that it stands.
    pub fn may_be_joined(&self) -> bool {
        // A surrender is the holder's word alone.
        let lacks_second_word =
            self.stand == Some(Stand::Surrendered) && self.terms.stop_report.is_some();
        self.stands && !lacks_second_word
    }

    /// Tells whether a unit may be on the line under this permit. Only people can end it then.
    pub fn is_out(&self) -> bool {
        match self.phase {
            Phase::Requested | Phase::Offered => false,
            Phase::Held | Phase::Revoking => true,
        }
    }
}

/// What an offer says. It is fixed when made, so a changed site file alters no permit.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Terms {
    #[serde(rename = "speed_kmh")]
    pub speed: Speed,
    /// The unit that the offer was made in, for the journal.
    #[serde(skip_serializing_if = "SpeedUnit::is_kmh")]
    pub speeds_in: SpeedUnit,
    /// The places along each section that it holds or keeps clear, which must not change under it.
    pub extent: BTreeMap<SectionId, Vec<PlaceId>>,
    pub cautions: Vec<Wording>,
    pub notices: Vec<Wording>,
    pub orders: Vec<Wording>,
    /// It does not end at its destination, so its return must say where the unit is.
    pub return_needs_place: bool,
    /// Who else must report before the unit counts as standing, and on what.
    pub stop_report: Option<(PersonId, Vec<Wording>)>,
    /// Who had the line before: in a slot, in a handover, or under the permit that this replaces.
    pub after: Option<Phrase>,
    /// The units that stand on the same sections.
    pub beside: Option<Phrase>,
    pub read_back_items: Vec<Wording>,
    pub return_items: Vec<Wording>,
}

/// A step of the kind's procedure, as it was put.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Question {
    pub step: usize,
    pub role: String,
    pub items: Vec<Wording>,
    /// Details that the answer must say again, and their values.
    #[serde(default)]
    pub repeats: BTreeMap<String, String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Confirmation {
    pub question: Question,
    pub by: PersonId,
    pub lapses: Steady,
}

/// A forced release that waits for its second person.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Release {
    pub by: PersonId,
    pub relayed_by: Option<PersonId>,
    pub reason: String,
    pub lapses: Steady,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    Clear,
    Blocked,
    Released,
    Cancelled,
    Refused,
    Lapsed,
    /// Another permit came into force on its sections in the same step.
    Replaced,
}

/// Enough of an ended permit to answer a text that comes late.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Past {
    pub number: PermitNumber,
    pub holder: PersonId,
    pub ending: Ending,
    pub ended: Moment,
    /// What it was for and when it came into force, if it did.
    pub ran: Option<(Request, Timestamp)>,
    /// Where its unit may have been, if it was out.
    #[serde(default)]
    pub reach: Reach,
    /// The holder's issued code, if it was live to the end. It can correct where the unit was left.
    #[serde(default, rename = "ticket")]
    pub issued_code: Option<u64>,
}

//! What a command would grant or free. A dashboard shows it, and the command is done only if it
//! still has the very same effects once someone has agreed to them.
//!
//! An effect holds the facts that its sentence shows. A further fact could change unseen, and the
//! same question would then be asked again.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::language::{Codes, render};
use crate::rules::{Permit, PermitNumber, Phrase};
use crate::safety::shoes::Group;
use crate::site::{Location, PersonId, PlaceId, SectionId, UnitId, listed};
use crate::vocabulary::Language;

/// No phrase in an effect holds a code. Times are as the site's clock shows them, to the minute,
/// since one that is counted from now would otherwise never be the same twice.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Effect {
    Confirms {
        permit: ShownPermit,
        role: String,
        units_ahead: Vec<Phrase>,
    },
    Reserves(ShownPermit),
    GivesAuthority(ShownPermit),
    HandsOver {
        permit: ShownPermit,
        to: PersonId,
    },
    LetsInBeside(ShownPermit),
    FreesBehind {
        permit: ShownPermit,
        place: PlaceId,
    },
    FreesAsClear(ShownPermit),
    FreesAsBlocked(ShownPermit),
    FreesByForce(ShownPermit),
    Withdraws(ShownPermit),
    ProposesRelease(ShownPermit),
    VouchesFor(ShownPermit),
    Lifts {
        restriction: u32,
        reason: Phrase,
    },
    /// A site that is not closed for any reason is suspended.
    Opens {
        site_name: String,
        closed_for: Option<String>,
    },
    Books {
        person: PersonId,
        start: String,
        end: String,
    },
    OverridesSensor {
        sensor: String,
        reason: String,
    },
    RemovesShoes {
        track: String,
        count: u32,
    },
    RecordsUnit {
        unit: UnitId,
        at: Location,
        frees: FreedTrack,
    },
    StrikesUnit {
        unit: UnitId,
        frees: FreedTrack,
    },
    LightensWagons {
        on_record: Group,
        new: Group,
    },
    LowersWind {
        from_ms: u32,
        to_ms: u32,
    },
    StrikesSlot {
        slot: u32,
    },
    MovesSlot {
        slot: u32,
        start: String,
        end: String,
    },
    HandsDutyOver {
        to: PersonId,
    },
    /// `None` puts every controller in command.
    PutsInCommand {
        person: Option<PersonId>,
    },
    AcknowledgesDanger {
        text: Phrase,
    },
}

/// As much of a permit as tells someone which it is, and what track it holds.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShownPermit {
    number: PermitNumber,
    holder: PersonId,
    unit: UnitId,
    stops: Vec<Location>,
    sections: Vec<SectionId>,
}

/// The track that a unit's earlier record kept from others.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FreedTrack {
    /// The unit had no record.
    Nothing,
    At(Location),
    /// The unit was unplaced.
    WhereverItMayBe,
}

impl ShownPermit {
    pub fn of(permit: &Permit) -> Self {
        Self {
            number: permit.number,
            holder: permit.holder.clone(),
            unit: permit.request.unit.clone(),
            stops: permit.request.stops().into_iter().cloned().collect(),
            sections: permit.sections.clone(),
        }
    }
}

impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Confirms { permit, role, units_ahead } => {
                write!(f, "Confirms, as {role}, {permit}.")?;
                for unit in units_ahead {
                    write!(f, " {}", english(unit))?;
                }
                Ok(())
            }
            Self::Reserves(permit) => write!(f, "Reserves the track for {permit}."),
            Self::GivesAuthority(permit) => write!(f, "Gives authority to move under {permit}."),
            Self::HandsOver { permit, to } => write!(f, "Hands {permit} over to {to}."),
            Self::LetsInBeside(permit) => write!(f, "Lets another unit in beside {permit}."),
            Self::FreesBehind { permit, place } => {
                write!(f, "Frees the track at and behind {place} of {permit}.")
            }
            Self::FreesAsClear(permit) => write!(f, "Frees the track, as CLEAR, of {permit}."),
            Self::FreesAsBlocked(permit) => write!(f, "Frees the track, as BLOCKED, of {permit}."),
            Self::FreesByForce(permit) => write!(f, "Frees the track BY FORCE of {permit}."),
            Self::Withdraws(permit) => write!(f, "Withdraws {permit}."),
            Self::ProposesRelease(permit) => {
                write!(f, "Asks a second person to free the track BY FORCE of {permit}.")
            }
            Self::VouchesFor(permit) => write!(f, "Vouches for {permit}."),
            Self::Lifts { restriction, reason } => {
                write!(f, "Lifts restriction {restriction}: {}.", english(reason))
            }
            Self::Opens { site_name, closed_for } => {
                let why = closed_for.as_deref().unwrap_or("suspended");
                write!(f, "Opens {site_name}, which is shut ({why}).")
            }
            Self::Books { person, start, end } => {
                write!(f, "Books {person} from {start} to {end}.")
            }
            Self::OverridesSensor { sensor, reason } => {
                write!(f, "Sets sensor {sensor} aside until it next changes: {reason}.")
            }
            Self::RemovesShoes { track, count } => {
                write!(f, "Lets trains use track {track}: its {count} shoes are back in store.")
            }
            Self::RecordsUnit { unit, at, frees } => write!(f, "Records {unit} at {at}{frees}."),
            Self::StrikesUnit { unit, frees } => write!(f, "Strikes {unit} off the record{frees}."),
            Self::LightensWagons { on_record, new } => write!(
                f,
                "Replaces the {} axles on record for track {} with {}, so that fewer shoes may do.",
                on_record.axles, new.track, new.axles
            ),
            Self::LowersWind { from_ms, to_ms } => write!(
                f,
                "Lowers the wind from {from_ms} to {to_ms} m/s, so that fewer shoes may do."
            ),
            Self::StrikesSlot { slot } => {
                write!(f, "Strikes out slot {slot}, so that the next may run.")
            }
            Self::MovesSlot { slot, start, end } => {
                write!(f, "Moves slot {slot} to {start}-{end}.")
            }
            Self::HandsDutyOver { to } => write!(f, "Hands the duty to {to}."),
            Self::PutsInCommand { person } => {
                write!(f, "Puts {} in command.", person.as_deref().unwrap_or("every controller"))
            }
            Self::AcknowledgesDanger { text } => {
                write!(f, "Lets offers go out again after: {}", english(text))
            }
        }
    }
}

impl fmt::Display for ShownPermit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { number, holder, unit, stops, sections } = self;
        let (stops, sections) = (listed(stops, " to "), listed(sections, " and "));
        write!(f, "{number} ({holder}, {unit} {stops}, on {sections})")
    }
}

/// This is written as the end of a sentence.
impl fmt::Display for FreedTrack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nothing => Ok(()),
            Self::At(place) => write!(f, ", and frees its track at {place}"),
            Self::WhereverItMayBe => write!(f, ", and frees the track that it may be on"),
        }
    }
}

fn english(phrase: &Phrase) -> String {
    render(phrase, Language::En, Codes::Hidden)
}

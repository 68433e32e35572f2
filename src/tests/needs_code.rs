//! The one list of what grants, frees or lifts. A sender who is only claimed must quote a code for
//! any of it. The model check, the simulation and the rehearsals all judge by this.

use crate::rules::{Change, Ending, PermitNumber, Whereabouts};

/// `reserves` says whether a permit had the track before the change. Every variant is named, so that
/// a new one must be put on one side or the other.
pub fn needs_code(change: &Change, reserves: impl Fn(PermitNumber) -> bool) -> bool {
    match change {
        // The gateway itself ends an offer that something has come in the way of.
        Change::Ended { permit, ending, by, .. } => match ending {
            Ending::Cancelled | Ending::Refused | Ending::Lapsed => {
                by.is_some() && reserves(*permit)
            }
            Ending::Clear | Ending::Blocked | Ending::Released | Ending::Replaced => true,
        },
        // To unplace a unit only widens the track that it may be on.
        Change::UnitRecorded { unit, .. } => matches!(unit.whereabouts, Whereabouts::At(_)),
        Change::UnitStruck { .. }
        | Change::Confirmed { .. }
        | Change::Held { .. }
        | Change::Passed { .. }
        | Change::Stands { .. }
        | Change::OrderReadBack { .. }
        | Change::Surrendered { .. }
        | Change::ReleaseProposed { .. }
        | Change::Vouched { .. }
        | Change::Accounted { .. }
        | Change::Booked { .. }
        | Change::DayPublished { .. }
        | Change::SlotStruck { .. }
        | Change::SlotMoved { .. }
        | Change::DutySurrendered { .. }
        | Change::DutyChanged { .. }
        | Change::Lifted { .. }
        | Change::Opened { .. }
        | Change::ShoesPlaced { .. }
        | Change::ShoesChecked { .. }
        | Change::ShoesRemoved { .. }
        | Change::Overridden { .. } => true,
        // These need a code only where they lighten what stood before, which their own tests check.
        Change::WagonsLeft { .. } | Change::WindSet { .. } | Change::AlarmAcknowledged { .. } => {
            false
        }
        Change::Requested { .. }
        | Change::DetailsAsked { .. }
        | Change::Waits { .. }
        | Change::WaitEnded { .. }
        | Change::Reminded { .. }
        | Change::Foreseen { .. }
        | Change::Asked { .. }
        | Change::SetBack { .. }
        | Change::Offered { .. }
        | Change::Revoked { .. }
        | Change::StandOrdered { .. }
        | Change::Overdue { .. }
        | Change::ReleaseDropped { .. }
        | Change::KeptQuiet { .. }
        | Change::UnitDoubted { .. }
        | Change::UnitSighted { .. }
        | Change::CodeIssued { .. }
        | Change::CodeSpent { .. }
        | Change::CodeKilled { .. }
        | Change::WrongCode { .. }
        | Change::Chased { .. }
        | Change::Unbooked { .. }
        | Change::Restricted { .. }
        | Change::Closed { .. }
        | Change::Suspended { .. }
        | Change::NumbersUsed { .. }
        | Change::Sensed { .. }
        | Change::Overspeed { .. }
        | Change::AlarmRaised { .. }
        | Change::AlarmCleared { .. } => false,
    }
}

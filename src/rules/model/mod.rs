//! What the gateway knows, and the events that change it. All of this is stored, so a field or a
//! variant may be added, with a default, but never renamed or removed.

mod alarm;
mod apply;
mod day;
mod event;
mod issued_code;
mod permit;
mod state;
mod time;
mod unit;

pub use alarm::{Alarm, Cause, Concern, Priority};
pub use day::{Day, Slot, SlotState};
pub use event::{Change, Event};
pub use issued_code::{Code, IssuedCode, Life, Order, Purpose};
pub use permit::{
    Confirmation, Ending, Past, Permit, PermitNumber, Phase, Question, Release, Remainder, Request,
    Stand, Terms, Ties,
};
pub use state::{Booking, Quiet, Restriction, SensorState, SiteState, State, Wagons};
pub use time::{Moment, Steady};
pub use unit::{
    Encounter, MAX_SIGHTINGS, Origin, Presence, Reach, Room, Sighting, Unit, Whereabouts,
    add_missing,
};

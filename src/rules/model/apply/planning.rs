//! How bookings, the day permit and the controller's duty change.

use std::sync::Arc;

use jiff::Timestamp;

use crate::rules::{Action, Booking, Day, Moment, Past, Purpose, SiteState, Slot, SlotState};
use crate::site::PersonId;

impl SiteState {
    pub(super) fn book(&mut self, booking: Booking, now: Moment) {
        let bookings = Arc::make_mut(&mut self.bookings);
        bookings.retain(|earlier| earlier.end > now.at);
        bookings.push(booking.into());
    }

    pub(super) fn unbook(&mut self, number: u32) {
        Arc::make_mut(&mut self.bookings).retain(|booking| booking.number != number);
    }

    pub(super) fn publish_day(&mut self, day: Day) {
        self.day = Some(day);
        // A code to change a slot was for the slot of that number in the former day permit.
        self.spend_codes_to(|action| matches!(action, Action::Strike(_) | Action::Move { .. }));
    }

    pub(super) fn strike_slot(&mut self, number: u32) {
        if let Some(slot) = self.slot_mut(number) {
            slot.state = SlotState::Struck;
        }
    }

    pub(super) fn move_slot(&mut self, number: u32, start: Timestamp, end: Timestamp) {
        if let Some(slot) = self.slot_mut(number) {
            slot.plan.start = start;
            slot.plan.end = end;
        }
    }

    pub(super) fn finish_slot(&mut self, number: u32, ended_permit: &Past) {
        if let Some(slot) = self.slot_mut(number) {
            slot.state = SlotState::Done;
        }
        if let Some(day) = &mut self.day {
            day.last_return = Some(ended_permit.clone());
        }
    }

    fn slot_mut(&mut self, number: u32) -> Option<&mut Slot> {
        self.day.as_mut()?.slots.iter_mut().find(|slot| slot.number == number)
    }

    pub(super) fn change_duty(&mut self, to: Option<PersonId>) {
        self.on_duty = to;
        self.spend_codes_for(|purpose| *purpose == Purpose::Duty);
    }
}

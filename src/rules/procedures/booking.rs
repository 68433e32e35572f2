//! `BOOK`: capacity agreed beforehand. A booking spares the controller's confirmation; it reserves
//! nothing, so crews whose bookings overlap take turns.

use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{Arg, Booking, Change, Phrase, Sender, say};

const MAX_BOOKINGS: usize = 500;
const MAX_OVERLAPS_NAMED: usize = 3;

impl Decision<'_> {
    pub(super) fn vet_booking(&self, booking: &Booking) -> Ruling<Phrase> {
        require(booking.start < booking.end, say::booking_backwards)?;
        require(booking.end > self.now.at, say::booking_past)?;
        require(self.coming_bookings().count() < MAX_BOOKINGS, say::too_many_bookings)?;
        let is_short_notice = booking.start.duration_since(self.now.at) < self.site.work_notice();
        let needs_reason = booking.work && is_short_notice && self.site.work_notice_days > 0;
        require(!needs_reason || booking.reason.is_some(), || {
            say::short_notice(self.site.work_notice_days)
        })?;
        Ok(say::would_book(self.describe_booking(booking), self.overlaps(booking)))
    }

    pub(super) fn book(&mut self, sender: Sender, booking: Booking) {
        let is_same =
            |known: &&Booking| Booking { number: known.number, ..booking.clone() } == **known;
        let known = self.coming_bookings().find(is_same).map(|known| known.number);
        let booking = Booking {
            number: known.unwrap_or(self.state.last.booking.saturating_add(1)),
            ..booking
        };
        let text =
            say::booked(booking.number, self.describe_booking(&booking), self.overlaps(&booking));
        self.tell(&sender.person.name, text);
        if known.is_none() {
            self.emit(Change::Booked { booking });
        }
    }

    pub(super) fn unbook(&mut self, sender: Sender, number: u32) -> Ruling {
        let booking = self.coming_bookings().find(|booking| booking.number == number);
        let booking = booking.ok_or_else(|| refusal(say::no_such_booking(number)))?;
        let by = sender.person.name.clone();
        self.tell(&by, say::unbooked(number, self.describe_booking(booking)));
        self.emit(Change::Unbooked { booking: number, by });
        Ok(())
    }

    fn coming_bookings(&self) -> impl Iterator<Item = &Booking> {
        self.here().bookings.iter().map(AsRef::as_ref).filter(|booking| booking.end > self.now.at)
    }

    fn describe_booking(&self, booking: &Booking) -> Phrase {
        let (start, end) = (self.site.day_and_clock(booking.start), self.site.clock(booking.end));
        say::booking(&booking.person, start, end, booking.work.then(say::for_work))
    }

    fn overlaps(&self, booking: &Booking) -> Option<Phrase> {
        let others = self.coming_bookings().filter(|other| {
            other.person != booking.person && other.start < booking.end && booking.start < other.end
        });
        let others: Vec<_> =
            others.take(MAX_OVERLAPS_NAMED).map(|b| self.describe_booking(b)).collect();
        (!others.is_empty()).then(|| say::overlaps(Arg::list(others)))
    }
}

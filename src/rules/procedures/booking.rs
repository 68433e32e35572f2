//! `BOOK`: capacity agreed beforehand. A booking spares the controller's confirmation; it reserves
//! nothing, so crews whose bookings overlap take turns.

use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{Arg, Booking, Change, Phrase, Sender, say};
use crate::site::Site;

const MAX_BOOKINGS: usize = 500;
const MAX_OVERLAPS_NAMED: usize = 3;

pub fn vet_booking(decision: &Decision, booking: &Booking) -> Ruling<Phrase> {
    require(booking.start < booking.end, say::booking_backwards)?;
    require(booking.end > decision.now.at, say::booking_past)?;
    require(coming_bookings(decision).count() < MAX_BOOKINGS, say::too_many_bookings)?;
    let is_short_notice =
        booking.start.duration_since(decision.now.at) < decision.site.work_notice();
    let needs_reason = booking.work && is_short_notice && decision.site.work_notice_days > 0;
    require(!needs_reason || booking.reason.is_some(), || {
        say::short_notice(decision.site.work_notice_days)
    })?;
    Ok(say::would_book(describe_booking(decision.site, booking), overlaps(decision, booking)))
}

pub fn book(decision: &mut Decision, sender: Sender, booking: Booking) {
    let is_same = |known: &&Booking| Booking { number: known.number, ..booking.clone() } == **known;
    let known = coming_bookings(decision).find(is_same).map(|known| known.number);
    let booking = Booking {
        number: known.unwrap_or(decision.state.last.booking.saturating_add(1)),
        ..booking
    };
    let text = say::booked(
        booking.number,
        describe_booking(decision.site, &booking),
        overlaps(decision, &booking),
    );
    decision.tell(&sender.person.name, text);
    if known.is_none() {
        decision.emit(Change::Booked { booking });
    }
}

pub fn unbook(decision: &mut Decision, sender: Sender, number: u32) -> Ruling {
    let booking = coming_bookings(decision).find(|booking| booking.number == number);
    let booking = booking.ok_or_else(|| refusal(say::no_such_booking(number)))?;
    let by = sender.person.name.clone();
    decision.tell(&by, say::unbooked(number, describe_booking(decision.site, booking)));
    decision.emit(Change::Unbooked { booking: number, by });
    Ok(())
}

fn coming_bookings<'d>(decision: &'d Decision) -> impl Iterator<Item = &'d Booking> {
    decision
        .here()
        .bookings
        .iter()
        .map(AsRef::as_ref)
        .filter(|booking| booking.end > decision.now.at)
}

fn describe_booking(site: &Site, booking: &Booking) -> Phrase {
    let (start, end) = (site.day_and_clock(booking.start), site.clock(booking.end));
    say::booking(&booking.person, start, end, booking.work.then(say::for_work))
}

fn overlaps(decision: &Decision, booking: &Booking) -> Option<Phrase> {
    let others = coming_bookings(decision).filter(|other| {
        other.person != booking.person && other.start < booking.end && booking.start < other.end
    });
    let others: Vec<_> =
        others.take(MAX_OVERLAPS_NAMED).map(|b| describe_booking(decision.site, b)).collect();
    (!others.is_empty()).then(|| say::overlaps(Arg::list(others)))
}

//! `BOOK`: capacity agreed beforehand. A booking spares the controller's confirmation; it reserves
//! nothing, so crews whose bookings overlap take turns.

use super::validity;
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::texts::date_in_words;
use crate::rules::{Arg, Booking, Change, Phrase, Sender, say};
use crate::site::Site;

const MAX_BOOKINGS: usize = 500;
const MAX_OVERLAPS_NAMED: usize = 3;

pub fn vet_booking(decision: &Decision, booking: &Booking) -> Ruling<Phrase> {
    let site = decision.site;
    require(booking.start < booking.end, say::booking_backwards)?;
    require(booking.end > decision.now.at, say::booking_past)?;
    require(coming_bookings(decision).count() < MAX_BOOKINGS, say::too_many_bookings)?;
    let notice_given = booking.start.duration_since(decision.now.at);
    let is_short_notice = site.work_notice_days > 0 && notice_given < site.work_notice();
    if booking.work && is_short_notice && booking.reason.is_none() {
        return Err(refusal(say::short_notice(site.work_notice_days)));
    }
    Ok(say::would_book(describe_booking(site, booking), remarks(decision, booking)))
}

/// A booking that is sent again keeps its number, and is not recorded twice.
pub fn book(decision: &mut Decision, sender: Sender, mut booking: Booking) {
    let remarks = remarks(decision, &booking);
    booking.is_date_ambiguous = false;
    let known_number = number_of_same_booking(decision, &booking);
    let next_number = decision.state.last.booking.saturating_add(1);
    booking.number = known_number.unwrap_or(next_number);
    let description = describe_booking(decision.site, &booking);
    let text = say::booked(booking.number, description, remarks);
    decision.tell(&sender.person.name, text);
    if known_number.is_none() {
        decision.emit(Change::Booked { booking });
    }
}

fn number_of_same_booking(decision: &Decision, booking: &Booking) -> Option<u32> {
    for known in coming_bookings(decision) {
        let renumbered = Booking { number: known.number, ..booking.clone() };
        if renumbered == *known {
            return Some(known.number);
        }
    }
    None
}

pub fn unbook(decision: &mut Decision, sender: Sender, number: u32) -> Ruling {
    let Some(booking) = coming_bookings(decision).find(|booking| booking.number == number) else {
        return Err(refusal(say::no_such_booking(number)));
    };
    let by = sender.person.name.clone();
    decision.tell(&by, say::unbooked(number, describe_booking(decision.site, booking)));
    decision.emit(Change::Unbooked { booking: number, by });
    Ok(())
}

fn coming_bookings<'d>(decision: &'d Decision) -> impl Iterator<Item = &'d Booking> {
    let bookings = decision.here().bookings.iter().map(AsRef::as_ref);
    bookings.filter(|booking| booking.end > decision.now.at)
}

fn describe_booking(site: &Site, booking: &Booking) -> Phrase {
    let (start, end) = (site.day_and_clock(booking.start), site.clock(booking.end));
    say::booking(&booking.person, start, end, booking.work.then(say::for_work))
}

/// Gives what the controller should check: the month, if that was in doubt, a validity that has
/// ended by then, and any overlaps.
fn remarks(decision: &Decision, booking: &Booking) -> Arg {
    let date = decision.site.date_at(booking.start);
    let month = booking.is_date_ambiguous.then(|| date_in_words(date));
    Arg::run([month, validity::booking_warning(decision, booking), overlaps(decision, booking)])
}

/// Names the first few bookings of other people that overlap this one.
fn overlaps(decision: &Decision, booking: &Booking) -> Option<Phrase> {
    let overlapping = coming_bookings(decision).filter(|other| {
        other.person != booking.person && other.start < booking.end && booking.start < other.end
    });
    let mut named = Vec::new();
    for other in overlapping.take(MAX_OVERLAPS_NAMED) {
        named.push(describe_booking(decision.site, other));
    }
    (!named.is_empty()).then(|| say::overlaps(Arg::list(named)))
}

//! Whether a site file's conditions hold for a request.

use crate::rules::decision::Decision;
use crate::rules::procedures::day;
use crate::rules::{Alarm, Booking, Permit};
use crate::site::{Clause, Conditions, Test, Verb, Wording};

pub fn meets(decision: &Decision, permit: &Permit, conditions: &Conditions) -> bool {
    let mut conditions = conditions.iter().map(|condition| condition.get_ref());
    conditions.all(|condition| passes(decision, permit, &condition.test) == condition.wanted)
}

fn passes(decision: &Decision, permit: &Permit, test: &Test) -> bool {
    let request = &permit.request;
    match test {
        Test::Booked if permit.ties.slot.is_some() => !day::departs_from_slot(decision, permit),
        Test::Booked => booking_for(decision, permit).is_some(),
        Test::Standing => decision
            .here()
            .permits
            .iter()
            .any(|own| own.holder == permit.holder && own.stand.is_some()),
        Test::JoinedBy(kinds) => decision.here().permits.iter().any(|own| {
            own.holder == permit.holder
                && own.joined_by.as_ref().is_some_and(|(_, kind)| kinds.contains(kind))
        }),
        Test::Staying => request.from == request.to,
        Test::Kind(kinds) => kinds.contains(&permit.kind),
        Test::Restricted => is_restricted(decision),
        Test::From(places) => places.contains(&request.from),
        Test::To(places) => places.contains(&request.to),
        Test::At(places) => places.iter().any(|place| request.stops().contains(&place)),
        Test::Month(months) => months.contains(&decision.site.date_at(decision.now.at).month()),
        Test::Another(test) => decision.here().permits.iter().any(|other| {
            other.holder != permit.holder && other.reserves() && passes(decision, other, test)
        }),
        Test::Holding(test) => decision.here().permits.iter().any(|own| {
            own.holder == permit.holder
                && own.number != permit.number
                && own.is_out()
                && passes(decision, own, test)
        }),
        Test::Any(details) => details.iter().any(|detail| request.details.contains_key(detail)),
        Test::Over(detail, most) => request
            .details
            .get(detail)
            .and_then(|figure| figure.parse::<u32>().ok())
            .is_some_and(|figure| figure > *most),
        Test::Given(detail) => request.details.contains_key(detail),
        Test::Is(detail, values) => request.details.get(detail).is_some_and(|v| values.contains(v)),
    }
}

pub fn applicable<'c>(
    decision: &Decision,
    permit: &Permit,
    clauses: impl IntoIterator<Item = &'c Clause>,
) -> Vec<Wording> {
    clauses
        .into_iter()
        .filter(|clause| meets(decision, permit, &clause.when))
        .map(Clause::wording)
        .collect()
}

/// Work needs a booking made for work, since that is the one with a period of notice.
pub fn booking_for<'d>(decision: &'d Decision, permit: &Permit) -> Option<&'d Booking> {
    let covers = |booking: &&Booking| {
        booking.person == permit.holder
            && (booking.start..booking.end).contains(&decision.now.at)
            && (booking.work || permit.request.verb != Verb::Work)
    };
    decision
        .here()
        .bookings
        .iter()
        .map(AsRef::as_ref)
        .filter(covers)
        .max_by_key(|booking| booking.end)
}

/// A danger that no controller has seen yet counts as a yellow card.
pub fn is_restricted(decision: &Decision) -> bool {
    decision.here().restrictions.iter().any(|restriction| restriction.card)
        || open_dangers(decision).next().is_some()
}

pub fn open_dangers<'d>(decision: &'d Decision) -> impl DoubleEndedIterator<Item = &'d Alarm> {
    decision
        .state
        .alarms
        .iter()
        .filter(|alarm| alarm.is_open_danger() && alarm.concerns(&decision.site.id))
}

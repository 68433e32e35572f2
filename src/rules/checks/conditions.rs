//! Whether a site file's conditions hold for a request.

use crate::rules::decision::Decision;
use crate::rules::procedures::day;
use crate::rules::units::course;
use crate::rules::{Alarm, Booking, Permit};
use crate::site::{Clause, Conditions, Test, Verb, Wording};

pub fn meets(decision: &Decision, permit: &Permit, conditions: &Conditions) -> bool {
    let mut conditions = conditions.iter().map(|condition| condition.get_ref());
    conditions.all(|condition| passes(decision, permit, &condition.test) == condition.wanted)
}

fn passes(decision: &Decision, permit: &Permit, test: &Test) -> bool {
    let (request, details) = (&permit.request, &permit.request.details);
    let permits = || decision.here().permits.iter();
    let askers_own = || permits().filter(|own| own.holder == permit.holder);
    match test {
        Test::Booked if permit.ties.slot.is_some() => !day::departs_from_slot(decision, permit),
        Test::Booked => booking_for(decision, permit).is_some(),
        Test::Restricted => is_restricted(decision),
        Test::Month(months) => months.contains(&decision.site.date_at(decision.now.at).month()),

        Test::Kind(kinds) => kinds.contains(&permit.kind),
        Test::Staying => request.from == request.to,
        Test::From(places) => places.contains(&request.from),
        Test::To(places) => places.contains(&request.to),
        Test::At(places) => request.stops().into_iter().any(|stop| places.contains(stop)),
        Test::Through(places) => {
            places.iter().any(|place| course::runs_through(decision.site, request, place))
        }

        Test::Given(detail) => details.contains_key(detail),
        Test::Any(some) => some.iter().any(|detail| details.contains_key(detail)),
        Test::Is(detail, values) => details.get(detail).is_some_and(|value| values.contains(value)),
        Test::Over(detail, most) => details
            .get(detail)
            .is_some_and(|value| value.parse::<u32>().is_ok_and(|figure| figure > *most)),

        Test::Standing => askers_own().any(|own| own.stand.is_some()),
        Test::JoinedBy(kinds) => askers_own()
            .filter_map(|own| own.joined_by.as_ref())
            .any(|(_, kind)| kinds.contains(kind)),
        Test::Holding(test) => askers_own()
            .filter(|own| own.number != permit.number && own.is_out())
            .any(|own| passes(decision, own, test)),
        Test::Another(test) => permits()
            .filter(|other| other.holder != permit.holder && other.reserves())
            .any(|other| passes(decision, other, test)),
    }
}

/// Gives the words of each clause whose conditions the permit meets.
pub fn applicable<'c>(
    decision: &Decision,
    permit: &Permit,
    clauses: impl IntoIterator<Item = &'c Clause>,
) -> Vec<Wording> {
    let met = clauses.into_iter().filter(|clause| meets(decision, permit, &clause.when));
    met.map(Clause::wording).collect()
}

/// Work needs a booking made for work, since that is the one with a period of notice.
pub fn booking_for<'d>(decision: &'d Decision, permit: &Permit) -> Option<&'d Booking> {
    let covers = |booking: &&Booking| {
        booking.person == permit.holder
            && (booking.start..booking.end).contains(&decision.now.at)
            && (booking.work || permit.request.verb != Verb::Work)
    };
    let bookings = decision.here().bookings.iter().map(AsRef::as_ref);
    bookings.filter(covers).max_by_key(|booking| booking.end)
}

/// A danger that no controller has seen yet counts as a yellow card.
pub fn is_restricted(decision: &Decision) -> bool {
    decision.here().restrictions.iter().any(|restriction| restriction.card)
        || open_dangers(decision).next().is_some()
}

pub fn open_dangers<'d>(decision: &'d Decision) -> impl DoubleEndedIterator<Item = &'d Alarm> {
    let alarms = decision.state.alarms.iter();
    alarms.filter(|alarm| alarm.is_open_danger() && alarm.concerns(&decision.site.id))
}

//! Whether a site file's conditions hold for a request.

use super::decision::Decision;
use super::{Alarm, Booking, Permit};
use crate::site::{Clause, Conditions, Test, Verb, Wording};

impl Decision<'_> {
    pub fn meets(&self, permit: &Permit, conditions: &Conditions) -> bool {
        let mut conditions = conditions.iter().map(|condition| condition.get_ref());
        conditions.all(|condition| self.passes(permit, &condition.test) == condition.wanted)
    }

    fn passes(&self, permit: &Permit, test: &Test) -> bool {
        let request = &permit.request;
        match test {
            Test::Booked if permit.ties.slot.is_some() => !self.departs_from_slot(permit),
            Test::Booked => self.booking_for(permit).is_some(),
            Test::Standing => self
                .here()
                .permits
                .iter()
                .any(|own| own.holder == permit.holder && own.stand.is_some()),
            Test::JoinedBy(kinds) => self.here().permits.iter().any(|own| {
                own.holder == permit.holder
                    && own.joined_by.as_ref().is_some_and(|(_, kind)| kinds.contains(kind))
            }),
            Test::Staying => request.from == request.to,
            Test::Kind(kinds) => kinds.contains(&permit.kind),
            Test::Restricted => self.is_restricted(),
            Test::From(places) => places.contains(&request.from),
            Test::To(places) => places.contains(&request.to),
            Test::At(places) => places.iter().any(|place| request.stops().contains(&place)),
            Test::Month(months) => months.contains(&self.site.date_at(self.now.at).month()),
            Test::Another(test) => self.here().permits.iter().any(|other| {
                other.holder != permit.holder && other.reserves() && self.passes(other, test)
            }),
            Test::Holding(test) => self.here().permits.iter().any(|own| {
                own.holder == permit.holder
                    && own.number != permit.number
                    && own.is_out()
                    && self.passes(own, test)
            }),
            Test::Any(details) => details.iter().any(|detail| request.details.contains_key(detail)),
            Test::Over(detail, most) => request
                .details
                .get(detail)
                .and_then(|figure| figure.parse::<u32>().ok())
                .is_some_and(|figure| figure > *most),
            Test::Given(detail) => request.details.contains_key(detail),
            Test::Is(detail, values) => {
                request.details.get(detail).is_some_and(|v| values.contains(v))
            }
        }
    }

    pub fn applicable<'c>(
        &self,
        permit: &Permit,
        clauses: impl IntoIterator<Item = &'c Clause>,
    ) -> Vec<Wording> {
        clauses
            .into_iter()
            .filter(|clause| self.meets(permit, &clause.when))
            .map(Clause::wording)
            .collect()
    }

    /// Work needs a booking made for work, since that is the one with a period of notice.
    pub fn booking_for(&self, permit: &Permit) -> Option<&Booking> {
        let covers = |booking: &&Booking| {
            booking.person == permit.holder
                && (booking.start..booking.end).contains(&self.now.at)
                && (booking.work || permit.request.verb != Verb::Work)
        };
        self.here()
            .bookings
            .iter()
            .map(AsRef::as_ref)
            .filter(covers)
            .max_by_key(|booking| booking.end)
    }

    /// A danger that no controller has seen yet counts as a yellow card.
    pub fn is_restricted(&self) -> bool {
        self.here().restrictions.iter().any(|restriction| restriction.card)
            || self.open_dangers().next().is_some()
    }

    pub fn open_dangers(&self) -> impl DoubleEndedIterator<Item = &Alarm> {
        self.state
            .alarms
            .iter()
            .filter(|alarm| alarm.is_open_danger() && alarm.concerns(&self.site.id))
    }
}

//! A store of format 1 has no record of units. It starts with what its journal shows of each
//! unit's last trip.

use std::collections::BTreeMap;

use jiff::Timestamp;

use super::record::{self, Writer};
use super::{arrival, course, lookup, reach};
use crate::input::key;
use crate::rules::decision::Decision;
use crate::rules::procedures::ending;
use crate::rules::{Change, Ending, Event, Moment, Permit, State, Unit, Whereabouts, say};
use crate::site::{SiteId, Verb};

/// The last trip that each unit has ended, by site and unit.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct LastTrips(BTreeMap<(SiteId, String), EndedTrip>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct EndedTrip {
    permit: Permit,
    ending: Ending,
    at: Timestamp,
    /// Entries have been lost since, so the unit may have gone anywhere.
    is_doubted: bool,
}

impl LastTrips {
    /// Reads the trips from all of a journal's events, which must come in order.
    pub fn of(events: impl Iterator<Item = (Event, Moment)>) -> Self {
        let (mut trips, mut state) = (Self::default(), State::default());
        for (event, now) in events {
            trips.note(&state, &event, now);
            state.apply(&event, now);
        }
        trips
    }

    /// Takes note of an event that has yet to be applied to `state`.
    fn note(&mut self, state: &State, event: &Event, now: Moment) {
        if let (Some(site), Change::Ended { permit, ending, .. }) = (&event.site, &event.change)
            && let Some(permit) = state.site(site).permit(*permit)
            && is_unit_under_way(permit)
            && *ending != Ending::Replaced
        {
            let trip = EndedTrip {
                permit: permit.clone(),
                ending: *ending,
                at: now.at,
                is_doubted: false,
            };
            self.0.insert((site.clone(), key(&permit.request.unit)), trip);
        }
        // This event marks a loss of entries.
        if matches!(event.change, Change::NumbersUsed { .. }) {
            for trip in self.0.values_mut() {
                trip.is_doubted = true;
            }
        }
    }

    /// Lists the trips of one site, the oldest first.
    fn at_site(&self, site: &SiteId) -> Vec<&EndedTrip> {
        let own = self.0.iter().filter(|((id, _), _)| id == site);
        let mut trips: Vec<_> = own.map(|(_, trip)| trip).collect();
        trips.sort_by_key(|trip| (trip.at, trip.permit.number));
        trips
    }
}

fn is_unit_under_way(permit: &Permit) -> bool {
    permit.is_out() && permit.request.verb == Verb::Take
}

/// Makes a site's first record of units, and ends the requests that cannot stand beside it.
pub fn record_last_trips(decision: &mut Decision, trips: &LastTrips) {
    let trips = trips.at_site(&decision.site.id);
    let mut remaining = trips.as_slice();
    while let [trip, later @ ..] = remaining {
        record_ended_trip(decision, trip, later);
        remaining = later;
    }
    for permit in decision.permits(is_unit_under_way) {
        let origin = Whereabouts::At(permit.request.from.clone());
        record::enter(decision, &permit.request.unit, origin, Writer::Departure(&permit));
    }
    // A request's origin may be a guess, and it has reckoned with no other unit.
    for permit in decision.permits(|permit| !permit.is_out() && !permit.ties.relief) {
        if rests_on_a_guess(decision, &permit) {
            ending::end(decision, &permit, Ending::Refused, None, Some(say::rules_changed()));
        }
    }
}

fn record_ended_trip(decision: &mut Decision, trip: &EndedTrip, later: &[&EndedTrip]) {
    let (site, name) = (decision.site, &trip.permit.request.unit);
    if lookup::is_out(decision.here(), name) {
        return;
    }
    let Some(mut whereabouts) = arrival::left_at(site, &trip.permit, trip.ending) else { return };
    if trip.is_doubted {
        whereabouts = Whereabouts::Unplaced(reach::whole_site(site));
    }
    let left_by = Some(trip.permit.number);
    let mut unit =
        Unit { name: name.clone(), whereabouts, since: trip.at, is_void: false, left_by };
    // Format 1 had no `WAS`, so any unit that has left that place since may have been this one.
    let still_out = decision.here().permits.iter().filter(|permit| permit.is_out());
    let mut departures = later.iter().map(|trip| &trip.permit).chain(still_out);
    unit.is_void =
        departures.any(|other| !other.is_for(name) && lookup::stands_at_origin(site, other, &unit));
    record::write(decision, unit, None);
}

/// Format 1 took an unknown unit to be at `home`, whatever stood elsewhere.
fn rests_on_a_guess(decision: &Decision, permit: &Permit) -> bool {
    let site = decision.site;
    if !course::is_trip(site, permit) || lookup::is_known_at_origin(decision, permit) {
        return false;
    }
    let any_unit_is_elsewhere =
        decision.here().idle_units().any(|unit| !lookup::stands_at_origin(site, permit, unit));
    any_unit_is_elsewhere && site.kind(&permit.kind).is_some_and(|kind| kind.holds_route())
}

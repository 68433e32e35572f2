//! A store of format 1 has no record of units. It starts with what its journal shows of each
//! unit's last trip.

use std::collections::BTreeMap;

use jiff::Timestamp;

use super::record::Writer;
use super::{arrival, departure, record};
use crate::input::key;
use crate::rules::decision::Decision;
use crate::rules::procedures::{ending, outline};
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
    /// From all of a journal's events, in order.
    pub fn of(events: impl Iterator<Item = (Event, Moment)>) -> Self {
        let (mut trips, mut state) = (Self::default(), State::default());
        for (event, now) in events {
            if let (Some(site), Change::Ended { permit, ending, .. }) = (&event.site, &event.change)
                && let Some(permit) = state.site(site).permit(*permit)
                && permit.is_out()
                && permit.request.verb == Verb::Take
                && *ending != Ending::Replaced
            {
                let trip = EndedTrip {
                    permit: permit.clone(),
                    ending: *ending,
                    at: now.at,
                    is_doubted: false,
                };
                trips.0.insert((site.clone(), key(&permit.request.unit)), trip);
            }
            if matches!(event.change, Change::NumbersUsed { .. }) {
                trips.0.values_mut().for_each(|trip| trip.is_doubted = true);
            }
            state.apply(&event, now);
        }
        trips
    }
}

pub fn record_last_trips(decision: &mut Decision, trips: &LastTrips) {
    let site = decision.site;
    let own = trips.0.iter().filter(|((id, _), _)| site.id == *id);
    let mut own: Vec<_> = own.map(|(_, trip)| trip).collect();
    own.sort_by_key(|trip| (trip.at, trip.permit.number));
    for (at, trip) in own.iter().enumerate() {
        let name = &trip.permit.request.unit;
        let Some(whereabouts) = arrival::left_at(decision.site, &trip.permit, trip.ending) else {
            continue;
        };
        let whereabouts = if trip.is_doubted {
            Whereabouts::Unplaced(record::whole_site(decision.site))
        } else {
            whereabouts
        };
        let mut unit = Unit {
            name: name.clone(),
            whereabouts,
            since: trip.at,
            is_void: false,
            left_by: Some(trip.permit.number),
        };
        // There was no `WAS`, so any unit that has left that place since may have been this one.
        let later = own.iter().skip(at + 1).map(|later| &later.permit);
        let mut departures = later.chain(decision.here().permits.iter().filter(|p| p.is_out()));
        unit.is_void = unit.location().is_some_and(|location| {
            departures.any(|other| {
                !other.is_for(name) && departure::sets_out_from(decision.site, other, location)
            })
        });
        if decision.here().permits_of(name).next().is_none() {
            record::write_unit(decision, unit, None);
        }
    }
    for permit in decision.permits(|permit| permit.is_out() && permit.request.verb == Verb::Take) {
        let origin = Whereabouts::At(permit.request.from.clone());
        record::record_unit(decision, &permit.request.unit, origin, Writer::Departure(&permit));
    }
    // Its origin may be a guess, and it has reckoned with no other unit.
    for permit in decision.permits(|permit| !permit.is_out() && !permit.ties.relief) {
        if rests_on_a_guess(decision, &permit) {
            ending::end(decision, &permit, Ending::Refused, None, Some(say::rules_changed()));
        }
    }
}

/// Format 1 took an unknown unit to be at `home`, whatever stood elsewhere.
fn rests_on_a_guess(decision: &Decision, permit: &Permit) -> bool {
    let here = decision.here();
    let is_elsewhere = |unit: &Unit| {
        unit.location().is_none_or(|at| !departure::sets_out_from(decision.site, permit, at))
    };
    outline::is_trip(decision.site, permit)
        && !departure::is_known_at_origin(decision, permit)
        && here
            .units
            .iter()
            .any(|unit| is_elsewhere(unit) && here.permits_of(&unit.name).next().is_none())
        && decision.site.kind(&permit.kind).is_some_and(|kind| kind.holds_route())
}
